"""Choi's automatic variance ratio test, with Kim's wild bootstrap."""

from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats
from mdh_core.dependence.automatic_ratio import automatic_horizon, automatic_ratios
from mdh_core.inference.asymptotics import normal_tail
from mdh_core.inference.bootstrap import most_cautious
from mdh_core.inference.catalogue import Difference, Entry, cite, nulls, phrases
from mdh_core.inference.catalogue.entry import WILD
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import about_the_mean, uncorrelated
from mdh_core.inference.draws import SIGNS
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.ranks import Tail
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

ENTRY = Entry(
    classical=True,
    title="Automatic variance ratio test (Choi; Kim)",
    short="Automatic variance ratio",
    detects="Momentum or reversal, with the horizon chosen by the data.",
    assumptions=phrases.OF_RATIOS,
    formula=r"\begin{aligned} T &= \sqrt{\frac{2n}{l}} \sum_{j \ge 1} k(j/l) \frac{P_j(c)}{P_0(c)} \\"
    r" l &= 1.3221 \Big( \frac{4 \rho^2 n}{(1-\rho)^4} \Big)^{1/5} \end{aligned}",
    symbols=f"{phrases.CENTRED} $k$ is the quadratic spectral kernel and $\\rho$ the AR(1) slope of $c$. "
    "The wild "
    "bootstrap is two-sided, and finds $l$ again in each draw.",
    references=cite("choi1999", "kim2009"),
    shared=WILD,
    differences=(
        Difference(
            "R's vrtest",
            "`Auto.VR` and `AutoBoot.test` use the series as given. We subtract its mean first, so that a "
            "steady drift does not count as predictability. They also sum over every lag, where we stop at "
            "$10l$.",
        ),
    ),
    null=nulls.UNCORRELATED,
    scope=CONSTANT_MEAN,
)


@catalogued(ENTRY)
def auto_variance_ratio_test(y: Data, **shared: Unpack[Shared]) -> Result:
    """A variance ratio test whose horizon l comes from the AR(1) slope, afresh in every draw.

    The statistic is sqrt(n / 2l) x 2 sum_j k(j/l) rho_j, with the quadratic spectral kernel. The p-value is
    two-sided, from a wild bootstrap. Pass returns, not levels.

    Returns
    -------
    Result
        The statistic is positive for momentum. `settings["chosen_horizon"]` holds l.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.auto_variance_ratio_test(mdh.simulate("ar1", n=300, seed=1, phi=0.4)).rejected
    True
    """
    bootstrap = about_the_mean(y, shared, "the automatic variance ratio test")
    rows, centred = bootstrap.nobs, np.ascontiguousarray(bootstrap.scheme.observed[:, 0])

    def statistic(series: Floats, factors: NDArray[Any]) -> Floats:
        excess, horizons = automatic_ratios(series, factors)
        return np.sqrt(rows / (2 * horizons)) * excess

    if bootstrap.resampling.name == SIGNS:  # the usual case, and quicker with no block of marks to build
        values = bootstrap.over_signs(partial(statistic, centred))
    else:
        by_kind = bootstrap.by_kind(lambda marks: statistic(np.ones(rows), marks[:, 0].T.copy()))
        values = most_cautious(by_kind, Tail.BOTH.pvalue)
    return bootstrap.result(
        "auto_variance_ratio_test",
        "Automatic variance ratio test",
        values,
        {"chosen_horizon": automatic_horizon(centred)},
        tail=Tail.BOTH,
        asymptotic_pvalue=2 * normal_tail(abs(values[0])),
        claim=uncorrelated("the series"),
    )
