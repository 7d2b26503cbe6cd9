"""Real features F of the past with F'F = K, where K_st integrates exp(iv(z_s - z_t)) over a weight on v.

Kernels are written as gaps, 1 - K, which keeps their digits when the data is tiny and K is nearly 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.threads import checkpoint

Gap = Callable[[Floats], Floats]

_TOLERANCE = 1e-11  # the share of the kernel's trace that features may leave out
_MOST_NUMBERS = 100_000_000
_MOST_FEATURES = 1_200


@dataclass(frozen=True, eq=False)
class Features:
    values: Floats  # (features, rows)
    left_out: float

    @property
    def exact(self) -> bool:
        return self.left_out <= _TOLERANCE

    def notes(self) -> tuple[str, ...]:
        """The data and the draws meet the same features, so an approximate kernel is still a true test."""
        if self.left_out > 0.01:
            raise InputError(
                "The conditioning values are spread too widely for a characteristic-function test at this "
                "length. Turn Standardise on, or use fewer conditioning columns or the pairwise MDDM test."
            )
        if self.left_out > 1e-8:
            return (f"To bound memory, the statistic leaves out {self.left_out:.0e} of its weight function.",)
        return ()


def normal_gap(differences: Floats) -> Floats:
    """For a standard normal weight."""
    return -np.expm1(-0.5 * differences**2)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)
_DENSITY = _WEIGHTS * np.exp(-4.5 * _NODES**2)
_TAYLOR = [
    (-1) ** (k + 1) * np.average((3 * _NODES) ** (2 * k), weights=_DENSITY) / math.factorial(2 * k) * (k > 0)
    for k in range(23)
]


def cut_normal_gap(differences: Floats) -> Floats:
    """For a standard normal weight cut to [-3, 3]: a power series nearby, Faddeeva's function far out."""
    from scipy.special import wofz

    near = np.abs(differences) < 3
    gaps = np.empty_like(differences)
    gaps[near] = np.polyval(_TAYLOR[::-1], differences[near] ** 2)
    far = differences[~near]
    tails = math.exp(-4.5) * np.real(np.exp(3j * far) * wofz((far + 3j) / math.sqrt(2)))
    gaps[~near] = 1 - (np.exp(-0.5 * far**2) - tails) / math.erf(3 / math.sqrt(2))
    return gaps


def product_gap(gap: Gap, differences: Floats) -> Floats:
    """For the product of the weight over the last axis."""
    total = gap(differences[..., 0])
    for column in range(1, differences.shape[-1]):
        total += (1 - total) * gap(differences[..., column])
    return total


def kernel_features(points: Floats, gap: Gap, most: int | None = None) -> Features:
    """Pivoted Cholesky. A smooth kernel in one standardised column needs 20 to 50 features."""
    points = points - np.median(points, axis=0)
    most = min(most or _MOST_FEATURES, len(points) + 1, max(32, _MOST_NUMBERS // len(points)))
    values = np.empty((most, len(points)))
    # The first pivot is the origin, taken in closed form.
    from_origin = product_gap(gap, points)
    values[0] = 1 - from_origin
    unexplained = from_origin * (2 - from_origin)
    trace, count = unexplained.sum(), 1
    while count < most and unexplained.sum() > _TOLERANCE * trace:
        checkpoint()
        pivot = int(unexplained.argmax())
        column = from_origin + from_origin[pivot] * values[0] - product_gap(gap, points - points[pivot])
        column -= values[1:count, pivot] @ values[1:count]
        values[count] = column / math.sqrt(unexplained[pivot])
        unexplained -= values[count] ** 2
        count += 1
    return Features(values[:count], float(unexplained.sum() / trace))


def principal_axes(values: Floats) -> tuple[Floats, Floats]:
    """Centres and rotates features in place, strongest first. Returns them and their variances."""
    values -= values.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(values @ values.T / values.shape[1])
    count = int(np.sum(variances > 1e-13 * variances[-1]))
    rotation = np.ascontiguousarray(axes[:, ::-1][:, :count].T)
    for first in range(0, values.shape[1], 20_000):
        values[:count, first : first + 20_000] = rotation @ values[:, first : first + 20_000]
    return values[:count], variances[::-1][:count]
