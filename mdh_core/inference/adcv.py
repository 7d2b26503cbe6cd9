"""Fokianos and Pitsillou's test of serial independence."""

from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.distance_covariance import Ranked, weighted_covariance
from mdh_core.dependence.reordered import reordered_covariances
from mdh_core.errors import InputError
from mdh_core.inference.bootstrap import Bootstrap, most_cautious
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.reporting import is_raw, subject
from mdh_core.inference.result import Hypothesis, Result
from mdh_core.models import Fit
from mdh_core.models.sample import Data, as_sample


@procedure
def adcv_test(
    y: Data,
    *,
    kernel: str = "bartlett",
    bandwidth: float | None = None,
    max_lag: int | None = None,
    **shared: Unpack[Shared],
) -> Result:
    """Test for dependence on the past of any kind: in the mean, the volatility or the tails.

    The statistic is sum_j n_j k(j/p)^2 dCov^2(y_t, y_{t-j}), the auto-distance covariance (ADCV), added over
    all ordered pairs of columns. With a model, y stands for its residuals, and estimation is not allowed for.
    On strongly skewed data the default draws make it a permutation test.

    Parameters
    ----------
    {kernel}
    bandwidth : float, optional
        The bandwidth p, in rows. The default is n^(2/5).
    max_lag : int, optional
        Where the sum stops. By default, where the kernel ends, or at 10 bandwidths if it never does.

    Returns
    -------
    Result
        Its null hypothesis is independence, which changing volatility alone breaks.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.adcv_test(mdh.simulate("ar1", n=300, seed=1, phi=0.4)).rejected
    True
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared), independence=True)
    if bootstrap.options.target != "mean":
        raise InputError("The ADCV test looks at the whole distribution, so it has no variance target.")
    rows = bootstrap.nobs
    window = LagWindow.checked(kernel, rows**0.4 if bandwidth is None else bandwidth, max_lag, rows - 1)
    covariances = AutoDistanceCovariance(bootstrap, window.lags)
    weights = (rows - window.lags) * window.weights**2
    grid = bootstrap.over_rows(covariances.weighted, covariances.reordered)
    values = most_cautious(grid.sum(axis=(3, 4)) @ weights)
    what = subject(bootstrap.fit)
    return bootstrap.result(
        "adcv_test",
        "ADCV test of independence",
        values,
        window.settings,
        hypothesis=Hypothesis(
            f"The values of {what} are independent over time.",
            f"the values of {what} depend on their past in some way, which may be volatility alone",
        ),
        warnings=estimation_warnings(bootstrap.fit),
    )


def estimation_warnings(fit: Fit) -> tuple[str, ...]:
    if is_raw(fit):
        return ()
    return (
        "Distance covariance treats the residuals as data: the model's estimation is not allowed for, "
        "which usually makes it reject too seldom.",
    )


class AutoDistanceCovariance:
    """dCov^2 of each column of residuals with each column's past."""

    def __init__(self, bootstrap: Bootstrap, lags: Integers) -> None:
        residuals = bootstrap.innovations
        if bootstrap.options.standardize:
            residuals = residuals / residuals.std(axis=0)
        self.columns = [Ranked.of(column) for column in residuals.T]
        self.rows, self.lags = len(residuals), lags

    def sides(self, lag: int) -> tuple[list[Ranked], list[Ranked]]:
        """The present and the past of every column, on this lag's pairs."""
        return (
            [column.between(lag, self.rows) for column in self.columns],
            [column.between(0, self.rows - lag) for column in self.columns],
        )

    def weighted(self, multipliers: Floats) -> Floats:
        """(draws, lags, present column, past column)"""
        if np.all(np.abs(multipliers) == 1):
            multipliers = multipliers.astype(np.int8)  # the rows are read out of order, so size is time
        grid = []
        for lag in self.lags:
            present, past = self.sides(lag)
            grid.append([[weighted_covariance(x, z, multipliers[lag:]) for z in past] for x in present])
        return np.moveaxis(np.array(grid), -1, 0)

    def reordered(self, orders: Integers) -> Floats:
        """The same for the rows in each of these orders, which makes an exact test of independence."""
        grid = [[reordered_covariances(x, z, orders, self.lags) for z in self.columns] for x in self.columns]
        return np.transpose(grid, (2, 3, 0, 1))
