"""Dalla, Giraitis and Phillips' cumulative test of zero autocorrelation."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mdh_core.arrays import Floats
from mdh_core.threads import checkpoint

_THRESHOLD = 2.576
_BLOCK_NUMBERS = 2**20


def robust_q(centred: Floats, lags: int) -> tuple[Floats, bool]:
    """Q_1 to Q_lags, NaN where there is none; and whether the last needed the fallback.

    Zeroing R's insignificant entries can leave it indefinite, and Q negative or huge. From that lag on, we
    fall back on the correlations of the products with nothing zeroed, which are never indefinite.
    """
    sums, cross, cross_squares, shared = _moments(centred, lags)
    lengths = np.sqrt(cross.diagonal())
    lengths = np.where(lengths > 0, lengths, np.inf)
    kept = np.abs(cross) > _THRESHOLD * np.sqrt(cross_squares)
    thinned = np.divide(cross, np.sqrt(shared * shared.T), out=np.zeros_like(cross), where=kept)
    np.fill_diagonal(thinned, 1)
    statistics = _leading_forms(sums / lengths, thinned)
    if np.isfinite(statistics[-1]):
        return statistics, False
    fallback = _leading_forms(sums / lengths, cross / np.outer(lengths, lengths))
    return np.where(np.isnan(statistics), fallback, statistics), True


def _moments(centred: Floats, lags: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Sums of u_j, u_j u_k and u_j^2 u_k^2, and of u_j^2 on the rows that have lag k: u_tj = c_t c_{t-j}."""
    past = sliding_window_view(np.append(np.zeros(lags), centred[:-1]), lags)[:, ::-1]
    sums, (cross, cross_squares) = np.zeros(lags), np.zeros((2, lags, lags))
    step = _BLOCK_NUMBERS // lags
    for first in range(0, len(centred), step):
        checkpoint()
        products = centred[first : first + step, None] * past[first : first + step]
        squares = products**2
        sums += products.sum(axis=0)
        cross += products.T @ products
        cross_squares += squares.T @ squares
    opening = np.cumsum((centred[:lags, None] * past[:lags]) ** 2, axis=0)
    return sums, cross, cross_squares, np.maximum(cross.diagonal() - opening, 1e-150)


def _leading_forms(t: Floats, matrix: Floats) -> Floats:
    """t' R^-1 t for each leading block of R, as far as those are positive definite."""
    from scipy.linalg import lapack, solve_triangular

    factor, failed_at = lapack.dpotrf(matrix, lower=True)
    if failed_at:  # what LAPACK leaves of a failed factor is unspecified
        factor = lapack.dpotrf(matrix[: failed_at - 1, : failed_at - 1], lower=True)[0]
    sound = int(np.cumprod(factor.diagonal() > 1e-4).sum())
    forms = np.full(len(t), np.nan)
    forms[:sound] = np.cumsum(solve_triangular(factor[:sound, :sound], t[:sound], lower=True) ** 2)
    return forms
