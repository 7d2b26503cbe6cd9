"""The time of day, where it stands apart from the date: in one column, or in one for each part."""

import re

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.content import wanders
from mdh_core.data.files.dating.date_parts import Parts, clock_time, turns_in
from mdh_core.data.files.dating.dates import read_times
from mdh_core.data.files.dating.split_dates import Timeline, fields_of, fits
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body

_UNITS = {"minute": 60_000_000, "second": 1_000_000, "millisecond": 1000}  # in microseconds
_SHORT_NAMES = {
    "minute": re.compile("|m|mm|mn|mins?"),
    "second": re.compile("|s|se[kg]|сек"),
    "millisecond": re.compile("milli"),
}


def with_clock(timeline: Timeline, body: Body) -> Timeline:
    """Add the time of day, if the dates have none and another column does."""
    known = timeline.dates[~np.isnat(timeline.dates)]
    if (known != known.astype("M8[D]")).any():
        return timeline
    has_days = (known != known.astype("M8[M]")).any() or len(np.unique(known)) == 1  # unlike years or months
    is_clock = (body.rows.kinds == Kind.TIME).mean(axis=0) > 0.5
    for column, heading in enumerate(map(words.fold, body.headings)):
        is_named = words.CLOCK.fullmatch(heading) or words.DATE_PARTS["hour"].fullmatch(heading)
        if column in timeline.columns or not (is_clock[column] or is_named or column - 1 in timeline.columns):
            continue
        cells = body.rows[:, column]
        times = read_times(cells) if is_clock[column] else dotted_clock(cells, heading)
        if times is None and is_named and has_days:
            times = _numeric_clock(cells.numbers())
        if times is not None:
            return _with_finer_parts(Timeline(timeline.dates + times, (*timeline.columns, column)), body)
    return _with_unnamed_hour(timeline, body)


def _with_finer_parts(timeline: Timeline, body: Body) -> Timeline:
    """Add the minutes, seconds and milliseconds that have columns of their own."""
    headings = [words.fold(heading) for heading in body.headings]
    for part, unit in _UNITS.items():
        stamps = timeline.dates[~np.isnat(timeline.dates)]
        if (stamps.astype(np.int64) % (unit * (1000 if part == "millisecond" else 60))).any():
            continue  # the clock shows this part already
        column = next((c for c, name in enumerate(headings) if words.DATE_PARTS[part].fullmatch(name)), None)
        if column is None:
            # 'min' may be a minimum and 'm' a month, so these count only straight after the clock.
            column = timeline.columns[-1] + 1
            if column == len(headings) or not _SHORT_NAMES[part].fullmatch(headings[column]):
                break
        values = body.rows[:, column].numbers()
        if column in timeline.columns or np.isnan(values).any() or not fits(part, values):
            break
        is_needed = _repeats(stamps) or (np.ptp(values) > 50 and not wanders(values))
        if not headings[column] and not (is_needed and column + 1 < len(headings)):
            break
        finer = timeline.dates + np.round(values * unit).astype("m8[us]")
        if not headings[column] and turns_in(finer) > turns_in(timeline.dates):
            break
        timeline = Timeline(finer, (*timeline.columns, column))
    return timeline


def _with_unnamed_hour(timeline: Timeline, body: Body) -> Timeline:
    """Hours with no known heading follow a date that repeats. Codes of stacked series count from 1."""
    column = max(timeline.columns) + 1
    if column + 1 >= body.rows.width or not _repeats(timeline.dates):
        return timeline
    hours = body.rows[:, column].numbers()
    if words.fold(body.headings[column]) not in ("", "h") or np.isnan(hours).any() or not fits("hour", hours):
        return timeline
    if hours.min() == hours.max() or (hours.max() < 18 and hours.min() < 6) or hours.max() < 10:
        return timeline
    timed = Timeline(timeline.dates + clock_time({"hour": hours}), (*timeline.columns, column))
    return timeline if turns_in(timed.dates) > turns_in(timeline.dates) else _with_finer_parts(timed, body)


def _repeats(dates: np.ndarray) -> bool:
    return len(np.unique(dates)) < 0.9 * len(dates)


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


def dotted_clock(column: Cells, heading: str) -> np.ndarray | None:
    """Times written as '21.00.00' that can be no dates, or as '21.30' under a heading that says so."""
    if fields := fields_of(column, r"(?P<hour>\d\d?)\.(?P<minute>\d\d)\.(?P<second>\d\d)"):
        is_clock = ((fields[1] == 0) | (fields[1] > 31)).any()
    else:
        fields = fields_of(column, r"(?P<hour>\d\d?)\.(?P<minute>\d\d)")
        is_clock = words.CLOCK.fullmatch(words.fold(heading))
    if not (fields and is_clock):
        return None
    times = clock_time(dict(zip(("hour", "minute", "second"), fields, strict=False)))
    return None if np.isnat(times).any() else times
