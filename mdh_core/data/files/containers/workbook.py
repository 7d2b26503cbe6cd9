"""From an xlsx, xls or ods workbook to sheets of cells."""

import datetime as dt
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from mdh_core.data.files import limits
from mdh_core.data.files.containers.extents import Extent, measure, reserve
from mdh_core.data.files.containers.isolation import damaged, is_out_of_memory, read_isolated
from mdh_core.data.files.containers.sheets import TOP_COLUMNS, TOP_ROWS, Sheet
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.number_shapes import EXACT_POINT
from mdh_core.data.files.layout.wide import find_wide_body
from mdh_core.data.files.text import delimited
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError

Rows = list[list[Any]]

_ROWS_JUDGED = 70
_XLS_LONGEST_TEXT = 32_767
_XLS_SHARED_CELL = re.compile(rb"\xfd\x00\x0a\x00.{6}(.{4})", re.DOTALL)
_XLS_DECLARED = re.compile(rb"\x00\x02\x0e\x00..\0\0(..[\0\1]\0).\0(.[\0\1])\0\0", re.DOTALL)


class _Book:
    """A workbook in which the sheets that are past a limit are cut to their tops."""

    def __init__(self, data: bytes, wide: dict[int, bool]) -> None:
        self.data = data
        with _damage_named():
            safe, self.extents = measure(data, wide) if data.startswith(b"PK") else (data, {})
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(safe))
        self.loaded: dict[int, Any] = {}

    def top(self, position: int) -> Rows:
        with _damage_named():
            return self._sheet(position).to_python(nrows=TOP_ROWS)

    def rows(self, position: int, context: ReadContext) -> Rows:
        extent = self.extents.get(position, Extent())
        if extent.refusal:
            raise InputError(extent.refusal)
        if extent.is_wide:
            top = _grid(self.top(position)[:_ROWS_JUDGED])
            across = find_wide_body(top, ReadContext(context.asked)) is not None
            if not across:
                limits.check_size(0, int((top.kinds == Kind.NUMBER).any(axis=0).sum()), raw=True)
            return _Book(self.data, {position: across}).rows(position, context)
        with _damage_named():
            sheet = self._sheet(position)
            limits.check_size(sheet.height, 0, raw=True)
            return sheet.to_python(skip_empty_area=False)

    def _sheet(self, position: int) -> Any:
        if position not in self.loaded:
            self.loaded.clear()
            reserve([self.extents.get(position, Extent())])
            self.loaded[position] = self.book.get_sheet_by_index(position)
        return self.loaded[position]


def read_workbook(data: bytes) -> list[Sheet]:
    book = _Book(data, {})
    return [
        _sheet(
            sheet.name,
            partial(book.top, position),
            partial(book.rows, position),
            hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for position, sheet in enumerate(book.book.sheets_metadata)
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def read_old_workbook(data: bytes) -> list[Sheet]:
    """Some sites write sound .xls files that calamine rejects. The slower xlrd has the last word."""
    limits.check_unpacked(_xls_text(data))
    try:
        if _xls_cells(data) <= limits.MAX_CELLS:  # calamine would load them all at once
            return read_workbook(data)
    except _Protected:
        raise
    except InputError:
        pass
    return [_held(*sheet) for sheet in read_isolated(_with_xlrd, data, "workbook")]


def _xls_cells(data: bytes) -> int:
    """As the sheets declare them, which counts empty cells that carry a style."""
    sizes = _XLS_DECLARED.findall(data)
    return sum(int.from_bytes(rows, "little") * int.from_bytes(columns, "little") for rows, columns in sizes)


def _xls_text(data: bytes) -> int:
    """The size of the shared texts once each cell has its copy, if that could be past the limit."""
    if data.count(b"\xfd\x00\x0a\x00") * _XLS_LONGEST_TEXT <= limits.MAX_UNPACKED_BYTES:
        return 0
    import xlrd

    with suppress(Exception):  # the readers will name the cause
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True)
        lengths = np.array([len(text) for text in book._sharedstrings])
        uses = np.frombuffer(b"".join(_XLS_SHARED_CELL.findall(data)), "<u4")
        return int(lengths[uses[uses < len(lengths)]].sum())
    return 0


class _Protected(InputError):
    """No other library would do better."""


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise _Protected("The workbook is protected by a password. Save a copy without one.") from None
    except BaseException as error:
        if is_out_of_memory(error):
            raise MemoryError from None
        # The Rust library reports some damage as a panic, which is not an Exception.
        damage = isinstance(error, CalamineError | zipfile.BadZipFile | zlib.error | struct.error | OSError)
        if damage or type(error).__name__ == "PanicException":
            raise damaged("workbook") from None
        raise


def _with_xlrd(data: bytes) -> list[tuple[str, bool, Rows]]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_958_466:  # up to the year 9999
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment if cell.value % 1 else moment.date()
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True)
    sheets = []
    for position in range(book.nsheets):
        sheets.append(book.sheet_by_index(position))
        limits.check_cells(sum(sheet.nrows * sheet.ncols for sheet in sheets))
    return [
        (sheet.name, bool(sheet.visibility), [list(map(value, row)) for row in sheet.get_rows()])
        for sheet in sheets
    ]


def _held(name: str, hidden: bool, rows: Rows) -> Sheet:
    return _sheet(name, lambda: rows[:TOP_ROWS], lambda _: rows, hidden=hidden)


def _sheet(name: str, top: Callable[[], Rows], rows: Callable[[ReadContext], Rows], *, hidden: bool) -> Sheet:
    def cells(context: ReadContext) -> Cells:
        if not (values := rows(context)):
            raise InputError(f"The sheet {quoted(name)} is empty. Choose another sheet or file.")
        grid = _grid(values)
        if grid.width == 1 and not (grid.kinds == Kind.NUMBER).any():  # a CSV file opened in the wrong locale
            return delimited.split("\n".join(grid[:, 0].texts()), context)
        return grid

    return Sheet(name, cells, cache(lambda: _grid([row[:TOP_COLUMNS] for row in top()])), hidden)


def _grid(rows: Rows) -> Cells:
    return Cells.from_rows([_text(value) for value in row] for row in rows)


def _text(value: object) -> str:
    if isinstance(value, float):
        return (
            str(int(value))
            if value.is_integer() and abs(value) < 1e19
            else repr(value).replace(".", EXACT_POINT)
        )
    if isinstance(value, dt.datetime):  # A workbook keeps time as a fraction of a day, a little off.
        return (value + dt.timedelta(microseconds=500)).isoformat(" ", "milliseconds")
    return str(value)
