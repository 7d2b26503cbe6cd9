"""What visitors share: the workers, any work on data that everyone has, and the server's interpreter."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from mdh_ui.jobs.memory import MISSING, Memory
from mdh_ui.workers.job import Job
from mdh_ui.workers.pool import pool

POLL_SECONDS = 0.2
TURN_SECONDS = 0.25  # a page that is slower holds up nobody for longer

public_results = Memory(entries=256, megabytes=128)

_public_jobs: WeakValueDictionary[Hashable, Job] = WeakValueDictionary()
_starting = threading.Lock()


def start(work: Callable[[Any], Any], *, public_key: Hashable = None, **how: bool) -> Job:
    """A new job, or the one that is already at work on `public_key`."""
    if public_key is None:
        pool.submit(job := Job(work, **how))
        return job
    with _starting:
        running = _public_jobs.get(public_key)
        if running and running.is_wanted and not (running.outcome.done() and running.outcome.exception()):
            return running
        job = _public_jobs[public_key] = Job(work, **how)
        job.outcome.add_done_callback(partial(_publish, public_key))
        pool.submit(job)
        return job


def run(job: Job, is_present: Callable[[], bool | None] | None = None) -> Any:
    """The job's value, away from any page. It is stopped if its visitor is known to have left."""
    job.join(waiter := object())
    while not job.wait(POLL_SECONDS):
        if is_present and is_present() is False:
            job.leave(waiter)
    return job.outcome.result()


def share(key: Hashable, work: Callable[[Any], Any]) -> Any:
    """The value of `work(progress)`, which any visitor who asks for `key` then gets at once."""
    value = public_results.get(key)
    return run(start(work, public_key=key)) if value is MISSING else value


def _publish(key: Hashable, outcome: Future[Any]) -> None:
    if not outcome.cancelled() and not outcome.exception():
        public_results.put(key, outcome.result())


class Turn:
    """Pages take turns to draw themselves.

    Drawing is pure Python, so threads gain nothing by doing it side by side, and thirty that try starve the
    web server of the interpreter.
    """

    def __init__(self) -> None:
        self._freed = threading.Condition()
        self._holder: threading.Thread | None = None
        self._ends = 0.0

    @contextmanager
    def taken(self) -> Iterator[None]:
        self._take()
        try:
            yield
        finally:
            self._give()

    @contextmanager
    def lent(self) -> Iterator[None]:
        """While a page waits for something else."""
        self._give()
        yield
        self._take()

    def _take(self) -> None:
        with self._freed:
            while self._holder and (left := self._ends - time.monotonic()) > 0:
                self._freed.wait(left)
            self._holder, self._ends = threading.current_thread(), time.monotonic() + TURN_SECONDS

    def _give(self) -> None:
        with self._freed:
            if self._holder is threading.current_thread():
                self._holder = None
                self._freed.notify()


turn = Turn()
