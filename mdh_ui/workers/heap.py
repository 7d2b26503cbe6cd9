"""Memory that Python has finished with stays in its process, unless it is handed back to the system."""

import ctypes
import gc
import sys
from contextlib import suppress

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # from malloc.h


def hand_back_memory() -> None:
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    _tell_glibc("malloc_trim", 0)


def keep_heap_compact() -> None:
    """For the server, whose many threads would each grow a heap, with uploads scattered among them."""
    _tell_glibc("mallopt", _M_ARENA_MAX, 2)
    _tell_glibc("mallopt", _M_MMAP_THRESHOLD, 2**21)


def _tell_glibc(function: str, *arguments: int) -> None:
    with suppress(AttributeError, OSError, TypeError):  # other C libraries neither have it nor need it
        getattr(ctypes.CDLL(None), function)(*arguments)
