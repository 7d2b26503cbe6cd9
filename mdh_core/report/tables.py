"""A report's tables as files and for the clipboard. CSV keeps every digit, and the rest are rounded.

In all of them a user's text stays text: no spreadsheet runs it, and no typesetter reads it as markup.
"""

import re
import textwrap
from collections.abc import Callable
from dataclasses import asdict, dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

from mdh_core.data.phrases import when
from mdh_core.formatting import one_line
from mdh_core.report.excel import to_xlsx
from mdh_core.report.readable import Exhibit, Readable, number_format

if TYPE_CHECKING:
    from mdh_core.report.report import Report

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


def inert(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def to_csv(report: "Report") -> str:
    """The raw table. What it is about follows in further columns, since comment lines would trip programs."""

    def cell(value: Any) -> str:
        if isinstance(value, str):
            # Quoted always, so that a spreadsheet that splits at semicolons cannot find a formula inside.
            return '"' + inert(value).replace('"', '""') + '"' if value else ""
        return "" if pd.isna(value) else when(value) if isinstance(value, pd.Timestamp) else str(value)

    table = report.findings.table
    about = asdict(report.subject)
    question = about.pop("question")
    about |= {
        "warnings": " ".join(report.warnings + report.causes),
        "notes": " ".join(report.findings.raw_notes),
    }
    about |= {"question": question} if question else {}
    names = [*map(str, table.columns), *(f"about_{name}" for name in about)]
    ending = [cell(one_line(text)) for text in about.values()]
    heading = [name if name.isidentifier() else cell(name) for name in names]
    rows = ([*map(cell, row), *ending] for row in table.astype(object).to_numpy().tolist())
    text = "".join(",".join(row) + "\n" for row in [heading, *rows])
    # The byte order mark is how Excel knows that a CSV file is UTF-8.
    return text if text.isascii() else "\ufeff" + text


def to_text(shown: Readable) -> str:
    """Aligned columns, for a terminal."""
    rows = [shown.headings, *shown.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(
        f"{{:{'>' if right else '<'}{width}}}" for right, width in zip(shown.numeric, widths, strict=True)
    )
    footnotes = (textwrap.fill(note, 100, subsequent_indent="    ") for note in shown.footnotes)
    return "\n".join([*(layout.format(*row).rstrip() for row in rows), *footnotes])


def _markdown_table(exhibit: Exhibit) -> str:
    shown = exhibit.grid
    rule = ["---:" if right else ":---" for right in shown.numeric]
    heading, *body = (map(_markdown, row) for row in [shown.headings, *shown.rows])
    lines = [f"| {' | '.join(row)} |\n" for row in [heading, rule, *body]]
    caption = f"**{_markdown(exhibit.heading)}** {_markdown(exhibit.subject)}\n\n"
    return "".join([caption, *lines, *(f"\n{_markdown(note)}\n" for note in exhibit.remarks)])


def _latex_table(exhibit: Exhibit) -> str:
    """It is no float, so that it can go inside the user's own."""
    shown = exhibit.grid
    heading, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [shown.headings, *shown.rows])
    long = len(body) > _PAGE_ROWS
    name, packages = ("longtable", "booktabs,longtable") if long else ("tabular", "booktabs")
    columns = "".join("r" if right else "l" for right in shown.numeric)
    caption = rf"\par\noindent\textbf{{{_latex(exhibit.title)}.}} {_latex(exhibit.subject)}\par\smallskip"
    top = [
        rf"% Needs \usepackage{{{packages}}}",
        caption,
        rf"\begin{{{name}}}{{{columns}}}",
        r"\toprule",
        heading,
    ]
    rule = r"\midrule \endhead" if long else r"\midrule"
    footnotes = (rf"\par\smallskip{{\footnotesize {_latex(note)}\par}}" for note in exhibit.remarks)
    return "\n".join([*top, rule, *body, r"\bottomrule", rf"\end{{{name}}}", *footnotes, ""])


def to_markdown(report: "Report") -> str:
    return "\n".join(map(_markdown_table, report.exhibits(most_rows=None, apart=True)))


def to_latex(report: "Report") -> str:
    """pdfLaTeX stops at a letter that it lacks, so each such letter gets its code number as a stand-in."""
    text = "\n\\bigskip\n".join(map(_latex_table, report.exhibits(most_rows=None, apart=True)))
    rare = sorted({letter for letter in text if letter > "ÿ" and letter not in "–‘’“”†…"})
    stand_ins = [
        rf"\expandafter\providecommand\csname u8:\detokenize{{{letter}}}\endcsname{{[U+{ord(letter):04X}]}}"
        for letter in rare
    ]
    about = ["% XeLaTeX or LuaLaTeX, with a font that has them, prints these letters as they are."] * bool(
        rare
    )
    return "\n".join([*about, *stand_ins, text])


@dataclass(frozen=True)
class Format:
    label: str
    mime: str
    write: Callable[["Report"], str | bytes]


FORMATS = {
    "csv": Format("CSV", "text/csv", to_csv),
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


def for_clipboard(exhibit: Exhibit) -> dict[str, str]:
    """HTML for Word and Excel, and tab-separated text for the rest."""
    return {"text/html": _html(exhibit), "text/plain": _tabbed(exhibit)}


def _tabbed(exhibit: Exhibit) -> str:
    def cell(text: str, number: float | None = None) -> str:
        if number is not None:
            return text
        text = inert(text)
        return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text

    grid = exhibit.grid
    rows = ["\t".join(map(cell, *row)) for row in zip(grid.rows, grid.numbers, strict=True)]
    top = [f"{exhibit.heading} {exhibit.subject}", "\t".join(map(cell, grid.headings))]
    return "\n".join([*top, *rows, *map(cell, exhibit.remarks), ""])


def _html(exhibit: Exhibit) -> str:
    grid = exhibit.grid

    def row(tag: str, texts: list[str], numbers: list[float | None], rules: str) -> str:
        cells = (_html_cell(tag, *cell, rules) for cell in zip(texts, numbers, grid.numeric, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    heavy = "1pt solid black"
    head = row(
        "th", grid.headings, [None] * len(grid.headings), f"border-top:{heavy};border-bottom:.5pt solid black"
    )
    body = (
        row("td", texts, numbers, f"border-bottom:{heavy}" if at == len(grid.rows) else "")
        for at, (texts, numbers) in enumerate(zip(grid.rows, grid.numbers, strict=True), 1)
    )
    remarks = (f'<p style="font-size:9pt;margin:2pt 0">{escape(inert(text))}</p>' for text in exhibit.remarks)
    return (
        f'<meta charset="utf-8"><p><b>{escape(exhibit.heading)}</b> {escape(exhibit.subject)}</p>'
        f'<table cellpadding="4" style="border-collapse:collapse"><thead>{head}</thead>'
        f"<tbody>{''.join(body)}</tbody></table>{''.join(remarks)}"
    )


def _html_cell(tag: str, text: str, number: float | None, right: bool, rules: str) -> str:
    """Told a cell's format, Excel (mso-) and LibreOffice (sd) take no name for a formula or a date."""
    form = "@" if number is None else number_format(text)
    value = "" if number is None else f' sdval="{number!r}"'
    return (
        f'<{tag} align="{"right" if right else "left"}"{value} sdnum="1033;1033;{form}" '
        f"style='mso-number-format:\"{form}\";{rules}'>{escape(text)}</{tag}>"
    )
