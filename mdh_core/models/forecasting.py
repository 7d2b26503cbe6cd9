"""Recursive forecasts: each is made from earlier rows, and from nothing else."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats, Integers
from mdh_core.errors import InputError
from mdh_core.models.fit import Fit
from mdh_core.models.sample import Sample, as_sample
from mdh_core.threads import checkpoint, map_blocks

if TYPE_CHECKING:
    from mdh_core.models.base import Model

GROWTH = 0.1  # by which the past must grow before a slow model is fitted again
NO_INTERCEPT = (
    "The model has no intercept, so it can beat the average merely by taking the mean to be zero. With "
    "nothing to predict, such models raised up to 30% false alarms in simulation. Give it an intercept."
)
PLUG_IN = (
    "To look further than one row ahead, the model treats its own forecasts as if they had happened. A "
    "nonlinear model can do a little better than that."
)

Past = Callable[[int], Floats]  # from a lag to the values that far back: (rows, columns)


@dataclass(frozen=True, eq=False)
class RecursiveForecasts:
    """Forecasts of the first column. The first is made from the training rows, the last for the last row."""

    values: Floats
    refits: str = "at every row"  # completes "It was fitted again ..."
    warnings: tuple[str, ...] = ()


def running_mean(values: Floats, training: int) -> Floats:
    """The mean of all earlier rows, for each row from `training` on."""
    level = values[:training].mean()
    return level + np.cumsum(values[:-1] - level)[training - 1 :] / np.arange(training, len(values))


def origins(known: int, rows: int, horizon: int) -> Integers:
    """For each forecast, the first row that it does not know."""
    return np.arange(known, rows - horizon + 1)


def iterate(
    step: Callable[[Integers, Past], Floats], values: Floats, first: Integers, horizon: int
) -> Floats:
    """The first column, `horizon` steps on. From each row of `first` on, forecasts stand in for `values`.

    `step` gives every column of some rows from their past.
    """
    made: list[Floats] = []

    def past(lag: int) -> Floats:
        return made[-lag] if lag <= len(made) else values[first + len(made) - lag]

    with np.errstate(over="ignore", invalid="ignore"):  # the caller refuses forecasts that explode
        for ahead in range(horizon):
            checkpoint()
            made.append(step(first + ahead, past))
    return made[-1][:, 0]


def refit_rows(training: int, rows: int) -> Iterator[int]:
    """How many rows each fit knows. The steps grow, so the cost of all fits is in step with `rows`."""
    while training < rows:
        yield training
        training += max(1, round(GROWTH * training))


def fit_on_past(model: "Model", sample: Sample, known: int) -> Fit:
    def cut(data: Floats) -> pd.DataFrame:
        outside = sample.alongside(data, "a further column")
        return pd.DataFrame(outside.values[:known], sample.index[:known], list(outside.names))

    return model.map_columns(cut).fit(sample.head(known))


def first_fit(model: "Model", sample: Sample, training: int) -> Fit:
    """The fit to the training rows. There is no earlier one to fall back on, so a failure is final."""
    try:
        as_sample(sample.values[:training])
        return fit_on_past(model, sample, training)
    except InputError as error:
        raise InputError(
            f"The model cannot be fitted to the {training:,} training rows, so give it more of them. "
            f"On those rows alone: {error}"
        ) from None


def refit_periodically(model: "Model", sample: Sample, training: int, horizon: int) -> RecursiveForecasts:
    """Between two fits the estimates stay as they are, while each new row still feeds the next forecast."""
    # A user's own model may forecast one row ahead only, and take no horizon.
    forecast = partial(model.forecast, horizon=horizon) if horizon > 1 else model.forecast
    first = first_fit(model, sample, training)
    forecasts = np.array(forecast(first, sample), float)

    def refit(known: int) -> bool:
        try:
            fit = fit_on_past(model, sample, known)
        except (InputError, np.linalg.LinAlgError):
            return False
        if fit.converged:
            forecasts[known - training :] = forecast(fit, sample)
        return fit.converged

    stages = list(refit_rows(training, sample.rows - horizon + 1))[1:]
    failed = map_blocks(refit, stages, parallel=False).count(False) if stages else 0
    warnings = []
    if not first.converged:
        warnings.append("The fit to the training rows did not converge, so the first forecasts may be poor.")
    if failed:
        warnings.append(
            f"{failed} of {len(stages)} refits failed or did not converge. Each time the last good fit "
            "went on forecasting."
        )
    warnings += [PLUG_IN] * (horizon > 1 and model.nonlinear_mean)
    refits = f"whenever the past had grown by {GROWTH:.0%} (refits: {len(stages)})"
    return RecursiveForecasts(forecasts, refits, tuple(warnings))
