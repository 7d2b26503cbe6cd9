"""Quick large-sample checks for the diagnosis, which need no draws."""

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats


def ratio(above: Floats | float, below: Floats | float) -> Floats:
    """0 where there is nothing to divide by."""
    return np.asarray(above / np.where(np.asarray(below) > 0, below, np.inf))


def correlations(series: Floats, last: int) -> Floats:
    """The autocorrelations at lags 0 to `last`."""
    centred = series - series.mean()
    sums = np.array([centred[lag:] @ centred[: len(centred) - lag] for lag in range(last + 1)])
    return ratio(sums, sums[0])


def correlation_scores(series: Floats, last: int) -> Floats:
    """The autocorrelations at lags 1 to `last`, in standard errors that allow for a changing variance."""
    centred = series - series.mean()
    products = (centred[lag:] * centred[:-lag] for lag in range(1, last + 1))
    return np.array([ratio(terms.sum(), float(np.linalg.norm(terms))) for terms in products])


def variance_inflation(errors: Floats) -> float:
    """How many times clusters of volatility inflate a likelihood ratio for the mean. At least 1."""
    squares = errors**2
    return max(
        1.0, float(np.mean(ratio(np.mean(squares[1:] * squares[:-1], axis=0), squares.mean(axis=0) ** 2)))
    )


def recent_mean(series: Floats, decay: float) -> Floats:
    """For each row, an exponentially weighted mean of the rows before it. It starts at the overall mean."""
    before = pd.Series(np.append(series.mean(), series[:-1]))
    return before.ewm(alpha=1 - decay, adjust=False).mean().to_numpy()
