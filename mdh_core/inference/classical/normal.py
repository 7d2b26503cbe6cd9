"""The normal law, on both sides of zero."""

import numpy as np

from mdh_core.arrays import Floats


def two_sided_pvalue(z: Floats | float) -> Floats:
    from scipy.special import ndtr

    return np.maximum(2 * ndtr(-np.abs(z)), np.finfo(float).tiny)  # a tail that underflows is still not 0


def critical_value(alpha: float) -> float:
    from scipy.special import ndtri

    return float(-ndtri(alpha / 2))
