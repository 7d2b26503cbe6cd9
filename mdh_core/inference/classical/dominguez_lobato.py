"""Domínguez and Lobato's test."""

from typing import Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, lagged_columns, tie_counts
from mdh_core.dependence.blocks import dominated, row_blocks
from mdh_core.inference.catalogue import Difference, Entry, Option, Request, Scope, cite, phrases
from mdh_core.inference.catalogue.entry import WILD
from mdh_core.inference.catalogue.options import (
    lags_option,
)
from mdh_core.inference.classical.common import about_the_mean
from mdh_core.inference.limits import require_quadratic
from mdh_core.inference.options import Shared, last_lag
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

NORMS = ("cvm", "ks")


def _objection(request: Request) -> str | None:
    return request.every_pair("With several lags it") if request.options["lags"] > 1 else None


ENTRY = Entry(
    classical=True,
    title="Domínguez-Lobato test",
    short="Domínguez-Lobato",
    detects="Linear or nonlinear dependence of the mean on the last M values together.",
    assumptions=(
        phrases.STATIONARY,
        phrases.ROBUST,
        "Nothing beyond lag M is seen, and power falls as M grows.",
    ),
    formula=r"\mathrm{CvM} = \frac{\sum_u S_u^2}{s^2 N^2}, \quad"
    r" \mathrm{KS} = \frac{\max_u \lvert S_u \rvert}{\sqrt{N s^2}}",
    symbols="$S_u$ adds $c_t$, the series less its mean, over the rows whose $M$ lags are all at or below "
    "those of row $u$. $N = n - M$ and $s^2 = \\sum c_t^2 / N$. The wild bootstrap holds the lags fixed.",
    references=cite("dominguez2003"),
    options=(
        lags_option(1, "How many past values to look at together.", most=50, limit=200),
        Option(
            "norm",
            "Norm",
            "choice",
            "cvm",
            "Whether to average the squared sums or take the largest.",
            {"cvm": "Cramér-von Mises", "ks": "Kolmogorov-Smirnov"},
        ),
    ),
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "`DL.test` has the same two statistics. It takes 300 Mammen draws and reads the lags from each "
            "redrawn series, where we keep the observed ones.",
        ),
    ),
    scope=Scope(models=("constant",), rule=_objection),
)


@catalogued(ENTRY)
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
