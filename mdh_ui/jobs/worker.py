"""Work on a thread of its own, taking turns with the other visitors of the server."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from typing import Any

from numba.core import event

from mdh_core.threads import core_count, host_count, single_threaded

ABANDONED_SECONDS = 10.0  # nobody has asked for this long: the tab was closed
OVERSTAY_SECONDS = 8.0  # work that was thought quick then gives up its place, so that it blocks nobody


class Stopped(BaseException):
    """Ends unwanted work. Not an Exception, so that no handler on the way swallows it."""


class Lane:
    """At most `slots` jobs run. The rest wait in order of arrival, those that `can_wait` last."""

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._line: list[Job] = []
        self._moved = threading.Condition()

    def enter(self, job: "Job") -> None:
        with self._moved:
            self._line.append(job)
            self._line[self._slots :] = sorted(self._line[self._slots :], key=lambda other: other.can_wait)
            while self.place(job):
                self._moved.wait(0.25)
                job.check_wanted()

    def leave(self, job: "Job") -> None:
        with self._moved:
            if job in self._line:
                self._line.remove(job)
                self._moved.notify_all()

    @property
    def is_full(self) -> bool:
        """Then every core has a job, and threads within one would only get in each other's way."""
        return len(self._line) >= self._slots

    def place(self, job: "Job") -> int:
        """1 for the next to run, and 0 for a job that is not waiting."""
        with self._moved:
            return max(0, self._line.index(job) + 1 - self._slots) if job in self._line else 0


QUICK = Lane(host_count("MDH_QUICK_JOBS", max(2, core_count())))
HEAVY = Lane(host_count("MDH_HEAVY_JOBS", core_count() // 2))


class Job:
    """Runs `work(progress)` for as long as somebody keeps calling `wait`."""

    def __init__(self, work: Callable[[Any], Any], lane: Lane, *, can_wait: bool = False) -> None:
        self.can_wait = can_wait
        self.outcome: Future[Any] = Future()
        self.fraction = 0.0
        self.partial: Any = None
        self.created = self._asked = self._started = time.monotonic()
        self._lane = lane
        self._stopped = False
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(work,), name="mdh-job", daemon=True).start()

    @property
    def place(self) -> int:
        return self._lane.place(self)

    @property
    def stopped(self) -> bool:
        return self._stopped

    def wait(self, seconds: float) -> bool:
        """Whether the work has ended, after waiting at most `seconds` for it."""
        self._asked = time.monotonic()
        return self._ended.wait(seconds)

    def stop(self) -> None:
        self._stopped = True

    def check_wanted(self) -> None:
        if time.monotonic() - self._asked > ABANDONED_SECONDS:
            self.stop()
        if self._stopped:
            raise Stopped

    def _progress(self, fraction: float, partial: Any = None) -> None:
        self.fraction = min(max(float(fraction), 0.0), 1.0)
        if partial is not None:
            self.partial = partial
        if self._lane is QUICK and time.monotonic() - self._started > OVERSTAY_SECONDS and not compiling():
            QUICK.leave(self)
        self.check_wanted()

    def _run(self, work: Callable[[Any], Any]) -> None:
        try:
            self._lane.enter(self)
            self._started = time.monotonic()
            with single_threaded() if self._lane is QUICK and QUICK.is_full else nullcontext():
                self.outcome.set_result(work(self._progress))
        except Stopped:
            self.outcome.cancel()
        except Exception as error:
            self.outcome.set_exception(error)
        finally:
            self._lane.leave(self)
            self._ended.set()


class _Compiler(event.Listener):
    """Numba announces a compilation only when its cache on disk could not supply the code."""

    depth = 0
    ended = -float("inf")

    def on_start(self, _: event.Event) -> None:
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        self.ended = time.monotonic()


_compiler = _Compiler()
event.register("numba:compile", _compiler)


def compiling() -> bool:
    """Whether loops are being compiled now. The short pauses between two of them count."""
    return _compiler.depth > 0 or time.monotonic() - _compiler.ended < 1.0
