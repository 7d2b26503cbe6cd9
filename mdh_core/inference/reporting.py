"""Puts a test's numbers into words: its hypothesis, its conclusion, and what should temper it."""

import math
from typing import Any

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.hypothesis import Claim, Hypothesis
from mdh_core.inference.cautions import cautions
from mdh_core.inference.multiple_testing import too_few_draws
from mdh_core.inference.ranks import Tail
from mdh_core.inference.result import Result, conclude
from mdh_core.models import Fit


def report(
    hypothesis: Hypothesis,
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
    claim: Claim | None = None,
    tests_level: bool = False,
    nobs: int | None = None,
    reach: str | None = None,
    warnings: tuple[str, ...] = (),
    notes: tuple[str, ...] = (),
) -> Result:
    """`reach` completes "The test looked ...". Left out, it is read from the settings.

    `claim` is for a test whose null is not that of the hypothesis. One that `tests_level` sees a mean that
    differs from zero.
    """
    draws = np.empty(0) if draws is None else np.array(draws)
    if not (math.isfinite(statistic) and math.isfinite(pvalue)) or np.isnan(draws).any():
        raise InputError(
            f"{title} cannot be computed: the series varies too little on the rows that it uses. "
            "Use a longer series, or one with fewer repeated values."
        )
    alpha = settings["alpha"]
    claim = claim or hypothesis.claim(fit)
    warnings = (*fit.warnings, *cautions(hypothesis, fit, settings, tests_level=tests_level), *warnings)
    warnings += too_few_draws(len(draws), alpha)
    reach = reach_of(settings) if reach is None else reach
    headline, qualifier = conclude(claim, pvalue, alpha, len(draws), reach)
    if pvalue <= alpha:
        qualifier = f"{qualifier} {hypothesis.target.caveat}".strip()
    return Result(
        hypothesis=hypothesis,
        fit=fit,
        test=test,
        title=title,
        statistic=float(statistic),
        pvalue=_above_zero(pvalue),
        asymptotic_pvalue=None if asymptotic_pvalue is None else _above_zero(asymptotic_pvalue),
        nobs=nobs or fit.nobs,
        null=claim.null,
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
    last, horizon = settings.get("max_lag") or math.inf, settings.get("horizon", 1)
    if bandwidth := settings.get("bandwidth") or settings.get("chosen_horizon"):
        last = min(last, max(math.ceil(bandwidth) - 1, 1))
    if math.isfinite(last):
        if last == 1:
            return back_to(1, horizon)
        start = f"from lag {horizon:,} " if horizon > 1 else ""
        return f"back {start}to about lag {last + horizon - 1:,}, with most weight on early lags"
    if spans := settings.get("horizons") or settings.get("spans"):
        return f"at stretches of up to {max(spans):,} rows, so {back_to(max(spans) - 1, horizon)}"
    lags = settings.get("lags")
    if isinstance(lags, list):
        return f"back at {'lags' if len(lags) > 1 else 'lag'} {', '.join(map(str, lags))}"
    return back_to(lags, horizon) if lags else ""


def back_to(lag: int, horizon: int = 1) -> str:
    """Completes "The test looked ...", for this many lags from the horizon on."""
    if horizon > 1:
        return (
            f"back at lag {horizon:,}" if lag == 1 else f"back at lags {horizon:,} to {horizon + lag - 1:,}"
        )
    return "back 1 row (lag 1)" if lag == 1 else f"back {lag:,} rows (lags 1 to {lag:,})"


def is_raw(fit: Fit) -> bool:
    return fit.is_raw


def subject(fit: Fit) -> str:
    return "the series" if fit.is_raw else "the model's residuals"


def _above_zero(pvalue: float) -> float:
    """A tail that underflows is still not 0."""
    return float(min(1.0, max(pvalue, np.finfo(float).tiny)))
