"""Dates spread over several columns: a year, a month and a day, or a date and a time."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from mdh_core.data import vocabulary as words
from mdh_core.data.files.dating.date_parts import Parts, assemble, clock_time
from mdh_core.data.files.dating.dates import read_times
from mdh_core.data.files.grid.calendar_words import ROMAN_QUARTERS, month_named
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body

_LARGEST = {
    "year": 2999,
    "quarter": 5,
    "month": 13,
    "week": 53,
    "day": 31,
    "yearday": 366,
    "hour": 24,
    "minute": 59,
    "second": 60,
}


@dataclass(frozen=True)
class Timeline:
    """A date for each row (NaT if it has none), and the columns it was made from, the main one first."""

    dates: np.ndarray
    columns: tuple[int, ...]


def from_parts(body: Body) -> Timeline | None:
    """A year in one column, and a quarter, month or day in others."""
    columns: dict[str, int] = {}
    for column, heading in enumerate(map(words.fold, body.headings[:50])):
        for part, pattern in words.DATE_PARTS.items():
            if pattern.fullmatch(heading):
                columns.setdefault(part, column)
    if columns.keys() <= {"year"}:
        columns = _unnamed_parts(body) or columns | _named_months(body)
    elif "year" not in columns:
        columns = _unnamed_parts(body)
    if "year" not in columns:
        return None
    parts = {part: _part_values(body.rows[:, column]) for part, column in columns.items()}
    if "period" in parts:
        largest = np.nanmax(parts["period"], initial=0)
        part = "quarter" if largest <= 4 else "month" if largest <= 13 else "week"
        parts.setdefault(part, parts.pop("period"))
        columns.setdefault(part, columns["period"])
    parts = {part: values for part, values in parts.items() if _fits(part, values)}
    if "month" not in parts:
        parts.pop("day", None)
    if "year" not in parts or not parts.keys() & {"quarter", "month", "week", "yearday"}:
        return None
    # A year is often written only on its first row.
    last_given = np.maximum.accumulate(np.where(np.isnan(parts["year"]), 0, np.arange(len(body.rows))))
    year = parts["year"] = parts["year"][last_given]
    if np.nanmin(year) < 1000 and np.mean(np.diff(year) == 0) < 0.5:  # a variable that is merely called y
        return None
    return Timeline(assemble(parts), tuple(columns[part] for part in words.DATE_PARTS if part in parts))


def _fits(part: str, values: np.ndarray) -> bool:
    known = values[~np.isnan(values)]
    enough = len(known) > (0 if part == "year" else len(values) / 2)
    in_range = enough and known.min() >= 0 and known.max() <= _LARGEST[part]
    return bool(in_range and (part == "second" or not (known % 1).any()))


def _unnamed_parts(body: Body) -> dict[str, int]:
    """With no known headings: years, then months or quarters, then perhaps days."""
    rows = body.rows
    if rows.width < 3 or len(rows) < 4:
        return {}
    year, second, third = (_part_values(rows[:, column]) for column in range(3))
    if not (_fits("year", year) and np.nanmin(year) >= 1500 and _fits("month", second)):
        return {}
    if body.headings[1] and (
        np.mean(np.abs(np.diff(second)) == 1) < 0.7 or np.mean(np.diff(year) == 0) < 0.7
    ):
        return {}
    has_days = rows.width > 3 and not body.headings[2] and _fits("day", third) and np.nanmin(third) >= 1
    return {"year": 0, "month": 1, "day": 2} if has_days else {"year": 0, "period": 1}


def _named_months(body: Body) -> dict[str, int]:
    """A leading column that names all twelve months, whatever its heading."""
    for column in np.flatnonzero(body.rows.kinds[0, :5] == Kind.TEXT):
        texts = body.rows[:500, column].distinct()[1]
        if len(texts) == 12 and all(_month_in(words.fold(text)) for text in texts):
            return {"month": int(column)}
    return {}


def _month_in(text: str) -> int | None:
    """A month's name, or the middle month of a season such as 'djf'."""
    return month_named(text) or (len(text) == 3 and "djfmamjjasondj".find(text) + 1) or None


def _part_values(column: Cells) -> np.ndarray:
    """Numbers, also from 'March', 'M03', 'Q1' and 'IV'."""
    if not (column.kinds >= Kind.DATE).any():
        return column.numbers()
    codes, texts = column.distinct()
    if len(texts) > 500:
        return column.numbers()
    values = []
    for text in map(words.fold, texts):
        digits = re.fullmatch(r"\D{0,8}(\d{1,4})\D{0,10}", text)
        values.append(int(digits[1]) if digits else ROMAN_QUARTERS.get(text) or _month_in(text))
    return np.array(values, dtype=float)[codes]


def short_months(column: Cells) -> np.ndarray | None:
    """Months written as '01/95' or '95-01', which only their even steps tell from fractions and ranges."""
    fields = _fields(column, r"(?P<first>\d\d?)[-/.'](?P<second>\d\d)") if len(column) > 12 else None
    for month, year in (fields, fields[::-1]) if fields else ():
        dates = assemble({"year": year, "month": month})
        steps = np.abs(np.diff(dates.astype("M8[M]")).astype(np.int64))
        steps = steps[steps != 0]
        if not np.isnat(dates).any() and len(steps) > 11 and np.isin(steps, (1, 3)).mean() > 0.9:
            return dates
    return None


def dotted_clock(column: Cells, heading: str) -> np.ndarray | None:
    """Times written as '21.00.00' that can be no dates, or as '21.30' under a heading that says so."""
    if fields := _fields(column, r"(?P<hour>\d\d?)\.(?P<minute>\d\d)\.(?P<second>\d\d)"):
        is_clock = ((fields[1] == 0) | (fields[1] > 31)).any()
    else:
        fields = _fields(column, r"(?P<hour>\d\d?)\.(?P<minute>\d\d)")
        is_clock = words.CLOCK.fullmatch(words.fold(heading))
    if not (fields and is_clock):
        return None
    times = clock_time(dict(zip(("hour", "minute", "second"), fields, strict=False)))
    return None if np.isnat(times).any() else times


def _fields(column: Cells, pattern: str) -> list[np.ndarray] | None:
    """The numbers in each group of the pattern, if every cell follows it."""
    if not re.fullmatch(pattern, column.text(0)):
        return None
    found = pc.extract_regex(column.pool.texts.take(column.ids), f"^{pattern}$")
    return None if found.null_count else [field.cast("float64").to_numpy() for field in found.flatten()]


def with_clock(timeline: Timeline, body: Body) -> Timeline:
    """Add the time of day, if the dates have none and another column does."""
    known = timeline.dates[~np.isnat(timeline.dates)]
    if (known != known.astype("M8[D]")).any():
        return timeline
    is_clock = (body.rows.kinds == Kind.TIME).mean(axis=0) > 0.5
    for column, heading in enumerate(map(words.fold, body.headings)):
        is_named = words.CLOCK.fullmatch(heading) or words.DATE_PARTS["hour"].fullmatch(heading)
        if column in timeline.columns or not (is_clock[column] or is_named or column - 1 in timeline.columns):
            continue
        cells = body.rows[:, column]
        times = read_times(cells) if is_clock[column] else dotted_clock(cells, heading)
        if times is None and is_named:
            times = _numeric_clock(cells.numbers())
        if times is not None:
            return Timeline(timeline.dates + times, (*timeline.columns, column))
    return timeline


def _numeric_clock(values: np.ndarray) -> np.ndarray | None:
    """A fraction of a day, an hour, hhmm, hhmmss or seconds since midnight."""
    if not (values.min() >= 0 and values.max() <= 240000):
        return None
    reading: Parts = {"hour": values // 10000, "minute": values // 100 % 100, "second": values % 100}
    if values.max() <= 24:
        reading = {"hour": np.round(values * 86_400) / 3600 if values.max() < 1 else values}
    elif values.max() <= 2400:
        reading = {"hour": values // 100, "minute": values % 100}
    times = map(clock_time, (reading, {"hour": values / 3600}))
    return next((time for time in times if not np.isnat(time).any()), None)
