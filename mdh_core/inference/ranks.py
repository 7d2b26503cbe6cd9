"""From statistics and their draws to p-values and bands. Row 0 is always the observed one."""

import math
from bisect import bisect_left
from enum import Enum

import numpy as np

from mdh_core.arrays import Floats

_TIE = 1e-9


class Tail(Enum):
    """Which values of a statistic speak against the null hypothesis."""

    UPPER = "large"
    LOWER = "small"
    BOTH = "far from zero"

    def extremity(self, values: Floats) -> Floats:
        """The values, turned so that large ones do."""
        if self is Tail.BOTH:
            return np.abs(values)
        return values if self is Tail.UPPER else -values

    def pvalue(self, values: Floats) -> float:
        return bootstrap_pvalue(self.extremity(values))


def _lowest_tie(values: Floats) -> Floats:
    """Two values that differ only by rounding are tied, and a tie counts against rejection."""
    return values - _TIE * np.abs(values) - _TIE**2 * np.abs(values).max(axis=0)


def bootstrap_pvalue(values: Floats) -> float:
    """(1 + the draws at least as large as the statistic) / (draws + 1)."""
    return float(np.mean(values >= _lowest_tie(values)[0]))


def rank_pvalues(values: Floats) -> Floats:
    """The p-value that each row would get if it were the observed one."""
    return (len(values) - np.searchsorted(np.sort(values), _lowest_tie(values))) / len(values)


def widest_bands(by_kind: Floats, alpha: float) -> tuple[Floats, Floats]:
    """`bands` of each kind of draws (first axis; row 0 is the observed one), and the higher at each point."""
    band, joint_band = np.max([bands(values[1:], alpha) for values in by_kind], axis=0)
    return band, joint_band


def bands(draws: Floats, alpha: float) -> tuple[Floats, Floats]:
    """The band that alpha of the draws (first axis) cross at a point, and the one they cross anywhere."""
    if not len(draws):
        return np.full(draws.shape[1:], np.nan), np.full(draws.shape[1:], np.nan)
    flat = draws.reshape(len(draws), -1)
    falling = -np.sort(-flat, axis=0)
    allowed = max(1, math.floor(alpha * (len(flat) + 1) + 1e-9))  # crossings, the observed curve counted
    pointwise = falling[allowed - 1]

    varying = falling[0] > falling[-1]
    # Go down the sorted curves until the next would leave `allowed` draws above it somewhere.
    steps = range(1, min(allowed + 1, len(flat)))
    strictest = bisect_left(steps, allowed, key=lambda step: (flat > falling[step]).any(axis=1).sum())
    if strictest >= 1:
        joint = falling[strictest - 1]
    else:
        # Too few draws to resolve so strict a level by rank: go out by standard deviations instead.
        centre, spread = flat.mean(axis=0), np.where(varying, flat.std(axis=0), 1.0)
        reach = -np.sort(-((flat - centre) / spread).max(axis=1))[allowed - 1]
        joint = np.maximum(centre + reach * spread * varying, falling[0])
    # Copies, or each band would keep all the sorted draws alive.
    return pointwise.reshape(draws.shape[1:]).copy(), joint.reshape(draws.shape[1:]).copy()
