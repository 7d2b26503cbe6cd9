"""One p-value from several tests."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.inference.bootstrap import Bootstrap, Plan, Statistic
from mdh_core.inference.hong_lee import plan_hong_lee
from mdh_core.inference.limits import VERDICT_JOINT_ROWS
from mdh_core.inference.mdd import plan_mdd
from mdh_core.inference.mddm import plan_mddm
from mdh_core.inference.options import Options, Shared, lag_list, lag_setting
from mdh_core.inference.procedure import procedure
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import back_to, reach_of
from mdh_core.inference.result import Verdict
from mdh_core.inference.spectral import plan_spectral
from mdh_core.inference.verdicts.min_p import Member, joined
from mdh_core.inference.verdicts.score_tests import LONG_RANGE_PENALTY, LongRange
from mdh_core.models.sample import Data, as_sample
from mdh_core.models.schemes import OneStep

JOINT_LAGS = 3
HANDICAP = LONG_RANGE_PENALTY
_STRIKING = 0.01


@procedure
def verdict(
    y: Data,
    *,
    lags: int | Sequence[int] = 6,
    kernel: str = "bartlett",
    bandwidth: float | None = None,
    wide: bool = False,
    **shared: Unpack[Shared],
) -> Verdict:
    """Can the past predict the mean? Several tests on the same bootstrap draws, joined into one p-value.

    The smallest of their p-values is ranked among the smallest p-values of the draws, which allows for having
    tried them all. The tests are pairwise MDDM, joint MDDM, MDD, spectral and Hong-Lee. Several columns get
    the two MDDM tests.

    Prefer `check`, which finds more in the same rows and answers more questions. This function keeps its
    numbers, so that earlier work can be repeated.

    Parameters
    ----------
    lags : int or list of int, default 6
        The last lag M of the pairwise MDDM test, or the lags themselves.
    {kernel}
    bandwidth : float, optional
        For the MDD and Hong-Lee tests. By default each has its own rule.
    wide : bool, default False
        Add a test of single lags up to 24 and a test of slow movements, which the five barely weigh.
        Advised: it costs little power elsewhere.

    Returns
    -------
    Verdict
        Its `results` are the tests behind it, each with an `adjusted_pvalue`.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, seed=1, phi=0.4)
    >>> mdh.verdict(y, wide=True).rejected
    True
    >>> mdh.verdict(y, wide=True, model=mdh.AR(1)).rejected
    False
    """
    bootstrap = Bootstrap(as_sample(y), Options.checked(shared))
    rows = bootstrap.sample.rows
    wide, long_range = checks.flag("wide", wide), LongRange(bootstrap)
    own: dict[str, Any] = {
        "lags": lag_setting(lag_list(lags, rows)),
        "kernel": checks.one_of("kernel", kernel, KERNELS),
        "bandwidth": None if bandwidth is None else checks.number_between("The bandwidth", bandwidth, 0),
    }
    plans = [plan_mddm(bootstrap, lags, "pairwise", "frobenius")]
    notes: tuple[str, ...] = ()
    if rows <= VERDICT_JOINT_ROWS:
        plans.append(plan_mddm(bootstrap, JOINT_LAGS, "joint", "frobenius"))
    else:
        notes = (
            f"The joint MDDM test is left out above {VERDICT_JOINT_ROWS:,} rows: it compares every pair.",
        )

    def plan_the_rest() -> list[Plan]:
        if bootstrap.sample.columns > 1:
            return []
        return [
            plan_mdd(bootstrap, kernel, bandwidth, None),
            plan_spectral(bootstrap, "characteristic", True, None),
            plan_hong_lee(bootstrap, kernel, bandwidth),
        ]

    plans, by_kind = _run(bootstrap, plans, plan_the_rest, long_range)
    members = [Member(plan.finish) for plan in plans]
    if wide:
        members += long_range.members("verdict")
        own["wide"] = True
        notes += long_range.notes
    answer = joined(
        bootstrap,
        "verdict",
        "Verdict",
        members,
        by_kind[:, :, : len(members)],
        own,
        reach=_reach(own["lags"], long_range if wide else None),
        notes=notes,
        warnings=_skipped_first_lag(own["lags"]),
    )
    missed = () if wide or answer.rejected else _blind_spot(long_range, by_kind[:, :, len(plans) :])
    return replace(answer, warnings=answer.warnings + missed, notes=answer.notes + missed)


def _skipped_first_lag(lags: int | list[int]) -> tuple[str, ...]:
    if not isinstance(lags, list) or lags[0] == 1:
        return ()
    return (
        "The list of lags reaches only the pairwise MDDM test. The verdict's other tests still look at "
        f"lag 1, and may reject because of it. To start every test at lag {lags[0]}, use check with "
        f"horizon={lags[0]}.",
    )


def _blind_spot(long_range: LongRange, by_kind: Floats) -> tuple[str, ...]:
    pvalues = np.max([[bootstrap_pvalue(column) for column in values.T] for values in by_kind], axis=0)
    if pvalues.min() > _STRIKING:
        return ()
    where = "slow movements" if pvalues.argmin() else f"single lags up to {long_range.lags}"
    return (
        f"This verdict gives little weight to distant lags and slow movements, and a check of {where} "
        f"rejects at the {_STRIKING:.0%} level. Use check, or the wide verdict (wide=True, or --wide).",
    )


def _reach(lags: int | list[int], long_range: LongRange | None) -> str:
    last = max(lags if isinstance(lags, list) else [lags])
    if long_range is None:
        return f"mainly {reach_of({'lags': lags})}"
    slow = f", and for slow movements over up to {long_range.spans[-1]} rows" if long_range.spans else ""
    beyond = f", and to lag {last:,} with less weight" if last > long_range.lags else ""
    return back_to(long_range.lags) + beyond + slow


def _run(
    bootstrap: Bootstrap, mddm: list[Plan], plan_the_rest: Callable[[], list[Plan]], long_range: LongRange
) -> tuple[list[Plan], Floats]:
    """All the plans. For each kind of draws, a column of values for each plan and then for `long_range`."""
    quadratic = mddm[-1].quadratic
    if not quadratic or bootstrap.sample.columns > 1 or not isinstance(bootstrap.scheme, OneStep):
        plans = mddm + plan_the_rest()
        return plans, bootstrap.by_kind(partial(_side_by_side, plans, [long_range]), quadratic=quadratic)

    # These marks are cheap to draw twice. So one thread plans while the others start on the joint test's few
    # large blocks, and many small blocks come last, which keeps every thread busy to the end.
    planning, planned = threading.Lock(), cache(plan_the_rest)

    def rest() -> list[Plan]:
        with planning:
            return planned()

    large = bootstrap.tasks(partial(_side_by_side, mddm, []), quadratic=True)
    small = bootstrap.tasks(lambda marks: _side_by_side(rest(), [long_range], marks), quadratic=False)
    others, *blocks = bootstrap.perform([rest, *large, *small])
    halves = [bootstrap.joined(blocks[: len(large)]), bootstrap.joined(blocks[len(large) :])]
    return mddm + others, np.concatenate(halves, axis=2)


def _side_by_side(plans: list[Plan], more: list[Statistic], marks: Floats) -> Floats:
    return np.column_stack([statistic(marks) for statistic in (*(plan.statistic for plan in plans), *more)])
