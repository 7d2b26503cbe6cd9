"""One Word table, ruled as in a journal, and the page and type size on which it fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt

from mdh_core.report.readable import KEPT_WHOLE, Readable, width_of

SHORT_SIDE, LONG_SIDE, MARGIN = Mm(210), Mm(297), Mm(20)
_PADDING = 3  # points on each side of a cell
_WRAPS_AT = 22  # digits' widths: longer text may take several lines, but a range of dates stays on one
_BOLD = 1.1  # how much wider a heading runs
_TWIPS = 20  # in a point


@dataclass(frozen=True)
class Layout:
    landscape: bool
    size: int  # of the type, in points

    @property
    def room(self) -> float:
        return ((LONG_SIDE if self.landscape else SHORT_SIDE) - 2 * MARGIN) / Pt(1)

    def points(self, letters: Sequence[float]) -> list[float]:
        return [0.52 * self.size * width + 2 * _PADDING for width in letters]

    def fits(self, letters: Sequence[float]) -> bool:
        return sum(self.points(letters)) <= self.room


LAYOUTS = (Layout(False, 10), Layout(False, 9), Layout(False, 8), Layout(True, 9), Layout(True, 8))


def layout_for(grid: Readable) -> Layout:
    least, _ = _letters(grid)
    return next((layout for layout in LAYOUTS if layout.fits(least)), LAYOUTS[-1])


def column_groups(grid: Readable, layout: Layout) -> list[list[int]]:
    """As many columns as fit side by side, each group led by those that name the rows."""
    least, _ = _letters(grid)
    names = range(max(grid.groups, 1))
    parts = [[*names]] if least else []
    for column in range(len(names), len(least)):
        if not layout.fits([least[other] for other in (*parts[-1], column)]):
            parts.append([*names])
        parts[-1].append(column)
    return parts


def table_xml(grid: Readable, layout: Layout, style: str) -> Any:
    """Written as XML: python-docx has no borders or heading rows, and fills a long table slowly."""
    widths = [round(_TWIPS * width) for width in _widths(grid, layout)]
    indents = [_TWIPS * layout.size * _gap(grid, at) // 2 for at in range(len(widths))]

    starred = [_most_stars(grid, at) for at in range(len(widths))]

    def rule(side: str, eighths: int) -> str:
        return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'

    def row(texts: list[str], *, heading: bool = False, keep: bool = True) -> str:
        ruled = f'<w:tcBorders>{rule("bottom", 4)}</w:tcBorders><w:vAlign w:val="bottom"/>' if heading else ""
        # Room for the stars that a cell lacks keeps the digits in line.
        star = 0 if heading else _TWIPS * layout.size // 2
        cells = (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{ruled}</w:tcPr>'
            f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" if keep else ""}'
            f'<w:ind w:left="{indent}" w:right="{star * (most - _stars(text)) if right else 0}"/>'
            f'<w:jc w:val="{"right" if right else "left"}"/></w:pPr>'
            f"<w:r>{'<w:rPr><w:b/></w:rPr>' if heading else ''}<w:t>{escape(text)}</w:t></w:r></w:p></w:tc>"
            for text, width, indent, most, right in zip(
                texts, widths, indents, starred, grid.numeric, strict=True
            )
        )
        repeated = "<w:tblHeader/>" if heading else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"

    rows = [(texts, texts is not run[-1]) for run in grid.in_groups() for texts in run]
    whole, ends = len(rows) <= KEPT_WHOLE, (0, *range(len(rows) - 3, len(rows)))
    body = (row(texts, keep=whole or in_group or at in ends) for at, (texts, in_group) in enumerate(rows))
    padding = "".join(f'<w:{side} w:w="{_TWIPS * _PADDING}" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblBorders>{rule("top", 8)}{rule("bottom", 8)}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
        f"{row(grid.headings, heading=True)}{''.join(body)}</w:tbl>"
    )


def _stars(text: str) -> int:
    return len(text) - len(text.rstrip("*†"))


def _most_stars(grid: Readable, column: int) -> int:
    return max((_stars(row[column]) for row in grid.rows), default=0)


def _gap(grid: Readable, column: int) -> int:
    """Text that follows a column of numbers is set off from it, by this many letters."""
    return 2 if column and grid.numeric[column - 1] and not grid.numeric[column] else 0


def _letters(grid: Readable) -> tuple[list[float], list[float]]:
    """The width that each column needs if headings and long text wrap, and if nothing does."""
    least, most = [], []
    for at, heading in enumerate(grid.headings):
        cells = grid.longest(at)
        if grid.numeric[at]:  # every cell leaves room for the column's stars
            digits = max((width_of(row[at].rstrip("*†")) for row in grid.rows), default=0)
            cells = digits + _most_stars(grid, at)
        word = _BOLD * max(map(width_of, heading.split()), default=0)
        cells_wrapped = cells if grid.numeric[at] else min(cells, _WRAPS_AT)
        least.append(max(min(word, _WRAPS_AT), cells_wrapped, 3) + _gap(grid, at))
        most.append(max(_BOLD * width_of(heading), cells, 3) + _gap(grid, at))
    return least, most


def _widths(grid: Readable, layout: Layout) -> list[float]:
    """Fill the line. Spare room first unwraps the cells, then the headings, and the rest is shared."""
    least, most = _letters(grid)
    widths = layout.points(least)
    for wanted in ([grid.longest(at) + _gap(grid, at) for at in range(len(least))], most):
        lacking = [max(0, aim - width) for aim, width in zip(layout.points(wanted), widths, strict=True)]
        share = min(1, max(0, layout.room - sum(widths)) / (sum(lacking) or 1))
        widths = [width + share * more for width, more in zip(widths, lacking, strict=True)]
    return [width + (layout.room - sum(widths)) / len(widths) for width in widths]
