"""Large-sample laws, and the long-run variance that goes with them."""

import math

import numpy as np

from mdh_core.arrays import Floats


def normal_tail(z: float) -> float:
    """The upper one."""
    return math.erfc(z / math.sqrt(2)) / 2


def two_sided_pvalue(z: Floats | float) -> Floats:
    from scipy.special import ndtr

    return np.maximum(2 * ndtr(-np.abs(z)), np.finfo(float).tiny)  # a tail that underflows is still not 0


def critical_value(alpha: float) -> float:
    """Of the normal law, on both sides."""
    from scipy.special import ndtri

    return float(-ndtri(alpha / 2))


def chi_square_tail(statistic: float, freedom: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(freedom, statistic))


def newey_west(terms: Floats, lags: int) -> float:
    """The variance of the sum of `terms`, taken as centred: lag j's products weigh 1 - j / (lags + 1)."""
    # Squared moving sums weigh the autocovariances as Bartlett's kernel does.
    width = lags + 1
    totals = np.cumsum(np.pad(terms, (width, lags)))
    return float(np.sum((totals[width:] - totals[:-width]) ** 2) / width)
