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
from mdh_core.hypothesis import Target
from mdh_core.inference.bootstrap import Bootstrap, Plan, Statistic
from mdh_core.inference.catalogue import Cost, Difference, Entry, Option, Scope, cite, phrases
from mdh_core.inference.catalogue.options import KERNEL, bandwidth_option, lags_option
from mdh_core.inference.hong_lee import plan_hong_lee
from mdh_core.inference.limits import VERDICT_JOINT_ROWS
from mdh_core.inference.mdd import plan_mdd
from mdh_core.inference.mddm import mddm_objection, plan_mddm
from mdh_core.inference.multiple_testing import most_ties
from mdh_core.inference.options import Options, Shared, lag_setting, lag_steps
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import reach_of
from mdh_core.inference.result import Verdict
from mdh_core.inference.spectral import plan_spectral
from mdh_core.inference.verdicts import min_p
from mdh_core.inference.verdicts.long_range import LONG_RANGE_PENALTY, LongRange, far_reach, span_notes
from mdh_core.inference.verdicts.min_p import Member, joined
from mdh_core.models.sample import Data, as_sample
from mdh_core.models.schemes import OneStep

JOINT_LAGS = 3
_STRIKING = 0.01


ENTRY = Entry(
    title="Verdict (several tests combined)",
    short="Verdict",
    joins_tests=True,
    ties=most_ties([1] * 5),
    usual_ties=3,
    variants={("wide", True): {"ties": most_ties([1] * 5 + [LONG_RANGE_PENALTY] * 2), "usual_ties": 7}},
    detects="Whatever any of the papers' tests detects, with one p-value that allows for having tried them "
    "all. It is kept so that earlier work can be repeated: the check finds more in the same rows.",
    assumptions=(
        phrases.STATIONARY,
        phrases.ANY_VOLATILITY,
        "Several columns leave out the MDD, spectral and Hong-Lee tests.",
        "The joint form is left out above 10,000 rows, and Hong and Lee's test beyond one row ahead.",
    ),
    formula=min_p.FORMULA,
    symbols=f"{min_p.SYMBOLS} The tests are pairwise MDDM with $M$ lags, joint MDDM with 3, the MDD kernel "
    "test, the generalised spectral test and Hong and Lee's, all on the same draws and with $\\lambda_i = "
    "1$.\n\nThe wide verdict adds two tests, each with $\\lambda_i = 3$. With $c$ the centred series (0 "
    "before its start), each is the largest $|\\sum x_t a_t| / \\sqrt{\\sum x_t^2 e_t^2}$ over some "
    "predictors $x$, with the observed marks $e$ below the line in every draw. *Distant lags* takes $x_t = "
    "c_{t-j}$ for $j$ up to $\\min(24, n/4)$. *Slow movements* takes $x_t = \\sum_j \\max(1 - j/k, 0) \\, "
    "c_{t-j}$ for those $k$ of 4, 8, 16 and 32 that are at most $n/10$.",
    references=cite("westfall1993", "wang2022", "rolla2023", "escancianovelasco2006", "hong2005"),
    options=(
        lags_option(6, "How many past values the pairwise MDDM test looks at.", kind="lags"),
        KERNEL,
        bandwidth_option("Each test's own rule"),
        Option(
            "wide",
            "Look far back too",
            "flag",
            False,
            "The wide verdict. It adds two tests to the five: one for single lags up to 24, such as a yearly "
            "pattern in monthly data, and one for slow movements.",
            advised=True,
        ),
    ),
    differences=(
        Difference(
            "The papers",
            "Each paper proposes its own test. Combining them by the single-step smallest p-value method "
            "of Westfall and Young is our choice.",
        ),
    ),
    scope=Scope(several_columns=True, targets=(Target,), horizon=True, rule=mddm_objection),
    for_one_column=("kernel", "bandwidth"),
    cost=Cost(cell=100),
)


@catalogued(ENTRY)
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
    rows, horizon = bootstrap.sample.rows, bootstrap.hypothesis.horizon
    wide, long_range = checks.flag("wide", wide), LongRange(bootstrap)
    own: dict[str, Any] = {
        "lags": lag_setting(lag_steps(lags, bootstrap.conditioning), horizon),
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
            *([plan_hong_lee(bootstrap, kernel, bandwidth)] if horizon == 1 else []),
        ]

    plans, by_kind = _run(bootstrap, plans, plan_the_rest, long_range)
    members = [Member(plan.finish) for plan in plans]
    if wide:
        members += long_range.members
        own["wide"] = True
        notes += span_notes(long_range.spans)
    answer = joined(
        bootstrap,
        "verdict",
        "Verdict",
        members,
        by_kind[:, :, : len(members)],
        own,
        reach=_reach(own["lags"], long_range if wide else None, horizon),
        notes=notes,
        warnings=skipped_first_lag(own["lags"], horizon),
    )
    missed = () if wide or answer.rejected else _blind_spot(long_range, by_kind[:, :, len(plans) :])
    return replace(answer, warnings=answer.warnings + missed, notes=answer.notes + missed)


def skipped_first_lag(lags: int | list[int], horizon: int) -> tuple[str, ...]:
    """A warning for a list of lags that is taken for a horizon."""
    if not isinstance(lags, list) or lags[0] == horizon:
        return ()
    return (
        "The list of lags reaches only the pairwise MDDM test. The other tests still look at lag "
        f"{horizon}, and may reject because of it. To start every test at lag {lags[0]}, test {lags[0]} "
        "rows ahead (the horizon).",
    )


def _blind_spot(long_range: LongRange, by_kind: Floats) -> tuple[str, ...]:
    pvalues = np.max([[bootstrap_pvalue(column) for column in values.T] for values in by_kind], axis=0)
    if pvalues.min() > _STRIKING:
        return ()
    where = "slow movements" if pvalues.argmin() else f"{long_range.lags} single lags"
    return (
        f"This verdict gives little weight to distant lags and slow movements, and a check of {where} "
        f"rejects at the {_STRIKING:.0%} level. Use check, or the wide verdict (wide=True, or --wide).",
    )


def _reach(lags: int | list[int], long_range: LongRange | None, horizon: int) -> str:
    if long_range is None:
        return f"mainly {reach_of({'lags': lags, 'horizon': horizon})}"
    last = lags[-1] if isinstance(lags, list) else lags + horizon - 1
    beyond = f", and to lag {last:,} with less weight" if last >= long_range.lags + horizon else ""
    return far_reach(long_range.lags, long_range.spans, horizon) + beyond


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
