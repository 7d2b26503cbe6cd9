"""The program of a worker process: it does one job at a time, and ends when the server does.

Messages are pickled tuples on the standard streams. The server sends ("job", work, threaded) and ("stop",).
The worker sends ("ready", pid), ("compiling", bool) and ("progress", fraction, partial), and closes each
job with ("value", value), ("error", exception) or ("stopped",). Work and its outcomes are pickled once more,
so that one which cannot be read spoils only its own job.
"""

import gc
import os
import pickle
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

import cloudpickle
import psutil

from mdh_ui.workers.heap import hand_back_memory

_REPORT_SECONDS = 0.1
_PARTIAL_SECONDS = 0.5
_SLACK_BYTES = 30 * 2**20  # is kept, since the next job would only ask for it again
_NEXT_JOB_SECONDS = 0.2  # one job leads to another, which should not find the worker at a chore


class Stopped(BaseException):
    """Ends unwanted work. Not an Exception, so that no handler on the way swallows it."""


def messages(stream: IO[bytes]) -> Iterator[tuple[Any, ...]]:
    """Until the other end is closed, perhaps in the middle of one."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)


def end_processes(processes: list[psutil.Process]) -> None:
    """Joblib's tracker ignores the first signal, and uses the pause to remove the others' semaphores."""
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for process in processes:
            with suppress(psutil.Error):
                end(process)
        _, processes = psutil.wait_procs(processes, timeout=1)


@contextmanager
def importing() -> Iterator[None]:
    """Modules stay for good, so searching them for garbage, now or later, is a waste of time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


class _Server:
    """This end of the pipes. They leave the standard streams, so that no library or child can touch them."""

    def __init__(self) -> None:
        self._input, self._output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        with suppress(ImportError, AttributeError, OSError):  # on Linux, large results then take fewer reads
            import fcntl

            fcntl.fcntl(self._output, fcntl.F_SETPIPE_SZ, 2**20)
        self._sending = threading.Lock()
        self.jobs: SimpleQueue[tuple[bytes, bool]] = SimpleQueue()
        self.stop = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, *message: Any) -> None:
        with self._sending, suppress(OSError):  # the listener sees the server's end too
            pickle.dump(message, self._output)
            self._output.flush()

    def _listen(self) -> None:
        try:
            for kind, *job in messages(self._input):
                if kind == "stop":
                    self.stop.set()
                else:
                    self.stop.clear()
                    self.jobs.put(tuple(job))
                del job  # an upload may be in it
            end_processes(psutil.Process().children(recursive=True))
        finally:
            os._exit(0)


class _Progress:
    """Passes on a job's progress a few times a second. It is also where the job gives way to a stop."""

    def __init__(self, server: _Server) -> None:
        self._server = server
        self._partial: Any = None
        self._reported = self._shown = time.monotonic()

    def __call__(self, fraction: float, partial: Any = None) -> None:
        if self._server.stop.is_set():
            raise Stopped
        if partial is not None:
            self._partial = partial
        if (now := time.monotonic()) - self._reported < _REPORT_SECONDS:
            return
        self._reported, shown = now, None
        if self._partial is not None and now - self._shown > _PARTIAL_SECONDS:
            shown, self._partial, self._shown = cloudpickle.dumps(self._partial), None, now
        self._server.send("progress", float(fraction), shown)


def _outcome(work: bytes, threaded: bool, progress: Callable[..., None]) -> tuple[Any, ...]:
    from mdh_core.threads import single_threaded

    try:
        with nullcontext() if threaded else single_threaded():
            return "value", cloudpickle.dumps(pickle.loads(work)(progress))
    except Stopped:
        return ("stopped",)
    except Exception as error:
        trace = f"In the worker:\n{traceback.format_exc()}"
        error.add_note(trace)
        try:
            return "error", cloudpickle.dumps(error)
        except Exception:
            return "error", pickle.dumps(RuntimeError(trace))


def _report_compiling(server: _Server) -> None:
    """Numba announces a compilation only when its cache on disk could not supply the code."""
    from numba.core import event

    class Listener(event.Listener):
        depth = 0

        def on_start(self, _: event.Event) -> None:
            self.depth += 1
            server.send("compiling", True)

        def on_end(self, _: event.Event) -> None:
            self.depth -= 1
            server.send("compiling", self.depth > 0)

    event.register("numba:compile", Listener())


def _do_first(chores: list[Callable[[], object]]) -> None:
    try:
        chores.pop(0)()
    except Exception:  # a visitor's job will meet the same fault, and can say so
        traceback.print_exc()


def serve() -> None:
    server = _Server()
    with importing():
        from mdh_core.warm_up import opening_steps

        _report_compiling(server)
        _do_first(chores := opening_steps())
    server.send("ready", os.getpid())
    process = psutil.Process()
    resting = process.memory_info().rss
    while True:
        try:
            job = server.jobs.get(timeout=_NEXT_JOB_SECONDS if chores else None)
        except Empty:
            _do_first(chores)
            resting = process.memory_info().rss
        else:
            server.send(*_outcome(*job, _Progress(server)))
            del job  # an upload may be in it
            if process.memory_info().rss > resting + _SLACK_BYTES and hand_back_memory not in chores:
                chores.append(hand_back_memory)
