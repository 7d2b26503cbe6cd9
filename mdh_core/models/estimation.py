"""What the numerical searches share: units, standard errors, and normal equations for compiled loops."""

import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel

_warning_filters = threading.Lock()


@contextmanager
def quietly() -> Iterator[None]:
    """Silence a library's optimiser: the fit reports trouble in its own words."""
    # The filters belong to the whole process, so two threads must not save and restore them at once.
    with _warning_filters, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def unit_free(values: Floats, *, centre: bool) -> tuple[Floats, float, float]:
    """The series in units of its own spread, with the level and the scale that were taken out."""
    level = float(values.mean()) if centre else 0.0
    scale = float(np.sqrt(np.mean((values - level) ** 2)))
    return (values - level) / scale, level, scale


def for_optimiser(values: Floats) -> Floats:
    """Drops the last digits, so that decimals and percent reach an optimiser as the very same numbers."""
    return np.round(values, 7)


def sandwich(information: Floats, scores: Floats, jacobian: Floats) -> Floats:
    """Robust standard errors of `jacobian @ parameters`."""
    influence = jacobian @ np.linalg.pinv(information, hermitian=True) @ scores.T
    return np.linalg.norm(influence, axis=1)


@kernel
def factorise(matrix: Floats, size: int) -> None:
    """Cholesky in place on the leading block, with reciprocals on the diagonal.

    A column that the earlier ones span gets a reciprocal of 0, which drops it from the regression.
    """
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= matrix[i, k] * matrix[j, k]
            if j < i:
                matrix[i, j] = rest * matrix[j, j]
            else:
                matrix[i, i] = 1 / math.sqrt(rest) if rest > 1e-11 * abs(matrix[i, i]) else 0.0


@kernel
def solve(factor: Floats, right: Floats, size: int) -> None:
    """Overwrites `right` with the solution."""
    for i in range(size):
        for k in range(i):
            right[i] -= factor[i, k] * right[k]
        right[i] *= factor[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            right[i] -= factor[k, i] * right[k]
        right[i] *= factor[i, i]
