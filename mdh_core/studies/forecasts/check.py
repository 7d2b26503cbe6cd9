"""Forecasts from the past alone, compared with a benchmark."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.data.phrases import count, quoted
from mdh_core.errors import InputError
from mdh_core.hypothesis.hypothesis import LONGEST_HORIZON
from mdh_core.inference.check import check as check_series
from mdh_core.inference.options import Options
from mdh_core.inference.predictors import closing_hours_warnings
from mdh_core.inference.verdict import verdict
from mdh_core.models import AR, Fit, Model, as_model
from mdh_core.models.sample import FEWEST_RESIDUALS, Data, Sample, as_sample
from mdh_core.studies.alignment import aligned, called, name_of
from mdh_core.studies.forecasts import cautions
from mdh_core.studies.forecasts.accuracy import ForecastComparison
from mdh_core.studies.forecasts.benchmark import MEAN, Benchmark, kind_of, on_all_rows
from mdh_core.studies.forecasts.optimality import ROWS_PER_HORIZON, Optimality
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
    horizon: int = 1,
    benchmark: Data | Model | str = MEAN,
    returns: str | None = "auto",
    hindsight: bool = False,
    alpha: float = 0.05,
    draws: int = 999,
    seed: int = 0,
    progress: Progress | None = None,
) -> ForecastCheck:
    """Could it have been used? Forecast each row from the rows before it, and compare with a benchmark.

    Orders, thresholds, scaling and starting values all come from the past alone. An AR model is fitted again
    at every row, and the others whenever the past has grown by a tenth.

    Parameters
    ----------
    y : array, Series or DataFrame
        A stationary series, oldest row first. Of several columns the first is forecast, from the past of all.
    model : Model or str, default AR(1)
        Of a `Fit` only the model is used, since its estimates have seen the future.
    training : int, optional
        How many rows at the start are only for estimation. The default is a third, or none if neither
        the forecasts nor the benchmark need any.
    forecasts : array or Series, optional
        Forecasts of `y` made elsewhere, in place of a model. Each stands at the row that it forecasts: they
        are matched by index if both have one, else by position. Rows with none (NaN) are left out.
    horizon : int, default 1
        How many rows ahead the forecasts are made. Beyond 1 even the best have errors that overlap, which
        the tests then allow for.
    benchmark : {"mean", "no_change", "zero"}, array, Series or Model, default "mean"
        What they must beat: the mean of the rows known at the time; the last of them; zero, which for
        returns is no change in the price; other forecasts; or those of another model, which sees only
        the first column.
    returns : {"auto", "decimal", "percent", None}
        The units, if `y` holds returns: one row ahead and against the mean, signs and trading costs are
        then reported. "auto" goes by the values.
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

    Mincer, J. A. and Zarnowitz, V. (1969). The evaluation of economic forecasts. Economic Forecasts and
    Expectations, 3-46.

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
    >>> mdh.forecast_check(y, horizon=2, benchmark="no_change").rejected
    True
    """
    sample = as_sample(y)
    options: dict[str, Any] = {"alpha": alpha, "draws": draws, "seed": seed}
    alpha = Options.checked(options).alpha  # type: ignore[arg-type]
    horizon = checks.whole_number("The horizon", horizon, 1, LONGEST_HORIZON)
    first = Sample(sample.values[:, :1], sample.index, sample.names[:1])
    if returns is not None and checks.one_of("kind of returns", returns, ["auto", *UNITS]) == "auto":
        returns = guess_units(pd.Series(first.values[:, 0], name=first.names[0]))
    learns = forecasts is None or kind_of(benchmark) in (MEAN, "model")
    rows = _checked_training(sample, training, horizon, learns)
    design = _Design(first, Benchmark.of(benchmark, first, rows, horizon), rows, horizon, alpha)

    if forecasts is None:
        chosen = USUAL_MODEL if model is None else as_model(model)
        check = _of_model(sample, chosen, design, checks.flag("hindsight", hindsight))
    elif model is None:
        sample.require_one_column("A check of forecasts made elsewhere")
        check = _of_supplied(forecasts, design, options, unused=0 if training is None else rows)
    else:
        raise InputError("Give a model or forecasts made elsewhere, not both.")

    if returns is not None and horizon == 1 and design.benchmark.is_mean and not check.value_at_risk:
        trading = Trading.of(check.table, returns)
        check = replace(check, trading=trading, notes=(*check.notes, trading.note))
    return replace(
        check,
        warnings=(*check.warnings, *cautions.doubts(check, first)),
        notes=(*cautions.lucky_stretch(check), *check.notes),
    )


def usual_training(rows: int) -> int:
    return rows // 3


def _checked_training(sample: Sample, training: int | None, horizon: int, learns: bool) -> int:
    sample.require_rows(3 * FEWEST_FORECASTS // 2, "a check of forecasts")
    if training is None:
        training = usual_training(sample.rows) if learns else 0
    else:
        training = checks.whole_number(
            "The number of training rows", training, 1, sample.rows - FEWEST_FORECASTS
        )
    if sample.rows - training < (needed := (ROWS_PER_HORIZON + 1) * horizon):
        raise InputError(
            f"Forecasts {horizon:,} rows ahead overlap, so judging them takes at least {needed:,} rows after "
            f"the training rows, and {quoted(sample.names[0])} has {sample.rows - training:,}. Choose a "
            "shorter horizon, or fewer training rows."
        )
    return training


@dataclass(frozen=True, eq=False)
class _Design:
    """The one column that is forecast, and how its forecasts are judged."""

    series: Sample
    benchmark: Benchmark
    training: int
    horizon: int
    alpha: float

    def judge(self, forecasts: Floats, what: str, *, nested: bool, **details: Any) -> ForecastCheck:
        """On the rows after the training rows that have both a forecast and a benchmark."""
        kept = ~np.isnan(forecasts + self.benchmark.values) & (np.arange(len(forecasts)) >= self.training)
        if kept.sum() < (needed := max(FEWEST_FORECASTS, ROWS_PER_HORIZON * self.horizon)):
            after = f" after the {self.training:,} training rows" if self.training else ""
            raise InputError(
                f"Only {kept.sum()} of the rows{after} have a value for both {what} and "
                f"{self.benchmark.name}, and {needed} are needed. Give more forecasts"
                f"{', or fewer training rows' if self.training else ''}."
            )
        columns = {
            "actual": self.series.values[:, 0],
            "forecast": forecasts,
            "benchmark": self.benchmark.values,
        }
        columns = {name: values[kept] for name, values in columns.items()}
        if not np.ptp(columns["actual"]):
            raise InputError(
                f"{quoted(self.series.names[0])} is constant on the rows that are forecast. Choose fewer "
                "training rows."
            )
        if np.array_equal(columns["actual"], columns["benchmark"]):
            raise InputError(f"The series is the same as {self.benchmark.name}. Choose another benchmark.")
        long_run = self.horizon > 1 or not (nested or self.benchmark.is_mean)
        comparison = ForecastComparison(**columns, nested=nested, horizon=self.horizon, long_run=long_run)
        return ForecastCheck(
            contest=comparison,
            table=pd.DataFrame(columns | {"gain": np.cumsum(comparison.gains)}, self.series.index[kept]),
            benchmark=self.benchmark.name,
            training=self.training,
            alpha=self.alpha,
            **details,
        )


def _of_model(sample: Sample, model: Model, design: _Design, hindsight: bool) -> ForecastCheck:
    if reason := model.objection(sample.values):
        raise InputError(f"The model ({model.in_words()}) does not suit these data. {reason}")
    training, horizon = design.training, design.horizon
    made, label = model.recursive_forecasts(sample, training, horizon), model.in_words(sample.columns)
    if not np.all(np.abs(made.values) < 1e70):
        raise InputError(f"The forecasts of the model ({label}) explode. Choose a smaller model.")
    notes = [f"The first {training:,} rows only trained the model. It was then fitted again {made.refits}."]
    if horizon > 1:
        notes.append(f"Each forecast is of a single row, made {count(horizon, 'row')} before it.")
    if sample.columns > 1:
        notes.append(
            f"Only the first column, {quoted(sample.names[0])}, is forecast, from the past of all "
            f"{sample.columns}. Put another first to forecast that one."
        )
    warnings = [*model.forecast_caveats, *made.warnings]
    if hindsight:
        warnings.insert(0, cautions.HINDSIGHT)
    else:
        notes.append(cautions.PERHAPS_HINDSIGHT)
    check = design.judge(
        on_all_rows(made.values, sample.rows, training + horizon - 1),
        "the model's forecasts",
        nested=design.benchmark.is_nested_in(model),
        label=label,
        refits=made.refits,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
    if check.rejected and (sample.columns > 1 or model.outside_names):
        return replace(check, warnings=(*check.warnings, *closing_hours_warnings(sample.index)))
    return check


def _of_supplied(forecasts: Data, design: _Design, options: dict[str, Any], unused: int) -> ForecastCheck:
    """The regressions need no running mean, so they leave out only the `unused` rows that the user set."""
    column, name = aligned(forecasts, design.series.index, "the forecasts"), name_of(forecasts)
    what, label = (
        called(forecasts, "the forecasts"),
        f"the column {quoted(name)}" if name else "made elsewhere",
    )
    check = design.judge(column, what, nested=False, label=label)
    errors = check.table["actual"] - check.table["forecast"]
    if np.ptp(errors) <= 1e-9 * np.ptp(check.table["actual"]):
        raise InputError(
            f"T{what[1:]} are the series itself, or differ from it by a constant. Choose the column that "
            "was written down beforehand."
        )
    options = options | {"progress": lambda _: checkpoint()}
    if design.horizon == 1:
        past = verdict(errors, wide=True, **options)
    else:
        past = check_series(errors, horizon=design.horizon, **options)
    used = np.where(np.arange(len(column)) < unused, np.nan, column)
    return replace(
        check,
        errors=past,
        optimality=Optimality.of(design.series.values[:, 0], used, design.horizon, past),
        value_at_risk=cautions.is_value_at_risk(check, name),
        notes=(
            cautions.MADE_BEFOREHAND,
            *cautions.coverage_notes(column, design.training, check.nobs, design.horizon),
        ),
        warnings=tuple(f"About the errors: {warning}" for warning in past.warnings),
    )
