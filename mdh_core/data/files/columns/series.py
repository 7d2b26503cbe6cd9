"""From the rows of a table to dated columns of numbers."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.default_column import Rank, default_column, rank
from mdh_core.data.files.columns import stacking
from mdh_core.data.files.columns.keys import possible_codes, series_keys
from mdh_core.data.files.columns.numbers import has_percent_signs, read_numbers
from mdh_core.data.files.columns.placeholders import blank_placeholders
from mdh_core.data.files.columns.roles import assign_roles
from mdh_core.data.files.dating.split_dates import Timeline
from mdh_core.data.files.grid.calendar_words import month_named
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body, report_undated
from mdh_core.data.files.layout.survey import no_numbers
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import listing

_LABELS_READ = 40


@dataclass(frozen=True, eq=False)
class Columns:
    """What a `Table` is made of. `as_written` is the default series as the file names and orders it."""

    frame: pd.DataFrame
    default: str
    captions: dict[str, tuple[str, ...]]
    as_written: pd.Series


def names_of(body: Body) -> list[str]:
    return _unique([heading or f"Column {i + 1}" for i, heading in enumerate(body.headings)])


def to_columns(
    body: Body, timelines: list[Timeline], passed_over: Collection[str], context: ReadContext
) -> Columns:
    """The headings in `passed_over` give the default column only if there are no others."""

    def choose(frame: pd.DataFrame) -> str:
        others = frame.drop(columns=list(passed_over), errors="ignore")
        return default_column(others if others.notna().any(axis=None) else frame)

    names = names_of(body)
    numeric, labels = assign_roles(body, names, timelines, context)
    value_names = [names[column] for column in numeric]
    written = pd.DataFrame(read_numbers(body.rows[:, numeric], value_names, context), columns=value_names)
    field = lead = ""
    if len(timelines) > 1:
        owners = np.searchsorted([timeline.columns[0] for timeline in timelines[1:]], numeric)
        panels = [
            _dated(written.loc[:, owners == i], line, body, context)[0] for i, line in enumerate(timelines)
        ]
        frame = stacking.side_by_side([stacking.one_row_a_date(panel, context) for panel in panels])
        captions = _captions(body, numeric, [], np.arange(len(written)))
    else:
        rows = np.arange(len(written))
        if timelines:
            written, rows = _dated(written, timelines[0], body, context)
        if keys := _keys(written, body, rows, labels, context):
            written = written.drop(columns=list(keys), errors="ignore")
            frame, rows_of, field, lead = stacking.unstack(written, keys, choose, context)
            written, captions = written.iloc[rows_of[lead]], {}
            for series, own in rows_of.items():
                captions |= {
                    f"{n} {series}": c for n, c in _captions(body, numeric, labels, rows[own]).items()
                }
        else:
            frame, captions = _one_table(written, body, context), _captions(body, numeric, labels, rows)

    frame = blank_placeholders(_without_empty(frame, context), context)
    frame = frame.rename_axis("Date" if timelines else None)
    default = f"{field} {lead}" if f"{field} {lead}" in frame else choose(frame)
    shared = captions.get(value_names[0], ())  # for a table of years by months
    captions = {name: texts for name in frame if (texts := captions.get(name, shared))}
    field = field or default
    return Columns(frame, default, captions, written[field] if field in written else frame[default])


def _keys(
    frame: pd.DataFrame, body: Body, rows: np.ndarray, labels: list[int], context: ReadContext
) -> dict[str, pd.Categorical]:
    """The columns that tell stacked series apart, by name."""
    names, coded = names_of(body), possible_codes(frame)
    if not (labels or coded or context.asked.series_column) or frame.empty:
        return {}
    texts = {names[column]: _categories(body.rows[rows, column]) for column in labels}
    codes = {name: _categories(body.rows[rows, names.index(name)]) for name in coded}
    main = frame[default_column(frame.drop(columns=coded))]
    return {key: (texts | codes)[key] for key in series_keys(main, texts, codes, context)}


def _one_table(frame: pd.DataFrame, body: Body, context: ReadContext) -> pd.DataFrame:
    if isinstance(frame.index, pd.DatetimeIndex):
        return _unfold_years(stacking.one_row_a_date(frame, context), context)
    if _counts_down(body):
        context.assume("The column of times counts down, so the rows were reversed.")
        return frame.iloc[::-1].reset_index(drop=True)
    return frame


def _without_empty(frame: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    empty = frame.isna().all()
    if empty.all():
        raise no_numbers()
    if empty.any():
        context.assume(f"Left out {listing(frame.columns[empty], 3)}, with no values.")
    frame = frame.loc[:, ~empty.to_numpy()]
    return frame.set_axis(_unique(list(frame.columns)), axis=1)


def _captions(
    body: Body, numeric: list[int], labels: list[int], rows: np.ndarray
) -> dict[str, tuple[str, ...]]:
    """For each column of one series: its percent signs, the labels on all its rows, and the titles."""
    if not len(rows):
        return {}
    names, ends = names_of(body), body.rows[rows[[0, len(rows) // 2, -1]]]
    worded = [column for column in labels[:_LABELS_READ] if ends.kinds[0, column] == Kind.TEXT]
    constant = [texts[0] for column in worded if len(set(texts := ends[:, column].texts())) == 1]
    return {
        names[column]: (
            *(["%"] if has_percent_signs(ends[:, column]) else []),
            *constant,
            *body.captions[column],
        )
        for column in numeric
    }


def _counts_down(body: Body) -> bool:
    """Whether a column of times that are no dates, such as seconds or periods, shows the newest row first."""
    timed = [i for i, heading in enumerate(body.headings) if rank(heading) == Rank.TIME or heading == "t"]
    values = body.rows[:, timed[0]].numbers() if timed and body.rows.width > 1 else np.zeros(0)
    return len(values) > 5 and bool((values[1:] <= values[:-1]).all() and values[-1] < values[0])


def _unique(names: list[str]) -> list[str]:
    taken: Counter[str] = Counter()
    unique = []
    for name in names:
        while taken[name]:
            taken[name] += 1
            name = f"{name} ({taken[name]})"
        taken[name] = 1
        unique.append(name)
    return unique


def _categories(column: Cells) -> pd.Categorical:
    codes, texts = column.distinct()
    return pd.Categorical.from_codes(codes, texts)


def _dated(
    frame: pd.DataFrame, timeline: Timeline, body: Body, context: ReadContext
) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows that have a date, and which those are."""
    kept = ~np.isnat(timeline.dates)
    if (lost := ~kept & frame.notna().any(axis=1).to_numpy()).any():
        report_undated(body.rows[lost, timeline.columns[0]], int(kept.sum()), context)
    return frame[kept].set_axis(pd.DatetimeIndex(timeline.dates[kept])), np.flatnonzero(kept)


def _unfold_years(frame: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    """A row for each year and a column for each month or quarter is really one series."""
    if not (frame.index.is_year_start.all() and frame.index.is_unique and len(frame)):
        return frame
    headings = [words.fold(name) for name in frame.columns]
    months = [month_named(heading) for heading in headings]
    if headings == [f"column {i}" for i in range(2, 14)]:
        context.warn("The twelve columns have no headings, and were taken for January to December.")
        months = list(range(1, 13))
    quarters = [
        next((3 * q - 2 for q in (1, 2, 3, 4) if h.replace(" ", "") in (f"q{q}", f"qtr{q}")), None)
        for h in headings
    ]
    for starts, periods in ((months, 12), (quarters, 4)):
        columns = {month: name for month, name in zip(starts, frame.columns, strict=True) if month}
        if len(columns) == periods:
            context.assume(
                f"Each row holds the {periods} periods of one year, so they were joined into one series."
            )
            parts = [
                frame[name].set_axis(frame.index + pd.DateOffset(months=month - 1))
                for month, name in columns.items()
            ]
            return pd.concat(parts).sort_index().to_frame("Value")
    return frame
