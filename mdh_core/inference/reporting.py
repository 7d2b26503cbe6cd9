"""Puts a test's numbers into words: its hypothesis, its conclusion, and what should temper it."""

import math
from typing import Any

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.inference.cautions import false_alarm_warnings
from mdh_core.inference.ranks import Tail
from mdh_core.inference.result import Hypothesis, Result, conclude
from mdh_core.models import Fit


def report(
    fit: Fit,
    test: str,
    title: str,
    settings: dict[str, Any],
    *,
    statistic: float,
    pvalue: float,
    draws: Floats | None = None,
    tail: Tail = Tail.UPPER,
    asymptotic_pvalue: float | None = None,
    hypothesis: Hypothesis | None = None,
    nobs: int | None = None,
    reach: str | None = None,
    warnings: tuple[str, ...] = (),
    notes: tuple[str, ...] = (),
) -> Result:
    """`reach` completes "The test looked ...". Left out, it is read from the settings."""
    draws = np.empty(0) if draws is None else np.array(draws)
    if not (math.isfinite(statistic) and math.isfinite(pvalue)) or np.isnan(draws).any():
        raise InputError(
            f"{title} cannot be computed: the series varies too little on the rows that it uses. "
            "Use a longer series, or one with fewer repeated values."
        )
    alpha = settings["alpha"]
    hypothesis = hypothesis or predictability(fit, settings.get("target", "mean"))
    warnings = (*fit.warnings, *false_alarm_warnings(fit, settings), *warnings)
    if len(draws) and 1 / (len(draws) + 1) > alpha:
        warnings += (too_few_draws(len(draws), alpha, 1),)
    reach = reach_of(settings) if reach is None else reach
    headline, qualifier = conclude(hypothesis, pvalue, alpha, len(draws), reach)
    return Result(
        test=test,
        title=title,
        statistic=float(statistic),
        pvalue=_above_zero(pvalue),
        asymptotic_pvalue=None if asymptotic_pvalue is None else _above_zero(asymptotic_pvalue),
        nobs=nobs or fit.nobs,
        null=hypothesis.null,
        conclusion=f"{headline} {qualifier}".strip(),
        headline=headline,
        qualifier=qualifier,
        reach=reach,
        settings=settings,
        draws=draws,
        tail=tail,
        warnings=warnings,
        notes=(*warnings, *fit.notes, *notes),
    )


def reach_of(settings: dict[str, Any]) -> str:
    """How far back a test with these settings looks, or nothing if they do not say."""
    last = settings.get("max_lag") or math.inf
    if bandwidth := settings.get("bandwidth") or settings.get("chosen_horizon"):
        last = min(last, max(math.ceil(bandwidth) - 1, 1))
    if math.isfinite(last):
        return back_to(1) if last == 1 else f"back to about lag {last:,}, with most weight on early lags"
    if spans := settings.get("horizons") or settings.get("spans"):
        return f"at stretches of up to {max(spans):,} rows, so {back_to(max(spans) - 1)}"
    lags = settings.get("lags")
    if isinstance(lags, list):
        return f"back at {'lags' if len(lags) > 1 else 'lag'} {', '.join(map(str, lags))}"
    return back_to(lags) if lags else ""


def back_to(lag: int) -> str:
    """Completes "The test looked ..."."""
    return "back 1 row (lag 1)" if lag == 1 else f"back {lag:,} rows (lags 1 to {lag:,})"


def too_few_draws(draws: int, alpha: float, tests: int) -> str:
    return (
        f"{draws:,} draws are too few for a rejection at the {100 * alpha:g}% level. "
        f"Use at least {math.ceil(tests / alpha - 1e-9) - 1:,}."
    )


def is_raw(fit: Fit) -> bool:
    """Whether the model does no more than take out a fixed mean."""
    return len(fit.names) <= fit.sample.columns and all(n.endswith(("mean", "intercept")) for n in fit.names)


def subject(fit: Fit) -> str:
    return "the series" if is_raw(fit) else "the model's residuals"


def predictability(fit: Fit, target: str) -> Hypothesis:
    if is_raw(fit) or (target == "variance" and fit.volatility is None):
        return Hypothesis(f"The past does not predict the {target}.", f"the past predicts the {target}")
    return Hypothesis(
        f"The model ({fit.label}) captures all that the past says about the {target}.",
        f"the past predicts the {target} beyond what the model captures",
    )


def normal_tail(statistic: float) -> float:
    return math.erfc(statistic / math.sqrt(2)) / 2


def _above_zero(pvalue: float) -> float:
    """A tail that underflows is still not 0."""
    return float(min(1.0, max(pvalue, np.finfo(float).tiny)))
