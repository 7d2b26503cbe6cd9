"""Which rows of a grid hold observations, and where one table ends and the next begins."""

import re
from dataclasses import dataclass

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.files.dating.numeric_dates import is_key
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.errors import InputError

PREAMBLE_ROWS = 3  # so few rows of numbers above a heading are metadata
_MOST_TABLES = 500
_ROWS_COMPARED = 10


@dataclass(frozen=True)
class Survey:
    """What each row and column of a grid looks like."""

    numeric: np.ndarray  # the columns that mostly hold numbers
    anchor: int  # the column of dates or, failing that, the first numeric one
    keyed: bool  # whether the anchor holds dates or a count, which every observation must have
    is_data: np.ndarray
    is_heading: np.ndarray


def no_numbers() -> InputError:
    return InputError(
        "No column contains numbers, so there is no series to test. Choose a file of prices, returns or "
        "other values, or check the separator."
    )


def survey_of(cells: Cells) -> Survey:
    number, date, text = (cells.kinds == kind for kind in (Kind.NUMBER, Kind.DATE, Kind.TEXT))
    counts = number.sum(axis=1)
    if np.mean(counts == 13) > 0.5 and not date.any() and _spans_years(cells[int(np.argmax(counts > 0))]):
        number[counts <= 2] = False  # the span above a table of years by months, and the missing code below
    valued = number.any(axis=1)
    numbers, dates, texts = (kind[valued].sum(axis=0) for kind in (number, date, text))
    numeric = (numbers > 0) & (numbers >= texts) & (numbers > dates)
    dating = (dates > 0) & (dates >= texts) & ~numeric
    has_date = date[:, dating].any(axis=1)
    dated = has_date[valued].sum() >= valued.sum() / 2
    if len(cells) == 1 and not valued.any():
        raise InputError("The file is empty but for one line of text: it has no numbers. Export it again.")
    mostly_text = text[:, numeric].sum(axis=0) > 4 * numbers[numeric]
    if not numeric.any() or (not dated and mostly_text.all()):
        raise no_numbers()
    common = numeric & (numbers >= min(PREAMBLE_ROWS, numbers[numeric].max()))  # not the numbers of a title
    wordy = text[:, common].sum(axis=1) >= common.sum() / 2
    has_values = number[:, numeric].any(axis=1)
    if dated:
        anchor = int(np.argmax(dating & (dates >= dates[dating].max() / 2)))
        return Survey(numeric, anchor, True, has_date, wordy & ~has_date & (~has_values | text[:, anchor]))

    complete = np.flatnonzero(numeric & (numbers > 0.8 * valued.sum())).tolist()
    ends = dict.fromkeys(complete[:3] + complete[-2:]) if numeric.sum() > 1 else {}
    key = next((column for column in ends if is_key(cells[number[:, column], column][:60].numbers())), None)
    keyed, anchor = key is not None, int(np.argmax(numeric)) if key is None else key
    filled = has_values | (cells.kinds[:, numeric] == Kind.MISSING).any(axis=1)
    is_data = number[:, anchor].copy() if keyed else filled & ~text[:, anchor]
    first = int(np.argmax(is_data))
    top = cells[first : first + 50][:, numeric]
    if _names_in_digits(top) or (first and _starts_with_codes(top)):
        is_data[first] = False
    for row in np.flatnonzero(is_data)[-5:] if anchor else ():
        is_data[row] = not _is_total(cells[row, :anchor].texts())
    if not is_data.any():
        raise no_numbers()
    return Survey(numeric, anchor, keyed, is_data, wordy & ~is_data)


def _spans_years(row: Cells) -> bool:
    years = row[row.kinds == Kind.NUMBER].numbers()
    return len(years) == 2 and 1500 < years[0] < years[1] < 2200 and not (years % 1).any()


def _is_total(texts: list[str]) -> bool:
    return any(words.TOTAL.fullmatch(words.fold(text)) for text in texts)


def _names_in_digits(rows: Cells) -> bool:
    """Whether the first row names the columns: '0,1,2' as pandas does, or '3M,6M' over plain numbers."""
    if len(rows) < 3:
        return False
    first = rows[0].texts()
    if len(first) > 1 and first in ([str(i) for i in range(k, k + len(first))] for k in (0, 1)):
        return not all(text.lstrip("-").isdigit() for text in rows[1:].texts())
    numbers = [part[part.kinds == Kind.NUMBER].texts() for part in (rows[0], rows[1:])]
    lettered = [any(text[-1].isupper() or text[-1] == "m" for text in texts) for texts in numbers]
    return lettered == [True, False] or bool((rows.kinds[0] == Kind.TEXT).mean() > 0.5)


def _starts_with_codes(rows: Cells) -> bool:
    """Whether the first row holds small whole numbers, such as '5,5,2' or '(1),(2)', far from all below."""
    if len(rows) < 10 or not all(re.fullmatch(r"\(?[1-9]\d?\)?", text) for text in rows[0].texts()):
        return False
    full = np.flatnonzero((rows.kinds[:, :50] == Kind.NUMBER).all(axis=0)).tolist()
    if len(full) < 2:
        return False
    values = np.column_stack([rows[:, column].numbers() for column in full])
    spans = np.ptp(values[1:], axis=0)
    return bool(np.mean((np.abs(values[0] - values[1]) > 5 * spans) & (spans > 0)) >= 0.5)


def split_tables(cells: Cells, survey: Survey) -> list[np.ndarray]:
    """The data rows of each table. Headings between rows start a new table, unless the dates just go on."""
    rows = np.flatnonzero(survey.is_data)
    blocks = np.split(rows, np.flatnonzero(np.diff(np.cumsum(survey.is_heading)[rows])) + 1)
    if len(blocks) > _MOST_TABLES:  # words strewn among the values, or a heading on every page
        return [rows]
    tables, top = [blocks[0]], 0
    for block in blocks[1:]:
        if _continues(cells, survey, top, tables[-1], block):
            tables[-1] = np.concatenate([tables[-1], block])
        else:
            top = tables[-1][-1] + 1
            tables.append(block)
    return tables


def _continues(cells: Cells, survey: Survey, top: int, table: np.ndarray, block: np.ndarray) -> bool:
    start, end = table[0], table[-1]
    own = [cells[row].texts() for row in range(max(top, start - _ROWS_COMPARED), start)]
    between = [cells[row].texts() for row in range(max(end + 1, block[0] - _ROWS_COMPARED), block[0])]
    if survey.keyed:
        key, last_key = cells.text(block[0], survey.anchor), cells.text(end, survey.anchor)
        if key.isdigit() and abs(len(key) - len(last_key)) > 1:  # years below months
            return False
        if all(row in own for row in between):  # files joined end to end
            return True
        if key in cells[table[:5000], survey.anchor].texts():
            return False
    if between[-1] in own:
        return True
    is_headed = survey.is_heading[top:start].any() and (cells.kinds[table[:5]] == Kind.NUMBER).any()
    is_lone_column = survey.numeric.sum() == 1 and not survey.keyed
    if len(table) <= PREAMBLE_ROWS and not (is_headed and (survey.keyed or is_lone_column)):
        return False
    if survey.keyed:
        corner = words.fold(between[-1][survey.anchor])
        return bool(corner) and not words.DATE_ALONE.fullmatch(corner)
    before, last, after = cells.lines[[end - 1, end, end + 1], 0]
    set_apart = after - last > 1 and last - before == 1
    return not (set_apart or _is_total(between[-1]))
