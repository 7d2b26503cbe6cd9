"""Reading a column of written dates, and settling whether the day or the month comes first."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mdh_core.data.files.dating.date_parts import (
    Parts,
    assemble,
    clock_time,
    full_years,
    turns_in,
    unevenness_of,
)
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.date_shapes import DateShape, date_shape
from mdh_core.data.options import CHOICES, AmbiguousInput, ReadContext
from mdh_core.data.phrases import count, quoted, when
from mdh_core.errors import InputError

_PART_OF = {"d": "day", "m": "month", "y": "year"}


@dataclass(frozen=True)
class _Group:
    """The cells of one shape."""

    shape: DateShape
    rows: np.ndarray
    parts: Parts
    unordered: list[np.ndarray]
    has_colon: bool


def read_dates(column: Cells, context: ReadContext) -> tuple[np.ndarray, np.ndarray | None]:
    """The dates of a column, NaT where a cell holds none; and how far ahead of UTC they are, if they say."""
    groups = _one_frequency(_groups(column, Kind.DATE))
    _leave_buddhist_era(groups, context)
    parts = _gather(groups, len(column), "dmy")
    if {"month", "day"} <= parts.keys() and not any(g.unordered for g in groups) and _are_fourths(parts):
        parts = {"year": parts["year"], "quarter": parts["month"]}
        context.assume("Read 1/4 to 4/4 after a year as its quarters.")
    if "suffix" in parts:
        _settle_suffix(parts, groups, column, context)
    if any(group.unordered for group in groups):
        parts = _settle_order(groups, column, context)
    if np.nanmin(parts["year"]) < 100:
        _refuse_yearless(parts, column)
        years = full_years(parts["year"])
        context.assume(f"Read the two-digit years as {np.nanmin(years):.0f} to {np.nanmax(years):.0f}.")
    return assemble(parts), _utc_offsets(parts)


def read_times(column: Cells) -> np.ndarray:
    """The times of day in a column of clocks."""
    return clock_time(_gather(_groups(column, Kind.TIME), len(column), "dmy"))


def _groups(column: Cells, kind: Kind) -> list[_Group]:
    groups = []
    for text, rows, texts in column.by_shape(kind):
        shape = date_shape(text)
        assert shape is not None  # or its cells would not be of this kind
        parts = {part: _digits(texts, span) for part, span in shape.spans.items()}
        parts |= {part: np.full(len(rows), value, dtype=float) for part, value in shape.given.items()}
        if "era" in parts:
            parts["year"] = parts["year"] + parts.pop("era")
        groups.append(
            _Group(shape, rows, parts, [_digits(texts, span) for span in shape.unordered], ":" in text)
        )
    return groups


def _digits(texts: pa.Array, span: tuple[int, int]) -> np.ndarray:
    return pc.replace_substring(pc.utf8_slice_codeunits(texts, *span), ",", ".").cast(pa.float64()).to_numpy()


def _one_frequency(groups: list[_Group]) -> list[_Group]:
    """Statistical offices list years, quarters and months in one column. Keep the commonest."""
    sizes: dict[str, int] = {}
    for group in groups:
        sizes[group.shape.period] = sizes.get(group.shape.period, 0) + len(group.rows)
    kept = max(sizes, key=sizes.__getitem__)
    return [group for group in groups if group.shape.period == kept]


def _leave_buddhist_era(groups: list[_Group], context: ReadContext) -> None:
    """Thai files count from 543 BC. Convert first, because the leap days follow the common era."""
    if all(
        "year" in g.parts and np.all((g.parts["year"] >= 2443) & (g.parts["year"] < 2643)) for g in groups
    ):
        for group in groups:
            group.parts["year"] = group.parts["year"] - 543
        context.assume("Read the years as those of the Buddhist era, and took off 543.")


def _are_fourths(parts: Parts) -> bool:
    """'1985 1/4' to '1985 4/4', as Korean statistics write quarters."""
    known = ~np.isnan(parts["day"])
    return (
        bool(np.all(parts["day"][known] == 4))
        and set(parts["month"][known]) == {1, 2, 3, 4}
        and np.ptp(parts["year"][known]) > 0
    )


def _gather(groups: list[_Group], size: int, order: str) -> Parts:
    parts: Parts = {}
    for group in groups:
        unknown = [_PART_OF[letter] for letter in order if _PART_OF[letter] not in group.parts]
        for part, values in (group.parts | dict(zip(unknown, group.unordered, strict=False))).items():
            parts.setdefault(part, np.full(size, np.nan))[group.rows] = values
    return parts


def _settle_suffix(parts: Parts, groups: list[_Group], column: Cells, context: ReadContext) -> None:
    """What follows the year in '1959:02', '2020-11' or '1998/99'."""
    suffix, year = parts.pop("suffix"), parts["year"]
    known = ~np.isnan(suffix)
    example = quoted(column.text(int(np.argmax(known))))
    spans_years = np.nanmin(year) < np.nanmax(year) or groups[0].has_colon
    if spans_years and np.array_equal(suffix[known], (year[known] + 1) % 100):
        context.assume(f"Read {example} as a year that spans two calendar years.")
        context.has_fiscal_years = True
    elif spans_years and set(suffix[known]) == {1, 2, 3, 4}:
        parts["quarter"] = suffix
        context.assume(f"Read {example} as a year and a quarter, since the second number never passes 4.")
    else:
        parts["week" if np.nanmax(suffix) in (52, 53) else "month"] = suffix


def _settle_order(groups: list[_Group], column: Cells, context: ReadContext) -> Parts:
    doubtful = [group for group in groups if group.unordered]
    example_row = min(group.rows[0] for group in doubtful)
    named_month = all("month" in group.parts for group in doubtful)
    orders = ["dmy"] if named_month else ["dmy", "mdy"]
    if any("year" not in group.parts for group in doubtful):
        orders.append("ymd")
    asked = context.asked.date_order
    readings = {order: _gather(groups, len(column), order) for order in ([asked] if asked else orders)}
    days = {order: assemble(parts) for order, parts in readings.items()}
    dated = np.concatenate([group.rows for group in doubtful])
    failures = {order: np.sort(dated[np.isnat(days[order][dated])]) for order in days}

    fewest = min(failures.values(), key=len)
    if len(fewest) > max(1, len(dated) // 20):
        cell = f"{quoted(column.text(fewest[0]))} on line {column.lines[fewest[0]]}"
        if asked:
            raise InputError(
                f"{cell} is no date with the {CHOICES['date_order'][asked]}. Change the date order."
            )
        raise InputError(
            f"The dates mix day-first and month-first spellings, such as {cell}. Write them one way."
        )
    possible = {order: days[order] for order in days if len(failures[order]) == len(fewest)}
    order = _likeliest(possible, named_month, quoted(column.text(example_row)))
    parts = readings[order]
    if not named_month:
        parts = _undo_spreadsheet_swap(parts, dated, context)
    meaning = CHOICES["date_order"][order]
    example = f"{quoted(column.text(example_row))} is {when(pd.Timestamp(days[order][example_row]))}"
    context.assume(f"Read the dates with the {meaning}: {example}.", date_order=order)
    return parts


def _likeliest(readings: dict[str, np.ndarray], named_month: bool, example: str) -> str:
    """Among orders that give valid dates, the one that keeps the rows in sequence and evenly spaced."""
    turns = {order: turns_in(dates) for order, dates in readings.items()}
    fewest = min(turns.values())
    left = [order for order in readings if turns[order] <= 2 * fewest]
    unevenness = {order: unevenness_of(readings[order]) for order in left}
    if (best := min(unevenness.values())) <= 1.7:
        left = [order for order in left if unevenness[order] < 2 * best]
    stamps = {order: np.unique(readings[order][~np.isnat(readings[order])]) for order in left}
    days = np.unique(stamps[left[0]].astype("M8[D]"))
    if len(stamps[left[0]]) >= 4 * len(days) > 8:  # intraday data cover a run of days, not one day a month
        shortest = min(map(np.ptp, stamps.values()))
        left = [order for order in left if np.ptp(stamps[order]) < 5 * shortest]
    if named_month or all(
        np.array_equal(readings[order], readings[left[0]], equal_nan=True) for order in left
    ):
        return left[0]
    ways = " or as ".join({"dmy": "day/month", "mdy": "month/day", "ymd": "year/month/day"}[o] for o in left)
    raise AmbiguousInput(
        f"The dates are ambiguous: {example} and the rest can be read as {ways}, "
        "and the file does not show which.",
        "date_order",
        {order: CHOICES["date_order"][order] for order in left},
    )


def _refuse_yearless(parts: Parts, column: Cells) -> None:
    """'20-Nov, 21-Nov, 22-Nov, 01-Dec' are days of an unknown year, not months of 2020, 2021 and 2022."""
    if "day" in parts or "month" not in parts or len(column) < 3:
        return
    same_month = np.diff(parts["month"]) == 0
    if (
        np.nanmax(parts["year"]) <= 31
        and same_month.mean() > 0.5
        and (not same_month.all() or len(column) < 8)
    ):
        raise AmbiguousInput(
            f"Dates such as {quoted(column.text(0))} have no year. Write them in full, or do without.",
            "date_column",
            {"none": "take the rows as they stand, oldest first"},
        )


def _undo_spreadsheet_swap(parts: Parts, written: np.ndarray, context: ReadContext) -> Parts:
    """A spreadsheet in another locale turns 02/01 into the wrong date and leaves 13/01 as text."""
    converted = ~np.isnan(parts["year"])
    converted[written] = False
    if not converted.any() or parts["day"][converted].max() > 12 or parts["day"][written].min() <= 12:
        return parts
    swapped = parts | {
        "day": np.where(converted, parts["month"], parts["day"]),
        "month": np.where(converted, parts["day"], parts["month"]),
    }
    if turns_in(assemble(swapped)) >= turns_in(assemble(parts)):
        return parts
    context.warn(
        f"A spreadsheet seems to have swapped the day and the month in {count(converted.sum(), 'date')}. "
        "They were swapped back, which puts the rows in sequence."
    )
    return swapped


def _utc_offsets(parts: Parts) -> np.ndarray | None:
    """A row that gives no zone has that of its neighbours."""
    if "zone_hour" not in parts:
        return None
    minutes = parts["zone_sign"] * (60 * parts["zone_hour"] + np.nan_to_num(parts.get("zone_minute", 0)))
    return pd.Series(minutes).ffill().bfill().to_numpy().astype("m8[m]")
