"""Forecasts made elsewhere: putting each beside the row that it forecasts."""

from typing import Any

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.phrases import at, count
from mdh_core.errors import InputError
from mdh_core.models.sample import Sample, as_numbers

_LARGEST = 1e60  # fourth powers must not overflow


def aligned(forecasts: Any, sample: Sample) -> Floats:
    """One value for each row of `sample`, and NaN where there is none."""
    values = as_numbers(forecasts, "the forecasts")
    if values.shape[1] > 1:
        raise InputError(f"Give one column of forecasts, not {values.shape[1]}.")
    column = values[:, 0]
    if _has_own_labels(forecasts, sample):
        column = _by_label(pd.Series(column, forecasts.index), sample.index)
    elif len(column) != sample.rows:
        raise InputError(
            f"There are {len(column):,} forecasts for {sample.rows:,} rows. Give one for each row, with NaN "
            "where there is none, or give both the same kind of index so that they can be matched."
        )
    if (wild := np.abs(column) > _LARGEST).any():
        raise InputError(
            f"The forecast {at(sample.index[wild.argmax()])} is {column[wild.argmax()]:g}. Correct it, or "
            "mark it as missing."
        )
    return column


def coverage_notes(column: Floats, training: int) -> list[str]:
    notes = []
    if early := int(np.isfinite(column[:training]).sum()):
        notes.append(
            f"The training rows start the running mean, so {count(early, 'forecast')} among them went "
            "unused. Fewer training rows would use more."
        )
    if missing := int(np.isnan(column[training:]).sum()):
        notes.append(f"Left out {count(missing, 'later row')} with no forecast, for the average too.")
    return notes


def _has_own_labels(forecasts: Any, sample: Sample) -> bool:
    if not isinstance(forecasts, pd.Series | pd.DataFrame) or forecasts.index.equals(sample.index):
        return False
    own, theirs = forecasts.index, sample.index
    counts_rows = [index.equals(pd.RangeIndex(sample.rows)) for index in (own, theirs)]
    both_numbered = own.dtype.kind == theirs.dtype.kind == "i"
    return both_numbered or not any(counts_rows)


def _by_label(forecasts: pd.Series, index: pd.Index) -> Floats:
    if not (forecasts.index.is_unique and index.is_unique):
        raise InputError("Some dates repeat, so the forecasts cannot be matched. Keep one row a date.")
    try:
        matched = forecasts.reindex(index).to_numpy()
    except (TypeError, ValueError):
        matched = np.full(len(index), np.nan)
    if np.isnan(matched).all():
        raise InputError(
            "No forecast has the date of a row of the series. Date each by the row that it forecasts, with "
            "the same kind of index and time zone."
        )
    return matched
