"""One table from several files or sheets, with a column for each market."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.clocks import Clock
from mdh_core.data.default_column import stands_for_all
from mdh_core.data.files import limits
from mdh_core.data.phrases import count, listing, quoted, readable
from mdh_core.data.table import Excerpt, LeftOut, Table
from mdh_core.errors import InputError

_SUFFIXES = re.compile(
    r"(\.(csv|tsv|txt|dat|prn|xls[xmb]?|ods|parquet|dta|rds|rda|rdata|mat|z?sav|(nd)?jsonl?|gz|bz2|xz|zip))+$",
    re.I,
)
_FILLER = re.compile(
    r"(?<![^\W_])(historical[ _-]?(data|prices|quotes)|history|download(ed)?|export|data)(?![^\W_])", re.I
)
_SAYS_NOTHING = re.compile(r"column \d+|(obs )?values?")

Renamed = Mapping[tuple[str, str], str]  # from a market and a heading to the joined column


def market_names(paths: Sequence[str]) -> list[str]:
    """'SPX Historical Data.csv' is 'SPX'. Files of one name get their folder's too, or else a number."""
    paths = [readable(path) for path in paths]
    stems = [_SUFFIXES.sub("", PurePath(path).name) for path in paths]
    names = [_FILLER.sub("", stem).strip(" _-.") for stem in stems]
    names = [
        name if re.search(r"[^\W\d]|\d{4}", name) else stem for name, stem in zip(names, stems, strict=True)
    ]
    uses = Counter(names)
    folders = [PurePath(path).parent.name for path in paths]
    return _numbered(
        [
            f"{folder} {name}".strip() if uses[name] > 1 else name
            for folder, name in zip(folders, names, strict=True)
        ]
    )


def join(tables: Mapping[str, Table], noun: str) -> Table:
    """Each table's main series side by side, on all their dates. `noun` is such as 'file' or 'sheet'."""
    parts = {name: table.frame[list(table.series)] for name, table in tables.items()}
    _check_joinable(parts, noun)
    first = next(iter(tables.values()))
    said = [
        _grouped({name: getattr(table, kind) for name, table in tables.items()})
        for kind in ("notes", "warnings")
    ]
    if _are_one_series({name: table.frame for name, table in tables.items()}):
        frames, clock, *_ = _on_one_clock({name: table.frame for name, table in tables.items()}, tables)
        frame = LeftOut.of(first.frame).attach(pd.concat(frames.values()).sort_index())
        limits.check_joined(len(frame), frame.shape[1], f"{noun}s")
        note = f"The {len(parts)} {noun}s hold the same columns for other years, and were put end to end."
        return replace(
            first,
            frame=frame,
            notes=(note, *said[0]),
            warnings=said[1],
            clock=clock,
            excerpts=_excerpts(tables),
        )

    sources = [(market, heading) for market, part in parts.items() for heading in part]
    names = _numbered([_column_name(heading, market) for market, heading in sources])
    parts, clock, on_clock, unzoned = _on_one_clock(parts, tables)
    parts, on_calendar = _on_one_calendar(parts)
    limits.check_joined(_rows(parts), len(names), f"{noun}s")
    frame = pd.concat(parts.values(), axis=1, sort=True).set_axis(names, axis=1)
    how = (
        "by date. Each keeps its own dates, with gaps on those of the others"
        if _is_dated(frame)
        else "row by row, since they have no dates"
    )
    renamed = dict(zip(sources, names, strict=True))
    return Table(
        _left_out(tables, renamed, noun).attach(frame),
        renamed[next(iter(tables)), first.default_column],
        (f"Joined {count(len(parts), noun)} {how}.", *on_clock, *on_calendar, *said[0]),
        (*unzoned, *said[1]),
        captions={
            name: tables[market].captions.get(heading, ()) for (market, heading), name in renamed.items()
        },
        markets={name: market for (market, _), name in renamed.items()},
        main_columns=tuple(
            renamed[market, name] for market in tables for name in main_series(tables[market])
        ),
        clock=None if on_calendar else clock,
        excerpts=_excerpts(tables, renamed),
    )


class RunningSize:
    """Refuses a join as soon as the parts read so far are past a limit."""

    def __init__(self, noun: str) -> None:
        self.noun, self.tables = noun, dict[str, Table]()
        self._stamps, self._columns, self._next_look = set[int](), 0, 0.0

    def add(self, name: str, table: Table, to_come: int = 0) -> None:
        """Each of the parts `to_come` gives a column at least."""
        self.tables[name] = table
        self._stamps.update(table.frame.index.to_numpy().astype("M8[us]").view(np.int64).tolist())
        self._columns += len(table.series)
        try:
            limits.check_joined(len(self._stamps), self._columns + to_come, f"{self.noun}s")
        except InputError:
            # Stamps may yet be matched by their day or instant. That is slow, so it is not tried each time.
            if len(self.tables) >= self._next_look and len(self.tables) + to_come > 1:
                self._next_look = 1.2 * len(self.tables)
                limits.check_joined(*self._least_shape(to_come), f"{self.noun}s")

    def _least_shape(self, to_come: int) -> tuple[int, int]:
        frames = {name: table.frame for name, table in self.tables.items()}
        _check_joinable(frames, self.noun)
        if _are_one_series(frames):
            return sum(map(len, frames.values())), self._columns // len(frames)
        return _rows(_on_one_calendar(_on_one_clock(frames, self.tables)[0])[0]), self._columns + to_come


def _rows(parts: Mapping[str, pd.DataFrame]) -> int:
    first, *others = (part.index for part in parts.values())
    return len(first.append(others).unique())


def main_series(table: Table) -> tuple[str, ...]:
    """One column, if the others are further fields of the same market."""
    is_one = len(table.series) > 1 and stands_for_all(table.series, table.default_column)
    return (table.default_column,) if is_one else table.series


def _left_out(tables: Mapping[str, Table], renamed: Renamed, noun: str) -> LeftOut:
    reasons = LeftOut()
    for market, table in reversed(list(tables.items())):
        reasons |= LeftOut.of(table.frame)
        for heading in table.frame:
            if name := renamed.get((market, heading)):
                reasons[heading] = f"the joined columns are named after their {noun}s, as in {quoted(name)}"
            else:
                reason = f"only the main series of each {noun} is joined. Read {quoted(market)} on its own"
                reasons[heading] = reasons[_column_name(heading, market)] = reason
    return reasons


def _excerpts(tables: Mapping[str, Table], renamed: Renamed | None = None) -> tuple[Excerpt, ...]:
    parts = []
    for market, table in tables.items():
        for part in table.excerpts:
            columns = part.columns
            if renamed:
                columns = {
                    renamed[market, name]: columns[name] for name in columns if (market, name) in renamed
                }
            parts.append(replace(part, columns=columns, name=f"{market} {part.name}".strip()))
    return tuple(parts)


def _on_one_clock(
    parts: dict[str, pd.DataFrame], tables: Mapping[str, Table]
) -> tuple[dict[str, pd.DataFrame], Clock | None, list[str], list[str]]:
    """The parts by the first one's clock, that clock, and any note and warning. Days stay local days."""
    clocks = {name: table.clock for name, table in tables.items() if table.clock and _is_dated(table.frame)}
    if not clocks:
        return parts, None, [], []
    instants = {name: clock.instants(parts[name].index.to_numpy()) for name, clock in clocks.items()}
    is_intraday = {name: not part.index.normalize().is_unique for name, part in parts.items()}
    first, *others = instants
    coincide = others and all(np.isin(instants[name], instants[first]).mean() > 0.5 for name in others)
    if not (any(is_intraday.values()) or (coincide and len(clocks) == len(parts))):
        return parts, None, [], []
    clock = clocks[first].keeping_order(list(instants.values()))
    moved = {
        name: parts[name].set_axis(pd.DatetimeIndex(clock.local(instants[name]), name="Date"))
        for name in clocks
    }
    notes = (
        [f"Matched the rows by the instant. Times are those of {quoted(first)}, {clock}."] if others else []
    )
    warnings = []
    if unzoned := [name for name in parts if name not in clocks and is_intraday[name]]:
        warnings.append(
            f"The times in {listing(unzoned, 3)} have no time zone, and were taken for {clock}, as in "
            f"{quoted(first)}. If they are of another zone, one series will seem to lead the other."
        )
    return parts | moved, clock, notes, warnings


def _is_dated(frame: pd.DataFrame) -> bool:
    return isinstance(frame.index, pd.DatetimeIndex)


def _check_joinable(parts: Mapping[str, pd.DataFrame], noun: str) -> None:
    undated = [name for name, part in parts.items() if not _is_dated(part)]
    if 0 < len(undated) < len(parts):
        raise InputError(
            f"No dates were found in {listing(undated)}, so there is no way to join it to the other {noun}s. "
            "Add dates, or read it on its own."
        )
    if repeating := [name for name, part in parts.items() if not part.index.is_unique]:
        raise InputError(
            f"Dates repeat in {listing(repeating)}. To join {noun}s, keep the first or last row of each."
        )


def _are_one_series(frames: Mapping[str, pd.DataFrame]) -> bool:
    """Whether the names differ only in a year, the columns are the same, and no dates overlap."""
    spans = sorted((frame.index[0], frame.index[-1]) for frame in frames.values())
    is_named_by_year = all(
        _is_dated(frame) and any(str(day.year) in name for day in frame.index[[0, -1]])
        for name, frame in frames.items()
    )
    kinds = {(re.sub(r"\d", "", name), tuple(frame.columns)) for name, frame in frames.items()}
    return is_named_by_year and len(kinds) == 1 and all(one[1] < other[0] for one, other in pairwise(spans))


def _column_name(heading: str, market: str) -> str:
    """'Close Japan', as for tickers. The heading stays because it says whether these are prices or rates."""
    field, place = words.fold(heading), words.fold(market)
    if _SAYS_NOTHING.fullmatch(field) or f" {field} " in f" {place} " != f" {field} ":
        return market
    return heading if f" {place} " in f" {field} " else f"{heading} {market}"


def _numbered(names: Sequence[str]) -> list[str]:
    unique: dict[str, None] = {}
    for name in names:
        tries = (name if number == 1 else f"{name} ({number})" for number in range(1, len(names) + 2))
        unique[next(one for one in tries if one not in unique)] = None
    return list(unique)


def _on_one_calendar(parts: dict[str, pd.DataFrame]) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Sources may date a month by its first or its last day, and a day by midnight or by the close."""
    if all(map(_is_dated, parts.values())):
        for frequency, period in (("Y", "year"), ("Q", "quarter"), ("M", "month"), ("D", "day")):
            periods = {name: part.index.to_period(frequency) for name, part in parts.items()}
            if not all(index.is_unique and len(index) > 2 for index in periods.values()):
                continue
            stamps = pd.DatetimeIndex(np.concatenate([part.index for part in parts.values()])).unique()
            if stamps.to_period(frequency).is_unique:
                break
            starts = {name: index.start_time.as_unit("us") for name, index in periods.items()}
            note = f"They date the same {period} differently, so each {period} is dated by its start."
            return {name: part.set_axis(starts[name].rename("Date")) for name, part in parts.items()}, [note]
    return parts, []


def _grouped(sentences: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    """Each sentence once, with the names of those that it holds for unless it holds for all."""

    def said() -> Iterator[str]:
        for sentence in dict.fromkeys(one for some in sentences.values() for one in some):
            names = [name for name, some in sentences.items() if sentence in some]
            yield sentence if len(names) == len(sentences) else f"{listing(names, 3)}: {sentence}"

    return tuple(said())
