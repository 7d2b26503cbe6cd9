"""A workbook: the raw table first, for programs, and then a formatted sheet for each table of the report."""

import io
import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import pandas as pd

from mdh_core.data.phrases import when
from mdh_core.errors import InputError
from mdh_core.report.readable import Exhibit, number_format, width_of
from mdh_core.studies.subject import Subject

if TYPE_CHECKING:
    from mdh_core.report.report import Report

_SHEET_ROWS = 1_048_575
_FIRST_SHEET_DATE = pd.Timestamp("1900-03-01")  # Excel has no earlier dates that it gets right
_WIDEST, _NARROWEST_TABLE = 50, 80  # letters
_HEADING_ROW = 2


def to_xlsx(report: "Report") -> bytes:
    import xlsxwriter

    table = report.findings.table
    if len(table) > _SHEET_ROWS:
        raise InputError(f"A sheet holds {_SHEET_ROWS:,} rows, and this table has more. Take it as CSV.")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        look = cache(lambda **properties: book.add_format(properties))
        _write_raw(book.add_worksheet("Results"), table.assign(**_about(report.subject)), look)
        for exhibit in report.exhibits(most_rows=None, apart=True):
            _write_exhibit(book.add_worksheet(_sheet_name(exhibit)), exhibit, look)
    return file.getvalue()


def _about(subject: Subject) -> dict[str, str]:
    """Further columns, since a title above the headings would trip the programs that read this sheet."""
    about = {"model": subject.model, "test": subject.test, "data": str(replace(subject, test="", model=""))}
    return {f"about_{name}": text for name, text in about.items() if text}


def _write_raw(sheet: Any, table: pd.DataFrame, look: Callable[..., Any]) -> None:
    for row, values in enumerate([list(map(str, table.columns)), *table.astype(object).to_numpy().tolist()]):
        for column, value in enumerate(values):
            if isinstance(value, pd.Timestamp) and value >= _FIRST_SHEET_DATE:
                time = "" if value == value.normalize() else " hh:mm:ss"
                sheet.write_datetime(row, column, value, look(num_format=f"yyyy-mm-dd{time}"))
            elif isinstance(value, str | pd.Timestamp):  # `write` would make formulas and links
                sheet.write_string(row, column, when(value), None if row else look(bold=True))
            elif not pd.isna(value):
                sheet.write(row, column, value)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(table.columns) - 1, 19)
    sheet.autofit(900)


def _write_exhibit(sheet: Any, exhibit: Exhibit, look: Callable[..., Any]) -> None:
    """A number keeps every digit that the table has, and a format shows it rounded."""
    grid = exhibit.grid
    widths = [
        min(max(width_of(name), grid.longest(at)), _WIDEST) + 3 for at, name in enumerate(grid.headings)
    ]
    spare = max(0, _NARROWEST_TABLE - sum(widths)) / (len(widths) or 1)
    widths = [width + spare for width in widths] or [_NARROWEST_TABLE]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)

    def across(row: int, text: str, **font: Any) -> None:
        style = look(text_wrap=True, valign="top", num_format="@", **font)
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", style)
        sheet.write_string(row, 0, text, style)
        sheet.set_row(row, 15 * math.ceil(1.05 * len(text) / sum(widths)) + 2)  # merged cells do not grow

    across(0, exhibit.heading, bold=True)
    across(1, exhibit.subject)
    sides = ["right" if right else "left" for right in grid.numeric]
    for column, heading in enumerate(grid.headings):
        style = look(bold=True, top=2, bottom=1, align=sides[column], text_wrap=True, num_format="@")
        sheet.write_string(_HEADING_ROW, column, heading, style)
    foot = _HEADING_ROW + len(grid.rows)
    for row, (texts, numbers) in enumerate(zip(grid.rows, grid.numbers, strict=True), _HEADING_ROW + 1):
        for column, (text, number) in enumerate(zip(texts, numbers, strict=True)):
            shared = {"align": sides[column], "valign": "top", "bottom": 2 if row == foot else 0}
            if number is None:
                sheet.write_string(row, column, text, look(num_format="@", text_wrap=True, **shared))
            else:
                sheet.write_number(row, column, number, look(num_format=number_format(text), **shared))
    for row, remark in enumerate(exhibit.remarks, foot + 1):
        across(row, remark, font_size=10)

    sheet.hide_gridlines(2)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.freeze_panes(_HEADING_ROW + 1, 0)
    sheet.repeat_rows(_HEADING_ROW)
    sheet.fit_to_pages(1, 0)
    if sum(widths) > 1.25 * _NARROWEST_TABLE:
        sheet.set_landscape()


def _sheet_name(exhibit: Exhibit) -> str:
    """Excel allows 31 letters, and few marks. The number keeps it unique."""
    name = " ".join(["Table", str(exhibit.number), *re.findall(r"[\w()-]+", exhibit.title)])
    while len(name.encode("utf-16-le")) > 2 * 31:
        name = name.rpartition(" ")[0]
    return name
