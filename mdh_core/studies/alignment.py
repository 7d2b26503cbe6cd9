"""Forecasts made elsewhere, of a mean or of a quantile: putting each beside the row that it forecasts."""

from typing import Any

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.phrases import at, listing, quoted
from mdh_core.data.prepare import Recipe
from mdh_core.errors import InputError
from mdh_core.models.sample import as_numbers

_LARGEST = 1e60  # fourth powers must not overflow


def name_of(column: Any) -> str | None:
    """The heading of a Series, or of a table's only column."""
    name = column.columns[0] if isinstance(column, pd.DataFrame) and column.shape[1] == 1 else None
    name = column.name if isinstance(column, pd.Series) else name
    return None if name is None else str(name)


def called(column: Any, role: str) -> str:
    """'the forecasts', or "the forecasts in 'Budget'" if the column has a heading."""
    return role if (name := name_of(column)) is None else f"{role} in {quoted(name)}"


def aligned(column: Any, index: pd.Index, role: str) -> Floats:
    """One value for each row of `index`, and NaN where there is none. `role` is such as 'the forecasts'."""
    what = called(column, role)
    table = as_numbers(column, what)
    if table.shape[1] > 1:
        raise InputError(f"Give one column for {role}, not {table.shape[1]}.")
    values = table[:, 0]
    if _has_own_labels(column, index):
        values = _by_label(pd.Series(values, column.index), index, what)
    elif len(values) != len(index):
        raise InputError(
            f"The series has {len(index):,} rows, and {what} {len(values):,}. Give a value for each row, "
            "with NaN where there is none, or give both the same kind of index so that they can be matched."
        )
    if (wild := np.abs(values) > _LARGEST).any():
        raise InputError(
            f"The value of {what} {at(index[wild.argmax()])} is {values[wild.argmax()]:g}. Correct it, or "
            "mark it as missing."
        )
    return values


def other_column(frame: pd.DataFrame, recipe: Recipe, name: str) -> pd.Series:
    """A column of forecasts from the table that the series of `recipe` comes from."""
    if name not in frame or name in recipe.columns:
        others = [other for other in frame if other not in recipe.columns]
        choice = f"Choose from {listing(others, 12)}." if others else "The table has only the series."
        raise InputError(f"No other column is called {quoted(name)}. {choice}")
    if recipe.sampling != "none":
        raise InputError(
            f"Each value of {quoted(name)} is for one row, so they cannot be made {recipe.sampling}. Use "
            "every row."
        )
    return frame[name]


def dated_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """With a first column that holds the date, or the row counted from 1."""
    if isinstance(rows.index, pd.DatetimeIndex):
        return rows.rename_axis("date").reset_index()
    return rows.set_axis(rows.index + 1).rename_axis("row").reset_index()


def _has_own_labels(column: Any, index: pd.Index) -> bool:
    if not isinstance(column, pd.Series | pd.DataFrame) or column.index.equals(index):
        return False
    counts_rows = [labels.equals(pd.RangeIndex(len(index))) for labels in (column.index, index)]
    both_numbered = column.index.dtype.kind == index.dtype.kind == "i"
    return both_numbered or not any(counts_rows)


def _by_label(column: pd.Series, index: pd.Index, what: str) -> Floats:
    if not (column.index.is_unique and index.is_unique):
        raise InputError(f"Some dates repeat, so {what} cannot be matched. Keep one row a date.")
    try:
        matched = column.reindex(index).to_numpy()
    except (TypeError, ValueError):
        matched = np.full(len(index), np.nan)
    if np.isnan(matched).all():
        raise InputError(
            f"No value of {what} has the date of a row of the series. Date each by the row that it "
            "forecasts, with the same kind of index and time zone."
        )
    return matched


def nearest_column(frame: pd.DataFrame, name: str) -> str | None:
    """The other column whose values lie closest to those of `name`, as its forecasts would."""
    distances = frame.drop(columns=name).sub(frame[name], axis=0).abs().median().dropna()
    return None if distances.empty else str(distances.idxmin())
