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

    def largest_moduli(self, coefficients: Floats, cosines: Floats) -> Floats:
        """The largest modulus over the grid of a sum of terms, at each frequency.

        Coefficients (draws, features, terms) and cosines (terms, frequencies) in; (draws, frequencies) out.
        An odd number of frequencies runs evenly from 0 to pi, and term j is a multiple of cos(j omega).
        So the second half of them mirrors the first, with the odd terms negated.
        """
        half = cosines[:, : cosines.shape[1] // 2 + 1]
        parts = (coefficients[:, :, ::2], half[::2], coefficients[:, :, 1::2], half[1::2])
        low, high = _largest_squares(self.loadings, *map(np.ascontiguousarray, parts))
        return np.sqrt(np.hstack([low, high[:, -2::-1]]))


@kernel
def _largest_squares(
    loadings: Floats, even: Floats, even_cosines: Floats, odd: Floats, odd_cosines: Floats
) -> tuple[Floats, Floats]:
    draws, count = len(even), even_cosines.shape[1]
    low, high = np.zeros((draws, count)), np.zeros((draws, count))
    same, flipped = np.zeros((2 * GRID_POINTS, count)), np.zeros((2 * GRID_POINTS, count))
    for draw in range(draws):
        _multiply(loadings, even[draw], even_cosines, same)
        _multiply(loadings, odd[draw], odd_cosines, flipped)
        for real in range(GRID_POINTS):
            imaginary = GRID_POINTS + real
            for i in range(count):
                a, b, c, d = same[real, i], flipped[real, i], same[imaginary, i], flipped[imaginary, i]
                low[draw, i] = max(low[draw, i], (a + b) ** 2 + (c + d) ** 2)
                high[draw, i] = max(high[draw, i], (a - b) ** 2 + (c - d) ** 2)
    return low, high


@kernel
def _multiply(left: Floats, middle: Floats, right: Floats, product: Floats) -> None:
    """In the order that leaves less to do."""
    if len(right) >= len(middle):
        np.dot(left, np.dot(middle, right), product)
    elif len(right):
        np.dot(np.dot(left, middle), right, product)


def _in_blocks(residuals: Floats) -> Iterator[Floats]:
    for first in range(0, len(residuals), _ROWS_AT_ONCE):
        checkpoint()
        turn = np.exp(1j * GRID_STEP * residuals[first : first + _ROWS_AT_ONCE])
        waves = np.cumprod(np.broadcast_to(turn, (GRID_POINTS, len(turn))), axis=0)
        yield np.vstack([waves.real - 1, waves.imag])
