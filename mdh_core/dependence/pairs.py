"""Which rows pair up at a lag.

The past has T rows, and the marks are its last T - start. Lag j pairs mark t with past value t - j
wherever both exist.
"""

import numpy as np

from mdh_core.arrays import Floats, Integers


def pair_counts(rows: int, start: int, lags: Integers) -> Integers:
    return rows - np.maximum(start, lags)


def paired(marks: Floats, past: Floats, lag: int) -> tuple[Floats, Floats]:
    """The marks that have a past value at this lag, and those past values."""
    count = min(len(marks), len(past) - lag)
    return marks[-count:], past[len(past) - lag - count : len(past) - lag]


def lag_means(marks: Floats, start: int, lags: Integers) -> Floats:
    """For each of the rising lags, the mean of the marks (rows, draws) that pair up at it."""
    unpaired = np.maximum(lags - start, 0)
    left_out = np.zeros((unpaired[-1] + 1, marks.shape[1]))
    np.cumsum(marks[: unpaired[-1]], axis=0, out=left_out[1:])
    return (np.ones(len(marks)) @ marks - left_out[unpaired]) / (len(marks) - unpaired)[:, None]
