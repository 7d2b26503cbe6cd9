"""Reading in a process of its own, for libraries that a damaged file can crash, hang or run out of memory."""

import os
import pickle
import re
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from mdh_core.data.files import limits
from mdh_core.errors import InputError

T = TypeVar("T")

_MOST_SECONDS = 180
_DEEPEST = 20_000  # a plot in an R workspace nests its environments deeply
_MOST_MEMORY = 4 * 2**30
_KILLED = -9  # as the system ends a process when memory runs out
# What Arrow, ReadStat, zlib, the loader and Rust's bindings say where Python would raise a MemoryError.
_NO_MEMORY = re.compile(
    r"bad_alloc|alloc of size|allocate memory|out of memory|not enough memory|insufficient memory"
    r"|launch worker thread|failed to map segment|PyObject pointer is null",
    re.I,
)
# The package's own __init__ is passed over: the statistics that it imports would double the wait.
_START = f"""
import importlib.util, pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
sys.modules["mdh_core"] = importlib.util.module_from_spec(importlib.util.find_spec("mdh_core"))
importlib.import_module("{__name__}").serve()
"""


def damaged(what: str) -> InputError:
    return InputError(f"The {what} is cut off or damaged. Download or save it again.")


def is_out_of_memory(error: BaseException) -> bool:
    return isinstance(error, MemoryError) or bool(_NO_MEMORY.search(str(error)))


def failure(error: BaseException, what: str) -> InputError:
    """The cause of a library's error, which is damage unless memory ran out."""
    return limits.out_of_memory() if is_out_of_memory(error) else damaged(what)


def read_isolated(read: Callable[[bytes], T], data: bytes, what: str) -> T:
    """`read(data)`, or an InputError about `what`, however it fails."""
    task = pickle.dumps(sys.path) + pickle.dumps((read, data, what))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-P", "-c", _START], **pipes) as reader:  # type: ignore[call-overload]
        # The reader ends when this pipe closes, as it does however this process ends.
        lifeline, reader.stdin = reader.stdin, None
        try:
            with suppress(OSError):  # it has died already, as its exit status will say
                lifeline.write(task)
                lifeline.flush()
            answer = reader.communicate(timeout=_MOST_SECONDS)[0]
        except subprocess.TimeoutExpired:
            raise InputError(f"The {what} takes too long to read. Save only the data you need.") from None
        finally:
            reader.kill()
            with suppress(OSError):
                lifeline.close()
    if reader.returncode == _KILLED:
        raise limits.out_of_memory()
    outcome = pickle.loads(answer) if reader.returncode == 0 else damaged(what)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def attempt(read: Callable[[bytes], T], data: bytes, what: str) -> T | InputError:
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(data)
    except InputError as error:
        return error
    except Exception as error:  # these libraries meet damage with errors of every kind
        if isinstance(error, ImportError) and not is_out_of_memory(error):
            return InputError(f"Reading this {what} needs the package {error.name}. Install it with pip.")
        return failure(error, what)


def serve() -> None:
    """The other process: one task from standard input, and its outcome to standard output."""
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    sys.setrecursionlimit(_DEEPEST)
    with suppress(ImportError, OSError, ValueError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # For a hang that holds the GIL. The parent's own wait ends first, so this is not taken for memory.
        resource.setrlimit(resource.RLIMIT_CPU, (_MOST_SECONDS + 1, _MOST_SECONDS + 2))
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        outcome = pickle.dumps(attempt(*task))
    except MemoryError:
        outcome = pickle.dumps(limits.out_of_memory())
    answer.write(outcome)
    answer.flush()
    os._exit(0)


def _end_with_parent() -> None:
    if sys.platform == "win32":  # where a read that waits on standard input stalls the loading of libraries
        import _winapi

        with suppress(OSError):
            while _winapi.PeekNamedPipe(_winapi.GetStdHandle(_winapi.STD_INPUT_HANDLE)):
                time.sleep(0.2)
    else:
        os.read(0, 1)
    os._exit(1)
