"""Bartels' rank version of von Neumann's ratio."""

import math
from typing import Unpack

import numpy as np
import pandas as pd

from mdh_core.inference.asymptotics import two_sided_pvalue
from mdh_core.inference.catalogue import Difference, Entry, cite, nulls, phrases
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.classical.common import (
    NOT_ONLY_THE_MEAN,
    about_the_mean,
    asymptotic_result,
    independent,
    rare_value_warnings,
)
from mdh_core.inference.classical.tabled import with_direction
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.reporting import back_to
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

ENTRY = Entry(
    classical=True,
    title="Rank version of von Neumann's ratio (Bartels)",
    short="Bartels",
    detects="Neighbouring values whose ranks are too close, or too far apart, for chance.",
    assumptions=(f"{phrases.MORE_THAN_THE_MEAN} Changing volatility raises too many false alarms.",),
    formula=r"z = \Big( \frac{\sum (R_t - R_{t-1})^2}{\sum (R_t - \bar R)^2} - 2 \Big)"
    r" \sqrt{\frac{5n(n+1)(n-1)^2}{4(n-2)(5n^2 - 2n - 9)}}",
    symbols="$R$ holds the ranks, averaged over ties. The law is normal, on both sides.",
    references=cite("bartels1982"),
    shared=(),
    differences=(Difference("R's randtests 1.0.2", "The same statistic as `bartels.rank.test`."),),
    assumes_constant_variance=True,
    null=nulls.INDEPENDENT,
    scope=CONSTANT_MEAN,
)


@catalogued(ENTRY)
def bartels_test(y: Data, **shared: Unpack[Shared]) -> Result:
    """Test whether the ranks of neighbouring values are as far apart as independent ones would be.

    With R the ranks, averaged over ties::

        RVN = sum (R_t - R_{t-1})^2 / sum (R_t - mean R)^2
        z = (RVN - 2) / sqrt(4 (n - 2) (5n^2 - 2n - 9) / (5n (n + 1) (n - 1)^2))

    The p-value is two-sided and normal. A negative z means momentum, and a positive one reversal. The null
    is independence, so changing volatility alone can raise the rate of rejection.

    Returns
    -------
    Result
        Its `statistic` is z.

    References
    ----------
    Bartels, R. (1982). The rank version of von Neumann's ratio test for randomness. Journal of the American
    Statistical Association 77, 40-46.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.bartels_test(mdh.simulate("ar1", n=300, seed=1))
    >>> result.rejected, result.statistic < 0
    (True, True)
    """
    bootstrap = about_the_mean(y, shared, "Bartels' test", draws_optional=True)
    ranks, n = pd.Series(bootstrap.sample.values[:, 0]).rank().to_numpy(), bootstrap.nobs
    ratio = np.sum(np.diff(ranks) ** 2) / np.sum((ranks - ranks.mean()) ** 2)
    z = (ratio - 2) / math.sqrt(4 * (n - 2) * (5 * n**2 - 2 * n - 9) / (5 * n * (n + 1) * (n - 1) ** 2))
    result = asymptotic_result(
        bootstrap.fit,
        bootstrap.options,
        "bartels_test",
        "Bartels' rank test",
        {},
        statistic=z,
        pvalue=float(two_sided_pvalue(z)),
        reach=back_to(1),
        claim=independent("the series"),
        warnings=(NOT_ONLY_THE_MEAN, *rare_value_warnings(ranks)),
    )
    return with_direction(result, z < 0, f"von Neumann's ratio of ranks is {ratio:.3f}, where chance gives 2")
