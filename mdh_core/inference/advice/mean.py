"""The next step when the past still predicts the mean."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mdh_core.arrays import lagged_columns
from mdh_core.errors import InputError
from mdh_core.inference.advice.step import Finding, Step
from mdh_core.inference.advice.variance import first_garch
from mdh_core.models import AR, ARMA, GARCH, MEM, TAR, Constant

_CLEAR, _LIKELY = 0.01, 0.05
_LOOK_ELSEWHERE = "Look for a break, a seasonal pattern or an outlier, or test a shorter period."


def for_mean(finding: Finding) -> Step:
    """The first step that the series supports and that can be fitted."""
    model = finding.fit.model
    if isinstance(model, MEM):
        steps = _from_mem(finding, model)
    elif isinstance(model, TAR):
        steps = _from_threshold(finding, model)
    else:
        steps = _from_linear(finding)
    try:
        for step in steps:
            if step.model is None or finding.trial(step.model):
                return step
    except InputError:  # the order called for is more than the model takes
        pass
    return Step(f"No model on offer is likely to capture what is left. {_LOOK_ELSEWHERE}")


def _from_linear(finding: Finding) -> Iterator[Step]:
    model, evidence = finding.fit.model, finding.evidence
    p, q = (model.p, model.q) if isinstance(model, ARMA) else (finding.fit.fitted_orders, 0)
    if not finding.intercept and _has_a_level(finding):
        longer = _of_order(finding, max(p, evidence.order))
        assert not isinstance(longer, ARMA)  # which always has one
        level = replace(longer, intercept=True)
        yield Step("The mean is not zero: add an intercept.", Constant() if level == AR(0) else level)

    # A threshold model has no place for a variance equation or for regressors.
    may_switch = not isinstance(model, GARCH) and not finding.has_regressors
    if may_switch and finding.bends and evidence.switch[1] <= _CLEAR:
        yield _two_regimes(finding, p)

    plain = may_switch and finding.intercept and evidence.columns == 1
    if plain and not finding.fit.warnings and (orders := evidence.arma_orders(p, q)) and orders != (p, q):
        arma = ARMA(*orders)
        yield Step(f"Past shocks describe it more simply than past values: try {arma.in_words()}.", arma)
    if not q and (order := evidence.order or (0 if p else evidence.likeliest_lag)) > p:
        sentence = f"A straight line may do: try an autoregression of order {order}"
        yield Step(f"{sentence}{_keeping(finding)}.", _of_order(finding, order))
    if order := _far_lag(finding, p + q):
        sentence = f"The model does not look back far enough: let it reach lag {order}"
        yield Step(f"{sentence}{_keeping(finding)}.", _of_order(finding, order))

    if evidence.switch[1] <= _LIKELY or (finding.bends and evidence.switch[0] in finding.lags):
        if may_switch:
            yield _two_regimes(finding, p)
        else:
            held = "regressors" if finding.has_regressors else "a variance equation"
            yield Step(
                f"What is left looks nonlinear, and no model on offer joins a threshold to {held}. "
                "Keep this one, or fit a threshold model separately and compare."
            )
    if finding.clusters and (garch := first_garch(finding, p)):
        yield Step("More lags will not help, but the volatility changes: add a GARCH(1,1) variance.", garch)
    # The evidence asks for lags beyond doubt. Before giving up, try those that plain BIC would take.
    if plain and (by_bic := finding.trial(AR("bic"))) and (order := by_bic.fitted_orders) > p:
        yield Step(f"More past values may help: let the model reach lag {order}.", _of_order(finding, order))


def _far_lag(finding: Finding, reach: int) -> int:
    """If a lag beyond `reach` stands out, the last one that may matter, so that one step takes in all."""
    evidence = finding.evidence
    missed = [lag for lag in finding.lags if reach < lag <= evidence.highest]
    return (
        evidence.last_lag_below(_CLEAR)
        if any(evidence.lag_pvalues[lag - 1] <= _CLEAR for lag in missed)
        else 0
    )


def _has_a_level(finding: Finding) -> bool:
    values = finding.fit.sample.values
    return bool(np.any(np.abs(values.mean(axis=0)) > 2 * values.std(axis=0) / np.sqrt(len(values))))


def _of_order(finding: Finding, order: int) -> AR | ARMA | GARCH:
    """The same model with `order` lags in its mean."""
    match model := finding.fit.model:
        case GARCH():
            return replace(model, ar=order)
        case AR():
            return replace(model, order=order)
        case ARMA() if model.q:
            return replace(model, p=order)
    return AR(order)


def _keeping(finding: Finding) -> str:
    if isinstance(finding.fit.model, GARCH):
        return ", with the same variance equation"
    return ", with the same regressors" if finding.has_regressors else ""


def _two_regimes(finding: Finding, lags: int) -> Step:
    delay = finding.evidence.switch[0]
    order = max(lags, finding.evidence.order, delay)
    return Step(
        f"A straight line may not be enough: try a threshold model that switches on lag {delay}.",
        TAR((order, order), delay=delay, intercept=finding.intercept),
    )


def _from_threshold(finding: Finding, model: TAR) -> Iterator[Step]:
    evidence, fit = finding.evidence, finding.fit
    delay, pvalue = evidence.switch
    if model.variable is not None or pvalue > _LIKELY:
        delay = model.delay
    reach = max(evidence.order, _far_lag(finding, min(model.orders)), delay if delay != model.delay else 0)
    orders = tuple(max(order, reach) for order in model.orders)
    changes = [
        change
        for change, needed in {
            f"order {reach} in every regime": orders != model.orders,
            f"a switch on lag {delay}": delay != model.delay,
            "estimated thresholds": model.thresholds is not None,
        }.items()
        if needed
    ]
    if changes:
        yield Step(
            f"Try {' and '.join(changes)}.", replace(model, orders=orders, delay=delay, thresholds=None)
        )
    elif len(orders) == 2 and not fit.warnings:
        three = replace(model, orders=(orders[0], max(orders), orders[1]))
        if larger := finding.trial(three):
            scale = fit.sample.values.std(axis=0)
            before, after = (
                evidence.criterion(each.errors / scale, len(each.names)) for each in (fit, larger)
            )
            if after < before:
                yield Step("Try a third regime.", three)


def _from_mem(finding: Finding, model: MEM) -> Iterator[Step]:
    from scipy.optimize import nnls

    series, order = finding.evidence.series, finding.evidence.order
    if order > len(model.lag_weights):
        slopes = nnls(lagged_columns(series, range(1, order + 1), order), series[order:, 0])[0]
        weights = np.trim_zeros(np.round(slopes / max(slopes.sum(), 1e-9), 2), "b").tolist()
        if len(weights) > len(model.lag_weights):
            sentence = f"Let the mean depend on a weighted average of the last {len(weights)} values."
            yield Step(sentence, replace(model, weights=weights))
    if model.form == "linear" and not finding.fit.warnings:
        bent = replace(model, form="sqrt")
        if (fit := finding.trial(bent)) and np.isfinite(fit.std_errors[-1]):
            yield Step("Let the mean bend: add the square-root term.", bent)
