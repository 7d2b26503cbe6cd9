"""Estimates a mean equation by least squares: ordinary for a regression, and conditional for ARMA."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats, Integers
from mdh_core.models.forecasting import origins, running_mean
from mdh_core.models.lags import Lags, past_of
from mdh_core.models.mean_equation import MeanEquation
from mdh_core.models.regression import Regression, growing_fits, regress
from mdh_core.threads import checkpoint

HIGHEST_BIC_ORDER = 12
_MOST_STEPS = 200


def ordinary(equation: MeanEquation, rows: int) -> Regression:
    """On the first `rows` rows after the starting values."""
    dummies, predictors = np.hsplit(equation.design, [equation.dummies.shape[1]])
    return regress(equation.values[equation.start :], predictors, intercept=dummies, rows=rows)


def conditional(equation: MeanEquation, guess: Floats | None = None) -> Floats:
    """The parameters with the least sum of squares. Without a `guess`, a few starts are tried."""
    found = [_descend(equation, start) for start in (_starts(equation) if guess is None else [guess])]
    parameters = min(found, key=lambda at: np.sum(equation.at(at)[0] ** 2))
    held = np.zeros(len(parameters), bool)
    while (equation.on_bound(parameters) & ~held).any():  # the others may still move along the bound
        held = held | equation.on_bound(parameters)
        parameters = _descend(equation, parameters, ~held)
    return parameters


def _starts(equation: MeanEquation) -> list[Floats]:
    """The best autoregression; and with both AR and MA terms, white noise and a weak but lasting memory."""
    regression = equation.as_regression()
    slopes = np.linalg.lstsq(regression.design, regression.values[regression.start :, 0])[0]
    first = len(slopes) - equation.outside.shape[1]
    starts = [np.insert(slopes, first, np.zeros(equation.size - len(slopes)))]
    if equation.lags and equation.shocks:
        starts += [np.zeros(equation.size), np.zeros(equation.size)]
        for number, place in enumerate(equation.places):
            starts[-1][place.start] = 0.9 if number < len(equation.lags) else -0.7
    return starts


def _descend(
    equation: MeanEquation, parameters: Floats, free: NDArray[np.bool_] | slice = slice(None)
) -> Floats:
    """Gauss-Newton steps in the `free` parameters, halved until they help and stay invertible."""
    errors, gradient = equation.at(parameters)
    for _ in range(_MOST_STEPS):
        checkpoint()
        step = np.zeros_like(parameters)
        step[free] = np.linalg.lstsq(gradient[:, free], errors, rcond=1e-8)[0]
        if np.sum((gradient @ step) ** 2) < 1e-10 * np.mean(errors**2):
            break
        for length in 0.5 ** np.arange(20):
            trial = parameters + length * step
            if equation.is_invertible(trial):
                trial_errors, trial_gradient = equation.at(trial)
                if trial_errors @ trial_errors < errors @ errors:
                    break
        else:
            break
        parameters, errors, gradient = trial, trial_errors, trial_gradient
    return parameters


def with_order(equation: MeanEquation, order: int) -> MeanEquation:
    return replace(equation, lags=(Lags.up_to(order),) if order else ())


def bic_order(equation: MeanEquation, rows: int) -> int:
    """The AR order that BIC picks from the first `rows`. One QR scores all on the same rows."""
    highest, columns = int(_highest_order(equation, rows)), equation.values.shape[1]
    fixed = np.hstack([equation.dummies[:, 1:], equation.outside])
    lags = Lags.up_to(highest).columns(past_of(equation.values, highest))
    table = np.hstack([fixed[highest:], *lags, equation.values[highest:]])[: rows - highest]
    if equation.dummies.size:
        table = table - table.mean(axis=0)
    triangle = np.asarray(np.linalg.qr(table, mode="r"))
    unexplained = triangle[fixed.shape[1] :, -columns:] / equation.values.std(axis=0)
    return int(np.argmin([_bic(unexplained, order, len(table), columns) for order in range(highest + 1)]))


def recursive_bic_orders(equation: MeanEquation, training: int) -> Integers:
    """For each row after the training rows, the order that BIC picks from the rows before it."""
    centred, _ = _centred(equation, training)
    values, fixed = centred.values, np.hstack([centred.dummies, centred.outside])
    highest = _highest_order(equation, np.arange(training, len(values)))
    responses, orders = values / values[:training].std(axis=0), []
    for top in map(int, np.unique(highest)):  # `highest` never falls, so these come in order
        known = training + np.flatnonzero(highest == top)
        end, rows = known[-1] + 1, known[0] - top
        design = np.hstack([fixed[top:end], *Lags.up_to(top).columns(past_of(values[:end], top))])
        for _, left_over in growing_fits(design, responses[top:end], rows):
            counts, unexplained = rows + np.arange(len(left_over)), left_over[:, fixed.shape[1] :]
            scores = [_bic(unexplained, order, counts, values.shape[1]) for order in range(top + 1)]
            orders.append(np.argmin(scores, axis=0))
            rows += len(left_over)
    return np.concatenate(orders)


def recursive_forecasts(equation: MeanEquation, training: int, horizon: int) -> Floats:
    """From a regression that is fitted again at every row."""
    first = origins(training, len(equation.values), horizon)
    if equation.size == equation.dummies.shape[1] == 1:
        return running_mean(equation.values[:, 0], training)[: len(first)]  # the benchmark, to the last digit
    centred, level = _centred(equation, training)
    rows, forecasts = first[-1] + 1 - centred.start, []
    responses = centred.values[centred.start :][:rows]
    for coefficients, _ in growing_fits(centred.design[:rows], responses, training - centred.start):
        forecasts.append(centred.forecast(coefficients, first[: len(coefficients)], horizon))
        first = first[len(coefficients) :]
    return level + np.concatenate(forecasts)


def _centred(equation: MeanEquation, training: int) -> tuple[MeanEquation, float]:
    """A huge level would eat the digits that matter. Also returns the first column's."""
    if not equation.dummies.size:
        return equation, 0.0
    level, centres = (part[:training].mean(axis=0) for part in (equation.values, equation.outside))
    return replace(equation, values=equation.values - level, outside=equation.outside - centres), level[0]


def _highest_order(equation: MeanEquation, rows: int | Integers) -> Integers:
    spare = np.asarray(rows) - 5 - equation.outside.shape[1] - equation.dummies[:, 1:].shape[1]
    return np.clip(spare // (4 * equation.values.shape[1] + 1), 0, HIGHEST_BIC_ORDER)


def _bic(unexplained: Floats, order: int, rows: int | Integers, columns: int) -> Floats:
    """From the series' columns of a QR triangle, from the first lag's row down; or from a stack of such."""
    rest = unexplained[..., order * columns :, :]
    covariance = np.swapaxes(rest, -1, -2) @ rest / np.asarray(rows)[..., None, None]
    # The ridge makes exact fits tie, so that the lowest of them wins and is then refused by name.
    spread = np.linalg.slogdet(covariance + 1e-20 * np.eye(columns))[1]
    return spread + order * columns**2 * np.log(rows) / rows
