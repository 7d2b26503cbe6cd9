"""Forecasts from the past alone, compared with the running mean."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError
from mdh_core.inference.options import Options
from mdh_core.inference.verdict import verdict
from mdh_core.models import AR, Fit, Model, as_model
from mdh_core.models.sample import FEWEST_RESIDUALS, Data, Sample, as_sample
from mdh_core.models.walking import running_mean
from mdh_core.studies.forecasts import cautions, supplied
from mdh_core.studies.forecasts.accuracy import Contest
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.forecasts.trading import UNITS, Trading, guess_units
from mdh_core.threads import Progress, checkpoint, computation

USUAL_MODEL = AR(1)
FEWEST_FORECASTS = FEWEST_RESIDUALS


@computation
def forecast_check(
    y: Data,
    model: Model | Fit | str | None = None,
    training: int | None = None,
    *,
    forecasts: Data | None = None,
    returns: str | None = "auto",
    hindsight: bool = False,
    alpha: float = 0.05,
    draws: int = 999,
    seed: int = 0,
    progress: Progress | None = None,
) -> ForecastCheck:
    """Could it have been used? Forecast each row from the rows before it, and compare with their mean.

    Orders, thresholds, scaling and starting values all come from the past alone. An AR model is fitted again
    at every row, and the others whenever the past has grown by a tenth.

    Parameters
    ----------
    y : array, Series or DataFrame
        A stationary series, oldest row first. Of several columns the first is forecast, from the past of all.
    model : Model or str, default AR(1)
        Of a `Fit` only the model is used, since its estimates have seen the future.
    training : int, optional
        How many rows at the start are only for estimation. The default is a third.
    forecasts : array or Series, optional
        Forecasts of `y` made elsewhere, in place of a model. Each stands at the row that it forecasts: they
        are matched by index if both have one, else by position. Rows with none (NaN) are left out.
    returns : {"auto", "decimal", "percent", None}
        The units, if `y` holds returns: signs and trading costs are then reported. "auto" goes by the values.
    hindsight : bool, default False
        Whether the model was picked after looking at the whole series, as by `diagnose`. It adds a warning.
    alpha : float, default 0.05
        The level of the test. The interval has confidence 1 - alpha.
    draws, seed : int
        For the verdict on the errors of `forecasts`. Nothing else is random.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    ForecastCheck

    References
    ----------
    Clark, T. E. and West, K. D. (2007). Approximately normal tests for equal predictive accuracy in nested
    models. Journal of Econometrics 138, 291-311.

    Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. Journal of Business & Economic
    Statistics 13, 253-263.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=600, phi=0.5, seed=1)
    >>> check = mdh.forecast_check(y, mdh.AR(1))
    >>> check.test, check.r2 > 0.1, check.rejected
    ('Clark-West', True, True)
    >>> own = mdh.forecast_check(y, forecasts=check.table["forecast"], draws=199)
    >>> own.test, own.r2 == check.r2, own.errors.rejected
    ('Diebold-Mariano', True, False)
    """
    sample = as_sample(y)
    options: dict[str, Any] = {"alpha": alpha, "draws": draws, "seed": seed}
    alpha = Options.checked(options).alpha  # type: ignore[arg-type]
    training = _checked_training(sample, training)
    if returns is not None and checks.one_of("kind of returns", returns, ["auto", *UNITS]) == "auto":
        returns = guess_units(pd.Series(sample.values[:, 0], name=sample.names[0]))

    if forecasts is None:
        chosen = USUAL_MODEL if model is None else as_model(model)
        check = _of_model(sample, chosen, training, alpha, checks.flag("hindsight", hindsight))
    elif model is None:
        check = _of_supplied(sample, forecasts, training, options)
    else:
        raise InputError("Give a model or forecasts made elsewhere, not both.")

    if returns is not None:
        trading = Trading.of(check.table, returns)
        check = replace(check, trading=trading, notes=(*check.notes, trading.note))
    first = Sample(sample.values[:, :1], sample.index, sample.names[:1])
    return replace(
        check,
        warnings=(*check.warnings, *cautions.doubts(check, first)),
        notes=(*cautions.lucky_stretch(check), *check.notes),
    )


def usual_training(rows: int) -> int:
    return rows // 3


def _checked_training(sample: Sample, training: int | None) -> int:
    sample.require_rows(3 * FEWEST_FORECASTS // 2, "a check of forecasts")
    if training is None:
        return usual_training(sample.rows)
    return checks.whole_number("The number of training rows", training, 1, sample.rows - FEWEST_FORECASTS)


def _of_model(sample: Sample, model: Model, training: int, alpha: float, hindsight: bool) -> ForecastCheck:
    if reason := model.objection(sample.values):
        raise InputError(f"The model ({model.in_words()}) does not suit these data. {reason}")
    walk = model.walk_forward(sample, training)
    label = model.in_words(sample.columns)
    if not np.all(np.abs(walk.forecasts) < 1e70):
        raise InputError(f"The forecasts of the model ({label}) explode. Choose a smaller model.")
    notes = [f"The first {training:,} rows only trained the model. It was then fitted again {walk.refits}."]
    if sample.columns > 1:
        notes.append(
            f"Only the first column, {quoted(sample.names[0])}, is forecast, from the past of all "
            f"{sample.columns}. Put another first to forecast that one."
        )
    warnings = [*model.forecast_caveats, *walk.warnings]
    if hindsight:
        warnings.insert(0, cautions.HINDSIGHT)
    else:
        notes.append(cautions.PERHAPS_HINDSIGHT)
    contest, table = _contest(sample, training, walk.forecasts, nested=True)
    return ForecastCheck(
        contest=contest,
        table=table,
        label=label,
        training=training,
        alpha=alpha,
        refits=walk.refits,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _of_supplied(sample: Sample, forecasts: Data, training: int, options: dict[str, Any]) -> ForecastCheck:
    sample.require_one_column("A check of forecasts made elsewhere")
    column = supplied.aligned(forecasts, sample)
    contest, table = _contest(sample, training, column[training:], nested=False)
    errors = table["actual"] - table["forecast"]
    if np.ptp(errors) <= 1e-9 * np.ptp(contest.actual):
        raise InputError(
            "The forecasts are the series itself, or differ from it by a constant. Choose the column that "
            "was written down beforehand."
        )
    on_errors = verdict(errors, wide=True, progress=lambda _: checkpoint(), **options)
    name = getattr(forecasts, "name", None)
    return ForecastCheck(
        contest=contest,
        table=table,
        label="made elsewhere" if name is None else f"the column {quoted(name)}",
        training=training,
        alpha=on_errors.alpha,
        errors=on_errors,
        notes=(cautions.MADE_BEFOREHAND, *supplied.coverage_notes(column, training)),
        warnings=tuple(f"About the errors: {warning}" for warning in on_errors.warnings),
    )


def _contest(
    sample: Sample, training: int, forecasts: Floats, *, nested: bool
) -> tuple[Contest, pd.DataFrame]:
    """On the rows after the training rows that have a forecast."""
    values, kept = sample.values[:, 0], ~np.isnan(forecasts)
    if kept.sum() < FEWEST_FORECASTS:
        raise InputError(
            f"Only {kept.sum()} of the rows after the {training:,} training rows have a forecast, and "
            f"{FEWEST_FORECASTS} are needed. Give more forecasts, or fewer training rows."
        )
    columns = {
        "actual": values[training:][kept],
        "forecast": forecasts[kept],
        "benchmark": running_mean(values, training)[kept],
    }
    if not np.ptp(columns["actual"]):
        raise InputError("The series is constant on the rows that are forecast. Choose fewer training rows.")
    contest = Contest(**columns, nested=nested)
    return contest, pd.DataFrame(columns | {"gain": np.cumsum(contest.gains)}, sample.index[training:][kept])
