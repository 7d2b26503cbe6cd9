"""What forecasts are compared with."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError
from mdh_core.models import Fit, Model, as_model
from mdh_core.models.forecasting import running_mean
from mdh_core.models.sample import Sample, as_numbers
from mdh_core.studies.alignment import aligned, name_of

MEAN, NO_CHANGE, ZERO = "mean", "no_change", "zero"
AVERAGE = "the plain average"


@dataclass(frozen=True, eq=False)
class Benchmark:
    """`values` has an entry for each row of the series, and NaN where there is no forecast."""

    name: str
    values: Floats
    model: Model | None = None

    @classmethod
    def of(cls, given: Any, series: Sample, training: int, horizon: int) -> "Benchmark":
        y, kind = series.values[:, 0], kind_of(given)
        if kind == MEAN:
            return cls(AVERAGE, on_all_rows(running_mean(y, training), len(y), training + horizon - 1))
        if kind == NO_CHANGE:
            return cls("“no change”", pd.Series(y).shift(horizon).to_numpy())
        if kind == ZERO:
            return cls("“no change” (a forecast of zero)", np.zeros(len(y)))
        if kind == "column":
            name = name_of(given)
            values = aligned(given, series.index, "the benchmark")
            return cls("the benchmark" if name is None else f"the column {quoted(name)}", values)
        try:
            model = as_model(given)
        except InputError as error:
            raise InputError(
                f"A benchmark is {MEAN!r}, {NO_CHANGE!r}, a column or a model. {error}"
            ) from None
        values = model.recursive_forecasts(series, training, horizon).values
        return cls(
            f"the model {model.in_words()}", on_all_rows(values, len(y), training + horizon - 1), model
        )

    @property
    def is_mean(self) -> bool:
        return self.name == AVERAGE

    def is_nested_in(self, model: Model) -> bool:
        """The mean is, and so is the same model without some of its other columns."""
        own = self.model
        if own is None:
            return self.is_mean
        return own.spelling == model.spelling and _outside_columns(own) <= _outside_columns(model)


def _outside_columns(model: Model) -> set[bytes]:
    return {column.tobytes() for data in model.outside.values() for column in as_numbers(data, "a column").T}


def kind_of(benchmark: Any) -> str:
    """One of the three names, 'model' or 'column'."""
    if isinstance(benchmark, str) and (name := benchmark.replace(" ", "_")) in (MEAN, NO_CHANGE, ZERO):
        return name
    return "model" if isinstance(benchmark, str | Model | Fit) else "column"


def on_all_rows(forecasts: Floats, rows: int, first: int) -> Floats:
    """Forecasts that start at the row `first`."""
    return np.concatenate([np.full(first, np.nan), forecasts])[:rows]
