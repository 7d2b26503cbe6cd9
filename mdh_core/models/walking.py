"""Walking forward through a series: each row is forecast from the rows before it, and from nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.models.sample import Sample, as_sample
from mdh_core.threads import map_blocks

if TYPE_CHECKING:
    from mdh_core.models.base import Fit, Model

GROWTH = 0.1  # by which the past must grow before a slow model is fitted again
NO_INTERCEPT = (
    "The model has no intercept, so it can beat the average merely by taking the mean to be zero. With "
    "nothing to predict, such models raised up to 30% false alarms in simulation. Give it an intercept."
)


@dataclass(frozen=True, eq=False)
class Walk:
    """The forecasts of the first column, one for each row after the training rows."""

    forecasts: Floats
    refits: str = "at every row"  # completes "It was fitted again ..."
    warnings: tuple[str, ...] = ()

    @property
    def values(self) -> Floats:
        return self.forecasts


def running_mean(values: Floats, training: int) -> Floats:
    """The mean of all earlier rows, for each row from `training` on."""
    level = values[:training].mean()
    return level + np.cumsum(values[:-1] - level)[training - 1 :] / np.arange(training, len(values))


def refit_rows(training: int, rows: int) -> Iterator[int]:
    """How many rows each fit knows. The steps grow, so the cost of all fits is in step with `rows`."""
    while training < rows:
        yield training
        training += max(1, round(GROWTH * training))


def fit_on_past(model: "Model", sample: Sample, known: int) -> "Fit":
    return model.up_to(sample, known).fit(sample.head(known))


def first_fit(model: "Model", sample: Sample, training: int) -> "Fit":
    """The fit to the training rows. There is no earlier one to fall back on, so a failure is final."""
    try:
        as_sample(sample.values[:training])
        return fit_on_past(model, sample, training)
    except InputError as error:
        raise InputError(
            f"The model cannot be fitted to the {training:,} training rows, so give it more of them. "
            f"On those rows alone: {error}"
        ) from None


def in_stages(model: "Model", sample: Sample, training: int) -> Walk:
    """Between two fits the estimates stay as they are, while each new row still feeds the next forecast."""
    first = first_fit(model, sample, training)
    forecasts = np.array(model.forecast(first, sample), float)

    def refit(known: int) -> bool:
        try:
            fit = fit_on_past(model, sample, known)
        except (InputError, np.linalg.LinAlgError):
            return False
        if fit.converged:
            forecasts[known - training :] = model.forecast(fit, sample)
        return fit.converged

    stages = list(refit_rows(training, sample.rows))[1:]
    failed = map_blocks(refit, stages, parallel=False).count(False) if stages else 0
    warnings = []
    if not first.converged:
        warnings.append("The fit to the training rows did not converge, so the first forecasts may be poor.")
    if failed:
        warnings.append(
            f"{failed} of {len(stages)} refits failed or did not converge. Each time the last good fit "
            "went on forecasting."
        )
    refits = f"whenever the past had grown by {GROWTH:.0%} (refits: {len(stages)})"
    return Walk(forecasts, refits, tuple(warnings))
