"""Time zones. Rows are ordered and joined by the instant, and labelled with one local clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

Dated = TypeVar("Dated", pd.Series, pd.DataFrame)


@dataclass(frozen=True, eq=False)
class Clock:
    """A local clock, which is `offsets[i]` ahead of UTC from the instant `changes[i]` on."""

    changes: np.ndarray
    offsets: np.ndarray

    @classmethod
    def of(cls, instants: np.ndarray, offsets: np.ndarray) -> "Clock":
        """The clock that gave each of these instants its offset."""
        instants, first = np.unique(instants, return_index=True)
        offsets = offsets[first]
        changed = np.r_[True, offsets[1:] != offsets[:-1]]
        return cls(instants[changed], offsets[changed])

    def local(self, instants: np.ndarray) -> np.ndarray:
        return instants + self._offset(self.changes, instants)

    def instants(self, local: np.ndarray) -> np.ndarray:
        return local - self._offset(self.changes + self.offsets, local)

    def _offset(self, changes: np.ndarray, times: np.ndarray) -> np.ndarray:
        return self.offsets[np.maximum(np.searchsorted(changes, times, side="right") - 1, 0)]

    def keeping_order(self, parts: Sequence[np.ndarray]) -> "Clock":
        """This clock, or its standard time if the end of summer time would shuffle these instants."""
        instants = np.unique(np.concatenate(parts))
        local = self.local(instants[~np.isnat(instants)])
        if (local[1:] > local[:-1]).all():
            return self
        return Clock(self.changes[:1], self.offsets.min(keepdims=True))

    def __str__(self) -> str:
        return " or ".join(f"UTC{offset_text(offset)}" for offset in np.unique(self.offsets)[:3])


def offset_text(offset: np.timedelta64) -> str:
    minutes = int(offset / np.timedelta64(1, "m"))
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def without_zone(data: Dated) -> Dated:
    """In the order of the instants, and by the local clock. Rows with no date are dropped."""
    data = data[data.index.notna()].sort_index(kind="stable")
    if getattr(data.index, "tz", None) is None or not len(data):
        return data
    instants, local = data.index.tz_convert(None).to_numpy(), data.index.tz_localize(None).to_numpy()
    clock = Clock.of(instants, local - instants).keeping_order([instants])
    return data.set_axis(pd.DatetimeIndex(clock.local(instants), name=data.index.name))
