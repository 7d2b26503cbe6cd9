"""How much momentum or reversal a series has: two estimates, with errors that allow for changing volatility.

With c the series less its mean, each is about a constant plus g = sum u_t / sum c_t^2, where u_t = c_t x_t
and x_t weighs the values before t. Its variance is V / (sum c_t^2)^2, and V is the larger of two estimates.
Alone, sum u_t^2 is right only where there is no effect. Newey and West's estimate for u_t - g c_t^2 is right
for any effect, but too small in short or heavy-tailed samples.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.inference.asymptotics import newey_west, two_sided_pvalue
from mdh_core.inference.classical.ratios import horizon_squares

WINDOW_HORIZON = 5  # a week of trading days


@dataclass(frozen=True)
class Effect:
    """Both are NaN if the series is too short or never moves."""

    estimate: float = math.nan
    std_error: float = math.nan

    def change_since(self, earlier: "Effect") -> "Effect":
        """For samples that share no rows, whose estimates are then nearly independent."""
        return Effect(self.estimate - earlier.estimate, math.hypot(self.std_error, earlier.std_error))

    @property
    def z(self) -> float:
        return self.estimate / self.std_error if self.std_error > 0 else math.nan

    @property
    def pvalue(self) -> float:
        """Two-sided, for a true value of zero."""
        return float(two_sided_pvalue(self.z))


def first_autocorrelation(values: Floats) -> Effect:
    """The estimate is that of the correlogram."""
    if (centred := _centred(values, 2)) is None:
        return Effect()
    estimate = centred[1:] @ centred[:-1] / (centred @ centred)
    return Effect(float(estimate), _std_error(centred, np.ones(1)))


def variance_ratio(values: Floats, horizon: int) -> Effect:
    """The estimate is the `ratio` of `variance_ratio_test`. Its error includes its small-sample bias."""
    if (centred := _centred(values, horizon)) is None:
        return Effect()
    ratio = horizon_squares(centred[:, None], np.array([horizon])).item() / float(centred @ centred)
    # The ratio runs low in a short sample, which would pass for a change beside a long one.
    bias = 2 * (horizon - 1) / len(centred) * ratio
    return Effect(ratio, math.hypot(_std_error(centred, 2 * (1 - np.arange(1, horizon) / horizon)), bias))


def effects_by_window(values: Floats, starts: Iterable[int], window: int) -> pd.DataFrame:
    """Both effects and their standard errors, with a row for each window."""

    def of(part: Floats) -> tuple[float, ...]:
        first, ratio = first_autocorrelation(part), variance_ratio(part, WINDOW_HORIZON)
        return first.estimate, first.std_error, ratio.estimate, ratio.std_error

    names = ["autocorrelation", "autocorrelation_se", "variance_ratio", "variance_ratio_se"]
    return pd.DataFrame([of(values[start : start + window]) for start in starts], columns=names)


def _centred(values: Floats, horizon: int) -> Floats | None:
    if len(values) < 2 * horizon or np.ptp(values) <= 1e-13 * np.abs(values).max():
        return None
    return (values - values.mean()) / np.ptp(values)


def _std_error(centred: Floats, weights: Floats) -> float:
    """`weights` make x_t from lags 1, 2, ..."""
    rows, squares = len(centred), centred**2
    products = centred * np.convolve(centred, np.r_[0, weights])[:rows]
    influence = products - products.sum() / squares.sum() * squares
    long_run = newey_west(influence, len(weights) + int(np.cbrt(rows)))
    return float(np.sqrt(max(float(products @ products), long_run)) / squares.sum())
