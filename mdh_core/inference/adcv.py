"""Fokianos and Pitsillou's test of serial independence."""

from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.distance_covariance import Ranked, weighted_covariance
from mdh_core.dependence.reordered import reordered_covariances
from mdh_core.hypothesis import Claim
from mdh_core.inference.bootstrap import Bootstrap, most_cautious
from mdh_core.inference.catalogue import Cost, Difference, Entry, Scope, cite, nulls, phrases
from mdh_core.inference.catalogue.options import (
    ALL_LAGS,
    KERNEL_SUM,
)
from mdh_core.inference.options import LagWindow, Options, Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.reporting import subject
from mdh_core.inference.result import Result
from mdh_core.models import Fit
from mdh_core.models.sample import Data, as_sample

ENTRY = Entry(
    title="Independence test (Fokianos and Pitsillou)",
    short="ADCV",
    detects="Dependence of any kind, volatility clustering included. "
    "A rejection does not show that the mean is predictable.",
    assumptions=(
        phrases.STATIONARY,
        "Its null is serial independence, which is stricter than a martingale difference.",
        phrases.LAG_BY_LAG,
        "On a model's residuals, the effect of estimation is not allowed for.",
    ),
    formula=r"\begin{aligned} T &= \sum_{j \ge 1} n_j \, k(j/p)^2 \, \mathrm{dCov}^2(y_t, y_{t-j}) \\"
    r" \mathrm{dCov}^2 &= \frac{1}{n_j^2} \sum_{s,t} A_{st} B_{st} \end{aligned}",
    symbols="$A$ and $B$ are the double-centred matrices of distances between present values and between "
    "past ones. A draw puts $w_s w_t$ inside the sum, with the same multipliers at every lag. Several "
    "columns add over all ordered pairs of columns. The bandwidth is $p = n^{2/5}$ unless given.",
    references=cite("fokianos2017", "fokianos2018", "szekely2007"),
    options=KERNEL_SUM,
    shared=("draws", "multiplier", "memory", "seed", "standardize"),
    differences=(
        Difference("The papers", "They do not standardise, and they use normal multipliers."),
        Difference(
            "R's dCovTS 1.4",
            "`UnivTest` and `mADCVtest` give our statistic with `standardize=False` and all lags. Two of "
            "its kernels are scaled differently: its bandwidth $p$ is our $6p/\\pi$ for Parzen and our "
            "$1.2p/\\sqrt{5/3}$ for quadratic spectral.",
        ),
        Difference(
            "R's dCovTS",
            "`UnivTest` defaults to the truncated kernel and has no default bandwidth. It draws fresh normal "
            "multipliers at each lag, and leaves the data out of the count, so its p-value can be 0.",
        ),
    ),
    paper={"standardize": False, "multiplier": "normal", "max_lag": ALL_LAGS},
    scope=Scope(several_columns=True),
    null=nulls.INDEPENDENT,
    cost=Cost(cell=700),
)


@catalogued(ENTRY)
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
        claim=Claim(
            f"The values of {what} are independent over time.",
            f"the values of {what} depend on their past in some way, which may be volatility alone",
        ),
        warnings=estimation_warnings(bootstrap.fit),
    )


def estimation_warnings(fit: Fit) -> tuple[str, ...]:
    if fit.is_raw:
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
