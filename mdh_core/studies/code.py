"""The pieces of Python from which a kind of analysis writes its script.

Names reach the script only as `repr` literals, so none can become code.
"""

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.prepare import Recipe
from mdh_core.studies.settings import Settings

INDENT = "    "
_WIDTH = 100


def call(function: str, positional: list[str], named: Mapping[str, str], width: int = _WIDTH) -> str:
    arguments = [*positional, *(f"{name}={code}" for name, code in named.items())]
    line = f"{function}({', '.join(arguments)})"
    if len(line) <= width:
        return line
    return "\n".join([f"{function}(", *(f"{INDENT}{argument}," for argument in arguments), ")"])


def literals(values: Mapping[str, Any]) -> dict[str, str]:
    return {name: repr(value) for name, value in values.items()}


def recipe(variable: str, steps: Recipe) -> str:
    return call(f"{variable} = mdh.Recipe", [], _changed(steps) | {"columns": repr(list(steps.columns))})


def series(steps: Recipe, settings: Settings, frame: pd.DataFrame | None = None) -> Iterator[str]:
    """Statements that make `y` from `table`, and `others` and `predictors` if the settings name such columns.

    Predictors need the table's `frame`, from which any missing transforms were proposed.
    """
    yield recipe("recipe", steps)
    yield "y = mdh.prepare(table, recipe).frame"
    if settings.predictors and frame is not None:
        yield f"transforms = {settings.transforms_of_predictors(frame)!r}"
        yield "each = [mdh.prepare(table, recipe.for_predictor(*pair)).frame for pair in transforms.items()]"
        yield 'predictors = each[0].join(each[1:], how="inner") if each[1:] else each[0]'
        yield 'y, predictors = y.align(predictors, join="inner", axis=0)'
    if settings.companions:
        yield recipe("for_others", settings.extra_recipe(steps))
        yield "others = mdh.prepare(table, for_others).frame"
        yield 'y, others = y.align(others, join="inner", axis=0)'
        if settings.predictors:
            yield "predictors = predictors.loc[y.index]"


def keywords(settings: Settings) -> dict[str, str]:
    """The model and every option of the test, for use after `series`."""
    beside = {"regressors": list(settings.regressors) or None, "variable": settings.threshold_variable}
    data = {name: f"others[{columns!r}]" for name, columns in beside.items() if columns is not None}
    columns = {"exog": f"others[{list(settings.exog)!r}]"} if settings.exog else {}
    columns |= {"predictors": "predictors"} if settings.predictors else {}
    return {"model": model(settings.model, **data)} | columns | literals(settings.all_options)


def model(spelling: str, **data: str) -> str:
    """`data` is the code of its outside columns."""
    made = f"mdh.parse_model({spelling!r})"
    return call(f"{made}.with_columns", [], data, width=10_000) if data else made


def labels_as_values(index: pd.Index, labels: Any) -> list[Any]:
    """Some of the labels of `index` as row numbers, or as ISO text that is as fine as the index needs."""
    if not isinstance(index, pd.DatetimeIndex):
        return [int(label) for label in labels]
    stamps = index.to_numpy()
    unit = next(
        unit for unit in ("D", "s", "ms", "us", "ns") if (stamps.astype(f"M8[{unit}]") == stamps).all()
    )
    return np.datetime_as_string(pd.DatetimeIndex(labels).to_numpy(), unit=unit).tolist()  # type: ignore[call-overload]


def _changed(instance: Any) -> dict[str, str]:
    """The fields of a dataclass that differ from their defaults, as code."""
    values = ((part, getattr(instance, part.name)) for part in fields(instance))
    return {
        part.name: repr(value) for part, value in values if part.default is MISSING or value != part.default
    }
