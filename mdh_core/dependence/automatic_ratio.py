"""The variance ratio at a horizon that each series chooses for itself.

Most draws need about 15 lags and a few need 40, so each is summed alone, and only as far as it needs.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats
from mdh_core.dependence.autocovariance import own_products
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.jit import kernel

_KERNEL = KERNELS["quadratic_spectral"]
_LONGEST_DIRECT = 25.0  # beyond this horizon a Fourier transform is quicker
_AT_ONCE = 8  # lags


def automatic_ratios(series: Floats, factors: NDArray[Any]) -> tuple[Floats, Floats]:
    """2 sum_j k(j/l) rho_j with the quadratic spectral kernel, and the horizon l.

    There is one of each for every row of `factors`: for `series` times that row, less its mean.
    """
    excess, horizons = _short_ratios(series, factors, _KERNEL.reach)
    for draw in np.flatnonzero(horizons > _LONGEST_DIRECT):
        values = series * factors[draw]
        weights = _KERNEL.weights(horizons[draw], len(series) - 1)
        products = own_products(values - values.mean(), len(weights))
        excess[draw] = 2 * weights @ products[1:] / products[0]
    return excess, horizons


def automatic_horizon(centred: Floats) -> float:
    return _horizon(centred[1:] @ centred[:-1], centred[:-1] @ centred[:-1], len(centred))


@kernel
def _horizon(product: float, square: float, rows: int) -> float:
    """Andrews's rule, from the AR(1) slope. The floors keep a slope of 0 or 1 from dividing by zero."""
    slope = product / max(square, 1e-300)
    return max(1.3221 * (4 * slope**2 * rows / max((1 - slope) ** 4, 1e-60)) ** 0.2, 1e-9)


@kernel
def _short_ratios(series: Floats, factors: NDArray[Any], reach: int) -> tuple[Floats, Floats]:
    draws, rows = factors.shape
    excess, horizons = np.zeros(draws), np.empty(draws)
    padded = np.zeros(2 * rows + _AT_ONCE)  # the zeros let every lag's sum run the whole length
    values, products = padded[:rows], np.empty(rows + _AT_ONCE)
    for draw in range(draws):
        square = _centre(series, factors[draw], values)
        _eight_products(values, padded, products)
        horizon = horizons[draw] = _horizon(products[1], square, rows)
        if horizon <= _LONGEST_DIRECT:
            last = min(int(reach * horizon), rows - 1)
            for lag in range(_AT_ONCE, last + 1, _AT_ONCE):
                _eight_products(values, padded[lag:], products[lag:])
            excess[draw] = 2 * _weighted(products[1 : last + 1], horizon) / max(products[0], 1e-300)
    return excess, horizons


@kernel
def _centre(series: Floats, factors: NDArray[Any], values: Floats) -> float:
    """Fills `values`, and gives the sum of their squares but for the last."""
    total = square = 0.0
    for row in range(len(values)):
        values[row] = series[row] * factors[row]
        total += values[row]
    mean = total / len(values)
    for row in range(len(values) - 1):
        values[row] -= mean
        square += values[row] ** 2
    values[-1] -= mean
    return square


@kernel
def _eight_products(series: Floats, later: Floats, products: Floats) -> None:
    """sum_t series[t] later[t + j] for j = 0 to 7. Eight sums at once stay in the processor's registers."""
    a = b = c = d = e = f = g = h = 0.0
    for row in range(len(series)):
        value = series[row]
        a += value * later[row]
        b += value * later[row + 1]
        c += value * later[row + 2]
        d += value * later[row + 3]
        e += value * later[row + 4]
        f += value * later[row + 5]
        g += value * later[row + 6]
        h += value * later[row + 7]
    for lag, total in enumerate((a, b, c, d, e, f, g, h)):
        products[lag] = total


@kernel
def _weighted(products: Floats, horizon: float) -> float:
    """sum_j k(j / horizon) products[j - 1]. A point that turns on the unit circle gives each sine."""
    angle = 6 * math.pi / (5 * horizon)
    turn, point, total = complex(math.cos(angle), math.sin(angle)), 1 + 0j, 0.0
    for lag in range(1, len(products) + 1):
        point *= turn
        inverse = 1 / (lag * angle)
        total += 3 * (point.imag * inverse - point.real) * inverse**2 * products[lag - 1]
    return total
