"""Spreads one computation over the cores, reports its progress, and lets it be stopped.

BLAS is held to one thread and the work is cut into blocks that do not depend on the machine, so the
numbers are the same however many threads run them.
"""

import functools
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, ParamSpec, TypeVar

from threadpoolctl import ThreadpoolController

from mdh_core.errors import InputError

Progress = Callable[[float], None]
Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 8  # each holds a block of draws in memory
_REPORT_SECONDS = 0.1


class _Abandoned(Exception):
    """Ends a worker thread whose caller has stopped waiting."""


class _Watch:
    """Links a running computation to its caller's `progress`."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.caller = threading.get_ident()
        self.abandoned = False
        self.fraction = 0.0
        self.reported_at = time.monotonic()

    def report(self, fraction: float) -> None:
        self.fraction = max(self.fraction, fraction)
        self.reported_at = time.monotonic()
        self.progress(self.fraction)

    def check(self) -> None:
        if self.abandoned:
            raise _Abandoned
        if threading.get_ident() == self.caller and time.monotonic() - self.reported_at > _REPORT_SECONDS:
            self.report(self.fraction)


class _OneBlasThread:
    """The limit is process-wide, so the first computation to start sets it and the last to end lifts it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.users = 0
        self.limit: Any = None

    @functools.cached_property
    def controller(self) -> Any:
        import scipy.linalg  # noqa: F401 (it has a BLAS of its own, which is seen only once it is loaded)

        return ThreadpoolController()

    def __enter__(self) -> None:
        with self.lock:
            if not self.users:
                self.limit = self.controller.limit(limits=1, user_api="blas")
                self._let_go()
            self.users += 1

    def __exit__(self, *_: object) -> None:
        with self.lock:
            self.users -= 1
            if not self.users:
                self.limit.restore_original_limits()
                self._let_go()

    def _let_go(self) -> None:
        """threadpoolctl 3.8 silently ignores all threads but the first to set a limit, till that lets go."""
        for library in self.controller.lib_controllers:
            if hasattr(library, "clear_controlling_thread"):
                library.clear_controlling_thread()


_one_blas_thread = _OneBlasThread()
_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)
_serial: ContextVar[bool] = ContextVar("serial", default=False)


@contextmanager
def single_threaded() -> Iterator[None]:
    """For code that is already one of many parallel jobs."""
    token = _serial.set(True)
    try:
        yield
    finally:
        _serial.reset(token)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def host_count(variable: str, default: int) -> int:
    """A count that the host may set in the environment. It is at least 1."""
    text = os.environ.get(variable, "")
    return max(1, int(text) if text.isdecimal() else default)


def thread_count() -> int:
    return 1 if _serial.get() else host_count("MDH_THREADS", min(core_count(), _MOST_THREADS))


def computation(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """Marks an entry point: its `progress` keyword is served, and BLAS stays on one thread inside."""

    @functools.wraps(function)
    def watched(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        outer = _watch.get()
        progress: Any = kwargs.get("progress")
        if progress is not None and not callable(progress):
            raise InputError("progress must be a function that takes the fraction done.")
        watch = _Watch(progress or (lambda _: outer.check() if outer else None))
        token = _watch.set(watch)
        try:
            with _one_blas_thread:
                outcome = function(*args, **kwargs)
            if watch.fraction < 1:
                watch.report(1.0)
            return outcome
        finally:
            _watch.reset(token)

    return watched


def checkpoint() -> None:
    """Call this inside long loops: it is where a computation can be stopped."""
    if watch := _watch.get():
        watch.check()


def map_blocks(
    function: Callable[[Item], Outcome], items: Sequence[Item], *, parallel: bool
) -> list[Outcome]:
    """`function` of each item, in order. The share of items done is the progress."""
    watch = _watch.get() or _Watch(lambda _: None)
    threads = min(thread_count(), len(items)) if parallel else 1

    def advance(done: int) -> None:
        watch.report(done / len(items))

    if threads == 1:
        outcomes = []
        for item in items:
            outcomes.append(function(item))
            advance(len(outcomes))
        return outcomes

    pool = ThreadPoolExecutor(threads)
    try:
        futures = [pool.submit(copy_context().run, function, item) for item in items]
        pending = set(futures)
        while pending:
            finished, pending = wait(pending, _REPORT_SECONDS, FIRST_COMPLETED)
            for future in finished:
                future.result()  # a failure ends the rest at once
            advance(len(items) - len(pending))
        return [future.result() for future in futures]
    except BaseException:
        watch.abandoned = True
        raise
    finally:
        pool.shutdown(cancel_futures=True)
