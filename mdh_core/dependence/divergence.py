"""The martingale difference divergence matrix, lag by lag or given several lags at once."""

import numpy as np

from mdh_core.arrays import Floats, Integers, lagged_columns
from mdh_core.dependence.blocks import distance_forms
from mdh_core.dependence.pairs import pair_counts
from mdh_core.dependence.sweeps import Sweep


class Divergence:
    """Its methods take marks (rows, columns, draws), and end in the axes (draws, columns, columns)."""

    def __init__(self, past: Floats, start: int) -> None:
        self.past, self.start = past, start
        self.sweep = Sweep.distance(past[:, 0], start) if past.shape[1] == 1 else None

    def by_lag(self, marks: Floats, lags: Integers) -> Floats:
        """MDDM(a_t | z_{t-j}) for each lag j."""
        if self.sweep is not None and marks.shape[1] == 1:
            counts = pair_counts(len(self.past), self.start, lags)
            return (self.sweep(marks[:, 0], lags) / counts[:, None] ** 2)[:, :, None, None]
        return np.array([self._by_distances(marks, (lag,)) for lag in lags])

    def joint(self, marks: Floats, lags: Integers) -> Floats:
        """MDDM(a_t | z at all of the lags), on the rows of the longest."""
        if len(lags) == 1:
            return self.by_lag(marks, lags)[0]
        return self._by_distances(marks, tuple(lags))

    def _by_distances(self, marks: Floats, lags: tuple[int, ...]) -> Floats:
        points = lagged_columns(self.past, lags, max(len(self.past) - len(marks), *lags))
        paired = marks[-len(points) :]
        return -distance_forms(points, paired - paired.mean(axis=0)) / len(points) ** 2
