"""A bound on the memory of sessions whose browser has gone, as when a laptop sleeps.

Streamlit keeps up to 128 of them for `server.disconnectedSessionTTL`, whatever their size.
"""

import ctypes
import functools
import gc
from contextlib import suppress

import pyarrow

from mdh_ui.jobs.memory import size_of
from mdh_ui.streamlit_hooks import SleepingSession, on_sleep

MOST_BYTES = 200 * 2**20
REVIEW_SECONDS = 4.0  # a connection that only blinked is back by then
_WORTH_COLLECTING = 20 * 2**20  # a full collection pauses every visitor


class _Sleepers:
    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}

    def review(self, sleepers: list[SleepingSession], newcomers: set[str]) -> None:
        """Close the largest until the rest fit."""
        known = {name: size for name, size in self._sizes.items() if name not in newcomers}
        sizes = {one.id: known.get(one.id) or size_of(one.contents()) for one in sleepers}
        before = sum((known | sizes).values())  # Streamlit drops some by itself
        sleepers.sort(key=lambda one: sizes[one.id])
        while sum(sizes.values()) > MOST_BYTES:
            del sizes[sleepers[-1].id]
            sleepers.pop().close()
        self._sizes = sizes
        if before - sum(sizes.values()) > _WORTH_COLLECTING:
            _hand_back_memory()


@functools.cache
def bound_sleeping_sessions() -> None:
    on_sleep(REVIEW_SECONDS, _Sleepers().review)


def _hand_back_memory() -> None:
    """A session refers to itself, so only a collection frees it. The allocators then keep what was freed."""
    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    with suppress(AttributeError, OSError, TypeError):  # only the GNU C library has this, or needs it
        ctypes.CDLL(None).malloc_trim(0)
