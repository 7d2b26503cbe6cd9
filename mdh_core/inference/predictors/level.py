"""Regressions on a predictor's past level: IVX, which bears any persistence, and Granger's textbook F."""

import math
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, Integers, lagged_columns, recursive_filter
from mdh_core.inference.asymptotics import newey_west
from mdh_core.models.schemes import orthonormal_basis

_INSTRUMENT_EXPONENT = 0.95


def residuals_off(values: Floats, basis: Floats) -> Floats:
    return values - basis @ (basis.T @ values)


def with_intercept(columns: Floats) -> Floats:
    """An orthonormal basis for a constant and these columns."""
    # Once centred, a constant column would leave rounding error, and that would pass for a direction.
    columns = columns[:, np.ptp(columns, axis=0) > 1e-12 * np.abs(columns).max(axis=0)]
    return orthonormal_basis(np.column_stack([np.ones(len(columns)), columns - columns.mean(axis=0)]))


@dataclass(frozen=True)
class Ivx:
    """Kostakis, Magdalinos and Stamatogiannis's regression of y_t on x_{t-1}. Walds are chi-square(1)."""

    slope: float
    wald: float  # for a constant variance, as other programs print it
    robust_wald: float
    cautious_wald: float  # the robust one, with a variance no less than if it were constant

    @classmethod
    def of(cls, y: Floats, x: Floats, basis: Floats) -> "Ivx":
        """`y` and the orthonormal `basis` of its other regressors are on the last rows of `x`, less one."""
        rows = len(y)
        before, now = x[-rows - 1 : -1], x[-rows:]
        instrument = recursive_filter(np.diff(before, prepend=before[0]), 1 - rows**-_INSTRUMENT_EXPONENT)
        restricted, own, moved = (residuals_off(v, basis) for v in (y, before - before.mean(), instrument))
        errors = restricted - own * _ratio(own @ restricted, own @ own)

        # What the correlation of the two series' shocks adds to the variance of the score.
        shocks, lags = now - before * _ratio(before @ now, before @ before), math.floor(rows**0.3333333)
        lagged = ((1 - lag / (lags + 1)) * (shocks[lag:] @ errors[:-lag]) for lag in range(lags + 1) if lag)
        covariance = shocks @ errors + sum(lagged)
        correction = instrument.mean() ** 2 * _ratio(covariance**2, newey_west(shocks, lags))

        score, size = moved @ restricted, moved @ moved
        robust = moved**2 @ restricted**2
        variances = (np.mean(errors**2) * size, robust, max(robust, np.mean(restricted**2) * size))
        return cls(_ratio(score, moved @ own), *(_ratio(score**2, one + correction) for one in variances))


def granger(y: Floats, x: Floats, lags: Integers) -> tuple[float, float]:
    """The F for these lags of x beyond the same lags of y, and its p-value."""
    from scipy.special import fdtrc

    first = int(lags[-1])
    own, other = (lagged_columns(series[:, None], tuple(lags), first) for series in (y, x))
    small, large = with_intercept(own), with_intercept(np.hstack([own, other]))
    present = y[first:] - y[first:].mean()
    without, left = (np.sum(residuals_off(present, basis) ** 2) for basis in (small, large))
    added, freedom = large.shape[1] - small.shape[1], len(present) - large.shape[1]
    if added < 1 or freedom < 1 or not without:
        return math.nan, math.nan
    statistic = (without - left) / added / (max(left, 1e-30 * without) / freedom)
    return float(statistic), max(float(fdtrc(added, freedom, statistic)), np.finfo(float).tiny)


def _ratio(above: Floats | float, below: Floats | float) -> float:
    return float(above / below) if below else 0.0
