"""The recommended test: several tests on the same draws, with calm rows weighed more."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.mdd import plan_mdd
from mdh_core.inference.mddm import plan_mddm
from mdh_core.inference.options import Options, Shared, lag_list, lag_setting
from mdh_core.inference.procedure import procedure
from mdh_core.inference.reporting import back_to
from mdh_core.inference.result import Verdict
from mdh_core.inference.verdicts.min_p import Member, joined
from mdh_core.inference.verdicts.score_tests import LongRange
from mdh_core.inference.verdicts.weighting import Weighting
from mdh_core.models.sample import Data, as_sample


@procedure
def check(
    y: Data, *, lags: int | Sequence[int] = 6, kernel: str = "bartlett", **shared: Unpack[Shared]
) -> Verdict:
    """Can the past predict the series? Start here: several tests, joined into one p-value.

    Parameters
    ----------
    lags : int or list of int, default 6
        The last lag M of the pairwise MDDM test, or the lags themselves.
    {kernel}

    Returns
    -------
    Verdict
        Its `results` are the tests behind it, each with an `adjusted_pvalue`.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, seed=1, phi=0.4)
    >>> mdh.check(y).rejected
    True
    >>> mdh.check(y, model=mdh.AR(1)).rejected
    False
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared))
    own = {
        "lags": lag_setting(lag_list(lags, bootstrap.sample.rows)),
        "kernel": checks.one_of("kernel", kernel, KERNELS),
    }
    plans, long_range = [plan_mddm(bootstrap, lags, "pairwise", "frobenius")], LongRange(bootstrap)
    weighting = None
    if bootstrap.sample.columns == 1:
        plans.append(plan_mdd(bootstrap, kernel, None, None))
        if bootstrap.options.target == "mean":
            weighting = Weighting.of(bootstrap.scheme.observed, bootstrap.scheme.gradient)

    def statistics(marks: Floats) -> Floats:
        weighted = weighting(marks) if weighting else marks
        return np.column_stack([*(plan.statistic(weighted) for plan in plans), long_range(marks)])

    members = [*(Member(plan.finish) for plan in plans), *long_range.members("check")]
    by_kind = bootstrap.by_kind(statistics, quadratic=plans[0].quadratic)
    return joined(
        bootstrap, "check", "Check", members, by_kind, own, break_ties=True, reach=back_to(long_range.lags)
    )
