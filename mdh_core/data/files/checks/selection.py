"""From the rows of a table to a `Table`: a reading whose series makes no sense gives way to the next."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.default_column import Rank, rank
from mdh_core.data.files import limits
from mdh_core.data.files.checks.candidate import Candidate
from mdh_core.data.files.checks.excerpt import excerpt_of
from mdh_core.data.files.columns.patterns import returns_in_turn, series_in_turn
from mdh_core.data.files.columns.placeholders import zero_weekends
from mdh_core.data.files.columns.series import names_of
from mdh_core.data.files.dating.date_parts import turns_in
from mdh_core.data.files.dating.numeric_dates import is_calendar, spaced_like_a_calendar
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body
from mdh_core.data.options import AmbiguousInput, ReadContext
from mdh_core.data.phrases import listing, quoted
from mdh_core.data.table import Table
from mdh_core.errors import InputError

_COLUMNS_TRIED = 50
_MOST_PASSED_OVER = 8
_ROWS_A_YEAR = {4, 12, 24, 26, 36, 52, 53, *range(240, 367)}
_ROWS_A_MONTH = {4, 5, *range(18, 32)}
_AS_THEY_STAND = {"none": "take the rows as they stand, oldest first"}
_SIGNS_OF_TURNS = {"repeats its level every": series_in_turn, "moves in groups of": returns_in_turn}


def to_table(grid: Cells, body: Body, context: ReadContext) -> Table:
    """Keywords that the user has set are never overruled."""
    limits.check_size(len(body.rows), 0)
    context.headings = tuple(names_of(body))
    candidate = Candidate.of(body, context.copy())
    passed_over: list[str] = []
    try:
        if context.asked.date_column is None:
            candidate, passed_over = _with_sound_dates(candidate, body, context)
        candidate = _with_a_series(candidate, passed_over, body, context)
        _warn(candidate)
    finally:
        context.adopt(candidate.context)
    columns = candidate.columns
    limits.check_size(*columns.frame.shape)
    sheet = (context.used.sheet,) if isinstance(context.used.sheet, str) else ()
    captions = {name: texts for name in columns.frame if (texts := (*columns.captions.get(name, ()), *sheet))}
    notes, warnings = tuple(context.notes), tuple(context.warnings)
    dating = [column for timeline in candidate.timelines for column in timeline.columns]
    return Table(
        columns.frame,
        columns.default,
        notes,
        warnings,
        context.used,
        captions=captions,
        markets={name: market for name, market in columns.markets.items() if name in columns.frame},
        clock=context.clock,
        excerpts=(excerpt_of(grid, body, columns, dating),),
    )


def _with_sound_dates(first: Candidate, body: Body, context: ReadContext) -> tuple[Candidate, list[str]]:
    """The first reading, or one with other dates or none; and the columns wrongly taken for dates."""
    if first.timelines and not (first.has_coarse_dates or first.shuffles):
        return first, []
    heading = first.context.used.date_column or ""
    if first.shuffles and _sorting_is_right(first, heading, body):
        return first, []
    for name in _calendars(first, body):
        with suppress(InputError):
            other = Candidate.of(body, context.copy(date_column=name))
            if not (other.shuffles or other.has_coarse_dates) and not (other.asks and first.timelines):
                return other, [heading]
    if first.shuffles:
        if _holds_written_dates(first, body) or words.DATE_ALONE.fullmatch(words.fold(heading)):
            raise AmbiguousInput(
                f"The rows are in no order of {quoted(heading)}, which may not be their date.",
                "date_column",
                {heading: f"sort the rows by {quoted(heading)}"} | _AS_THEY_STAND,
            )
        return _undated(body, context, f"{quoted(heading)} is in no order, so it holds no dates."), [heading]
    if first.has_coarse_dates and (undated := _by_rows(first, body, context)):
        return undated, [context.headings[column] for column in first.timelines[0].columns]
    return first, []


def _sorting_is_right(candidate: Candidate, heading: str, body: Body) -> bool:
    if candidate.sorting_spoils:
        return False
    name = words.fold(heading)
    is_plain = words.DATE_ALONE.fullmatch(name) and (name != "time" or _holds_written_dates(candidate, body))
    says_so = is_plain or re.search(r"stamp|unix|epoch|datetime|^ts$", name)
    return bool(says_so or candidate.sorting_mends or spaced_like_a_calendar(candidate.dates))


def _holds_written_dates(candidate: Candidate, body: Body) -> bool:
    return bool((body.rows.kinds[:, candidate.timelines[0].columns[0]] == Kind.DATE).any())


def _calendars(candidate: Candidate, body: Body) -> Iterator[str]:
    """The other columns that hold dates, whatever their headings say."""
    taken = candidate.timelines[0].columns if candidate.timelines else ()
    for column, name in enumerate(candidate.context.headings[:_COLUMNS_TRIED]):
        cells = body.rows[:5000, column]
        if column in taken:
            continue
        if np.mean(cells.kinds == Kind.DATE) > 0.9:
            if taken and candidate.asks:
                yield name
        elif is_calendar(cells.numbers()):
            yield name


def _by_rows(first: Candidate, body: Body, context: ReadContext) -> Candidate | None:
    """With no dates, if those are years or months and the rows within each may be weeks, days or the like."""
    key = words.fold(first.context.used.series_column)
    is_parted_by_date = any(part.search(key) for part in words.DATE_PARTS.values())
    if context.asked.series_column not in (None, "none") or not (first.asks or is_parted_by_date):
        return None
    dates = first.dates
    sizes = np.diff(np.flatnonzero(np.r_[True, dates[1:] != dates[:-1], True]))
    usual = int(np.median(sizes[1:-1] if len(sizes) > 2 else sizes))
    if (dates.astype("M8[Y]") == dates).all() and usual >= 4:
        period = "year"
    elif (dates.astype("M8[M]") == dates).all() and usual in _ROWS_A_MONTH and np.ptp(sizes):
        period = "month"
    else:
        return None
    other = _undated(body, context, f"The dates give only the {period}, and each {period} has several rows.")
    if (
        other.asks
        or series_in_turn(other.values) > 1
        or (turns_in(dates) and not other.context.used.series_column)
    ):
        return None
    if not np.ptp(sizes) and len(sizes) > 2 and usual not in _ROWS_A_YEAR:
        other.context.warn(
            f"Every year has {usual} rows, which were read as one series. If they are {usual} series, "
            "add a column that names them."
        )
    return other


def _undated(body: Body, context: ReadContext, cause: str) -> Candidate:
    trial = context.copy(date_column="none")
    trial.assume(cause, date_column="none")
    return Candidate.of(body, trial)


def _with_a_series(
    candidate: Candidate, passed_over: list[str], body: Body, context: ReadContext
) -> Candidate:
    """Pass over default columns that count or date the rows, as long as there is another."""
    first = candidate
    skipped: list[str] = []
    for _ in range(_MOST_PASSED_OVER):
        heading = str(candidate.columns.as_written.name)
        keeps_time = candidate.is_a_calendar or (candidate.counts_or_dates and rank(heading) > Rank.RAW_PRICE)
        if heading in skipped:
            break
        if not (keeps_time or candidate.may_be_times) and heading not in passed_over:
            if skipped and first.may_be_times and not first.counts_or_dates:
                first.context.warn(_taken_for_times(first))
            elif skipped:
                first.context.assume(f"Passed over {listing(skipped)}, which counts or dates the rows.")
            return Candidate(first.context, candidate.timelines, candidate.outcome)
        skipped.append(heading)
        trial = context.copy(date_column=first.context.asked.date_column)
        candidate = Candidate.of(body, trial, {*skipped, *passed_over})
    return first


def _taken_for_times(candidate: Candidate) -> str:
    falls = candidate.values[-1] < candidate.values[0]
    return (
        f"Passed over {quoted(candidate.columns.default)}, which never {'rises' if falls else 'falls'} and "
        "may be the times of the rows. If it is the series to test, choose it."
        + (" If it holds times, the rows are newest first: sort them oldest first." if falls else "")
    )


def _warn(candidate: Candidate) -> None:
    """What no other reading mends is said aloud."""
    context, series = candidate.context, candidate.columns.frame[candidate.columns.default]
    name = quoted(series.name)
    if candidate.counts_or_dates:
        context.warn(
            f"{name} advances like a calendar or a counter, so a test of it means nothing. "
            "Choose another column, or check how the file is read."
        )
    elif not (candidate.timelines and series.index.is_unique):
        for pattern, turns_of in _SIGNS_OF_TURNS.items():
            if (turns := turns_of(candidate.values)) > 1:
                context.warn(
                    f"{name} {pattern} {turns} rows. Unless that is a season, the rows hold {turns} "
                    "series in turn: give each its own column, or part them by a column that names them."
                )
                break
    if context.asked.missing is None and zero_weekends(series.dropna()).any():
        context.warn(
            f"{name} is 0 every weekend, which alone makes it predictable. If those days were closed, "
            "set the numbers that mean missing to 0."
        )
