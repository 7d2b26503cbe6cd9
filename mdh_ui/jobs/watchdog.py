"""Ends the drawing of a page whose visitor has left.

Streamlit does that only when the page next draws something, which a long loop in the server puts off.
"""

import ctypes
import functools
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from traceback import walk_stack

CHECK_SECONDS = 2.0

_Presence = Callable[[], bool | None]
_watched: dict[int, _Presence] = {}  # by thread
_changing = threading.Lock()


class _Deserted(BaseException):
    """Not an Exception, so that no handler on the way swallows it."""


@contextmanager
def while_present(is_present: _Presence | None) -> Iterator[None]:
    """End the block quietly once `is_present()` has been False at two checks in a row."""
    _start()
    thread = threading.get_ident()
    with suppress(_Deserted):
        try:
            if is_present:
                _watched[thread] = is_present
            yield
        finally:
            with _changing:
                _watched.pop(thread, None)


@functools.cache
def _start() -> None:
    threading.Thread(target=_watch, name="mdh-watchdog", daemon=True).start()


def _watch() -> None:
    absent: dict[int, _Presence] = {}
    while True:
        time.sleep(CHECK_SECONDS)
        with _changing:
            before = absent
            absent = {thread: asks for thread, asks in list(_watched.items()) if asks() is False}
            for thread, asks in absent.items():
                is_same_run = before.get(thread) is asks  # a thread's number may be used again
                if is_same_run and not _is_loading_code(thread):
                    del _watched[thread]
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(thread), ctypes.py_object(_Deserted)
                    )


def _is_loading_code(thread: int) -> bool:
    """An import or a compilation that is cut short can stay broken for every visitor."""
    modules = (frame.f_globals.get("__name__") for frame, _ in walk_stack(sys._current_frames()[thread]))
    return any(str(module).startswith(("importlib", "numba")) for module in modules)
