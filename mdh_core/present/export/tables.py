"""One table in four formats. CSV and xlsx keep every digit; LaTeX and Markdown are rounded for reading.

In all of them a user's text stays text: no spreadsheet runs it, and no typesetter reads it as markup.
"""

import io
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mdh_core.data.phrases import when
from mdh_core.errors import InputError
from mdh_core.present.export.readable import Readable

_SHEET_ROWS = 1_048_575
_FIRST_SHEET_DATE = pd.Timestamp("1900-03-01")  # Excel has no earlier dates that it gets right
_PAGE_ROWS = 40

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_MARKDOWN = re.compile(r"[\\`*_{}\[\]<>#|~$&!@]|:(?=\S)|(?<=www)\.", re.IGNORECASE)
_LATEX = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # after a rule or a line break they would start an argument
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "`": r"\textasciigrave{}", '"': r"\texttt{\char34}"}
    | {"≤": r"$\le$", "≥": r"$\ge$", "−": "$-$", "√": r"$\surd$"}
)


def to_csv(table: pd.DataFrame) -> str:
    """A text cell that a spreadsheet would run as a formula gets an apostrophe in front."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            # Quoted always, so that a spreadsheet that splits at semicolons cannot find a formula inside.
            text = f"'{value}" if _FORMULA.match(value) else value
            return '"' + text.replace('"', '""') + '"' if text else ""
        return "" if pd.isna(value) else when(value) if isinstance(value, pd.Timestamp) else str(value)

    heading = [name if str(name).isidentifier() else cell(str(name)) for name in table.columns]
    return "".join(",".join(row) + "\n" for row in [heading, *(map(cell, row) for row in _rows(table))])


def to_xlsx(table: pd.DataFrame) -> bytes:
    import xlsxwriter

    if len(table) > _SHEET_ROWS:
        raise InputError(f"A sheet holds {_SHEET_ROWS:,} rows, and this table has more. Take it as CSV.")
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        sheet = book.add_worksheet("Results")
        bold = book.add_format({"bold": True})
        day, moment = (book.add_format({"num_format": f"yyyy-mm-dd{time}"}) for time in ("", " hh:mm:ss"))
        for row, values in enumerate([list(map(str, table.columns)), *_rows(table)]):
            for column, value in enumerate(values):
                if isinstance(value, pd.Timestamp) and value >= _FIRST_SHEET_DATE:
                    sheet.write_datetime(row, column, value, day if value == value.normalize() else moment)
                elif isinstance(value, str | pd.Timestamp):  # `write` would make formulas and links
                    sheet.write_string(row, column, when(value), None if row else bold)
                elif not pd.isna(value):
                    sheet.write(row, column, value)
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(table.columns) - 1, 19)
        sheet.autofit(400)
    return file.getvalue()


def to_text(table: pd.DataFrame) -> str:
    """Aligned columns, for a terminal."""
    shown = Readable.of(table)
    rows = [shown.headings, *shown.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(
        f"{{:{'>' if right else '<'}{width}}}" for right, width in zip(shown.numeric, widths, strict=True)
    )
    footnotes = (textwrap.fill(note, 100, subsequent_indent="    ") for note in shown.footnotes)
    return "\n".join([*(layout.format(*row).rstrip() for row in rows), *footnotes])


def to_markdown(table: pd.DataFrame) -> str:
    shown = Readable.of(table)
    rule = ["---:" if right else ":---" for right in shown.numeric]
    heading, *body = (map(_markdown, row) for row in [shown.headings, *shown.rows])
    lines = [f"| {' | '.join(row)} |\n" for row in [heading, rule, *body]]
    return "".join([*lines, *(f"\n{_markdown(note)}\n" for note in shown.footnotes)])


def to_latex(table: pd.DataFrame) -> str:
    shown = Readable.of(table)
    heading, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [shown.headings, *shown.rows])
    long = len(body) > _PAGE_ROWS
    name, packages = ("longtable", "booktabs,longtable") if long else ("tabular", "booktabs")
    columns = "".join("r" if right else "l" for right in shown.numeric)
    top = [rf"% Needs \usepackage{{{packages}}}", rf"\begin{{{name}}}{{{columns}}}", r"\toprule", heading]
    rule = r"\midrule \endhead" if long else r"\midrule"
    footnotes = (rf"\par\smallskip{{\footnotesize {_latex(note)}\par}}" for note in shown.footnotes)
    return "\n".join([*top, rule, *body, r"\bottomrule", rf"\end{{{name}}}", *footnotes, ""])


@dataclass(frozen=True)
class Format:
    label: str
    mime: str
    write: Callable[[pd.DataFrame], str | bytes]


FORMATS = {
    # The byte order mark is how Excel knows that a CSV file is UTF-8.
    "csv": Format("CSV", "text/csv", lambda table: _marked(to_csv(table))),
    "xlsx": Format("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", to_xlsx),
    "tex": Format("LaTeX", "application/x-tex", to_latex),
    "md": Format("Markdown", "text/markdown", to_markdown),
}


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)


def _latex(text: str) -> str:
    if re.fullmatch(r"-[\d.,]+(e[-+]\d+)?", text):
        return f"$-${text[1:]}"
    return re.sub(r"([-',])(?=\1)", r"\1{}", text.translate(_LATEX))  # no ligatures


def _marked(text: str) -> str:
    return text if text.isascii() else "\ufeff" + text


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return table.astype(object).to_numpy().tolist()
