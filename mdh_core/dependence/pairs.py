"""Which rows pair up at a lag.

The past has T rows, and the marks are its last T - start. Lag j pairs mark t with past value t - j
wherever both exist.
"""

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.jit import kernel


def pair_counts(rows: int, start: int, lags: Integers) -> Integers:
    return rows - np.maximum(start, lags)


def paired(marks: Floats, past: Floats, lag: int) -> tuple[Floats, Floats]:
    """The marks that have a past value at this lag, and those past values."""
    count = min(len(marks), len(past) - lag)
    return marks[-count:], past[len(past) - lag - count : len(past) - lag]


def lag_means(marks: Floats, start: int, lags: Integers) -> Floats:
    """For each of the rising lags, the mean of the marks (rows, draws) that pair up at it."""
    unpaired = np.maximum(lags - start, 0)
    means = np.empty((len(lags), marks.shape[1]))
    _tail_means(np.ascontiguousarray(marks), np.ones(len(marks)) @ marks, unpaired, means)
    return means


@kernel
def _tail_means(marks: Floats, totals: Floats, skipped: Integers, means: Floats) -> None:
    """`skipped` rises, so each mean takes a few more of the first rows off the `totals`."""
    row = 0
    for place, first in enumerate(skipped):
        while row < first:
            for draw in range(len(totals)):
                totals[draw] -= marks[row, draw]
            row += 1
        for draw in range(len(totals)):
            means[place, draw] = totals[draw] / (len(marks) - first)
