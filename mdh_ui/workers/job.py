"""A piece of work, from the moment it is asked for until it has an outcome or nobody wants it."""

import pickle
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any

import cloudpickle

ABANDONED_SECONDS = 6.0  # nobody has asked for this long: the tab was closed
_ATTENDED_SECONDS = 1.0


class Job:
    """`work(progress)`, wanted for as long as somebody keeps calling `wait`.

    Work that `is_long` queues apart. Work that `can_wait`, such as a plot, lets first answers go ahead.
    """

    def __init__(self, work: Callable[[Any], Any], *, is_long: bool = False, can_wait: bool = False) -> None:
        self.work = cloudpickle.dumps(work)
        self.is_long, self.can_wait = is_long, can_wait
        self.outcome: Future[Any] = Future()
        self.fraction = 0.0
        self.partial: Any = None
        self.created = self._asked = time.monotonic()
        self._visitors: set[Hashable] = set()
        self._is_stopped = False
        self._ended = threading.Event()

    @property
    def is_wanted(self) -> bool:
        if time.monotonic() - self._asked > ABANDONED_SECONDS and not self._ended.is_set():
            self._is_stopped = True
        return not self._is_stopped

    @property
    def is_attended(self) -> bool:
        """Whether somebody is waiting at this moment. If not, it is not worth starting."""
        return time.monotonic() - self._asked < _ATTENDED_SECONDS

    def wait(self, seconds: float) -> bool:
        """Whether the work has ended, after waiting at most `seconds` for it."""
        self._asked = time.monotonic() + seconds
        ended = self._ended.wait(seconds)
        self._asked = time.monotonic()
        return ended

    def join(self, visitor: Hashable) -> None:
        self._visitors.add(visitor)

    def leave(self, visitor: Hashable) -> None:
        """It stops when the last of its visitors has left."""
        self._visitors.discard(visitor)
        if not self._visitors and not self._ended.is_set():
            self._is_stopped = True

    def report(self, fraction: float, partial: bytes | None) -> None:
        self.fraction = min(max(fraction, 0.0), 1.0)
        if partial is not None:
            self.partial = pickle.loads(partial)

    def finish(self, kind: str, pickled: bytes = b"") -> None:
        """With a worker's last word on it."""
        try:
            if kind == "stopped":
                self._is_stopped = True
                self.outcome.cancel()
            elif kind == "error":
                self.outcome.set_exception(pickle.loads(pickled))
            else:
                self.outcome.set_result(pickle.loads(pickled))
        except Exception as error:
            self.outcome.set_exception(error)
        self.work = b""
        self._ended.set()

    def fail(self, error: Exception) -> None:
        self.finish("error", pickle.dumps(error))
