"""The draws of a target whose marks are hits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Permutation:
    """Draws that move the marks among the rows that count, and leave the past where it is."""

    hits: Floats  # (rows, 1), centred
    counted: NDArray[np.bool_]
    gradient: Floats  # orthonormal; the data and every draw are projected off it

    @cached_property
    def observed(self) -> Floats:
        return self._projected(self.hits)[:, 0]

    def reshuffle(self, orders: Integers) -> Floats:
        if self.counted.all():
            return self._projected(self.hits[orders, 0])
        among = orders.T[self.counted[orders.T]].reshape(orders.shape[1], -1).T
        marks = np.zeros(orders.shape)
        marks[self.counted] = self.hits[among, 0]
        return self._projected(marks)

    def redraw(self, multipliers: Floats) -> Floats:
        """For hits that overlap, which a permutation of single rows would tear apart."""
        return self._projected(self.observed * multipliers)

    def divided_by(self, scale: Floats) -> "Permutation":
        return replace(self, hits=self.hits / scale)

    def _projected(self, marks: Floats) -> Floats:
        return (marks - self.gradient @ (self.gradient.T @ marks))[:, None]
