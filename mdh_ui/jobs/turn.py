"""Pages take turns to draw themselves.

Drawing is pure Python, so threads gain nothing by doing it side by side, and thirty that try starve the
tests and the web server of the interpreter.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_SECONDS = 0.25  # a page that is slower, as when it reads a large file, holds up nobody for longer


class Turn:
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
            self._holder, self._ends = threading.current_thread(), time.monotonic() + LONGEST_SECONDS

    def _give(self) -> None:
        with self._freed:
            if self._holder is threading.current_thread():
                self._holder = None
                self._freed.notify()


turn = Turn()
