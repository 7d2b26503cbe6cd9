"""Bounds on what the server holds for its visitors: results, uploads and sleeping sessions."""

import functools
import gc
import io
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import Hashable
from types import FrameType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.files.limits import MAX_BYTES
from mdh_ui.streamlit_hooks import SleepingSession, bound_uploads, on_sleep
from mdh_ui.workers.heap import hand_back_memory
from mdh_ui.workers.job import ABANDONED_SECONDS

MISSING: Any = object()
SLEEPING_BYTES = 200 * 2**20
_REVIEW_SECONDS = ABANDONED_SECONDS + 2  # by then a connection that only blinked is back, or its job is over
_MOST_UPLOADED = 3 * MAX_BYTES  # files too large to be read together are still so once the oldest have gone
_COLLECTING_SECONDS = 2.0  # a full collection pauses every visitor, so one serves all who leave in this time
_ONE_PAGE = 12  # results that one page may need at once; dropping those would recompute them on every click
_PROGRAM = (type, ModuleType, FunctionType, MethodType, FrameType)  # these lead to everything


class Memory:
    """Forgets the least recently used results beyond `entries` of them or `megabytes` of arrays."""

    def __init__(self, *, entries: int, megabytes: int) -> None:
        self._entries, self._bytes = entries, megabytes * 2**20
        self._items: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._items:
                return MISSING
            self._items.move_to_end(key)
            return self._items[key][0]

    def put(self, key: Hashable, value: Any) -> None:
        size = size_of(value)
        with self._lock:
            self._items[key] = value, size
            while len(self._items) > self._entries or (len(self._items) > _ONE_PAGE and self._too_large()):
                self._items.popitem(last=False)

    def _too_large(self) -> bool:
        return sum(size for _, size in self._items.values()) > self._bytes


def size_of(value: Any) -> int:
    """The bytes that `value` keeps alive, by way of containers and attributes."""
    size, parts = 0, [value]
    seen: dict[int, Any] = {}
    while parts:
        part = parts.pop()
        if id(part) in seen or isinstance(part, _PROGRAM):
            continue
        seen[id(part)] = part
        if isinstance(part, pd.DataFrame | pd.Series):
            size += int(np.sum(part.memory_usage()))
        elif isinstance(part, np.ndarray):
            size += part.nbytes if part.base is None else 0
            parts.append(part.base)  # a view keeps it all alive
        elif isinstance(part, io.BytesIO) and not part.closed:
            parts.append(part.getvalue())  # the very bytes that it was made from, not a copy
        elif isinstance(part, memoryview):
            size += part.nbytes
        else:
            size += sys.getsizeof(part, 0)
            parts += gc.get_referents(part)
    return size


class _Sleepers:
    """Sessions whose browser has gone. Streamlit keeps up to 128 for hours, whatever their size."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}
        self._next_collection = 0.0

    def review(self, newcomer: str, sleepers: list[SleepingSession]) -> None:
        """Weigh the newcomer, and close the largest until the rest fit."""
        asleep = {one.id: one for one in sleepers}
        if newcomer in asleep:
            self._sizes[newcomer] = size_of(asleep[newcomer].contents())
        for name in self._sizes.keys() - asleep.keys():  # awake again, or dropped by Streamlit
            del self._sizes[name]
        while sum(self._sizes.values()) > SLEEPING_BYTES:
            name = max(self._sizes, key=self._sizes.__getitem__)
            del self._sizes[name]
            asleep[name].close()
        # A session refers to itself, so only a collection frees it.
        if (now := time.monotonic()) >= self._next_collection:
            self._next_collection = now + _COLLECTING_SECONDS
            timer = threading.Timer(_COLLECTING_SECONDS + 0.2, hand_back_memory)
            timer.daemon = True
            timer.start()


@functools.cache
def bound_sessions() -> None:
    on_sleep(_REVIEW_SECONDS, _Sleepers().review)
    bound_uploads(_MOST_UPLOADED)
