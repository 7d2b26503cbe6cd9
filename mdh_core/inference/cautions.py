"""The cases in which the bootstrap's false-alarm rate is known to miss its level (docs/validation.md)."""

from typing import Any

from mdh_core.models import Fit


def false_alarm_warnings(fit: Fit, settings: dict[str, Any]) -> tuple[str, ...]:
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
    if fit.split and settings.get("target") == "variance":
        warnings.append(
            "In a check of the variance, sample splitting raised 10% false alarms at the 5% level in "
            "simulations of 300 rows. The test without splitting holds its level."
        )
    if fit.model.chooses_order and not fit.start:
        warnings.append(
            "BIC chose order 0 after looking at the same data, which makes the tests cautious: 2-4% false "
            "alarms at the 5% level. To test the series itself, choose the constant model."
        )
    if (settings.get("moment") or 0) > 1:
        warnings.append(
            "Tests of higher moments are sensitive to heavy tails: under GARCH, moment 2 raised 7% false "
            "alarms at the 5% level."
        )
    if settings.get("multiplier") == "dependent":
        warnings.append("The dependent multiplier is conservative: about 1% false alarms at the 5% level.")
    return tuple(warnings)
