"""A block of like columns that is really one series: a month, a day or an hour to a column."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.files.dating.date_parts import NO_DATE, fiscal_shift
from mdh_core.data.files.grid.calendar_words import month_named, quarter_named, weekday_named
from mdh_core.data.options import ReadContext

# The period of a row, and how many columns divide it into each unit.
_UNITS = {
    "year": {4: "quarter", 12: "month", 52: "week", 53: "week", 365: "day", 366: "day"},
    "month": {30: "day", 31: "day"},
    "day": {24: "hour", 48: "half hour", 96: "quarter hour"},
}
_MINUTES = {"week": 7 * 1440, "day": 1440, "hour": 60, "half hour": 30, "quarter hour": 15}
_NUMBERED = re.compile(r"(\D*?) ?(\d{1,3}) ?(?:st|nd|rd|th|h|uhr|[月日時时월일시])?")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::00)?(?:\s*[-–].*)?")
_FEWEST_CLOCKS = 6  # fewer are fixings, each a series of its own


@dataclass(frozen=True, eq=False)
class Run:
    """The columns `names` follow each other within a row. `dates` has one for each cell, or NaT."""

    names: list[str]
    dates: np.ndarray
    unit: str


def find_run(frame: pd.DataFrame, keys: Iterable[pd.Categorical], context: ReadContext) -> Run | None:
    """`keys` label the rows, if several series are stacked."""
    if context.asked.layout == "columns" or frame.shape[1] < 4 or frame.empty:
        return None
    if not isinstance(frame.index, pd.DatetimeIndex) or not (period := _period_of(frame.index.unique())):
        return None
    one_series = np.all([np.ones(len(frame), bool), *(key.codes == key.codes[0] for key in keys)], axis=0)
    run = _named(frame, period, context) or next(_numbered(frame, period, one_series, context), None)
    if run:
        context.assume(
            f"Each row holds one {period}, with a column for each {run.unit}, so the {len(run.names)} "
            "columns were joined into one series."
        )
    return run


def _period_of(dates: pd.DatetimeIndex) -> str | None:
    """What one row stands for."""
    if len(dates) < 3:
        return "year" if dates.is_year_start.all() else None
    for period, frequency in (("year", "Y"), ("month", "M"), ("week", "W"), ("day", "D")):
        if dates.to_period(frequency).is_unique:
            return period
    return None


def _named(frame: pd.DataFrame, period: str, context: ReadContext) -> Run | None:
    """Headings that can only be parts of the period: names of months or weekdays, and times of day."""

    def places(read: Callable[[str], int | None]) -> dict[str, int]:
        return {name: place for name in frame.columns if (place := read(words.fold(name))) is not None}

    days = frame.index.normalize().to_numpy()[:, None]
    if period == "year":
        for read, size, unit in ((month_named, 12, "month"), (quarter_named, 4, "quarter")):
            found = {place: name for name, place in places(read).items()}
            if len(found) >= 0.8 * size:
                months = 1 + (np.array(list(found)) - 1) * (12 // size)
                return Run(list(found.values()), _months(frame.index, months, context), unit)
    if period == "week" and 5 <= len(named := places(weekday_named)) == len(set(named.values())):
        weekdays = np.array(list(named.values()))
        since_first = (weekdays - weekdays[0]) % 7 - (
            frame.index.day_of_week.to_numpy()[:, None] - weekdays[0]
        ) % 7
        return Run(list(named), days + since_first.astype("m8[D]"), "weekday")
    clocks = {name: 60 * int(m[1]) + int(m[2]) for name in frame.columns if (m := _CLOCK.fullmatch(name))}
    if period == "day" and len(clocks) >= _FEWEST_CLOCKS:
        minutes = np.array(list(clocks.values()))
        minutes += 1440 * np.r_[0, np.cumsum(np.diff(minutes) < 0)]  # a day may run on past midnight
        if np.ptp(minutes) < 1440:
            return Run(list(clocks), days + minutes.astype("m8[m]"), "time of day")
    return None


def _numbered(
    frame: pd.DataFrame, period: str, one_series: np.ndarray, context: ReadContext
) -> Iterator[Run]:
    """Headings such as 1 to 31 may as well number assets or maturities, so the values have a say."""
    by_stem: dict[str, dict[str, int]] = defaultdict(dict)
    for name in frame.columns:
        if match := _NUMBERED.fullmatch(words.fold(name)):
            by_stem[match[1]][name] = int(match[2])
    for stem, numbered in by_stem.items():
        if period == "day" and len(numbered) == 25:  # for the one long day of the year
            numbered.popitem()
        names, numbers = list(numbered), np.array(list(numbered.values()))
        unit, places = _UNITS.get(period, {}).get(len(names)), numbers - numbers.min()
        if (
            unit is None
            or sorted(places) != list(range(len(names)))
            or (numbers.min() > 1 and stem != "column")
        ):
            continue
        trial = context.copy()
        dates = _dates(frame.index, places, period, unit, trial)
        is_bare = stem in ("", "x") and unit != "quarter"
        pattern = words.DATE_PARTS[unit.split()[-1]]
        is_timed = bool(pattern.fullmatch(stem)) or stem in (unit[0], "he", "hour ending", "period")
        sample = frame.loc[one_series, names].iloc[:, np.argsort(places)].sort_index().to_numpy()
        if stem == "column" and unit == "month":
            trial.warn("The twelve columns have no headings, and were taken for January to December.")
        elif not (
            _skips_short_months(frame[names].to_numpy(), dates, period)
            or (unit != "quarter" and _runs_on(sample, is_named=is_bare or is_timed))
        ):
            continue
        context.adopt(trial)
        yield Run(names, dates, unit)


def _dates(index: pd.Index, places: np.ndarray, period: str, unit: str, context: ReadContext) -> np.ndarray:
    if unit not in _MINUTES:
        return _months(index, 1 + places * (12 // len(places)), context)
    kind = f"M8[{period[0].upper()}]"
    starts = index.to_numpy().astype(kind)[:, None]
    dates = starts.astype("M8[us]") + (places * _MINUTES[unit]).astype("m8[m]")
    return np.where(dates.astype(kind) == starts, dates, NO_DATE)


def _months(years: pd.Index, months: np.ndarray, context: ReadContext) -> np.ndarray:
    """Months that follow each other past December, from the left or from the right, are in the next year."""
    for run in (months, months[::-1]):
        steps = np.diff(run)
        if (steps < 0).sum() == 1 and (steps % 12).sum() < 12:
            names_start = context.has_fiscal_years or bool((years.month == run[0]).all())
            months = months + 12 * fiscal_shift(months, int(run[0]), names_start, context)
            break
    januaries = years.to_numpy().astype("M8[Y]").astype("M8[M]")
    return (januaries[:, None] + (months - 1).astype("m8[M]")).astype("M8[us]")


def _skips_short_months(values: np.ndarray, dates: np.ndarray, period: str) -> bool:
    """Whether days such as 30 February, unlike the days beside them, are blank or hold one code."""
    impossible = np.isnat(dates)
    if period != "month" or impossible.sum() < 3:
        return False
    fillers = np.unique(values[impossible])
    real = values[:, -3:][~impossible[:, -3:]]
    return len(fillers) == 1 and np.mean(np.isnan(real) | (real == fillers[0])) < 0.8


def _runs_on(values: np.ndarray, *, is_named: bool) -> bool:
    """Whether the end of each row leads into the next one, as it does not along a yield curve."""
    pairs = (values[:, 1:], values[:, :-1]), (values[1:, 0], values[:-1, -1]), (values[1:], values[:-1])
    along, across_rows, down = (pd.Series(np.abs(a - b).ravel()).mean() for a, b in pairs)
    if is_named:
        return not (across_rows > 4 * along or along > 8 * down)
    return bool(across_rows < 2 * along and along < 0.5 * down)
