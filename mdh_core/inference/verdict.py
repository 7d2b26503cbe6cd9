"""One p-value from several tests."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, Unpack

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.inference.bootstrap import Bootstrap, Plan, Statistic, most_cautious
from mdh_core.inference.far_back import ROWS_PER_SPAN, SPANS, FarBack
from mdh_core.inference.hong_lee import plan_hong_lee
from mdh_core.inference.limits import VERDICT_JOINT_ROWS
from mdh_core.inference.mdd import plan_mdd
from mdh_core.inference.mddm import plan_mddm
from mdh_core.inference.options import Options, Shared, lag_list, lag_setting
from mdh_core.inference.procedure import procedure
from mdh_core.inference.ranks import Tail, bootstrap_pvalue, rank_pvalues
from mdh_core.inference.reporting import back_to, reach_of, too_few_draws
from mdh_core.inference.result import Verdict
from mdh_core.inference.spectral import plan_spectral
from mdh_core.models.sample import Data, as_sample
from mdh_core.models.schemes import OneStep

JOINT_LAGS = 3
HANDICAP = 3  # multiplies the p-values of the wide verdict's two extra members, so that the five lose little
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
    rows, options = bootstrap.sample.rows, bootstrap.options
    wide, far_back = checks.flag("wide", wide), FarBack(bootstrap)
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

    plans, by_kind = _run(bootstrap, plans, plan_the_rest, far_back)
    titles = far_back.members
    handicaps = np.array([1] * len(plans) + ([HANDICAP] * len(titles) if wide else []))
    values = most_cautious(by_kind, lambda values: _Ranking(values, handicaps).pvalue)
    ranking = _Ranking(values, handicaps)
    results = [plan.finish(column) for plan, column in zip(plans, values.T, strict=False)]
    warnings = []
    if wide:
        for (title, settings), column in zip(titles, values.T[len(plans) :], strict=True):
            results.append(bootstrap.result("verdict", title, column, settings))
        if not far_back.spans:
            notes += (f"Slow movements are looked for only in {SPANS[0] * ROWS_PER_SPAN} rows or more.",)
    elif ranking.pvalue > options.alpha:
        warnings += _blind_spot(far_back, by_kind[:, :, len(plans) :])
    if ranking.pvalue > options.alpha and (needed := ranking.columns_tied_at_the_top(options.alpha)):
        warnings.append(too_few_draws(options.draws, options.alpha, needed))

    joined = bootstrap.result(
        "verdict",
        "Verdict",
        ranking.smallest,
        own | ({"wide": True} if wide else {}),
        tail=Tail.LOWER,
        reach=_reach(own["lags"], far_back if wide else None),
        notes=notes,
        warnings=tuple(warnings),
    )
    adjusted = zip(results, ranking.adjusted, strict=True)
    return Verdict(**vars(joined), results=tuple(replace(one, adjusted_pvalue=p) for one, p in adjusted))


class _Ranking:
    """Ranks the smallest p-value of the first few tests, each times its handicap, among the draws'."""

    def __init__(self, values: Floats, handicaps: Integers) -> None:
        pvalues = np.column_stack([rank_pvalues(column) for column in values.T[: len(handicaps)]])
        # In whole ranks, so that 3 x 1/1000 ties with 3/1000.
        self.handicaps, self.ranks = handicaps, np.rint(pvalues * len(values)) * handicaps
        least = self.ranks.min(axis=1)
        self.smallest = least / len(values)
        self.adjusted = [float(np.mean(least <= rank)) for rank in self.ranks[0]]
        self.pvalue = min(self.adjusted)

    def columns_tied_at_the_top(self, alpha: float) -> int:
        """If a test beats every draw, how many draws can still tie with it by way of the others; else 0."""
        unbeaten = self.handicaps[self.ranks[0] == self.handicaps]
        if not len(unbeaten) or 1 / len(self.ranks) > alpha:
            return 0
        return int(np.sum(unbeaten.min() // self.handicaps))


def _blind_spot(far_back: FarBack, by_kind: Floats) -> list[str]:
    pvalues = np.max([[bootstrap_pvalue(column) for column in values.T] for values in by_kind], axis=0)
    if pvalues.min() > _STRIKING:
        return []
    where = "slow movements" if pvalues.argmin() else f"single lags up to {far_back.lags}"
    return [
        f"This verdict gives little weight to distant lags and slow movements, and a check of {where} "
        f"rejects at the {_STRIKING:.0%} level. Run the wide verdict (wide=True, or --wide)."
    ]


def _reach(lags: int | list[int], far_back: FarBack | None) -> str:
    last = max(lags if isinstance(lags, list) else [lags])
    if far_back is None:
        return f"mainly {reach_of({'lags': lags})}"
    slow = f", and for slow movements over up to {far_back.spans[-1]} rows" if far_back.spans else ""
    beyond = f", and to lag {last:,} with less weight" if last > far_back.lags else ""
    return back_to(far_back.lags) + beyond + slow


def _run(
    bootstrap: Bootstrap, mddm: list[Plan], plan_the_rest: Callable[[], list[Plan]], far_back: FarBack
) -> tuple[list[Plan], Floats]:
    """All the plans. For each kind of draws, a column of values for each plan and then for `far_back`."""
    quadratic = mddm[-1].quadratic
    if not quadratic or bootstrap.sample.columns > 1 or not isinstance(bootstrap.scheme, OneStep):
        plans = mddm + plan_the_rest()
        return plans, bootstrap.by_kind(partial(_side_by_side, plans, [far_back]), quadratic=quadratic)

    # These marks are cheap to draw twice. So one thread plans while the others start on the joint test's few
    # large blocks, and many small blocks come last, which keeps every thread busy to the end.
    planning, planned = threading.Lock(), cache(plan_the_rest)

    def rest() -> list[Plan]:
        with planning:
            return planned()

    large = bootstrap.tasks(partial(_side_by_side, mddm, []), quadratic=True)
    small = bootstrap.tasks(lambda marks: _side_by_side(rest(), [far_back], marks), quadratic=False)
    others, *blocks = bootstrap.perform([rest, *large, *small])
    halves = [bootstrap.joined(blocks[: len(large)]), bootstrap.joined(blocks[len(large) :])]
    return mddm + others, np.concatenate(halves, axis=2)


def _side_by_side(plans: list[Plan], more: list[Statistic], marks: Floats) -> Floats:
    return np.column_stack([statistic(marks) for statistic in (*(plan.statistic for plan in plans), *more)])
