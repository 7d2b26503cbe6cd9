"""Finding the dates of a table: in one column, in several, or nowhere."""

import re

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.clocks import Clock
from mdh_core.data.files.dating.dates import read_dates
from mdh_core.data.files.dating.numeric_dates import numeric_dates
from mdh_core.data.files.dating.split_dates import (
    Timeline,
    from_parts,
    short_months,
)
from mdh_core.data.files.dating.time_of_day import dotted_clock, with_clock
from mdh_core.data.files.grid.calendar_words import month_named
from mdh_core.data.files.grid.cells import Kind
from mdh_core.data.files.layout.body import Body
from mdh_core.data.options import AmbiguousInput, ReadContext
from mdh_core.data.phrases import listing, quoted
from mdh_core.errors import InputError


def find_timelines(body: Body, names: list[str], context: ReadContext) -> list[Timeline]:
    """Usually one; none if there are no dates; several if tables with their own dates stand side by side."""
    asked = context.asked.date_column
    if asked == "none":
        context.assume("No column is read as dates, so the rows are taken in the order of the file.")
        return []
    if asked is not None and asked not in names:
        raise InputError(
            f"There is no column {quoted(asked)} to take dates from. Choose from {listing(names, 12)}."
        )
    kinds = body.rows.kinds
    dates = (kinds == Kind.DATE).sum(axis=0)
    written = [int(c) for c in np.flatnonzero(dates > np.isin(kinds, (Kind.NUMBER, Kind.TEXT)).sum(axis=0))]
    written = [column for column in written if dotted_clock(body.rows[:, column], "") is None]
    if asked is None and len(panels := _side_by_side(body, written)) > 1:
        context.assume(f"Found {len(panels)} tables side by side, and matched their rows by date.")
        return _on_one_clock([_from_text(body, column, context) for column in panels], context)

    timeline = _guess(body, written, context) if asked is None else _asked(body, names.index(asked), context)
    if timeline is None:
        if asked is not None:
            raise InputError(f"The column {quoted(asked)} does not hold dates. Choose another, or 'none'.")
        _refuse_unread_dates(body)
        context.assume("Found no dates, so the rows are taken in the order of the file.", date_column="none")
        return []
    timeline = with_clock(_on_one_clock([timeline], context)[0], body)
    context.assume(date_column=names[timeline.columns[0]])
    context.assume(f"Dates come from {listing((names[column] for column in timeline.columns), 6)}.")
    return [timeline]


def _on_one_clock(timelines: list[Timeline], context: ReadContext) -> list[Timeline]:
    """Times with a zone keep the order of their instants. Midnight stands for the day, in any zone."""
    offsets = [line.utc_offsets for line in timelines if line.utc_offsets is not None]
    known = ~np.isnat(timelines[0].dates)
    if len(offsets) < len(timelines) or not known.any():
        return timelines
    instants = [line.dates - offset for line, offset in zip(timelines, offsets, strict=True)]
    context.clock = written = Clock.of(instants[0][known], offsets[0][known])
    dates = np.concatenate([line.dates for line in timelines])
    if ((dates == dates.astype("M8[D]")) | np.isnat(dates)).all():
        return timelines
    context.clock = clock = written.keeping_order(instants)
    shown = [clock.local(times) for times in instants]
    if not np.array_equal(np.concatenate(shown), dates, equal_nan=True):
        context.assume(
            "The file's clock goes back or changes zone, so the rows were ordered by the instant, "
            f"and all times are shown in {clock}."
        )
    elif offsets[0].any():
        context.assume(f"Times are those of the file's clock, {clock}.")
    return [Timeline(times, line.columns) for times, line in zip(shown, timelines, strict=True)]


def _side_by_side(body: Body, written: list[int]) -> list[int]:
    """Date columns that each lead their own values, and share a heading, follow a gap or alternate."""
    numeric = (body.rows.kinds == Kind.NUMBER).any(axis=0)
    empty = (body.rows.kinds == Kind.EMPTY).all(axis=0)
    stems = [re.sub(r"[\d ]", "", words.fold(heading)) for heading in body.headings]
    panels = written[:1]
    for column in written[1:]:
        leads_values = numeric[panels[-1] : column].any() and numeric[column + 1 : column + 3].any()
        same_heading = any(body.headings) and stems[column] == stems[written[0]]
        if leads_values and (same_heading or empty[column - 1] or len(stems) == 2 * len(written)):
            panels.append(column)
    return panels


def _from_text(body: Body, column: int, context: ReadContext) -> Timeline:
    dates, utc_offsets = read_dates(body.rows[:, column], context)
    return Timeline(dates, (column,), utc_offsets)


def _from_numbers(body: Body, column: int, heading: str, context: ReadContext) -> Timeline | None:
    cells = body.rows[:, column]
    if (dates := short_months(cells)) is not None:
        spelling = "months with two-digit years"
    elif reading := numeric_dates(cells.numbers(), heading, context.asked.date_order):
        spelling, dates = reading
    else:
        return None
    context.assume(f"Read numbers such as {cells.text(int(np.argmin(np.isnat(dates))))} as {spelling}.")
    return Timeline(dates, (column,), np.zeros(len(dates), "m8[m]") if "UTC" in spelling else None)


def _asked(body: Body, column: int, context: ReadContext) -> Timeline | None:
    kinds = body.rows.kinds[:, column]
    if (kinds == Kind.DATE).sum() > (kinds == Kind.NUMBER).sum():
        return _from_text(body, column, context)
    parts = from_parts(body, context)
    return parts if parts and parts.columns[0] == column else _from_numbers(body, column, "date", context)


def _guess(body: Body, written: list[int], context: ReadContext) -> Timeline | None:
    """Written dates under a plain heading come first; a 'last updated' column comes last."""
    headings = [words.fold(heading) for heading in body.headings]
    named = [column for column, heading in enumerate(headings) if words.DATE_ALONE.fullmatch(heading)]
    has_clock = (body.rows.kinds[0] == Kind.TIME).any() or any(map(words.CLOCK.fullmatch, headings))
    variety = {column: len(body.rows[:, column].distinct()[1]) for column in written}
    written = [column for column in written if variety[column] > 1 or has_clock or column in named]
    plain = [column for column in written if column in named and variety[column] > 1]
    most = max((variety[column] for column in plain or written), default=0)
    best = next((column for column in plain or written if variety[column] >= 0.9 * most), None)
    is_coarse = all(words.DATE_PARTS["year"].fullmatch(headings[column]) for column in plain)  # as 2014-15 is
    if is_coarse and (timeline := from_parts(body, context)):
        return timeline
    if not plain and most <= len(body.rows) / 2:
        candidates = _numeric_candidates(body, headings, named)
        candidates += [c for c in named or [0] if body.rows.kinds[0, c] == Kind.TEXT]
        for column in candidates if best is None else [c for c in candidates if c in named]:
            if timeline := _from_numbers(body, column, body.headings[column], context):
                return timeline
    return None if best is None else _from_text(body, best, context)


def _numeric_candidates(body: Body, headings: list[str], named: list[int]) -> list[int]:
    """Columns of numbers that may be dates: by their headings, or because they lead or end the table."""
    is_number = body.rows.kinds == Kind.NUMBER
    numeric = np.flatnonzero(is_number.mean(axis=0) > 0.5).tolist()
    if not numeric or is_number.any(axis=0).sum() < 2:
        return []
    counts_rows = (np.diff(body.rows[:100, numeric[0]].numbers()) == 1).all()
    leading = numeric[: 2 if counts_rows or not any(headings) else 1]
    leading += [] if headings[numeric[-1]] else numeric[-1:]
    first = body.rows[0].numbers()
    is_stamp = (first > 1e11) | ((first > 19e6) & (first < 21e6))  # too telling to need a heading
    candidates = [c for c in numeric if c in named + leading or is_stamp[c] or words.DATE.search(headings[c])]
    is_year = words.DATE_PARTS["year"].fullmatch
    return sorted(candidates, key=lambda c: (bool(is_year(headings[c])) and c not in leading, c not in named))


def _refuse_unread_dates(body: Body) -> None:
    """Rows may be newest first, so dates that cannot be read must not pass in silence."""
    for column, heading in enumerate(body.headings):
        cells = body.rows[:, column]
        if column and not words.DATE_ALONE.fullmatch(words.fold(heading)):
            continue
        is_text = np.isin(cells.kinds, (Kind.TEXT, Kind.DATE))
        example = cells.text(int(np.argmax(cells.kinds == Kind.TEXT)))
        if is_text.mean() > 0.5 and _resembles_a_date(example):
            raise AmbiguousInput(
                f"Dates such as {quoted(example)} cannot be read. Write them like 2020-01-31, or do without.",
                "date_column",
                {"none": "take the rows as they stand, oldest first"},
            )


def _resembles_a_date(text: str) -> bool:
    numbers = re.findall(r"\d+", text)
    has_year = any(re.fullmatch(r"(1[5-9]|20)\d\d([01]\d[0-3]\d)?", number) for number in numbers)
    has_month = any(map(month_named, words.fold(re.sub(r"\d", " ", text)).split()))
    return has_year or bool(numbers and has_month) or bool(re.fullmatch(r"\d+([-/.]\d+)+\.?( .*)?", text))
