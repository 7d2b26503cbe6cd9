"""A bounded store of results."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

MISSING: Any = object()
_ONE_PAGE = 12  # results that one page may need at once; dropping those would recompute them on every click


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
    """The bytes in the arrays, tables and text that `value` holds."""
    return _size(value, set())


def _size(value: Any, seen: set[int]) -> int:
    if id(value) in seen or callable(value):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes if value.base is None else _size(value.base, seen)  # a view keeps it all alive
    if isinstance(value, pd.DataFrame | pd.Series):
        return int(np.sum(value.memory_usage()))
    if isinstance(value, bytes | str):
        return len(value)
    if isinstance(value, list | tuple):
        return sum(_size(part, seen) for part in value)
    parts = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return sum(_size(part, seen) for part in list(parts.values()))
