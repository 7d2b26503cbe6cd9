"""One worker process, as the server sees it."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

import psutil

from mdh_ui.workers.child import end_processes, messages

# Not multiprocessing: it would run __main__ again, which under Streamlit is whichever page ran last.
_START = "import sys; sys.path[:] = sys.argv[1:]; from mdh_ui.workers.child import serve; serve()"
_CENSUS_SECONDS = 0.5  # finding a process's children means reading the list of all processes
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10)
_QUIET_TRACKER = "ignore:resource_tracker"  # it would call what an ended worker leaves it to tidy a leak


_started_early: list[subprocess.Popen[bytes]] = []


def start_early() -> None:
    """The first worker can import and compile while the server is still importing."""
    _started_early.append(_start())


def _start() -> subprocess.Popen[bytes]:
    options: dict[str, Any] = {"process_group": 0}  # Ctrl+C is for the server alone
    if sys.platform == "win32":
        options = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    warnings = ",".join(filter(None, (os.environ.get("PYTHONWARNINGS"), _QUIET_TRACKER)))
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONWARNINGS": warnings},
        **options,
    )


class Worker:
    """`heard(worker, *message)` is called on a thread of the worker's own, lastly with "ended"."""

    def __init__(self, heard: Callable[..., None]) -> None:
        self._started = _started_early.pop() if _started_early else _start()
        self._process = psutil.Process(self._started.pid)
        self._outbox: SimpleQueue[tuple[Any, ...] | None] = SimpleQueue()
        self._children: list[psutil.Process] = []
        self._counted = 0.0
        self.is_lowered = False
        threading.Thread(target=self._write, name="mdh-to-worker", daemon=True).start()
        threading.Thread(target=self._read, args=(heard,), name="mdh-from-worker", daemon=True).start()

    def send(self, *message: Any) -> None:
        self._outbox.put(message)

    def usage(self) -> tuple[float, list[int]]:
        """Processor seconds so far, and the bytes in memory of this process and of each of its children."""
        if time.monotonic() - self._counted > _CENSUS_SECONDS:
            self._count_children()
        seconds, sizes = 0.0, []
        for process in (self._process, *self._children):
            with suppress(psutil.Error):
                sizes.append(process.memory_info().rss)
                seconds += sum(process.cpu_times()[:2])
        return seconds, sizes or [0]

    def lower_priority(self) -> None:
        """For good: most systems let only their administrator raise it again."""
        self.is_lowered = True
        self._count_children()
        for process in (self._process, *self._children):
            with suppress(psutil.Error):
                process.nice(_LOW_PRIORITY)
                for thread in process.threads() if psutil.LINUX else ():  # there each has its own
                    psutil.Process(thread.id).nice(_LOW_PRIORITY)

    def end(self) -> None:
        """Its children follow, as soon as its pipe is seen to close."""
        self._count_children()
        with suppress(psutil.Error):
            self._process.kill()

    def _count_children(self) -> None:
        """Those last seen are remembered, since nobody can name the children of a process that is gone."""
        self._counted = time.monotonic()
        with suppress(psutil.Error):
            self._children = self._process.children(recursive=True) or [
                child for child in self._children if child.is_running()
            ]

    def _write(self) -> None:
        assert self._started.stdin
        with suppress(OSError), self._started.stdin as pipe:
            while message := self._outbox.get():
                pickle.dump(message, pipe)
                pipe.flush()
                del message  # an upload may be in it

    def _read(self, heard: Callable[..., None]) -> None:
        assert self._started.stdout
        try:
            with self._started.stdout as pipe:
                for message in messages(pipe):
                    if message[0] == "ready":  # on Windows a virtual environment's python only starts another
                        self._process = psutil.Process(message[1])
                    heard(self, *message)
                    del message
        except psutil.NoSuchProcess:
            pass
        finally:
            self._outbox.put(None)
            self.end()
            heard(self, "ended")
            end_processes(self._children)
            self._started.wait()
