"""From an xlsx, xls or ods workbook to cells."""

import datetime as dt
import io
import zipfile
import zlib

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from mdh_core.data.files import limits
from mdh_core.data.files.account import Account
from mdh_core.data.files.containers.sheet_extent import check_extent
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.number_shapes import EXACT_POINT
from mdh_core.data.files.layout.wide import distinct_dates
from mdh_core.data.files.text import delimited
from mdh_core.data.phrases import listing, quoted
from mdh_core.errors import InputError

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ENOUGH_DATES, _ENOUGH_ROWS = 12, 60


def read_workbook(data: bytes, account: Account) -> Cells:
    """The cells of the sheet asked for, or else of the first one that holds data."""
    try:
        check_extent(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = _choose_sheet(book, account)
        limits.check_size(sheet.height, 0, raw=True)
        rows = sheet.to_python(skip_empty_area=False)
    except PasswordError:
        raise InputError("The workbook is protected by a password. Save a copy without one.") from None
    except BaseException as error:
        # The Rust library reports some damage as a panic, which is not an Exception.
        damage = isinstance(error, CalamineError | zipfile.BadZipFile | zlib.error | OSError)
        if damage or type(error).__name__ == "PanicException":
            raise InputError("The workbook is cut off or damaged. Download or save it again.") from None
        raise
    if not rows:
        raise InputError(f"The sheet {quoted(sheet.name)} is empty. Choose another sheet or file.")
    cells = Cells.from_rows([_text(value) for value in row] for row in rows)
    if cells.width == 1 and not (cells.kinds == Kind.NUMBER).any():  # a CSV file opened in the wrong locale
        return delimited.split("\n".join(cells[:, 0].texts()), account)
    return cells


def _choose_sheet(book: CalamineWorkbook, account: Account) -> CalamineSheet:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sorted(sheets, key=lambda s: s.visible != SheetVisibleEnum.Visible)]
    account.sheets = tuple(sheet.name for sheet in sheets)
    asked = account.asked.sheet
    if isinstance(asked, int) and 0 <= asked < len(sheets):
        asked = sheets[asked].name
    if asked is not None and asked not in names:
        raise InputError(f"The workbook has no sheet {quoted(asked)}. Choose from {listing(names, 12)}.")
    best, most = None, -1
    for name in names if asked is None else [str(asked)]:
        sheet = book.get_sheet_by_name(name)
        top = Cells.from_rows([_text(value) for value in row[:100]] for row in sheet.to_python(nrows=500))
        values = int((top.kinds == Kind.NUMBER).sum())
        if values and _holds_series(top):
            best = sheet
            break
        if values > most:
            best, most = sheet, values
    if best is None:
        raise InputError("The workbook has no sheet of cells. Choose another file.")
    note = f"Read the sheet {quoted(best.name)}, one of {len(names)}." if len(names) > 1 else None
    account.assume(note, sheet=best.name)
    return best


def _holds_series(top: Cells) -> bool:
    """Whether a sheet has a run of dates or many rows of numbers, as a cover or a summary has not."""
    lines = [top[:, column] for column in range(min(top.width, 5))] + [
        top[row] for row in range(len(top))[:20]
    ]
    is_long = (top.kinds == Kind.NUMBER).any(axis=1).sum() >= _ENOUGH_ROWS
    return bool(is_long) or any(distinct_dates(line) >= _ENOUGH_DATES for line in lines)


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
