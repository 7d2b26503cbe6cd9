"""From the rows of a table to dated columns of numbers."""

import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.data.default_column import Rank, default_column, rank
from mdh_core.data.files import limits
from mdh_core.data.files.columns import stacking
from mdh_core.data.files.columns.keys import Labels, possible_codes, series_keys
from mdh_core.data.files.columns.numbers import are_truths, has_percent_signs, read_numbers
from mdh_core.data.files.columns.placeholders import blank_placeholders
from mdh_core.data.files.columns.roles import assign_roles
from mdh_core.data.files.columns.unfolding import Run, find_run
from mdh_core.data.files.dating.split_dates import Timeline
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body, report_undated
from mdh_core.data.files.layout.survey import no_numbers
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import listing, quoted
from mdh_core.data.table import LeftOut

_LABELS_READ = 40
_JOINED = "Value"
_BESIDE_RUN = f"it stands beside the columns that were joined into '{_JOINED}'"
_IN_RUN = f"it is one {{}} of the series '{_JOINED}'. To keep such columns apart, set the layout to 'columns'"


@dataclass(frozen=True, eq=False)
class Origin:
    """The cells of the body that one series was read from, and their values and dates in the same order."""

    rows: np.ndarray
    columns: np.ndarray | int
    written: pd.Series

    def __getitem__(self, chosen: np.ndarray) -> "Origin":
        columns = self.columns if isinstance(self.columns, int) else self.columns[chosen]
        written = self.written.iloc[chosen]
        is_dated = isinstance(written.index, pd.DatetimeIndex)
        return Origin(self.rows[chosen], columns, written if is_dated else written.reset_index(drop=True))


@dataclass(frozen=True, eq=False)
class Columns:
    """What a `Table` is made of. `as_written` is the default series as the file names and orders it."""

    frame: pd.DataFrame
    default: str
    captions: dict[str, tuple[str, ...]]
    as_written: pd.Series
    origins: dict[str, Origin]
    numeric: list[int]  # the columns of the body that hold values
    markets: dict[str, str]


def names_of(body: Body) -> list[str]:
    return _unique([heading or f"Column {i + 1}" for i, heading in enumerate(body.headings)])


def to_columns(
    body: Body, timelines: list[Timeline], passed_over: Collection[str], context: ReadContext
) -> Columns:
    """The headings in `passed_over`, and TRUE or FALSE, give the default column only if nothing else does."""

    def choose(frame: pd.DataFrame) -> str:
        others = frame.drop(columns=[*passed_over, *flags], errors="ignore")
        return default_column(others if others.notna().any(axis=None) else frame)

    names = names_of(body)
    numeric, labels, left_out = assign_roles(body, names, timelines, context)
    place = {names[column]: column for column in numeric}
    written = pd.DataFrame(read_numbers(body.rows[:, numeric], list(place), context), columns=list(place))
    flags = written.columns[are_truths(body.rows[:200, numeric])]
    field, lead, markets = "", "", dict[str, str]()
    if len(timelines) > 1:
        owners = np.searchsorted([timeline.columns[0] for timeline in timelines[1:]], numeric)
        panels = [
            _dated(written.loc[:, owners == i], line, body, context) for i, line in enumerate(timelines)
        ]
        frame = stacking.side_by_side([stacking.one_row_a_date(panel, context) for panel, _ in panels])
        origins = {name: Origin(own, place[name], panel[name]) for panel, own in panels for name in panel}
        captions = _captions(body, origins, [])
    else:
        written, origins, keys = _in_order(written, place, body, timelines, labels, context)
        left_out |= dict.fromkeys(keys, "it names the series that the file stacks")
        if run := find_run(written, keys.values(), context):
            left_out |= dict.fromkeys(written, _BESIDE_RUN) | dict.fromkeys(
                run.names, _IN_RUN.format(run.unit)
            )
            written, origins, keys = _unfolded(written, origins, keys, run)
        if keys:
            frame, rows_of, field, lead = stacking.unstack(written, keys, choose, context)
            left_out |= {
                name: f"it holds several series, such as {quoted(f'{name} {lead}')}" for name in written
            }
            fields, origins, captions, written = origins, {}, {}, written.iloc[rows_of[lead]]
            for series, own in rows_of.items():
                parts = {f"{name} {series}": origin[own] for name, origin in fields.items()}
                origins |= parts
                captions |= _captions(body, parts, labels)
                markets |= dict.fromkeys(parts, series)
        else:
            frame = stacking.one_row_a_date(written, context) if timelines else written
            captions = _captions(body, origins, labels)

    frame = blank_placeholders(_without_empty(frame, context), context)
    left_out |= {name: "it has no values" for name in origins if name not in frame}
    frame = frame.rename_axis("Date" if timelines else None)
    LeftOut({name: reason for name, reason in left_out.items() if name not in frame}).attach(frame)
    default = f"{field} {lead}" if f"{field} {lead}" in frame else choose(frame)
    field = field or default
    as_written = written[field] if field in written else frame[default]
    return Columns(frame, default, captions, as_written, origins, numeric, markets)


def _in_order(
    written: pd.DataFrame,
    place: dict[str, int],
    body: Body,
    timelines: list[Timeline],
    labels: list[int],
    context: ReadContext,
) -> tuple[pd.DataFrame, dict[str, Origin], Labels]:
    """The values with their dates, if any; their cells; and the labels that tell stacked series apart."""
    rows = np.arange(len(written))
    if timelines:
        written, rows = _dated(written, timelines[0], body, context)
    keys = _keys(written, body, rows, labels, context)
    written = written.drop(columns=list(keys), errors="ignore")
    if not (timelines or keys) and _counts_down(body):
        context.assume("The column of times counts down, so the rows were reversed.")
        written, rows = written.iloc[::-1].reset_index(drop=True), rows[::-1]
    return written, {name: Origin(rows, place[name], written[name]) for name in written}, keys


def _unfolded(
    written: pd.DataFrame, origins: dict[str, Origin], keys: Labels, run: Run
) -> tuple[pd.DataFrame, dict[str, Origin], Labels]:
    """The same three, with the cells of `run` as one series."""
    dates = run.dates.ravel()
    cells = np.argsort(dates, kind="stable")[: np.count_nonzero(~np.isnat(dates))]
    limits.check_size(len(cells), 1)
    rows, steps = np.divmod(cells, len(run.names))
    values = pd.Series(written[run.names].to_numpy().ravel()[cells], pd.DatetimeIndex(dates[cells]))
    columns = np.array([origins[name].columns for name in run.names])
    origin = Origin(origins[run.names[0]].rows[rows], columns[steps], values)
    return values.to_frame(_JOINED), {_JOINED: origin}, {name: key[rows] for name, key in keys.items()}


def _keys(
    frame: pd.DataFrame, body: Body, rows: np.ndarray, labels: list[int], context: ReadContext
) -> Labels:
    """The columns that tell stacked series apart, by name."""
    names, coded = names_of(body), possible_codes(frame)
    if not (labels or coded or context.asked.series_column) or frame.empty:
        return {}
    texts = {names[column]: _categories(body.rows[rows, column]) for column in labels}
    codes = {name: _categories(body.rows[rows, names.index(name)]) for name in coded}
    main = frame[default_column(frame.drop(columns=coded))]
    return {key: (texts | codes)[key] for key in series_keys(main, texts, codes, context)}


def _without_empty(frame: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    empty = frame.isna().all()
    if empty.all():
        raise no_numbers()
    if empty.any():
        context.assume(f"Left out {listing(frame.columns[empty], 3)}, with no values.")
    frame = frame.loc[:, ~empty.to_numpy()]
    return frame.set_axis(_unique(list(frame.columns)), axis=1)


def _captions(body: Body, origins: dict[str, Origin], labels: list[int]) -> dict[str, tuple[str, ...]]:
    """For each column of one series: its percent signs, the labels on all its rows, and the titles."""
    rows = next(iter(origins.values())).rows
    if not len(rows):
        return {}
    ends = body.rows[rows[[0, len(rows) // 2, -1]]]
    worded = [column for column in labels[:_LABELS_READ] if ends.kinds[0, column] == Kind.TEXT]
    constant = [texts[0] for column in worded if len(set(texts := ends[:, column].texts())) == 1]
    columns = {name: int(np.ravel(origin.columns)[0]) for name, origin in origins.items()}
    return {
        name: (*(["%"] if has_percent_signs(ends[:, column]) else []), *constant, *body.captions[column])
        for name, column in columns.items()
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
    """A rare spelling of a label, in another case or with a full stop, is a slip and no new series."""
    codes, texts = column.distinct()
    if len(texts) <= limits.MAX_COLUMNS:
        usual: dict[str, int] = {}
        uses, meant = np.bincount(codes), np.arange(len(texts))
        for code in np.argsort(-uses, kind="stable"):
            first = usual.setdefault(unicodedata.normalize("NFKC", texts[code]).casefold().rstrip("."), code)
            meant[code] = first if 4 * uses[code] < uses[first] and uses[code] <= 3 else code
        codes = meant[codes]
    return pd.Categorical.from_codes(codes, texts)


def _dated(
    frame: pd.DataFrame, timeline: Timeline, body: Body, context: ReadContext
) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows that have a date, and which those are."""
    kept = ~np.isnat(timeline.dates)
    if (lost := ~kept & frame.notna().any(axis=1).to_numpy()).any():
        report_undated(body.rows[lost, timeline.columns[0]], int(kept.sum()), context)
    return frame[kept].set_axis(pd.DatetimeIndex(timeline.dates[kept])), np.flatnonzero(kept)
