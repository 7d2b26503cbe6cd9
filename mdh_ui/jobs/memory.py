"""A bounded store of results."""

import gc
import io
import sys
import threading
from collections import OrderedDict
from collections.abc import Hashable
from types import FrameType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

MISSING: Any = object()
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
