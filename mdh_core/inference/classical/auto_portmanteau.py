"""Escanciano and Lobato's automatic portmanteau test."""

import math
from typing import Unpack

import numpy as np

from mdh_core.dependence.autocovariance import own_products
from mdh_core.inference.classical.common import about_the_mean, asymptotic_result, chi_square_tail
from mdh_core.inference.draws import asymptotic_warnings
from mdh_core.inference.options import Shared, last_lag
from mdh_core.inference.procedure import procedure
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data


@procedure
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
