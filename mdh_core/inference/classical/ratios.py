"""What the variance ratio tests share: horizons, ratios, their covariance, and their reading."""

from collections.abc import Sequence
from numbers import Real

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.errors import InputError
from mdh_core.inference.classical.tabled import RatioResult, with_direction
from mdh_core.inference.result import Result

HORIZONS = (2, 5, 10)


def checked_horizons(horizons: Sequence[int] | int, rows: int) -> Integers:
    listed = [horizons] if isinstance(horizons, Real) else horizons
    steps = sorted(set(checks.whole_numbers("horizons", listed, 2)))
    if 2 * steps[-1] > rows:
        raise InputError(
            f"Too few rows: a horizon of {steps[-1]:,} needs at least {2 * steps[-1]:,} rows, and the series "
            f"has {rows:,}. Use horizons up to {rows // 2:,}, or a longer series."
        )
    return np.array(steps)


def horizon_squares(series: Floats, horizons: Integers) -> Floats:
    """The squared overlapping k-sums, added up and divided by k: one row for each horizon k."""
    level = np.vstack([np.zeros(series.shape[1]), np.cumsum(series, axis=0)])
    return np.array([np.sum((level[k:] - level[:-k]) ** 2, axis=0) / k for k in horizons])


def independent_covariance(horizons: Integers) -> Floats:
    """n times the covariance of the ratios of independent values. Its diagonal is phi_k."""
    short, long = np.minimum.outer(horizons, horizons), np.maximum.outer(horizons, horizons)
    return 2 * (3 * long - short - 1) * (short - 1) / (3 * long)


def ratio_result(
    result: Result, horizons: Integers, columns: dict[str, Floats], title: str, note: str
) -> RatioResult:
    """Add the table, and name the direction at the horizon that lies farthest out in its band."""
    ratio, lower, upper = columns["ratio"], columns["lower"], columns["upper"]
    departure = (2 * ratio - lower - upper) / np.where(upper > lower, upper - lower, np.inf)
    clearest = int(np.argmax(np.abs(departure)))
    momentum = bool(departure[clearest] > 0)
    evidence = f"the ratio stands out most at horizon {horizons[clearest]:,}, at {ratio[clearest]:.3f}"
    if (opposed := (departure < -1) if momentum else (departure > 1)).any():
        evidence += f", though horizon {horizons[opposed][0]:,} points the other way"
    elif abs(departure[clearest]) < 1:
        evidence += ", though no horizon alone leaves its band"
    table = pd.DataFrame(columns, pd.Index(horizons, name="horizon"))
    return RatioResult.of(with_direction(result, momentum, evidence), table, title, note)
