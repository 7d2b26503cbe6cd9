"""Real worker processes. Most import only this file, which is quicker than the whole library."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from mdh_core.errors import InputError
from mdh_ui.workers import job as jobs
from mdh_ui.workers import pool as pools
from mdh_ui.workers import process
from mdh_ui.workers.job import Job
from mdh_ui.workers.pool import OverLimit, Pool

LONG = 120
WITHOUT_THE_LIBRARY = """
import sys, contextlib, types
sys.path[:] = sys.argv[1:]
from mdh_ui.workers import child
child._report_compiling = lambda server: None
stub = types.SimpleNamespace(single_threaded=contextlib.nullcontext, opening_steps=lambda: [int])
sys.modules |= dict.fromkeys(["mdh_core", "mdh_core.threads", "mdh_core.warm_up"], stub)
child.serve()
"""


@pytest.fixture
def new_pool(monkeypatch):
    made = []

    def make(quick=1, heavy=1, megabytes=2048, start=WITHOUT_THE_LIBRARY):
        monkeypatch.setattr(process, "_START", start)
        made.append(Pool(quick=quick, heavy=heavy, megabytes=megabytes))
        return made[-1]

    yield make
    for pool in made:
        pool.close()


def eventually(condition):
    deadline = time.monotonic() + LONG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def submit(pool, work, **how):
    """As a visitor who stays."""
    job = Job(work, **how)
    job.join("visitor")

    def stay():
        while not job.wait(0.2):
            pass

    threading.Thread(target=stay, daemon=True).start()
    pool.submit(job)
    return job


def value(pool, work, **how):
    return submit(pool, work, **how).outcome.result(LONG)


def deaf():
    """Work that names its process and a child, and then never looks up."""

    def work(progress):
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        time.sleep(0.6)
        progress(0.5, (os.getpid(), child.pid))
        time.sleep(600)

    return work


def started(job):
    eventually(lambda: job.partial)
    return job.partial


def test_the_library_gives_the_same_numbers_in_a_worker(new_pool):
    import mdh_core as mdh

    pool, y = new_pool(start=process._START), mdh.simulate("garch", n=100)
    result = value(pool, lambda progress: mdh.mddm_test(y, draws=19, progress=progress))
    assert result.draws.tolist() == mdh.mddm_test(y, draws=19).draws.tolist()
    with pytest.raises(InputError, match="number of draws"):
        value(pool, lambda _: mdh.mddm_test(y, draws=-1))
    assert not value(pool, lambda _: "streamlit" in sys.modules)


def test_a_worker_serves_again_after_an_error_a_print_or_a_stop_that_it_heeds(new_pool, monkeypatch):
    def heedful(progress):
        while True:
            progress(0.25, os.getpid())
            time.sleep(0.01)

    monkeypatch.setattr(pools, "GRACE_SECONDS", LONG)
    pool = new_pool()
    pid = value(pool, lambda _: os.write(1, b"chatter\n") and os.getpid())
    with pytest.raises(ZeroDivisionError):
        value(pool, lambda _: 1 / 0)
    with pytest.raises(TypeError, match="pickle"):
        value(pool, lambda _: threading.Lock())
    job = submit(pool, heedful)
    assert (started(job), job.fraction) == (pid, 0.25)
    job.leave("visitor")
    eventually(job.outcome.cancelled)
    assert value(pool, lambda _: os.getpid()) == pid


@pytest.mark.parametrize("how", ["stops", "leaves"])
def test_work_that_never_looks_up_ends_with_its_children(new_pool, monkeypatch, how):
    pool = new_pool()
    job = submit(pool, deaf())
    pids = started(job)
    if how == "stops":
        job.leave("visitor")
    else:
        monkeypatch.setattr(jobs, "ABANDONED_SECONDS", -1)
    eventually(lambda: job.outcome.cancelled() and all(map(is_gone, pids)))
    monkeypatch.setattr(jobs, "ABANDONED_SECONDS", LONG)
    assert value(pool, lambda _: 7) == 7


def test_a_worker_past_the_limit_or_crashed_is_replaced_and_its_visitor_told(new_pool):
    pool = new_pool(megabytes=256)
    with pytest.raises(OverLimit, match=r"limit of 0\.25 GB of memory"):
        value(pool, lambda _: [b"x" * 2**28, time.sleep(600)])
    with pytest.raises(InputError, match="ended unexpectedly"):
        value(pool, lambda _: os._exit(1))
    assert value(pool, lambda _: 7) == 7


def test_quick_work_passes_any_number_of_hogs_that_claimed_to_be_quick(new_pool, monkeypatch):
    monkeypatch.setattr(pools, "SLOW_SECONDS", 0.05)
    monkeypatch.setattr(pools, "LONG_SECONDS", 0.2)
    pool = new_pool()
    hogs = [submit(pool, lambda _: time.sleep(600)) for _ in range(4)]
    assert value(pool, lambda _: 7) == 7
    eventually(lambda: sorted(map(pool.place, hogs)) == [0, 0, 1, 2])
    assert not any(hog.outcome.done() for hog in hogs)


def test_long_work_queues_in_order_at_low_priority(new_pool):
    pool = new_pool()
    first = submit(pool, deaf(), is_long=True)
    pid, _ = started(first)
    assert psutil.Process(pid).nice() >= process._LOW_PRIORITY
    waiting = [submit(pool, lambda _: time.time(), is_long=True) for _ in range(3)]
    assert list(map(pool.place, waiting)) == [1, 2, 3]
    waiting[1].leave("visitor")
    first.leave("visitor")
    assert waiting[0].outcome.result(LONG) < waiting[2].outcome.result(LONG)
    assert waiting[1].outcome.cancelled()


def test_a_first_answer_goes_ahead_of_a_waiting_plot(new_pool, monkeypatch):
    monkeypatch.setattr(pools, "SLOW_SECONDS", LONG)
    pool = new_pool()
    started(submit(pool, deaf()))
    plot = submit(pool, lambda _: None, can_wait=True)
    answer = submit(pool, lambda _: None)
    assert (pool.place(answer), pool.place(plot)) == (1, 2)


def test_a_plot_starts_no_second_worker_to_compile_the_same_loops_but_an_answer_does(new_pool, monkeypatch):
    monkeypatch.setattr(Pool, "is_compiling", True)
    pool = new_pool(quick=2)
    started(submit(pool, deaf()))
    plot = submit(pool, lambda _: None, can_wait=True)
    assert not plot.wait(0.5) and not pool._starting
    assert value(pool, lambda _: 7) == 7


def test_a_worker_that_cannot_start_is_reported(new_pool):
    with pytest.raises(InputError, match="could not start"):
        value(new_pool(start="raise SystemExit(1)"), lambda _: 7)


def test_workers_and_their_children_end_with_a_server_that_is_killed():
    script = f"""
import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})
import test_workers as t
t.process._START = t.WITHOUT_THE_LIBRARY
print(*t.started(t.submit(t.Pool(quick=1, heavy=1, megabytes=2048), t.deaf())), flush=True)
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=-1, stdout=-1) as server:
        pids = [*map(int, server.stdout.readline().split())]
        pids += [child.pid for child in psutil.Process(server.pid).children()]
        server.kill()
    assert len(pids) >= 3
    eventually(lambda: all(map(is_gone, pids)))


def test_a_resting_worker_frees_what_its_last_job_left_behind(new_pool):
    def litter(_):
        ring = [bytearray(b"x") * 200 * 2**20]
        ring.append(ring)
        return os.getpid(), psutil.Process().memory_info().rss

    pid, during = value(new_pool(), litter)
    eventually(lambda: psutil.Process(pid).memory_info().rss < during - 150 * 2**20)
