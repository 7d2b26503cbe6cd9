import copyreg
import threading
import time

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest
from tblib.pickling_support import pickle_exception

from mdh_core import InputError
from mdh_ui import state
from mdh_ui.jobs import session, sharing
from mdh_ui.jobs.memory import MISSING, Memory
from mdh_ui.workers.pool import OverLimit

LONG = 60


def until_stopped(progress):
    while True:
        progress(0.5)
        time.sleep(0.005)


def eventually(condition):
    deadline = time.monotonic() + LONG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_a_new_key_stops_the_old_job_and_the_same_key_rejoins_it(monkeypatch):
    state = session._Session()
    monkeypatch.setattr(session, "_session", lambda: state)
    old = session._job(state, "a", until_stopped, False)
    assert session._job(state, "a", until_stopped, False) is old
    assert session._job(state, "b", lambda _: 1, False).outcome.result(LONG) == 1
    eventually(old.outcome.cancelled)


def test_public_work_is_done_once_and_stops_with_its_last_visitor():
    first, second = session._Session(), session._Session()
    job = session._job(first, "everyone's", until_stopped, True)
    assert session._job(second, "everyone's", until_stopped, True) is job
    first.stop()
    assert job.is_wanted
    second.stop()
    eventually(job.outcome.cancelled)


def test_work_begun_ahead_is_joined_later_and_dropped_for_a_new_question(monkeypatch):
    state = session._Session()
    monkeypatch.setattr(session, "_session", lambda: state)
    for key, seconds in {"first plot": 0, "second plot": 0, "slow plot": 3}.items():
        session.begin(key, until_stopped, seconds=seconds)
    first, second = state.begun.values()
    assert session._job(state, "first plot", until_stopped, False, can_wait=True) is first
    assert second.is_wanted
    session._job(state, "another answer", lambda _: 1, False)
    eventually(lambda: first.outcome.cancelled() and second.outcome.cancelled())


def test_memory_is_bounded_by_count_and_by_size():
    memory = Memory(entries=20, megabytes=1)
    for key in range(30):
        memory.put(key, key)
        memory.get(0)
    assert [key for key in range(30) if memory.get(key) is not MISSING] == [0, *range(11, 30)]
    memory.put("large", {"nested": [np.zeros(2**18)]})
    assert sum(memory.get(key) is not MISSING for key in range(30)) == 11


def script(key, work, seconds=0, public=False):
    import streamlit as st

    from mdh_ui.frame import page
    from mdh_ui.jobs import compute

    with page("Title", "Purpose"):
        st.text(compute(key, work, label="Working", seconds=seconds, public=public))


def run(*arguments):
    return AppTest.from_function(script, args=arguments, default_timeout=LONG).run()


def test_long_work_waits_for_its_button():
    calls = []
    app = run("long", lambda _: calls.append(1) or "done", 120)
    assert (calls, app.caption[-1].value) == ([], "This takes about 2 minutes.")
    assert app.button[0].click().run().run().text[0].value == "done"
    assert calls == [1]


@pytest.mark.parametrize(("public", "seen"), [(False, "second"), (True, "first")])
def test_visitors_share_only_what_is_public(public, seen):
    run(("shared", public), lambda _: "first", 0, public)
    assert run(("shared", public), lambda _: "second", 0, public).text[0].value == seen


def test_work_that_passed_the_limit_says_so_and_is_not_tried_at_every_click():
    calls = []

    def greedy(_):
        calls.append(1)
        raise OverLimit("This needed more than the limit")

    app = run("greedy", greedy).run()
    assert "more than the limit" in app.error[0].value
    assert calls == [1]


def test_a_bug_shows_no_traceback():
    app = run("bug", lambda _: 1 / 0)
    assert not app.exception
    assert "Something went wrong" in app.error[0].value


def test_pages_take_turns_and_a_waiting_one_lends_its_turn(monkeypatch):
    monkeypatch.setattr(sharing, "TURN_SECONDS", LONG)
    shared, drawn = sharing.Turn(), threading.Event()

    def other_page():
        with shared.taken():
            drawn.set()

    with shared.taken():
        threading.Thread(target=other_page).start()
        assert not drawn.wait(0.1)
        with shared.lent():
            assert drawn.wait(LONG)


def test_a_slow_page_loses_its_turn():
    shared, drawn = sharing.Turn(), threading.Event()

    def other_page():
        with shared.taken():
            drawn.set()

    with shared.taken():
        threading.Thread(target=other_page).start()
        assert drawn.wait(LONG)


def test_a_refusal_that_is_kept_has_no_traceback_to_keep_the_pages_uploads_alive(monkeypatch):
    def refuse():
        raise InputError("No.")

    held = {}
    monkeypatch.setitem(copyreg.dispatch_table, InputError, pickle_exception)  # as Dask has it
    monkeypatch.setattr(state, "held", lambda: held)
    for _ in range(2):
        with pytest.raises(InputError, match="No"):
            state.latest("slot", "key", refuse)
        assert held["slot"][1].__traceback__ is None
