"""Dates spread over several columns: a year, and a quarter, a month, a week or a day."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from mdh_core.data import vocabulary as words
from mdh_core.data.files.dating.date_parts import Parts, assemble, fiscal_shift
from mdh_core.data.files.grid.calendar_words import month_named, quarter_named
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body
from mdh_core.data.options import ReadContext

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
    "millisecond": 999,
}
_YEAR_SPAN = re.compile(r"(?:fy ?)?(\d{4}) (?:\d\d){1,2}")  # 2014-15
CLOCK_PARTS = ("hour", "minute", "second", "millisecond")


@dataclass(frozen=True)
class Timeline:
    """A date for each row (NaT if it has none), and the columns it was made from, the main one first."""

    dates: np.ndarray
    columns: tuple[int, ...]
    utc_offsets: np.ndarray | None = None


def from_parts(body: Body, context: ReadContext) -> Timeline | None:
    """A year in one column, and a quarter, month or day in others."""
    columns: dict[str, int] = {}
    for column, heading in enumerate(map(words.fold, body.headings[:50])):
        for part, pattern in words.DATE_PARTS.items():
            if pattern.fullmatch(heading):
                columns.setdefault(part, column)
    if columns.keys() <= {"year", *CLOCK_PARTS}:
        columns = _unnamed_parts(body) or columns | (_named_months(body) or _unnamed_days(body, columns))
    elif "year" not in columns:
        columns = _unnamed_parts(body)
    if "year" not in columns:
        return None
    if "day" in columns and not columns.keys() & {"month", "period", "quarter", "week"}:
        columns.setdefault("yearday", columns.pop("day"))
    parts = {part: _part_values(body.rows[:, c]) for part, c in columns.items() if part not in CLOCK_PARTS}
    if "period" in parts:
        largest = np.nanmax(parts["period"], initial=0)
        part = "quarter" if largest <= 4 else "month" if largest <= 13 else "week"
        parts.setdefault(part, parts.pop("period"))
        columns.setdefault(part, columns["period"])
    parts = {part: values for part, values in parts.items() if fits(part, values)}
    if "month" not in parts:
        parts.pop("day", None)
    if "year" not in parts or not parts.keys() & {"quarter", "month", "week", "yearday"}:
        return None
    if "yearday" in parts and np.nanmax(parts["yearday"]) <= 31 and (np.diff(parts["yearday"]) < 0).any():
        return None  # days of months that are not given
    # A year is often written only on its first row.
    last_given = np.maximum.accumulate(np.where(np.isnan(parts["year"]), 0, np.arange(len(body.rows))))
    year = parts["year"] = parts["year"][last_given]
    if np.nanmin(year) < 1000 and np.mean(np.diff(year) == 0) < 0.5:  # a variable that is merely called y
        return None
    _leave_fiscal_years(
        parts, bool(_YEAR_SPAN.fullmatch(words.fold(body.rows.text(0, columns["year"])))), context
    )
    return Timeline(assemble(parts), tuple(columns[part] for part in words.DATE_PARTS if part in parts))


def _leave_fiscal_years(parts: Parts, is_span: bool, context: ReadContext) -> None:
    """A year that changes between two months other than December and January is no calendar year."""
    if "month" not in parts and "quarter" not in parts:
        return
    month, step = (parts["month"], 1) if "month" in parts else (3 * parts["quarter"] - 2, 3)
    years, months = np.diff(parts["year"]), np.diff(month) % 12
    for way in (1, -1):
        follows = months == (way * step) % 12
        firsts = (month[1:] if way == 1 else month[:-1])[follows & (years == way)]
        wraps = follows & (years == 0) & (way * np.diff(month) < 0)
        if wraps.any() and len(set(firsts)) == 1 and firsts[0] > 1:
            parts["year"] = parts["year"] + fiscal_shift(month, int(firsts[0]), is_span, context)
            return


def fits(part: str, values: np.ndarray) -> bool:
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
    if not (fits("year", year) and np.nanmin(year) >= 1500 and fits("month", second)):
        return {}
    if body.headings[1] and (
        np.mean(np.abs(np.diff(second)) == 1) < 0.7 or np.mean(np.diff(year) == 0) < 0.7
    ):
        return {}
    has_days = rows.width > 3 and not body.headings[2] and fits("day", third) and np.nanmin(third) >= 1
    return {"year": 0, "month": 1, "day": 2} if has_days else {"year": 0, "period": 1}


def _unnamed_days(body: Body, columns: dict[str, int]) -> dict[str, int]:
    """After the year, a column that runs through the days of each year, whatever its heading."""
    first = columns.get("year", 0)
    if body.rows.width < first + 3 or len(body.rows) < 8:
        return {}
    year, day = (_part_values(body.rows[:, column]) for column in (first, first + 1))
    if not (fits("year", year) and np.nanmin(year) >= 1500 and fits("yearday", day) and np.nanmin(day) >= 1):
        return {}
    heading = words.fold(body.headings[first + 1])
    if words.IDENTIFIER.search(heading) or words.SERIES_KEY.search(heading) or np.nanmax(day) <= 53:
        return {}
    steps = np.diff(day)[np.diff(year) == 0]
    steps = steps[steps != 0]
    fills_years = np.nanmin(year) == np.nanmax(year) or np.nanmax(day) > 330
    is_even = len(steps) > 5 and np.mean(steps == np.median(steps)) >= 0.6
    is_ordered = len(steps) > 5 and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.98
    return (
        {"year": first, "yearday": first + 1}
        if fills_years and is_ordered and (is_even or len(steps) > 20)
        else {}
    )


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
        digits = re.fullmatch(r"\D{0,8}(\d{1,4})\D{0,10}", text) or _YEAR_SPAN.fullmatch(text)
        values.append(int(digits[1]) if digits else quarter_named(text) or _month_in(text))
    return np.array(values, dtype=float)[codes]


def short_months(column: Cells) -> np.ndarray | None:
    """Months written as '01/95' or '95-01', which only their even steps tell from fractions and ranges."""
    fields = fields_of(column, r"(?P<first>\d\d?)[-/.'](?P<second>\d\d)") if len(column) > 12 else None
    for month, year in (fields, fields[::-1]) if fields else ():
        dates = assemble({"year": year, "month": month})
        steps = np.abs(np.diff(dates.astype("M8[M]")).astype(np.int64))
        steps = steps[steps != 0]
        if not np.isnat(dates).any() and len(steps) > 11 and np.isin(steps, (1, 3)).mean() > 0.9:
            return dates
    return None


def fields_of(column: Cells, pattern: str) -> list[np.ndarray] | None:
    """The numbers in each group of the pattern, if every cell follows it."""
    if not re.fullmatch(pattern, column.text(0)):
        return None
    found = pc.extract_regex(column.pool.texts.take(column.ids), f"^{pattern}$")
    return None if found.null_count else [field.cast("float64").to_numpy() for field in found.flatten()]
