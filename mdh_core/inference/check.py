"""The recommended test: several tests on the same draws, with calm rows weighed more."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from mdh_core import checks
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.hypothesis import Claim, Target
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.catalogue import Cost, Difference, Entry, Scope, cite, phrases
from mdh_core.inference.catalogue.entry import WILD
from mdh_core.inference.catalogue.options import KERNEL, PREDICTORS, lags_option
from mdh_core.inference.draws import (
    AUTO,
    BOTH,
    BOTH_DEPENDENT,
    SHUFFLE,
    SKEWNESS_LIMIT,
    Resampling,
    is_skewed,
)
from mdh_core.inference.limits import VERDICT_JOINT_ROWS
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.predictors import check_predictors
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result, Verdict
from mdh_core.inference.verdict import skipped_first_lag
from mdh_core.inference.verdicts import min_p
from mdh_core.inference.verdicts.long_range import far_reach, span_notes
from mdh_core.inference.verdicts.members import ZERO_MEAN, Members
from mdh_core.inference.verdicts.min_p import Member, MinP, joined
from mdh_core.inference.verdicts.spells import confined_pattern
from mdh_core.inference.verdicts.weighting import Weighting
from mdh_core.inference.verdicts.zero_mean import (
    claims_zero_mean,
    level_is_clear,
    zero_mean_claim,
    zero_mean_values,
)
from mdh_core.models.sample import Data, as_sample

_ZERO_MEAN_PENALTY = 0.3  # which gives that test about half of the level
_SKEWNESS_PER_ROOT = 0.04  # sign flips miss the level by a term in skewness^2 / sqrt(n)

ENTRY = Entry(
    title="Check (several tests combined)",
    short="Check",
    joins_tests=True,
    detects="Linear and nonlinear patterns, near and far back, with one p-value that allows for having tried "
    "them all. Calm rows count for more than stormy ones.",
    assumptions=(
        phrases.STATIONARY,
        phrases.ANY_VOLATILITY,
        "Several columns take joint MDDM in place of the kernel MDD test, and no MDDM above 10,000 rows.",
    ),
    formula=min_p.FORMULA,
    symbols=f"{min_p.SYMBOLS} The tests are the pairwise MDDM and kernel MDD tests, and t-ratios that "
    "regress the residuals on their own lags, sizes, products and moving averages and on waves in the "
    "series. The factor $\\lambda_i$ is larger for a pattern that is met less often. Where recent sizes "
    "predict the next, a check of the mean first divides each residual by that prediction.",
    references=cite("westfall1993", "wang2022", "rolla2023"),
    options=(
        lags_option(
            6,
            "How many past values the pairwise MDDM test looks at. Single lags are searched to lag 24 "
            "anyway, and to M if that is later.",
            kind="lags",
        ),
        KERNEL,
        PREDICTORS,
    ),
    shared=(*WILD, "leverage"),
    differences=(
        Difference(
            "The papers",
            "Each paper proposes its own test. Weighing calm rows more, adding regressions on single "
            "predictors, and joining them all by Westfall and Young's method are our choices.",
        ),
    ),
    scope=Scope(several_columns=True, targets=(Target,), horizon=True),
    for_one_column=("kernel",),
    cost=Cost(cell=40),
)


@catalogued(ENTRY)
def check(
    y: Data,
    *,
    predictors: Data | None = None,
    lags: int | Sequence[int] = 6,
    kernel: str = "bartlett",
    **shared: Unpack[Shared],
) -> Verdict:
    """Can the past predict the series? Start here: several tests, joined into one p-value.

    It looks for linear and nonlinear patterns, near and far back, and allows for having tried them all. When
    the volatility changes, calm rows count for more. `target` says what is to be predicted, `horizon` how far
    ahead, and `model` what the past may already explain. The data are always standardised.

    Parameters
    ----------
    {predictors}
    lags : int or list of int, default 6
        The last lag M of the pairwise MDDM test, or its lags. Single lags are searched to lag 24 anyway
        (further in a long series), and to M if that is later.
    {kernel}

    Returns
    -------
    Verdict
        Its `results` are the tests behind it, each with an `adjusted_pvalue`. With predictors it also has a
        `table`, with a row for each.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, seed=1, phi=0.4)
    >>> mdh.check(y).rejected
    True
    >>> mdh.check(y, model=mdh.AR(1)).rejected
    False
    >>> mdh.check(mdh.simulate("garch", n=1000, seed=1), target="variance").rejected
    True
    """
    own: dict[str, Any] = {"kernel": checks.one_of("kernel", kernel, KERNELS)}
    if predictors is not None:
        return check_predictors(y, predictors, lags=lags, **shared)
    bootstrap = Bootstrap(as_sample(y), replace(Options.checked(shared), standardize=True))
    horizon, alpha = bootstrap.hypothesis.horizon, bootstrap.options.alpha
    weighting = Weighting.chosen(bootstrap)
    bootstrap.resampling = _resampling(bootstrap, weighting)
    tests = Members(bootstrap, weighting, lags, kernel)
    by_kind = bootstrap.by_kind(tests, quadratic=tests.quadratic)

    def member(name: str, title: str, penalty: float, settings: dict[str, Any]) -> Member:
        return Member(partial(bootstrap.result, name, title, own=settings, tests_level=True), penalty)

    weighted = {"weighted": True} if weighting.varies else {}
    members = [
        member(test.name, test.title, test.penalty, test.settings | (weighted if test.weighted else {}))
        for test in tests.tests
    ]
    if tests_zero := claims_zero_mean(bootstrap):
        members.append(member("check", ZERO_MEAN, _ZERO_MEAN_PENALTY, {}))
        by_kind = np.dstack([by_kind, np.tile(zero_mean_values(bootstrap), (len(by_kind), 1))])

    def claim(ranking: MinP) -> Claim:
        by_the_mean = ranking.adjusted[-1] <= alpha
        return zero_mean_claim(bootstrap, rejected=ranking.pvalue <= alpha, by_the_mean=by_the_mean)

    answer = joined(
        bootstrap,
        "check",
        "Check",
        members,
        by_kind,
        {"lags": tests.lags} | own | weighted,
        break_ties=True,
        claim=claim if tests_zero else None,
        tests_level=True,
        reach=far_reach(tests.steps, tests.spans, horizon),
        notes=_notes(tests),
        warnings=skipped_first_lag(tests.lags, horizon),
    )
    if rejects_zero_mean(answer):
        return answer.qualified("To ask about the past alone, give the model an intercept.")
    confined = confined_pattern(weighting, horizon) if answer.rejected else ()
    return answer.qualified(*confined) if confined else answer


def leading_member(result: Result) -> Result:
    """The test that decided a joined result. Any other result stands for itself."""

    def lead(one: Result) -> float:
        return (one.statistic - one.draws.mean()) / (one.draws.std() or math.inf) if len(one.draws) else 0

    return min(result.members or [result], key=lambda one: (one.adjusted_pvalue or 0, -lead(one)))


def rejects_zero_mean(result: Result) -> bool:
    rejects = any(
        one.title == ZERO_MEAN and (one.adjusted_pvalue or 1) <= one.alpha for one in result.members
    )
    return rejects and level_is_clear(result.fit, result.alpha)


def as_found(result: Result) -> dict[str, Any]:
    """The keywords with which a lag plot or a diagnosis weighs the rows as the deciding test did."""
    deciding = leading_member(result) if result.rejected else result
    return {"weighted": True} if deciding.settings.get("weighted") else {}


def _resampling(bootstrap: Bootstrap, weighting: Weighting) -> Resampling:
    """t-ratios mind skewness sooner than the other tests do, and can be studentised in every shuffle."""
    usual, hypothesis = bootstrap.resampling, bootstrap.hypothesis
    limit = min(
        math.sqrt(_SKEWNESS_PER_ROOT * math.sqrt(bootstrap.nobs / hypothesis.horizon)), SKEWNESS_LIMIT
    )
    if usual.name == SHUFFLE or not (is_skewed(weighting.observed, limit) or is_skewed(weighting.marks)):
        return usual
    why = "The tested values are skewed, and multipliers alone would raise too many false alarms."
    if bootstrap.options.multiplier != AUTO:
        warned = SHUFFLE in usual.kinds or usual.warnings
        return usual if warned else replace(usual, warnings=(f"{why} Choose the automatic kind of draws.",))
    if weighting.varies or hypothesis.horizon > 1:
        both = BOTH if hypothesis.horizon == 1 else BOTH_DEPENDENT
        return Resampling(
            both, (f"{why} So shuffled draws were made too, and the more cautious answer is shown.",)
        )
    return Resampling(SHUFFLE, (f"{why} So each draw shuffles them instead.",))


def _notes(tests: Members) -> tuple[str, ...]:
    notes = span_notes(tests.spans, tests.bootstrap.hypothesis.horizon)
    if tests.weighting.varies:
        notes += ("The volatility changes, so calm rows were given more weight than stormy ones.",)
    if tests.bootstrap.sample.columns > 1 and not tests.quadratic:
        notes += (f"The MDDM tests are left out above {VERDICT_JOINT_ROWS:,} rows: they compare every pair.",)
    return notes
