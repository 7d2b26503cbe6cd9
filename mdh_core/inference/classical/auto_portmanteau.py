"""Escanciano and Lobato's automatic portmanteau test."""

import math
from typing import Unpack

import numpy as np

from mdh_core.dependence.autocovariance import own_products
from mdh_core.inference.asymptotics import chi_square_tail
from mdh_core.inference.catalogue import Difference, Entry, cite, nulls, phrases
from mdh_core.inference.catalogue.options import (
    lags_option,
)
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import about_the_mean, asymptotic_result
from mdh_core.inference.draws import asymptotic_warnings
from mdh_core.inference.options import Shared, last_lag
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

ENTRY = Entry(
    classical=True,
    title="Automatic portmanteau test (Escanciano and Lobato)",
    short="Automatic portmanteau",
    detects="Autocorrelation, with the number of lags chosen by the data.",
    assumptions=(phrases.STATIONARY, phrases.ROBUST, phrases.LINEAR_ONLY),
    formula=r"Q_h = n \sum_{j=1}^{h} r_j, \quad r_j = \frac{(P_j(c)/n)^2}{P_j(c^2)/(n-j)}",
    symbols=f"{phrases.CENTRED} The statistic is $Q_h$ at the first $h \\le M$ that maximises $Q_h - "
    "h\\lambda$, "
    "where $\\lambda = \\ln n$ if $n \\max r_j \\le 2.4 \\ln n$ and 2 otherwise. Its law is chi-square with "
    "one degree of freedom.",
    references=cite("escanciano2009"),
    options=(lags_option(10, "The most lags that the test may choose."),),
    shared=(),
    differences=(Difference("R's vrtest", "`Auto.Q` has the same statistic and the same default."),),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
)


@catalogued(ENTRY)
def auto_portmanteau_test(y: Data, *, lags: int = 10, **shared: Unpack[Shared]) -> Result:
    """Test for autocorrelation, allowing for a changing variance and choosing the lag from the data.

    Q_h is n times the sum of the first h robust squared autocorrelations. The statistic is Q_h at the h that
    maximises it less a penalty, and is compared with a chi-square(1). It fails on rare events, and warns.

    Parameters
    ----------
    lags : int, default 10
        The largest h that may be chosen.

    Returns
    -------
    Result
        `settings["chosen_lag"]` holds h.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.auto_portmanteau_test(mdh.simulate("ar1", n=300, seed=1, phi=0.4)).rejected
    True
    """
    bootstrap = about_the_mean(y, shared, "the automatic portmanteau test")
    centred, rows = bootstrap.fit.innovations(standardize=True)[:, 0], bootstrap.nobs
    lags = last_lag(lags, rows)
    steps = np.arange(1, lags + 1)
    variances = own_products(centred**2, lags)[1:] / (rows - steps)
    squares = (own_products(centred, lags)[1:] / rows) ** 2 / np.where(variances > 1e-14, variances, np.inf)
    sums = rows * np.cumsum(squares)
    penalty = math.log(rows) if rows * squares.max() <= 2.4 * math.log(rows) else 2
    chosen = int(np.argmax(sums - penalty * steps))
    return asymptotic_result(
        bootstrap.fit,
        bootstrap.options,
        "auto_portmanteau_test",
        "Automatic portmanteau test",
        {"lags": lags, "chosen_lag": chosen + 1},
        statistic=sums[chosen],
        pvalue=chi_square_tail(sums[chosen], 1),
        warnings=asymptotic_warnings(centred[:, None], "over 70%"),
    )
