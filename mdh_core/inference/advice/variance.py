"""The next step when the past still predicts the size of the residuals."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mdh_core.errors import InputError
from mdh_core.inference.advice.step import Finding, Step
from mdh_core.models import AR, ARMA, GARCH, Constant, Fit

_MOST_SHOCKS = 3
_NEEDED = 2  # standard errors from zero, for a new term


def for_variance(finding: Finding) -> Step:
    fit = finding.fit
    if isinstance(fit.model, GARCH):
        return _from_garch(finding, fit.model)
    order = fit.fitted_orders
    if finding.target == "variance":  # a mean that was left out would pass for a changing variance
        order = max(order, finding.evidence.order)
    elif not finding.clusters:
        return Step("The mean needs nothing more, and no model on offer describes dependence of this kind.")
    if garch := first_garch(finding, order):
        mean = f", with an AR({order}) mean" if order else ""
        return Step(f"Describe the changing volatility with a GARCH(1,1) model{mean}.", garch)
    obstacle = (
        "No model on offer keeps this mean and describes the volatility too: GARCH takes one column of 50 "
        "rows or more, with a constant or a plain autoregression for its mean."
    )
    if finding.target == "variance":
        return Step(obstacle)
    return Step(f"The mean needs nothing more, and its tests allow for changing volatility. {obstacle}")


def first_garch(finding: Finding, order: int) -> GARCH | None:
    """GARCH(1,1) with `order` lags in its mean, if that keeps all of the present model and can be fitted."""
    model = finding.fit.model
    autoregressive = isinstance(model, Constant | AR) or (isinstance(model, ARMA) and not model.q)
    if not autoregressive or finding.has_regressors:
        return None
    try:
        garch = GARCH(ar=order, intercept=finding.intercept)
    except InputError:  # more lags than its mean takes
        return None
    return garch if finding.trial(garch) else None


def _from_garch(finding: Finding, model: GARCH) -> Step:
    fit = finding.fit
    if np.isnan(fit.std_errors).any():
        reason = "Part of the variance equation is already estimated at zero, so more terms will not help."
    elif fit.warnings:
        reason = "The fit already comes with a warning, so more terms will not help."
    else:
        trials = [(step, finding.trial(step.model)) for step in _larger(model, finding.target) if step.model]
        useful = [(_deviance(larger), step) for step, larger in trials if larger and _gains(fit, larger)]
        if useful:
            return min(useful, key=lambda scored: scored[0])[1]
        reason = "No larger variance equation on offer fits any better."
    return Step(f"{reason} Keep this model, or look for a break in the volatility or an outlier.")


def _larger(model: GARCH, target: str) -> Iterator[Step]:
    if not model.q:
        yield Step("Let the variance remember its own past: try GARCH.", replace(model, q=1))
    if not model.asymmetric:
        yield Step(
            "Let falls and rises move the variance differently: try GJR.", replace(model, asymmetric=True)
        )
    if target == "variance" and model.p < _MOST_SHOCKS:
        yield Step("Try one more lag of the shock in the variance equation.", replace(model, p=model.p + 1))


def _gains(fit: Fit, larger: Fit) -> bool:
    """Whether one of the added terms is clearly not zero."""
    added = larger.estimates.drop(index=list(fit.names))
    if larger.warnings and added.index[0].startswith("alpha"):
        return False  # the new shock only takes the place of an old one
    return bool((added["estimate"].abs() > _NEEDED * added["std_error"]).any())


def _deviance(fit: Fit) -> float:
    variance = np.asarray(fit.volatility) ** 2
    return float(np.sum(np.log(variance) + fit.errors[:, 0] ** 2 / variance))
