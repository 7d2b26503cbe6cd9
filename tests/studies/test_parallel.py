import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import psutil
import pytest

from mdh_core.errors import InputError
from mdh_core.studies import parallel
from mdh_core.studies.parallel import fan_out, job_seeds


@pytest.fixture(autouse=True)
def no_host_scheduler(monkeypatch):
    monkeypatch.delenv("MDH_SCHEDULER", raising=False)


@pytest.fixture
def two_processes(monkeypatch):
    """Any work at all is worth the processes, even on a machine with one core."""
    monkeypatch.setattr(parallel, "START_UP_SECONDS", 0.0)
    monkeypatch.setattr(parallel, "BATCH_SECONDS", 0.01)
    with joblib.parallel_config(n_jobs=2):
        yield


def slow_draw():
    """A closure, so that workers need not import this file."""

    def draw(seed):
        time.sleep(0.005)
        return np.random.default_rng(seed).random(), os.getpid()

    return draw


def expected(seeds):
    return [np.random.default_rng(seed).random() for seed in seeds]


def test_seeds_extend_and_streams_differ():
    assert job_seeds(3, 100)[:10] == job_seeds(3, 10)
    assert len({*job_seeds(3, 100), *job_seeds(4, 100), *job_seeds(3, 100, stream=[1])}) == 300


@pytest.mark.parametrize("seed", [-1, 1.5, "one", None])
def test_bad_seed(seed):
    with pytest.raises(InputError, match="seed"):
        job_seeds(seed, 3)


def test_tiny_work_stays_in_this_process(monkeypatch):
    monkeypatch.setattr(parallel._Processes, "pools", {})
    assert set(fan_out(lambda _: os.getpid(), range(20))) == {os.getpid()}
    assert list(fan_out(abs, [], progress=pytest.fail)) == []


def test_processes_give_results_in_order_with_progress_from_this_thread(two_processes):
    seeds, reports = job_seeds(0, 60), []
    results = fan_out(slow_draw(), seeds, progress=lambda done: reports.append((done, threading.get_ident())))
    values, pids = zip(*results, strict=True)
    fractions, threads = zip(*reports, strict=True)
    assert list(values) == expected(seeds)
    assert set(pids) - {os.getpid()}
    assert list(fractions) == sorted(fractions) and fractions[-1] == 1
    assert set(threads) == {threading.get_ident()}


@pytest.mark.parametrize("backend", ["sequential", "threading", "loky"])
def test_joblib_backends_agree(backend):
    seeds = job_seeds(1, 12)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert [value for value, _ in fan_out(slow_draw(), seeds)] == expected(seeds)


def test_a_job_that_fans_out_runs_its_jobs_itself(two_processes):
    def outer(_):
        return {pid for _, pid in fan_out(draw, range(5))} == {os.getpid()}

    draw = slow_draw()
    assert all(fan_out(outer, range(6)))


def test_a_jobs_error_reaches_the_caller(two_processes):
    def fail_late(job):
        time.sleep(0.005)
        if job == 20:
            raise InputError("job 20 is bad")

    with pytest.raises(InputError, match="job 20 is bad"):
        list(fan_out(fail_late, range(40)))


@pytest.mark.parametrize("how", ["close", "progress"])
def test_stopping_leaves_most_jobs_undone(two_processes, tmp_path, how):
    def touch(job):
        time.sleep(0.01)
        (tmp_path / str(job)).touch()

    def stop_early(done):
        if how == "progress" and done >= 0.02:
            raise KeyboardInterrupt

    results = fan_out(touch, range(500), progress=stop_early)
    if how == "close":
        for _ in range(10):
            next(results)
        results.close()
    else:
        with pytest.raises(KeyboardInterrupt):
            list(results)
    list(fan_out(slow_draw(), range(30)))  # queues behind whatever is left
    assert 9 <= len(list(tmp_path.iterdir())) < 50


def test_stopping_one_study_does_not_break_another(two_processes):
    seeds = job_seeds(2, 150)

    def patient():
        with joblib.parallel_config(n_jobs=2):
            return [value for value, _ in fan_out(slow_draw(), seeds)]

    with ThreadPoolExecutor(2) as threads:
        others = [threads.submit(patient) for _ in range(2)]
        for _ in range(5):
            impatient = fan_out(slow_draw(), seeds)
            assert [next(impatient)[0] for _ in range(6)] == expected(seeds[:6])
            impatient.close()
        assert [other.result() for other in others] == [expected(seeds)] * 2


def test_a_dead_process_is_explained_and_the_next_study_runs(two_processes):
    parent = os.getpid()

    def die(job):
        time.sleep(0.005)
        if job == 10 and os.getpid() != parent:
            os._exit(1)

    with pytest.raises(InputError, match="ended unexpectedly"):
        list(fan_out(die, range(30)))
    assert [value for value, _ in fan_out(slow_draw(), range(20))] == expected(range(20))


def test_workers_end_when_their_parent_is_killed():
    code = """
import time, joblib
from mdh_core.studies import parallel
parallel.START_UP_SECONDS = 0
with joblib.parallel_config(n_jobs=2):
    for _ in parallel.fan_out(time.sleep, [0.01] * 4 + [600] * 4):
        print(flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        for _ in range(3):
            parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    assert len(workers) >= 2

    def is_alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 60
    while (left := list(filter(is_alive, workers))) and time.monotonic() < deadline:
        time.sleep(0.1)
    for worker in left:
        worker.kill()
    assert not left


def test_scipys_own_blas_is_held_to_one_thread_whoever_calls():
    code = """
from concurrent.futures import ThreadPoolExecutor
import threadpoolctl
from mdh_core.threads import computation

@computation
def threads():
    import scipy.linalg
    return {one["num_threads"] for one in threadpoolctl.threadpool_info() if one["user_api"] == "blas"}

assert threads() <= {1}
assert ThreadPoolExecutor().submit(threads).result() <= {1}
"""
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"OPENBLAS_NUM_THREADS": "2"}, check=True)
