"""Many independent jobs at once: the fan-out behind rolling windows, screens and simulations.

Joblib's configuration says where they run: in local processes by default, or wherever
`joblib.parallel_config` or `cluster` points.
"""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import closing, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any, ClassVar, TypeVar

import numpy as np

from mdh_core.checks import whole_number
from mdh_core.errors import InputError
from mdh_core.studies.cluster import DaskWorkers, cluster, connect, host_scheduler
from mdh_core.threads import single_threaded

__all__ = ["cluster", "fan_out", "job_seeds"]

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

BATCH_SECONDS = 0.25  # long enough to hide the cost of sending a batch, short enough to stop promptly
START_UP_SECONDS = 5.0  # work shorter than this is done before new processes would have paid for themselves
IDLE_SECONDS = 300

_inside_job: ContextVar[bool] = ContextVar("inside_job", default=False)


def job_seeds(seed: int, count: int, *, stream: Sequence[int] = ()) -> list[int]:
    """One seed for each job. Asking for more leaves the first ones as they were; streams are independent."""
    sequence = np.random.SeedSequence(whole_number("seed", seed, 0), spawn_key=stream)
    words = sequence.generate_state(count, np.uint64)
    return (words >> np.uint64(11)).tolist()  # 53 bits survive JSON and spreadsheets


def fan_out(
    function: Callable[[Job], Outcome],
    jobs: Iterable[Job],
    *,
    progress: Callable[[float], None] | None = None,
) -> Generator[Outcome, None, None]:
    """Yield `function(job)` for each job, in order, as soon as it is ready.

    A job must carry its own seed (see `job_seeds`); then the results do not depend on who computes them.
    The work stops when `function` or `progress` raises, or when the generator is closed. Other threads'
    studies carry on.
    """
    jobs = list(jobs)
    done = 0
    with closing(_batches(function, jobs)) as batches:
        for outcomes in batches:  # an empty batch is a heartbeat, which gives `progress` its chance to stop
            done += len(outcomes)
            if progress:
                progress(done / len(jobs))
            yield from outcomes


def _batches(function: Callable[[Any], Any], jobs: list[Any]) -> Generator[list[Any], None, None]:
    if _inside_job.get() or not jobs:
        yield from ([function(job)] for job in jobs)
        return
    import joblib

    backend, n_jobs = joblib.parallel.get_active_backend()
    if hasattr(backend, "client"):
        yield from _on_workers(function, jobs, DaskWorkers(backend.client))
    elif not isinstance(backend, joblib.parallel.LokyBackend):
        run = joblib.Parallel(return_as="generator" if backend.supports_return_generator else "list")
        yield from (batch for batch, _ in run(joblib.delayed(_run)(function, [job]) for job in jobs))
    elif address := host_scheduler():
        with connect(address) as client:
            yield from _on_workers(function, jobs, DaskWorkers(client))
    else:
        yield from _locally(function, jobs, backend.effective_n_jobs(n_jobs or -1))


def _locally(function: Callable[[Any], Any], jobs: list[Any], processes: int) -> Iterator[list[Any]]:
    """Work in this thread until the jobs prove long enough to be worth other processes."""
    worthwhile = BATCH_SECONDS if processes in _Processes.pools else START_UP_SECONDS
    spent = 0.0
    for done, job in enumerate(jobs, start=1):
        outcomes, seconds = _run(function, [job])
        yield outcomes
        if done == 1 and seconds < START_UP_SECONDS:
            continue  # the first job also pays for imports, so it says little about the rest
        spent += seconds
        left = len(jobs) - done
        if processes > 1 and left > 1 and left * spent / max(done - 1, 1) > worthwhile:
            yield from _on_workers(function, jobs[done:], _Processes(processes))
            return


def _on_workers(
    function: Callable[[Any], Any], jobs: list[Any], workers: "_Processes | DaskWorkers"
) -> Iterator[list[Any]]:
    """Keep few batches in flight: little is wasted on a stop, and studies take turns at the workers."""
    in_flight: deque[Any] = deque()
    sent, size = 0, 1
    try:
        while in_flight or sent < len(jobs):
            while sent < len(jobs) and len(in_flight) < 3 * workers.count:
                in_flight.append(workers.submit(partial(_run, function, jobs[sent : sent + size])))
                sent += size
            if not workers.finished(in_flight[0], BATCH_SECONDS):
                yield []
                continue
            outcomes, seconds = workers.result(in_flight.popleft())
            fitting = int(BATCH_SECONDS * len(outcomes) / max(seconds, 1e-6))
            size = max(1, min(fitting, 2 * size, (len(jobs) - sent) // workers.count))
            yield outcomes
    finally:
        for future in in_flight:
            workers.cancel(future)


def _run(function: Callable[[Any], Any], jobs: list[Any]) -> tuple[list[Any], float]:
    """The outcomes of a batch, and the seconds it took."""
    start = time.perf_counter()
    token = _inside_job.set(True)
    try:
        with single_threaded():
            return [function(job) for job in jobs], time.perf_counter() - start
    finally:
        _inside_job.reset(token)


def _end_with(parent: int) -> None:
    """Ends this worker soon after its parent, which may be killed with no chance to say so."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


class _Processes:
    """Local processes, shared by every thread of this program.

    `joblib.Parallel` stops by killing its pool, which would end the studies of a server's other users too.
    So this holds a pool of joblib's processes itself, and stops a study by withdrawing only its batches.
    """

    pools: ClassVar[dict[int, Any]] = {}
    _lock = threading.Lock()

    def __init__(self, count: int) -> None:
        self.count = count

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        from joblib.externals.loky import ProcessPoolExecutor

        with self._lock:
            if self.count in self.pools:
                try:
                    return self.pools[self.count].submit(task)
                except BrokenExecutor:
                    pass  # a process was killed, and the pool with it
            one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
            self.pools[self.count] = ProcessPoolExecutor(
                self.count,
                timeout=IDLE_SECONDS,
                env=one_thread,
                initializer=_end_with,
                initargs=(os.getpid(),),
            )
            return self.pools[self.count].submit(task)

    def finished(self, future: Future[Any], seconds: float) -> bool:
        return bool(wait([future], timeout=seconds).done)

    def result(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except BrokenExecutor as error:
            raise InputError(
                "A worker process ended unexpectedly, perhaps for want of memory. "
                "Try again, with fewer rows or draws if it recurs."
            ) from error

    def cancel(self, future: Future[Any]) -> None:
        future.cancel()
