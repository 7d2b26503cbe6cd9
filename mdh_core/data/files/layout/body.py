"""Finding the table among titles, metadata, footers and other tables, and saying what was left out."""

import re
from dataclasses import dataclass

import numpy as np

from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.grid.date_shapes import date_shape
from mdh_core.data.files.layout.headings import captions_of, name_columns
from mdh_core.data.files.layout.survey import PREAMBLE_ROWS, Survey, split_tables, survey_of
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import count, quoted
from mdh_core.errors import InputError


@dataclass(frozen=True)
class Body:
    """The rows of values, and for each column a heading (perhaps empty) and what else is said of it."""

    rows: Cells
    headings: list[str]
    captions: list[tuple[str, ...]]


def find_body(cells: Cells, context: ReadContext) -> Body:
    """The first table in the grid that is not dwarfed by another."""
    asked = context.asked.header_rows
    header, cells = (None, cells) if asked is None else (cells[:asked], cells[asked:])
    survey = survey_of(cells)
    tables = split_tables(cells, survey)
    largest = max(map(len, tables))
    enough = max(min(largest / 5, 100), min(largest, PREAMBLE_ROWS + 1))
    position = next(i for i, rows in enumerate(tables) if len(rows) >= enough)
    rows = tables[position]
    first, last = _extent(cells, survey, rows)
    top = tables[position - 1][-1] + 1 if position else 0
    above = cells[top:first] if header is None else header
    headings = name_columns(above, cells[rows[:2000]], survey.anchor if survey.keyed else None, context)

    if first > (header is None and any(headings)):
        context.assume(f"The values start on line {cells.lines[first, 0]}, below titles or headings.")
    if others := [table for table in tables[position + 1 :] if len(table) > PREAMBLE_ROWS]:
        context.assume(
            f"Left out {count(len(others), 'more table')}, from line {cells.lines[others[0][0], 0]} on. "
            "To read one, skip the lines above it."
        )
    elif last + 1 < len(cells):
        context.assume(f"Left out {count(len(cells) - last - 1, 'line')} below the table.")
        _report_lookalikes(cells[last + 1 :], cells[last], context)
    if not position:
        _report_lookalikes(cells[:first], cells[first], context)
    strays = first + np.flatnonzero(~survey.is_data[first : last + 1])
    _report_strays(cells[strays], survey, len(rows), context)
    if rows[-1] + 1 == len(cells) and _ends_early(cells[rows[-200:]]):
        context.warn(f"Left out line {cells.lines[-1, 0]}, which ends early: the file may be cut off.")
        rows = rows[:-1]
    below = cells[:0] if others else cells[last + 1 :]
    body = Body(
        cells[rows], headings, captions_of(above, below, headings, spaced=context.used.separator == " ")
    )
    if context.used.separator == ",":
        _refuse_overflow(body, above)
    return body


def _extent(cells: Cells, survey: Survey, rows: np.ndarray) -> tuple[int, int]:
    """The first and last rows of the table, counting neighbours that have numbers and a spoilt date."""

    def is_spoilt(row: int) -> bool:
        if not (survey.keyed and 0 <= row < len(cells)) or survey.is_data[row] or survey.is_heading[row]:
            return False
        key = cells.text(row, survey.anchor)
        return len(re.findall(r"\d", key)) >= 3 and (cells.kinds[row, survey.numeric] == Kind.NUMBER).any()

    first, last = int(rows[0]), int(rows[-1])
    while is_spoilt(first - 1):
        first -= 1
    while is_spoilt(last + 1):
        last += 1
    return first, last


def _report_lookalikes(outside: Cells, model: Cells, context: ReadContext) -> None:
    """Lines outside the table that are built like its rows are observations, typed in some other way."""

    def build(row: Cells) -> list[str]:
        return re.findall(r"9|[^\W\d]+", re.sub(r"\d+(\.\d+)?", "9", " ".join(row.texts())))

    wanted = build(model)
    lost = [row for row in range(min(len(outside), 200)) if build(outside[row]) == wanted]
    if (
        lost
        and wanted.count("9") > 2
        and context.used.separator
        and (outside[lost].kinds[:, 0] == Kind.TEXT).all()
    ):
        context.warn(
            f"Left out lines that look like rows of the table, first line {outside.lines[lost[0], 0]}: "
            f"{quoted(' '.join(outside[lost[0]].texts()))}. Write them like the others."
        )


def _ends_early(rows: Cells) -> bool:
    """Whether the last row alone lacks cells, so that its last number may have lost digits too."""
    lengths = (~rows.absent).sum(axis=1)
    return len(rows) > 10 and lengths[-1] < lengths[:-1].min()


def _report_strays(strays: Cells, survey: Survey, kept: int, context: ReadContext) -> None:
    """Say which lines inside the table were not taken. Those with numbers may be lost observations."""
    lost = (strays.kinds[:, survey.numeric] == Kind.NUMBER).any(axis=1) & ~_repeats_heading(strays, survey)
    if lost.any() and survey.keyed:
        report_undated(strays[lost, survey.anchor], kept, context)
        strays = strays[~lost]
    if len(strays):
        first = " ".join(strays[0].texts())
        where = f"first line {strays.lines[0, 0]}: {quoted(first)}"
        message = f"Skipped {count(len(strays), 'line')} inside the table, {where}."
        (context.warn if not survey.keyed and re.search(r"\d", first) else context.assume)(message)


def _repeats_heading(strays: Cells, survey: Survey) -> np.ndarray:
    return (strays.kinds[:, survey.numeric] == Kind.TEXT).mean(axis=1) > 0.5


def report_undated(cells: Cells, kept: int, context: ReadContext) -> None:
    """Warn of rows whose date cannot be read, or refuse if they are many and nothing explains them."""
    cause = (
        f"{count(len(cells), 'row')} with numbers could not be dated, first line {cells.lines[0]}, "
        f"where {quoted(cells.text(0))} is no date like the others."
    )
    if len(cells) > max(3, kept / 10) and not all(map(_is_long_period, cells[:200].texts())):
        raise InputError(f"{cause} Write every date the same way, such as 2020-01-31.")
    context.warn(f"{cause} Such rows were left out.")


def _is_long_period(text: str) -> bool:
    """Statistical offices list years and quarters in the same column as months."""
    shape = date_shape(re.sub(r"\d", "9", text)) if text else None
    return bool(re.fullmatch(r"(1[5-9]|20)\d\d", text) or (shape and shape.period != "day"))


def _refuse_overflow(body: Body, above: Cells) -> None:
    """An unquoted comma inside a number shifts the cells after it, and nothing else would show that."""
    lengths = (~body.rows.absent).sum(axis=1)
    if any(body.headings):
        named = max(i + 1 for i, heading in enumerate(body.headings) if heading)
        expected = max(named, (~above.absent).sum(axis=1).max())
    else:
        expected = int(np.quantile(lengths, 0.05, method="higher"))
    extra = body.rows.kinds[:, expected:]
    spilled = (extra == Kind.NUMBER).any(axis=1) & (extra[:, :1] != Kind.EMPTY).any(axis=1)
    if spilled.any():
        row = int(np.argmax(spilled))
        raise InputError(
            f"Line {body.rows.lines[row, 0]} has {lengths[row]} cells, more than the table has columns. "
            "A comma inside a number or a date may have split it: put such cells in quotes, or save as xlsx."
        )
