"""Which model to try next, given what the last one missed.

Advice has no memory, and yet following it always ends, within six models. Every step adds to the model, and
what it adds is chosen from the series, not from the last model's residuals, so it is not added twice:

    start > intercept > lags > far lag > GARCH > GJR             (the last four in any order)
    start > intercept > lags > far lag > two regimes > three
    start > GARCH > GJR > up to two more shocks                  (in a check of the variance)
"""

from collections.abc import Sequence

from mdh_core.inference.advice.mean import for_mean
from mdh_core.inference.advice.step import Finding, Step
from mdh_core.inference.advice.variance import for_variance
from mdh_core.inference.causes.cause import Cause
from mdh_core.models import AR, ARMA, GARCH, MEM, TAR, Constant

_KNOWN = (Constant, AR, ARMA, GARCH, TAR, MEM)


def advise(finding: Finding, causes: Sequence[Cause]) -> Step:
    if finding.kind == "none":
        return Step("Nothing here calls for another model.")
    step = _next_step(finding)
    if not causes or (finding.kind, finding.target) != ("mean", "mean"):
        return step
    names = ", or from ".join(cause.name for cause in causes)
    return Step(
        f"This may come from {names}. Rule that out first, since no model mends the data, and go on only if "
        f"the dependence is real. {step.sentence}",
        step.model,
    )


def _next_step(finding: Finding) -> Step:
    if finding.kind == "volatility" and finding.target == "variance":
        return Step("The variance needs nothing more. Check the mean next.")
    in_variance = finding.kind == "volatility" or finding.target == "variance"
    if type(finding.fit.model) not in _KNOWN:  # a subclass too may hold what a step would lose
        lacking = "a variance that follows recent shocks" if in_variance else "terms in the lags named here"
        return Step(f"There is no ready next step from this model. Keep what it has, and add {lacking}.")
    return for_variance(finding) if in_variance else for_mean(finding)
