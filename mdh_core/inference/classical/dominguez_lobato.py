"""Domínguez and Lobato's test."""

from typing import Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, lagged_columns, tie_counts
from mdh_core.dependence.blocks import dominated, row_blocks
from mdh_core.inference.classical.common import about_the_mean
from mdh_core.inference.limits import require_quadratic
from mdh_core.inference.options import Shared, last_lag
from mdh_core.inference.procedure import procedure
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

NORMS = ("cvm", "ks")


@procedure
def dominguez_lobato_test(y: Data, *, lags: int = 1, norm: str = "cvm", **shared: Unpack[Shared]) -> Result:
    """Test whether the last few values, taken together, predict the mean.

    S_u sums the centred series over the rows whose lags are all at most those of row u. The p-value comes
    from a wild bootstrap.

    Parameters
    ----------
    lags : int, default 1
        How many past values are taken together.
    norm : {"cvm", "ks"}, default "cvm"
        Cramér-von Mises, sum S_u^2 / (s^2 N^2), or Kolmogorov-Smirnov, max |S_u| / sqrt(N s^2).

    Returns
    -------
    Result
        The statistic, its p-value and the conclusion.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.dominguez_lobato_test(mdh.simulate("ar1", n=300, seed=1, phi=0.4), lags=2).rejected
    True
    """
    checks.one_of("norm", norm, NORMS)
    bootstrap = about_the_mean(y, shared, "the Domínguez-Lobato test")
    lags = last_lag(lags, bootstrap.nobs)
    if lags > 1:
        way_out = "Use one lag or the pairwise MDDM test"
        require_quadratic(bootstrap.nobs, "The Domínguez-Lobato test with several lags", way_out)
    past = lagged_columns(bootstrap.sample.values, range(1, lags + 1), lags)
    order = np.argsort(past[:, 0])
    repeats = tie_counts(past[order, 0]) if lags == 1 else np.ones(len(past))

    def statistic(marks: Floats) -> Floats:
        present = marks[lags:, 0]
        if lags == 1:
            sums = np.cumsum(present[order], axis=0)
        else:
            sums = np.vstack([dominated(past, past[block]) @ present for block in row_blocks(len(past))])
        total = np.maximum(np.einsum("tb,tb->b", marks[:, 0], marks[:, 0]), 1e-300)
        if norm == "cvm":
            return repeats @ sums**2 / (len(past) * total)
        return np.abs(sums[repeats > 0]).max(axis=0) / np.sqrt(total)

    values = bootstrap.over_marks(statistic, quadratic=lags > 1)
    return bootstrap.result(
        "dominguez_lobato_test", "Domínguez-Lobato test", values, {"lags": lags, "norm": norm}
    )
