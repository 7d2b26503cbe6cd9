"""Puts a test's numbers into words: its hypothesis, its conclusion, and what should temper it."""

import math
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.hypothesis import Claim, Hypothesis
from mdh_core.inference.draws import DEPENDENT, is_skewed
from mdh_core.inference.multiple_testing import too_few_draws
from mdh_core.inference.ranks import Tail
from mdh_core.inference.result import Result, conclude
from mdh_core.models import Fit

_ROWS_PER_ROW_AHEAD = 25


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
    warnings = (*fit.warnings, *_cautions(hypothesis, fit, settings, tests_level=tests_level), *warnings)
    if hypothesis.horizon > 1 and test != "check":
        warnings += (
            "Looking several rows ahead, single tests raised up to 10% false alarms at the 5% level in "
            "simulations of 400 rows. The recommended test (check) comes closer to its level.",
        )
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


def subject(fit: Fit) -> str:
    return "the series" if fit.is_raw else "the model's residuals"


def _cautions(
    hypothesis: Hypothesis, fit: Fit, settings: dict[str, Any], *, tests_level: bool
) -> tuple[str, ...]:
    """Where a test misses its level (docs/validation.md), or answers less than it seems to."""
    warnings = []
    if fit.split and fit.volatility is None:
        warnings.append(
            "Sample splitting is valid only when the model also describes the variance, and this one takes "
            "it to be constant. Clusters of volatility raised 15% false alarms at the 5% level in simulation."
        )
    if fit.split and not fit.model.splits_well:
        warnings.append(
            "With an ARMA or threshold model, sample splitting raised 7-12% false alarms at the 5% level in "
            "simulations of 200 to 300 rows. The test without splitting holds its level."
        )
    if fit.model.chooses_order and not fit.start and not hypothesis.predictors:
        warnings.append(
            "BIC chose order 0 after looking at the same data, which makes the tests cautious: 2-4% false "
            "alarms at the 5% level. To test the series itself, choose the constant model."
        )
    if (settings.get("moment") or 0) > 1:
        warnings.append(
            "Tests of higher moments are sensitive to heavy tails: under GARCH, moment 2 raised 7% false "
            "alarms at the 5% level."
        )
    if settings.get("multiplier") == DEPENDENT and hypothesis.horizon == 1:
        warnings.append("The dependent multiplier is conservative: about 1% false alarms at the 5% level.")
    if hypothesis.horizon > 1 and fit.nobs < _ROWS_PER_ROW_AHEAD * hypothesis.horizon:
        warnings.append(
            f"{fit.nobs:,} rows are few for looking{hypothesis.ahead}: the test can miss even a strong "
            f"pattern. It needs about {_ROWS_PER_ROW_AHEAD * hypothesis.horizon:,}."
        )
    if hypothesis.target.permuted and not fit.is_raw and fit.scale is None and is_skewed(fit.errors):
        warnings.append(
            "The residuals are strongly skewed. If their volatility changes too, tests of this kind "
            "raised up to 15% false alarms at the 5% level in simulation. Give the model a variance such as "
            "GARCH."
        )
    dates = fit.sample.index
    if (
        isinstance(dates, pd.DatetimeIndex | pd.PeriodIndex)
        and dates.is_monotonic_decreasing
        and dates.is_unique
    ):
        warnings.append(
            "The dates run backwards, so this tests the future as a predictor. Put the oldest row first."
        )
    of_own_past = hypothesis.jointly or not hypothesis.predictors
    if hypothesis.target.is_location and of_own_past and not (fit.model.has_intercept or tests_level):
        warnings.append(
            "The model has no intercept, but this test does not check that the residuals average zero: a "
            "steady drift passes it. The recommended test (check) does."
        )
    if hypothesis.jointly:
        warnings.append(
            "This tests both pasts together, so the series' own past can make it reject. To ask what the "
            "other columns add to it, give them to check as predictors."
        )
    return (*warnings, *hypothesis.target.warnings(fit))


def _above_zero(pvalue: float) -> float:
    """A tail that underflows is still not 0."""
    return float(min(1.0, max(pvalue, np.finfo(float).tiny)))
