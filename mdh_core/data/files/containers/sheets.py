"""The tables that one file may hold (sheets, R's objects, MATLAB's variables), and the choice among them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.wide import distinct_dates
from mdh_core.data.options import ALL, ReadContext
from mdh_core.data.phrases import listing, quoted
from mdh_core.errors import InputError

TOP_ROWS, TOP_COLUMNS = 500, 100
_ENOUGH_DATES, _ENOUGH_ROWS = 12, 60


@dataclass(frozen=True)
class Sheet:
    """`top` gives the first rows, for choosing. `header_rows` is known where the format names columns."""

    name: str
    cells: Callable[[ReadContext], Cells]
    top: Callable[[], Cells]
    hidden: bool = False
    header_rows: int | None = None
    noun: str = "sheet"
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)  # what the file says of its columns


def choose_sheet(sheets: Sequence[Sheet], context: ReadContext) -> Sheet:
    """The sheet asked for, or else the first one that holds data."""
    context.sheets = names = tuple(sheet.name for sheet in sheets)
    asked = context.asked.sheet
    if not sheets:
        raise InputError("The workbook has no sheet of cells. Choose another file.")
    if names == ("",):
        return sheets[0]
    noun = sheets[0].noun
    if isinstance(asked, int) and 0 <= asked < len(sheets):
        chosen = sheets[asked]
    elif asked in names:
        chosen = sheets[names.index(asked)]
    elif asked in (None, ALL):
        chosen = _likeliest(sheets)
    else:
        raise InputError(f"The file has no {noun} {quoted(asked)}. Choose from {listing(names, 12)}.")
    note = f"Read the {noun} {quoted(chosen.name)}, one of {len(names)}." if len(names) > 1 else None
    context.assume(note, sheet=chosen.name)
    return chosen


def with_series(sheets: Sequence[Sheet]) -> Iterator[Sheet]:
    """The visible sheets that hold data."""
    return (sheet for sheet in sheets if not sheet.hidden and _holds_series(sheet.top()))


def can_be_joined(sheets: Sequence[Sheet]) -> bool:
    with suppress(InputError):  # damage to another sheet is no reason to refuse this one
        return len(sheets) > 1 and len(list(islice(with_series(sheets), 2))) == 2
    return False


def _likeliest(sheets: Sequence[Sheet]) -> Sheet:
    numbers = {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.hidden):
        top = sheet.top()
        if _holds_series(top):
            return sheet
        numbers[sheet] = int((top.kinds == Kind.NUMBER).sum())
    return max(numbers, key=numbers.__getitem__)


def _holds_series(top: Cells) -> bool:
    """Whether a sheet has a run of dates or many rows of numbers, as a cover or a summary has not."""
    with_numbers = (top.kinds == Kind.NUMBER).any(axis=1).sum()
    lines = [top[:, column] for column in range(min(top.width, 5))] + [
        top[row] for row in range(len(top))[:20]
    ]
    is_dated = any(distinct_dates(line) >= _ENOUGH_DATES for line in lines)
    return bool(with_numbers >= _ENOUGH_ROWS or (with_numbers and is_dated))
