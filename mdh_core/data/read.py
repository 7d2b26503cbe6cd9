"""Reading a file of prices, returns or other series, as it was exported."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from mdh_core.data.files import limits
from mdh_core.data.files.account import Account
from mdh_core.data.files.checks.defence import to_table
from mdh_core.data.files.containers import typed, workbook
from mdh_core.data.files.containers.unpack import FileLike, load, unpack
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import find_body
from mdh_core.data.files.layout.wide import find_wide_body
from mdh_core.data.files.text import delimited
from mdh_core.data.files.text.decode import decode
from mdh_core.data.options import ReadOptions
from mdh_core.data.phrases import listing
from mdh_core.data.table import Table
from mdh_core.errors import InputError


def read_table(source: FileLike, *, name: str | None = None, **overrides: Any) -> Table:
    """Read delimited text, a workbook, Parquet or Stata, perhaps inside a gzip or zip.

    `source` is a path, bytes or an open file. The content decides the format, and `name` only labels errors.
    The layout is worked out and told in the table's `notes`. Each guess has a keyword that overrides it:

    member, sheet     the file within a zip; the sheet's name, or its position from 0
    encoding          such as "cp1251"
    separator         one character; " " for runs of spaces; "none" for a single column
    decimal           "." or ","
    skip_rows         lines to ignore at the top
    header_rows       how many rows of headings follow those; 0 for none
    layout            "down" or "across": which way the dates run
    date_column       a heading, or "none"
    date_order        "dmy", "mdy" or "ymd"
    series_column     the heading of the column that tells stacked series apart, or "none"
    duplicates        "first", "last" or "keep", for a date with several values
    missing           numbers that stand for a missing value, such as "0 -1"; "" for none

    A file with several readings raises `AmbiguousInput`, an `InputError` that names the keyword to pass.
    """
    known = [field.name for field in fields(ReadOptions)]
    if unknown := [option for option in overrides if option not in known]:
        raise InputError(f"Unknown option {listing(unknown)}. Choose from: {', '.join(known)}.")
    try:
        return read_with(source, Account(ReadOptions(**overrides)))
    except InputError as error:
        if name:
            error.add_note(f"While reading {name}.")
        raise


def read_with(source: FileLike, account: Account) -> Table:
    """Read as `account` asks. If that fails, `account` still holds the sheets and headings found."""
    cells = _filled_rows(_cells(unpack(load(source), account), account), account)
    body = find_wide_body(cells, account) or find_body(cells, account)
    return to_table(body, account)


def _cells(data: bytes, account: Account) -> Cells:
    if data.startswith(workbook.SIGNATURES):
        return workbook.read_workbook(data, account)
    if data.startswith(b"PAR1") or typed.is_stata(data):
        account.asked = replace(account.asked, skip_rows=None, header_rows=1)  # the format itself says so
        return typed.read_parquet(data) if data.startswith(b"PAR1") else typed.read_stata(data)
    return delimited.split(decode(data, account), account)


def _filled_rows(cells: Cells, account: Account) -> Cells:
    """Without the lines to be skipped, the empty rows, and the empty columns on the right."""
    filled = cells.kinds != Kind.EMPTY
    if not filled.any():
        raise InputError("The file is empty. Download or save it again.")
    rows = filled.any(axis=1) & (cells.lines[:, 0] > (account.asked.skip_rows or 0))
    if rows.sum() <= (account.asked.header_rows or 0):
        raise InputError("No rows are left after the skipped lines and the headings. Skip fewer.")
    width = int(np.flatnonzero(filled.any(axis=0))[-1]) + 1
    limits.check_size(int(rows.sum()), 0, raw=True)
    return cells[:, :width] if rows.all() else cells[rows, :width]
