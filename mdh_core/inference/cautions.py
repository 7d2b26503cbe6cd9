"""The cases in which a test misses its level (docs/validation.md), or answers less than it seems to."""

from typing import Any

from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.draws import DEPENDENT
from mdh_core.models import Fit

_ROWS_PER_ROW_AHEAD = 25


def cautions(
    hypothesis: Hypothesis, fit: Fit, settings: dict[str, Any], *, tests_level: bool
) -> tuple[str, ...]:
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
