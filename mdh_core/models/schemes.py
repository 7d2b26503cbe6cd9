"""How a fit turns multipliers or permutations into the marks of a bootstrap draw."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.jit import kernel
from mdh_core.models.shuffling import Shuffler


class Scheme(Protocol):
    @property
    def observed(self) -> Floats:
        """The marks of the data: (rows, columns)."""

    @property
    def gradient(self) -> Floats:
        """The directions in which re-estimation moves the marks: (rows, parameters)."""

    def redraw(self, multipliers: Floats) -> Floats:
        """Multipliers (rows, draws) in, the marks after re-estimation (rows, columns, draws) out."""

    def reshuffle(self, orders: Integers) -> Floats:
        """The same for shuffled draws, from one permutation of the rows for each."""

    def divided_by(self, scale: Floats) -> "Scheme":
        """The same scheme with each column of marks in new units."""


@dataclass(frozen=True, eq=False)
class Equation:
    """What one equation of a model gets wrong, and how far each row's error moves the estimates."""

    shocks: Floats  # (rows, columns)
    influence: Floats  # (parameters, rows)

    @cached_property
    def shuffled(self) -> Shuffler:
        return Shuffler.of(self.shocks)


@dataclass(frozen=True, eq=False)
class OneStep:
    """Re-estimation as one linear step: exact for a linear model, right to first order for a smooth one.

    A draw is the first equation's new shocks in `units`, less `gradient` times the move of the estimates,
    to which every equation adds.
    """

    observed: Floats  # (rows, columns)
    equations: tuple[Equation, ...]
    gradient: Floats  # (rows, parameters)
    units: Floats | float = 1.0  # or (rows, 1)

    def redraw(self, multipliers: Floats) -> Floats:
        return _add_shocks(self._correction(self._scores @ multipliers), self._shocks, multipliers)

    def reshuffle(self, orders: Integers) -> Floats:
        drawn = [equation.shuffled(orders) for equation in self.equations]
        pairs = zip(self.equations, drawn, strict=True)
        moves = np.sum([np.tensordot(one.influence, shocks, 1) for one, shocks in pairs], axis=0)
        return self._correction(moves) + np.expand_dims(self.units, -1) * drawn[0]

    def divided_by(self, scale: Floats) -> "OneStep":
        equations = tuple(Equation(one.shocks / scale, one.influence) for one in self.equations)
        return OneStep(self.observed / scale, equations, self.gradient, self.units)

    @cached_property
    def _shocks(self) -> Floats:
        return np.ascontiguousarray(self.units * self.equations[0].shocks)

    @cached_property
    def _scores(self) -> Floats:
        """(parameters x columns, rows). The equations share a multiplier, so they can be added first."""
        scores = np.sum([one.influence[:, None, :] * one.shocks.T for one in self.equations], axis=0)
        return np.ascontiguousarray(scores).reshape(-1, len(self.observed))

    def _correction(self, moves: Floats) -> Floats:
        (rows, columns), draws = self.observed.shape, moves.shape[-1]
        flat = moves.reshape(self.gradient.shape[1], columns * draws)
        return np.dot(self.gradient, -flat).reshape(rows, columns, draws)


@kernel
def _add_shocks(marks: Floats, shocks: Floats, multipliers: Floats) -> Floats:
    """In place: a temporary the size of a block would push the block out of the cache."""
    for row in range(marks.shape[0]):
        for column in range(marks.shape[1]):
            shock = shocks[row, column]
            for draw in range(marks.shape[2]):
                marks[row, column, draw] += shock * multipliers[row, draw]
    return marks


def projection(marks: Floats, basis: Floats, *, leverage: bool) -> OneStep:
    """Draws projected off the orthonormal columns of `basis`. With no columns, nothing is re-estimated."""
    shocks = undo_shrinkage(marks, basis) if leverage else marks
    return OneStep(marks, (Equation(shocks, basis.T),), basis)


def undo_shrinkage(residuals: Floats, basis: Floats) -> Floats:
    """The leverage step: fitting shrinks residual t by sqrt(1 - h_t), so scale it back up."""
    # A row with h = 1 is fitted exactly; the floor keeps its zero residual from becoming 0/0.
    return residuals / np.sqrt(np.maximum(1 - np.sum(basis**2, axis=1), 1e-8))[:, None]


def orthonormal_basis(gradient: Floats) -> Floats:
    """Spans the columns of `gradient`, less any direction that the data cannot identify."""
    lengths = np.linalg.norm(gradient, axis=0)
    basis, strengths, _ = np.linalg.svd(gradient / np.where(lengths > 0, lengths, 1), full_matrices=False)
    return np.ascontiguousarray(basis[:, strengths > 1e-8])
