import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from mdh_ui.analysis.work import Work
from mdh_ui.jobs import session, turn, worker
from mdh_ui.jobs.memory import MISSING, Memory
from mdh_ui.jobs.worker import Job, Lane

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


def holding(lane, release):
    """A job that has taken its slot, and keeps it until `release` is set."""
    job = Job(lambda progress: progress(1) or release.wait(LONG), lane)
    eventually(lambda: job.fraction == 1)
    return job


def test_a_lane_serves_in_order_and_another_lane_is_not_held_up():
    lane, release, order = Lane(1), threading.Event(), []
    first = holding(lane, release)
    waiting = []
    for number in (1, 2, 3):
        waiting.append(Job(lambda _, number=number: order.append(number), lane))
        eventually(lambda number=number: waiting[-1].place == number)
    assert "number 2 in line" in session._status(waiting[1], "Testing")
    assert Job(lambda _: 7, Lane(1)).outcome.result(LONG) == 7

    waiting[1].stop()
    assert waiting[1].wait(LONG)
    release.set()
    assert all(job.wait(LONG) for job in (first, *waiting))
    assert order == [1, 3]


def test_a_first_answer_goes_ahead_of_a_waiting_plot():
    lane, release = Lane(1), threading.Event()
    holding(lane, release)
    plot = Job(lambda _: None, lane, can_wait=True)
    eventually(lambda: plot.place == 1)
    answer = Job(lambda _: None, lane)
    eventually(lambda: (answer.place, plot.place) == (1, 2))
    release.set()
    assert plot.wait(LONG)


def test_work_that_nobody_waits_for_ends(monkeypatch):
    monkeypatch.setattr(worker, "ABANDONED_SECONDS", 0.05)
    eventually(Job(until_stopped, Lane(1)).outcome.cancelled)


def test_a_new_key_stops_the_old_job_and_the_same_key_rejoins_it(monkeypatch):
    state = session._Session()
    monkeypatch.setattr(session, "_session", lambda: state)
    old = session._job(state, "a", until_stopped, 0, False)
    assert session._job(state, "a", until_stopped, 0, False) is old
    assert session._job(state, "b", lambda _: 1, 0, False).outcome.result(LONG) == 1
    eventually(old.outcome.cancelled)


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


def test_a_bug_shows_no_traceback():
    app = run("bug", lambda _: 1 / 0)
    assert not app.exception
    assert "Something went wrong" in app.error[0].value


def test_pages_take_turns_and_a_waiting_one_lends_its_turn(monkeypatch):
    monkeypatch.setattr(turn, "LONGEST_SECONDS", LONG)
    shared, drawn = turn.Turn(), threading.Event()

    def other_page():
        with shared.taken():
            drawn.set()

    with shared.taken():
        threading.Thread(target=other_page).start()
        assert not drawn.wait(0.1)
        with shared.lent():
            assert drawn.wait(LONG)


def test_a_slow_page_loses_its_turn():
    shared, drawn = turn.Turn(), threading.Event()

    def other_page():
        with shared.taken():
            drawn.set()

    with shared.taken():
        threading.Thread(target=other_page).start()
        assert drawn.wait(LONG)


def test_one_visitors_fit_does_not_hold_up_anothers():
    both_fitting = threading.Barrier(2, timeout=LONG)

    class Meeting(Work):
        model_key = question = None

        def _once(self, *_, **__):
            return both_fitting.wait()

    call = SimpleNamespace(model=SimpleNamespace(fit_seconds=lambda rows: 0), y=[])
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda _: Meeting(None, None, call).fit, range(2))) == [0, 1]
