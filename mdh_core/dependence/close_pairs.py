"""Counts the pairs of rows whose values, or whose last few values, lie close together."""

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

_GAPS_AT_ONCE = 1024


def close_pairs(series: Floats, radius: float, longest: int) -> tuple[Integers, Integers, Integers]:
    """For each row, the close rows after it and before it; and the close histories of 1 to `longest` values.

    The table of pairs is walked one diagonal at a time, so memory grows with n and not n^2.
    """
    rows = len(series)
    later, earlier, histories = (np.zeros(size, np.int64) for size in (rows, rows, longest))
    for first in range(1, rows, _GAPS_AT_ONCE):
        checkpoint()
        _count(series, radius, first, min(first + _GAPS_AT_ONCE, rows), later, earlier, histories)
    return later, earlier, histories


@kernel
def _count(
    series: Floats,
    radius: float,
    first: int,
    end: int,
    later: Integers,
    earlier: Integers,
    histories: Integers,
) -> None:
    streaks = np.empty(len(series), np.int32)  # how many pairs in a row, up to this one, are close
    for gap in range(first, end):
        pairs, streak = len(series) - gap, 0
        for row in range(pairs):
            close = int(abs(series[row] - series[row + gap]) < radius)
            later[row] += close
            earlier[row + gap] += close
            streak = (streak + 1) * close
            streaks[row] = streak
        for length in range(len(histories)):
            total = 0
            for row in range(pairs):
                total += streaks[row] > length
            histories[length] += total
