"""exp(iv e) on a grid of v, compressed to a few real features."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

GRID_STEP, GRID_POINTS = 1 / 40, 120
_ROWS_AT_ONCE = 2_000
_DRAWS_AT_ONCE = 8  # their sums stay in the cache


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

    def largest_moduli(self, coefficients: Floats, cosines: Floats) -> Floats:
        """The largest modulus over the grid of a sum of terms, at each frequency.

        Coefficients (draws, features, terms) and cosines (terms, frequencies) in; (draws, frequencies) out.
        An odd number of frequencies runs evenly from 0 to pi, and term j is a multiple of cos(j omega).
        So the second half of them mirrors the first, with the odd terms negated.
        """
        half = cosines[:, : cosines.shape[1] // 2 + 1]
        by_feature = coefficients.transpose(1, 0, 2)
        low, high = np.zeros((2, len(coefficients), half.shape[1]))
        for first in range(0, len(low), _DRAWS_AT_ONCE):
            draws = slice(first, first + _DRAWS_AT_ONCE)
            even, odd = (self._summed(by_feature[:, draws, k::2], half[k::2]) for k in (0, 1))
            _largest_squares(even, odd, low[draws].ravel(), high[draws].ravel())
        return np.sqrt(np.hstack([low, high[:, -2::-1]]))

    def _summed(self, coefficients: Floats, cosines: Floats) -> Floats:
        """(2 x grid points, draws x frequencies), multiplied in the order that leaves less to do."""
        (features, draws, terms), points = coefficients.shape, len(self.loadings)
        if terms >= features:
            return self.loadings @ (coefficients.reshape(-1, terms) @ cosines).reshape(features, -1)
        by_term = self.loadings @ coefficients.reshape(features, draws * terms)
        return (by_term.reshape(points * draws, terms) @ cosines).reshape(points, -1)


@kernel
def _largest_squares(even: Floats, odd: Floats, low: Floats, high: Floats) -> None:
    for real in range(GRID_POINTS):
        imaginary = GRID_POINTS + real
        for i in range(len(low)):
            a, b, c, d = even[real, i], odd[real, i], even[imaginary, i], odd[imaginary, i]
            low[i] = max(low[i], (a + b) * (a + b) + (c + d) * (c + d))
            high[i] = max(high[i], (a - b) * (a - b) + (c - d) * (c - d))


def _in_blocks(residuals: Floats) -> Iterator[Floats]:
    for first in range(0, len(residuals), _ROWS_AT_ONCE):
        checkpoint()
        turn = np.exp(1j * GRID_STEP * residuals[first : first + _ROWS_AT_ONCE])
        waves = np.cumprod(np.broadcast_to(turn, (GRID_POINTS, len(turn))), axis=0)
        yield np.vstack([waves.real - 1, waves.imag])
