"""From an xlsx, xls or ods workbook to sheets of cells."""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from mdh_core.data.files import limits
from mdh_core.data.files.containers.isolation import damaged, read_isolated
from mdh_core.data.files.containers.sheets import TOP_COLUMNS, TOP_ROWS, Sheet
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.number_shapes import EXACT_POINT
from mdh_core.data.files.text import delimited
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError

Rows = list[list[Any]]


def read_workbook(data: bytes) -> list[Sheet]:
    with _damage_named():
        check_extent(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    load = lru_cache(maxsize=1)(book.get_sheet_by_name)

    def rows(name: str, *, top: bool) -> Rows:
        with _damage_named():
            sheet = load(name)
            if top:
                return sheet.to_python(nrows=TOP_ROWS)
            limits.check_size(sheet.height, 0, raw=True)
            return sheet.to_python(skip_empty_area=False)

    return [
        _sheet(sheet.name, partial(rows, sheet.name), hidden=sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def read_old_workbook(data: bytes) -> list[Sheet]:
    """Some sites write sound .xls files that calamine rejects. The slower xlrd has the last word."""
    try:
        return read_workbook(data)
    except _Protected:
        raise
    except InputError:
        sheets = read_isolated(_with_xlrd, data, "workbook")
    return [_sheet(name, partial(_some, rows), hidden=hidden) for name, hidden, rows in sheets]


class _Protected(InputError):
    """No other library would do better."""


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise _Protected("The workbook is protected by a password. Save a copy without one.") from None
    except BaseException as error:
        # The Rust library reports some damage as a panic, which is not an Exception.
        damage = isinstance(error, CalamineError | zipfile.BadZipFile | zlib.error | OSError)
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

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    limits.check_cells(sum(sheet.nrows * sheet.ncols for sheet in book.sheets()))
    return [
        (sheet.name, bool(sheet.visibility), [list(map(value, row)) for row in sheet.get_rows()])
        for sheet in book.sheets()
    ]


def _some(rows: Rows, *, top: bool) -> Rows:
    return rows[:TOP_ROWS] if top else rows


def _sheet(name: str, rows: Callable[..., Rows], *, hidden: bool) -> Sheet:
    def cells(context: ReadContext) -> Cells:
        if not (values := rows(top=False)):
            raise InputError(f"The sheet {quoted(name)} is empty. Choose another sheet or file.")
        grid = Cells.from_rows([_text(value) for value in row] for row in values)
        if grid.width == 1 and not (grid.kinds == Kind.NUMBER).any():  # a CSV file opened in the wrong locale
            return delimited.split("\n".join(grid[:, 0].texts()), context)
        return grid

    @cache
    def top() -> Cells:
        return Cells.from_rows([_text(value) for value in row[:TOP_COLUMNS]] for row in rows(top=True))

    return Sheet(name, cells, top, hidden)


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


def check_extent(data: bytes) -> None:
    """Refuse an xlsx or ods file with a sheet that spans too many cells.

    A sheet is loaded as a full rectangle, so one stray cell in its far corner would exhaust memory, and the
    library that loads it would end the process.
    """
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                limits.check_cells(_xlsx_cells(archive.read(name)))
            elif name == "content.xml":
                limits.check_cells(sum(map(_ods_cells, archive.read(name).split(b"</table:table>"))))


def _xlsx_cells(sheet: bytes) -> int:
    """From the cells' own addresses, since the size that a sheet declares may be missing or wrong."""
    last_value = max(sheet.rfind(b"v>"), sheet.rfind(b"is>"), 0)
    last_row = re.search(rb'r="(\d+)"', sheet[max(sheet.rfind(b"row ", 0, last_value), 0) : last_value])
    # Up to column Z no sheet can pass the limit. Empty cells that only carry a style are not loaded.
    columns = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', sheet))
    widths = (sum((letter - 64) * 26**i for i, letter in enumerate(reversed(name))) for name in columns)
    return max(widths, default=1) * int(last_row[1]) if last_row else 0


def _ods_cells(sheet: bytes) -> int:
    """Rows and cells may each be marked as repeated any number of times."""
    passed = height = width = 0
    for row in sheet.split(b"<table:table-row")[1:]:
        passed += 1 + _repeats(row, b"rows")
        if (last_value := row.rfind(b"value-type")) >= 0:
            filled = row[: row.find(b">", last_value)]
            height, width = (
                passed,
                max(width, filled.count(b"<table:table-cell") + _repeats(filled, b"columns")),
            )
    return height * width


def _repeats(xml: bytes, what: bytes) -> int:
    return sum(int(times) - 1 for times in re.findall(what + rb'-repeated="(\d{1,12})"', xml))
