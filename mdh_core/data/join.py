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
from mdh_core.data.files import limits
from mdh_core.data.phrases import count, listing
from mdh_core.data.table import Table
from mdh_core.errors import InputError

_SUFFIXES = re.compile(
    r"(\.(csv|tsv|txt|dat|prn|xls[xmb]?|ods|parquet|dta|rds|rda|rdata|mat|z?sav|(nd)?jsonl?|gz|bz2|xz|zip))+$",
    re.I,
)
_FILLER = re.compile(
    r"(?<![^\W_])(historical[ _-]?(data|prices|quotes)|history|download(ed)?|export|data)(?![^\W_])", re.I
)
_SAYS_NOTHING = re.compile(r"column \d+|(obs )?values?")


def market_names(paths: Sequence[str]) -> list[str]:
    """'SPX Historical Data.csv' is 'SPX'. Files of one name get their folder's too, or else a number."""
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
        frame = pd.concat([table.frame for table in tables.values()]).sort_index()
        limits.check_size(*frame.shape)
        note = f"The {len(parts)} {noun}s hold the same columns for other years, and were put end to end."
        return replace(first, frame=frame, notes=(note, *said[0]), warnings=said[1])

    sources = [(market, heading) for market, part in parts.items() for heading in part]
    names = _numbered([_column_name(heading, market) for market, heading in sources])
    parts, on_calendar = _on_one_calendar(parts)
    rows = first.frame.index[:0].append([part.index for part in parts.values()]).unique()
    limits.check_size(len(rows), len(names))
    frame = pd.concat(parts.values(), axis=1, sort=True).set_axis(names, axis=1)
    how = (
        "by date. Each keeps its own dates, with gaps on those of the others"
        if _is_dated(frame)
        else "row by row, since they have no dates"
    )
    return Table(
        frame,
        names[sources.index((next(iter(tables)), first.default_column))],
        (f"Joined {count(len(parts), noun)} {how}.", *on_calendar, *said[0]),
        said[1],
        captions={
            name: tables[market].captions.get(heading, ())
            for name, (market, heading) in zip(names, sources, strict=True)
        },
        markets={name: market for name, (market, _) in zip(names, sources, strict=True)},
    )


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
