"""Names for the arrays that pass between layers, and the few helpers that all of them use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def root_mean_square(columns: Floats) -> Floats:
    return np.sqrt(np.mean(columns**2, axis=0))


def lagged_columns(values: Floats, lags: range | tuple[int, ...], start: int) -> Floats:
    """For each row t from `start` on, the rows t - lag of `values` side by side."""
    rows = len(values)
    return np.hstack([np.empty((rows - start, 0)), *(values[start - lag : rows - lag] for lag in lags)])


def recursive_filter(shocks: Floats, slope: float) -> Floats:
    """x_t = slope x_{t-1} + shock_t, from rest. scipy.signal has this too, but takes a second to import."""
    from scipy.linalg.blas import dtbsv

    return dtbsv(1, np.full((2, len(shocks)), -slope, order="F"), shocks, lower=True, diag=True)


def tie_counts(ordered: Floats) -> Floats:
    """The size of each run of equal values, placed on the run's last row; 0 elsewhere."""
    ends = np.flatnonzero(np.append(ordered[1:] != ordered[:-1], True))
    counts = np.zeros(len(ordered))
    counts[ends] = np.diff(ends, prepend=-1)
    return counts
