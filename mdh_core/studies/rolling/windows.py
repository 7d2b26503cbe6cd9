"""Where the windows of a scan lie, and the lengths and steps that a page or a command starts with."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count as count_up
from numbers import Integral

import numpy as np

from mdh_core.arrays import Integers
from mdh_core.data.phrases import count
from mdh_core.errors import InputError

_MOST_USUAL_WINDOWS = 60  # a joint scan needs draws in proportion, so its work grows with their square


@dataclass(frozen=True)
class Windows:
    """Windows of `length` rows, `step` apart. With `to_end` one more is added if rows would be left over."""

    rows: int
    length: int
    step: int
    to_end: bool = False

    def __post_init__(self) -> None:
        for name, value, least in (("window", self.length, 2), ("step", self.step, 1)):
            if not isinstance(value, Integral) or isinstance(value, bool) or value < least:
                raise InputError(
                    f"The {name} must be a whole number of rows, {least} or more, not {value!r}."
                )
        if self.length > self.rows:
            raise InputError(
                f"A window of {self.length:,} rows is longer than the series, which has {self.rows:,}. "
                "Shorten it."
            )

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def starts(self) -> Integers:
        last = self.rows - self.length
        starts = np.arange(0, last + 1, min(self.step, self.rows))
        return np.append(starts, last) if self.to_end and starts[-1] < last else starts

    @property
    def last_rows(self) -> Integers:
        return self.starts + self.length - 1

    @property
    def tested_rows(self) -> int:
        """Those that lie in some window."""
        return int(np.minimum(np.diff(self.starts), self.length).sum()) + self.length

    @property
    def has_gaps(self) -> bool:
        return bool(np.any(np.diff(self.starts) > self.length))

    @property
    def skipped(self) -> str:
        """Which rows lie in no window, in a sentence; empty if there are none."""
        if self.has_gaps:
            return (
                f"The step is longer than the window, so only {self.tested_rows:,} of the {self.rows:,} rows "
                f"({self.tested_rows / self.rows:.0%}) were tested. A pattern between two windows cannot be "
                f"seen. A step of {self.length:,} or less leaves no gaps."
            )
        if left := self.rows - self.tested_rows:
            return f"The last window ends {count(left, 'row')} before the series does."
        return ""

    def stretches(self, chosen: np.ndarray) -> list[range]:
        """The rows of the chosen windows, with those that overlap or touch joined."""
        firsts, lasts = self.starts[chosen], self.last_rows[chosen]
        gaps = firsts[1:] > lasts[:-1] + 1
        bounds = np.r_[firsts[:1], firsts[1:][gaps]], np.r_[lasts[:-1][gaps], lasts[-1:]]
        return [range(first, last + 1) for first, last in zip(*bounds, strict=True)]


def usual_window(rows: int) -> int:
    """A round length that gives the test something to work with, and neither few windows nor very many."""
    if rows > 500 * _MOST_USUAL_WINDOWS:
        return next(length for length in _round_numbers() if length * _MOST_USUAL_WINDOWS >= rows)
    return next((length for length in (500, 250, 120, 60) if 3 * length <= rows), min(rows, 40))


def usual_step(rows: int, window: int) -> int:
    """A round step that gives about 50 windows at most, unless more are needed to leave no gaps."""
    return min(window, next(step for step in _round_numbers() if 50 * step >= rows - window))


def joint_step(rows: int, window: int) -> int:
    """Tenths of a window, for about 20 windows at most, unless more are needed to leave no gaps."""
    tenth = max(1, window // 10)
    return min(window, tenth * max(1, -(-(rows - window) // (19 * tenth))))


def _round_numbers() -> Iterator[int]:
    return (digit * 10**power for power in count_up() for digit in (1, 2, 5))
