"""Reading in a process of its own, for libraries that a damaged file can crash, hang or run out of memory."""

import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from mdh_core.errors import InputError

T = TypeVar("T")

_MOST_SECONDS = 180
_MOST_MEMORY = 4 * 2**30
# The package's own __init__ is passed over: the statistics that it imports would double the wait.
_START = f"""
import importlib.util, pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
sys.modules["mdh_core"] = importlib.util.module_from_spec(importlib.util.find_spec("mdh_core"))
importlib.import_module("{__name__}").serve()
"""


def damaged(what: str) -> InputError:
    return InputError(f"The {what} is cut off or damaged. Download or save it again.")


def read_isolated(read: Callable[[bytes], T], data: bytes, what: str) -> T:
    """`read(data)`, or an InputError about `what`, however it fails."""
    task = pickle.dumps(sys.path) + pickle.dumps((read, data, what))
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _START], input=task, capture_output=True, timeout=_MOST_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"The {what} takes too long to read. Save only the data you need.") from None
    outcome = pickle.loads(done.stdout) if done.returncode == 0 else damaged(what)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def attempt(read: Callable[[bytes], T], data: bytes, what: str) -> T | InputError:
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(data)
    except InputError as error:
        return error
    except ImportError as error:
        return InputError(f"Reading this {what} needs the package {error.name}. Install it with pip.")
    except MemoryError:
        return InputError(f"The {what} is damaged, or too large to read. Save only the data you need.")
    except Exception:  # these libraries meet damage with errors of every kind
        return damaged(what)


def serve() -> None:
    """The other process: one task from standard input, and its outcome to standard output."""
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    task = pickle.load(sys.stdin.buffer)
    with suppress(ImportError, OSError, ValueError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    pickle.dump(attempt(*task), answer)
    answer.flush()
