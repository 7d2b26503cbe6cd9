"""Reading files of prices, returns or other series, as they were exported."""

import inspect
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.files import limits
from mdh_core.data.files.checks.selection import to_table
from mdh_core.data.files.containers.sheets import Sheet, can_be_joined, choose_sheet, with_series
from mdh_core.data.files.containers.unpack import FileLike, Members, load, open_file, unpack, unpacked_size
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import find_body
from mdh_core.data.files.layout.wide import find_wide_body
from mdh_core.data.join import RunningSize, join, main_series, market_names
from mdh_core.data.options import ALL, AmbiguousInput, ReadContext, ReadOptions
from mdh_core.data.phrases import listing, quoted
from mdh_core.data.table import Table
from mdh_core.errors import InputError

Files = FileLike | Sequence[FileLike] | Mapping[str, FileLike]


def read_table(source: Files, *, name: str | None = None, **overrides: Any) -> Table:
    """Read a file of data as it was exported, or join several.

    The content decides the format: delimited text, a workbook, JSON, Parquet, or a file of Stata, SPSS, R or
    MATLAB, perhaps inside a gzip or zip. The layout is worked out and told in the table's `notes`.

    Parameters
    ----------
    source : path, bytes or open file, or a list or dict of these
        Several files give one column for each market, named after the file or the key, and joined on dates.
    name : str, optional
        Only labels errors.
    member : str, optional
        The file within a zip; "all" joins them. This and the keywords below override a guess, in every file.
    sheet : str or int, optional
        A sheet, object or variable, by name or from 0; "all" joins them.
    encoding : str, optional
        Such as "cp1251".
    separator : str, optional
        One character; " " for runs of spaces; "none" for a single column.
    decimal : {".", ","}, optional
        The decimal mark.
    skip_rows, header_rows : int, optional
        Lines to ignore at the top, and how many rows of headings follow those.
    layout : {"down", "across", "columns"}, optional
        Which way the dates run. "columns" is "down" with no columns of months, days or hours joined into one.
    date_column, series_column : str, optional
        The heading of the dates, and of the column that tells stacked series apart; or "none".
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.
    duplicates : {"first", "last", "keep"}, optional
        For a date with several values.
    missing : str, optional
        Numbers that stand for a missing value, such as "0 -1"; "" for none.

    Returns
    -------
    Table

    Raises
    ------
    InputError
        For a file with several readings, it names the keyword to pass.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> japan = b"Date,Close\\n2024-01-04,100.5\\n2024-01-05,101.2"
    >>> spain = b"Fecha;Cierre\\n2024-01-03;50,1\\n2024-01-04;49,8"
    >>> mdh.read_table({"Japan": japan, "Spain": spain}).frame.columns.tolist()
    ['Close Japan', 'Cierre Spain']
    """
    known = [field.name for field in fields(ReadOptions)]
    if unknown := [option for option in overrides if option not in known]:
        raise InputError(f"Unknown option {listing(unknown)}. Choose from: {', '.join(known)}.")
    try:
        return read_with(source, ReadContext(ReadOptions(**overrides)))
    except InputError as error:
        if name:
            error.add_note(f"While reading {name}.")
        raise


def _show_keywords() -> None:
    """Let help() and editors list the fields of `ReadOptions` in place of **overrides."""
    signature = inspect.signature(read_table)
    own, keywords = (
        list(signature.parameters.values())[:-1],
        inspect.signature(ReadOptions).parameters.values(),
    )
    read_table.__signature__ = signature.replace(parameters=[*own, *keywords])  # type: ignore[attr-defined]


_show_keywords()


def read_with(source: Files, context: ReadContext, *, many: bool = False) -> Table:
    """Read as `context` asks. If that fails, `context` still holds the sheets and headings found.

    For those who want `many` series, sheets or members that each hold one market are joined unasked.
    """
    try:
        return _read_files(source, context, many)
    except MemoryError:
        raise limits.out_of_memory() from None


def _read_files(source: Files, context: ReadContext, many: bool) -> Table:
    if isinstance(source, list | tuple):
        limits.check_parts(len(source), "files")
        source = dict(
            zip(market_names([_name(file, at) for at, file in enumerate(source, 1)]), source, strict=True)
        )
    if not isinstance(source, Mapping):
        return _read_file(load(source), context, many)  # type: ignore[arg-type]
    if not source:
        raise InputError("Give at least one file.")
    if len(source) == 1:
        return _read_files(next(iter(source.values())), context, many)
    limits.check_parts(len(source), "files")
    files: dict[str, bytes] = {}

    def sizes() -> Iterator[int]:
        for name, file in source.items():
            with _part(str(name), context) as own:
                files[str(name)] = load(file)
                yield from _sizes(_unpacked(files[str(name)], own, many), own)

    _check_together(sizes())
    tables, size = {}, RunningSize("file")
    for name in list(files):
        with _part(name, context) as own:
            tables[name] = _read_file(files.pop(name), own, many)
        size.add(name, tables[name], to_come=len(files))
    return join(tables, "file")


def _sizes(content: bytes | Members, context: ReadContext) -> Iterator[int]:
    if isinstance(content, bytes):
        yield unpacked_size(content)
        return
    for member, read in content.items():
        with _part(member, context, member=member) as own:
            yield from _sizes(unpack(read(), own), own)


def _check_together(sizes: Iterable[int]) -> None:
    """Unpacking takes a small part of the time of parsing, so all files are measured before any is parsed."""
    for total in accumulate(sizes):
        limits.check_unpacked_together(total)


def _name(file: FileLike, position: int) -> str:
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else f"File {position}"


@contextmanager
def _part(name: str, context: ReadContext, **asked: Any) -> Iterator[ReadContext]:
    """A context of its own for one of several files or sheets, whose errors say which it is."""
    own = ReadContext(replace(context.asked, **asked))
    try:
        yield own
    except AmbiguousInput as error:
        raise AmbiguousInput(f"{quoted(name)}: {error.cause}", error.option, error.choices) from None
    except InputError as error:
        raise InputError(f"{quoted(name)}: {error}") from None
    finally:
        context.headings = tuple(dict.fromkeys(context.headings + own.headings))


def _unpacked(data: bytes, context: ReadContext, many: bool) -> bytes | Members:
    if many and context.asked.member is None:
        context.asked = replace(context.asked, member=ALL)
    return unpack(data, context)


def _read_file(data: bytes, context: ReadContext, many: bool) -> Table:
    inner = _unpacked(data, context, many)
    if not isinstance(inner, bytes):
        return _join_members(inner, context)
    content = open_file(inner, context)
    del inner  # text is not held twice while it is parsed
    if isinstance(content, Cells):
        return _read_cells(content, context)
    asked = context.asked.sheet
    joinable = (
        asked is None or (asked == ALL and ALL not in [one.name for one in content])
    ) and can_be_joined(content)
    if joinable and (asked or many) and (joined := _join_sheets(content, context, unasked=not asked)):
        return joined
    sheet = choose_sheet(content, context)
    if joinable:
        context.can_join_sheets = True
        context.assume(
            f"Other {sheet.noun}s hold data too. To have them side by side, choose the sheet '{ALL}'."
        )
    return _read_sheet(sheet, context)


def _join_members(members: Members, context: ReadContext) -> Table:
    _check_together(_sizes(members, context))
    tables, size = {}, RunningSize("file")
    for market, (member, read) in zip(market_names(list(members)), members.items(), strict=True):
        with _part(member, context, member=member) as own:
            tables[market] = _read_file(read(), own, many=False)
        size.add(market, tables[market], to_come=len(members) - len(tables))
    context.assume(member=ALL)
    return replace(join(tables, "file"), options=context.used)


def _join_sheets(sheets: Sequence[Sheet], context: ReadContext, *, unasked: bool) -> Table | None:
    """None if there is nothing to join, or if nobody asked and the first sheet has many series itself."""
    context.sheets = tuple(sheet.name for sheet in sheets)
    limits.check_parts(sum(not sheet.hidden for sheet in sheets), f"{sheets[0].noun}s")
    tables, warnings, size = {}, [], RunningSize(sheets[0].noun)
    for sheet in with_series(sheets):
        try:
            with _part(sheet.name, context) as own:
                tables[sheet.name] = _read_sheet(sheet, own)
        except AmbiguousInput:
            raise
        except InputError as error:
            warnings.append(f"Left out the {sheet.noun} {error}")
        if unasked and tables and len(main_series(next(iter(tables.values())))) > 1:
            return None
        if sheet.name in tables and isinstance(tables[sheet.name].frame.index, pd.DatetimeIndex):
            size.add(sheet.name, tables[sheet.name])  # the others are left out if any sheet has dates
    tables = size.tables or tables
    if len(tables) < 2:
        return None
    table = join(tables, sheets[0].noun)
    rest = [name for name in context.sheets if name not in tables]
    notes = [f"Passed over {listing(rest)}: hidden, or with no series to join."] if rest else []
    context.assume(sheet=ALL)
    return replace(
        table,
        notes=(*context.notes, *table.notes, *notes),
        warnings=(*warnings, *table.warnings),
        options=context.used,
    )


def _read_sheet(sheet: Sheet, context: ReadContext) -> Table:
    if sheet.header_rows is not None:
        context.asked = replace(context.asked, skip_rows=None, header_rows=sheet.header_rows)
    table = _read_cells(sheet.cells(context), context)
    labels = {name: (label,) for name in table.frame if (label := sheet.labels.get(name))}
    return replace(table, captions={**table.captions, **labels})


def _read_cells(cells: Cells, context: ReadContext) -> Table:
    cells = _filled_rows(cells, context)
    return to_table(cells, find_wide_body(cells, context) or find_body(cells, context), context)


def _filled_rows(cells: Cells, context: ReadContext) -> Cells:
    """Without the lines to be skipped, the empty rows, and the empty columns on the right."""
    filled = cells.kinds != Kind.EMPTY
    if not filled.any():
        raise InputError("The file is empty. Download or save it again.")
    rows = filled.any(axis=1) & (cells.lines[:, 0] > (context.asked.skip_rows or 0))
    if rows.sum() <= (context.asked.header_rows or 0):
        raise InputError("No rows are left after the skipped lines and the headings. Skip fewer.")
    width = int(np.flatnonzero(filled.any(axis=0))[-1]) + 1
    limits.check_size(int(rows.sum()), 0, raw=True)
    return cells[:, :width] if rows.all() else cells[rows, :width]
