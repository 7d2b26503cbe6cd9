"""exp(iv e) on a grid of v, compressed to a few real features."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

GRID_STEP, GRID_POINTS = 1 / 40, 120
_ROWS_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class Waves:
    """Centred, the cosines and then the sines are `loadings @ features`."""

    features: Floats  # (features, rows)
    loadings: Floats  # (2 x grid points, features)

    @classmethod
    def of(cls, residuals: Floats) -> "Waves":
        residuals = residuals - np.median(residuals)  # a shift turns the phase, and leaves every modulus
        totals, products = np.zeros(2 * GRID_POINTS), np.zeros((2 * GRID_POINTS, 2 * GRID_POINTS))
        for waves in _in_blocks(residuals):
            totals += waves.sum(axis=1)
            products += waves @ waves.T
        strengths, axes = np.linalg.eigh(products - np.outer(totals, totals) / len(residuals))
        loadings = np.ascontiguousarray(axes[:, strengths > 1e-15 * strengths[-1]])
        features = np.empty((loadings.shape[1], len(residuals)))
        for number, waves in enumerate(_in_blocks(residuals)):
            features[:, number * _ROWS_AT_ONCE :][:, :_ROWS_AT_ONCE] = loadings.T @ waves
        features -= features.mean(axis=1, keepdims=True)
        return cls(features, loadings)

    def largest_moduli(self, coefficients: Floats, weights: Floats) -> Floats:
        """The largest modulus over the grid of each weighted sum of the terms.

        Coefficients (draws, features, terms) and weights (terms, sums) in; (draws, sums) out.
        """
        few_terms = len(weights) < len(self.features)  # multiply in the order that leaves less to do
        parts = np.empty((2 * GRID_POINTS, weights.shape[1]))
        squares = np.empty((len(coefficients), weights.shape[1]))
        for draw, largest in zip(coefficients, squares, strict=True):
            if few_terms:
                np.dot(np.dot(self.loadings, draw), weights, out=parts)
            else:
                np.dot(self.loadings, np.dot(draw, weights), out=parts)
            _largest_square(parts, largest)
        return np.sqrt(squares)


@kernel
def _largest_square(parts: Floats, largest: Floats) -> None:
    largest[:] = 0
    for point in range(GRID_POINTS):
        for i in range(len(largest)):
            square = parts[point, i] ** 2 + parts[GRID_POINTS + point, i] ** 2
            largest[i] = square if square > largest[i] else largest[i]


def _in_blocks(residuals: Floats) -> Iterator[Floats]:
    for first in range(0, len(residuals), _ROWS_AT_ONCE):
        checkpoint()
        turn = np.exp(1j * GRID_STEP * residuals[first : first + _ROWS_AT_ONCE])
        waves = np.cumprod(np.broadcast_to(turn, (GRID_POINTS, len(turn))), axis=0)
        yield np.vstack([waves.real - 1, waves.imag])
