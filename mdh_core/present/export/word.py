"""A report as a Word document, with tables ruled as in a journal. Import it only to write one."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import escape

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from mdh_core.inference.causes import CAUSES_HEADING
from mdh_core.present.export.exhibit import Exhibit
from mdh_core.present.export.readable import Readable
from mdh_core.present.export.subject import one_line
from mdh_core.version import __version__

if TYPE_CHECKING:
    from mdh_core.present.export.report import Report

_FONT = "Times New Roman"
_SHORT_SIDE, _LONG_SIDE, _MARGIN = Mm(210), Mm(297), Mm(22)
_PADDING = 4  # points on each side of a cell
_KEPT_WHOLE = 25  # a table of more rows may break across pages
_WRAPS_AT = 18  # letters: longer text may take several lines
_TWIPS = 20  # in a point


@dataclass(frozen=True)
class _Layout:
    landscape: bool
    size: int  # of the type, in points

    @property
    def room(self) -> float:
        return ((_LONG_SIDE if self.landscape else _SHORT_SIDE) - 2 * _MARGIN) / Pt(1)

    def points(self, letters: Sequence[float]) -> list[float]:
        return [0.54 * self.size * width + 2 * _PADDING for width in letters]

    def fits(self, letters: Sequence[float]) -> bool:
        return sum(self.points(letters)) <= self.room


_LAYOUTS = (_Layout(False, 10), _Layout(False, 9), _Layout(False, 8), _Layout(True, 9), _Layout(True, 8))


def to_docx(report: "Report") -> bytes:
    document = _blank(report)

    def write(text: str, style: str | None = None) -> None:
        document.add_paragraph(one_line(text), style)

    write(report.title, "Title")
    write(str(report.subject), "Subtitle")
    write(report.findings.conclusion)
    if report.causes:
        write(CAUSES_HEADING, "Heading 2")
        for cause in report.causes:
            write(cause, "List Bullet")
    for exhibit in report.exhibits():
        _add_exhibit(document, exhibit)
    _turn(document, landscape=False)
    if report.data:
        write("Data", "Heading 1")
        write(f"{report.data.description}. {report.origin}. Fingerprint {report.digest}.")
        for note in report.data_notes:
            write(note, "List Bullet")
    write("Methods", "Heading 1")
    write(report.paragraph)
    write(
        "Settings. " + "; ".join(f"{label}: {value}" for label, value in report.settings) + ".", "Table Note"
    )
    if report.references:
        write("References", "Heading 1")
        for work in report.references:
            write(work.text, "Bibliography")
    document.save(file := io.BytesIO())
    return file.getvalue()


def _blank(report: "Report") -> Any:
    """An A4 document with our styles, so that a user can restyle every table or note at once."""
    document = docx.Document()
    about, now = document.core_properties, datetime.now(UTC)
    about.title, about.author, about.comments, about.last_modified_by = report.title, "", "", ""
    about.created = about.modified = now
    for setting in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")  # or Word opens it in Compatibility Mode

    def style(name: str, size: int, before: int, after: int, bold: bool = False) -> Any:
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
        found = document.styles[name]
        for themed in found.element.xpath("w:rPr | w:pPr/w:pBdr"):
            themed.getparent().remove(themed)
        font, spacing = found.font, found.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = _FONT, Pt(size), bold, RGBColor(0, 0, 0)
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
        return spacing

    style("Normal", 11, 0, 8)
    style("Title", 18, 0, 4, bold=True)
    style("Subtitle", 11, 0, 12)
    style("Heading 1", 13, 18, 6, bold=True)
    style("Heading 2", 11, 8, 4, bold=True)
    style("Caption", 10, 18, 5).keep_with_next = True
    style("Table Note", 9, 3, 0)
    style("Footer", 9, 0, 0).alignment = WD_ALIGN_PARAGRAPH.CENTER
    for size in {layout.size for layout in _LAYOUTS}:
        style(f"Table Text {size}", size, 2, 2)
    hanging = style("Bibliography", 10, 0, 4)
    hanging.left_indent, hanging.first_line_indent = Mm(8), Mm(-8)

    page = document.sections[0]
    page.page_width, page.page_height = _SHORT_SIDE, _LONG_SIDE
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    footer = page.footer.paragraphs[0]
    footer.add_run(f"MDH Lab {__version__}, {date.today().isoformat()}, page ")
    _add_field(footer, "PAGE", "1")
    return document


def _add_exhibit(document: Any, exhibit: Exhibit) -> None:
    """A table too wide for a page on its side continues below, with its first column repeated."""
    grid = exhibit.grid
    least, _ = _letters(grid)
    layout = next((layout for layout in _LAYOUTS if layout.fits(least)), _LAYOUTS[-1])
    _turn(document, landscape=layout.landscape)
    caption = document.add_paragraph(style="Caption")
    caption.add_run("Table ").bold = True
    _add_field(caption, r"SEQ Table \* ARABIC", str(exhibit.number), bold=True)
    caption.add_run(f". {exhibit.title}. ").bold = True
    caption.add_run(exhibit.subject)

    parts = [[0]] if least else []
    for column in range(1, len(least)):
        if not layout.fits([least[other] for other in (*parts[-1], column)]):
            parts.append([0])
        parts[-1].append(column)
    for columns in parts:
        if columns is not parts[0]:
            document.add_paragraph(f"Table {exhibit.number}, continued.", "Caption")
        style = document.styles[f"Table Text {layout.size}"].style_id
        document.element.body.sectPr.addprevious(_table(grid.only(columns), layout, style))
    for warning in exhibit.warnings:
        paragraph = document.add_paragraph(style="Table Note")
        paragraph.add_run("Warning: ").bold = True
        paragraph.add_run(warning)
    for note in exhibit.notes:
        document.add_paragraph(note, "Table Note")


def _table(grid: Readable, layout: _Layout, style: str) -> Any:
    """Written as XML: python-docx has no borders or heading rows, and fills a long table slowly."""
    widths = [round(_TWIPS * width) for width in _widths(grid, layout)]

    def rule(side: str, eighths: int) -> str:
        return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'

    def row(texts: list[str], *, heading: bool = False, keep: bool = True) -> str:
        ruled = f'<w:tcBorders>{rule("bottom", 4)}</w:tcBorders><w:vAlign w:val="bottom"/>' if heading else ""
        cells = (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{ruled}</w:tcPr>'
            f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" if keep else ""}'
            f'<w:jc w:val="{"right" if right else "left"}"/></w:pPr>'
            f"<w:r>{'<w:rPr><w:b/></w:rPr>' if heading else ''}<w:t>{escape(text)}</w:t></w:r></w:p></w:tc>"
            for text, width, right in zip(texts, widths, grid.numeric, strict=True)
        )
        repeated = "<w:tblHeader/>" if heading else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"

    last = len(grid.rows) - 1
    body = (row(texts, keep=last < _KEPT_WHOLE or at in (0, last)) for at, texts in enumerate(grid.rows))
    padding = "".join(f'<w:{side} w:w="{_TWIPS * _PADDING}" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblBorders>{rule("top", 8)}{rule("bottom", 8)}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
        f"{row(grid.headings, heading=True)}{''.join(body)}</w:tbl>"
    )


def _letters(grid: Readable) -> tuple[list[float], list[float]]:
    """The width that each column needs if headings and long text wrap, and if nothing does."""
    least, most = [], []
    for at, heading in enumerate(grid.headings):
        cells = grid.longest(at)
        word = 1.1 * max(map(len, heading.split()), default=0)  # bold
        least.append(max(min(word, _WRAPS_AT), cells if grid.numeric[at] else min(cells, _WRAPS_AT), 3))
        most.append(max(1.1 * len(heading), cells, least[-1]))
    return least, most


def _widths(grid: Readable, layout: _Layout) -> list[float]:
    """Fill the line. Spare room first unwraps the cells, then the headings, and the rest is shared."""
    least, most = _letters(grid)
    widths = layout.points(least)
    for wanted in ([grid.longest(at) for at in range(len(least))], most):
        lacking = [max(0, aim - width) for aim, width in zip(layout.points(wanted), widths, strict=True)]
        share = min(1, max(0, layout.room - sum(widths)) / (sum(lacking) or 1))
        widths = [width + share * more for width, more in zip(widths, lacking, strict=True)]
    return [width + (layout.room - sum(widths)) / len(widths) for width in widths]


def _turn(document: Any, *, landscape: bool) -> None:
    if (document.sections[-1].orientation == WD_ORIENT.LANDSCAPE) != landscape:
        page = document.add_section()
        page.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = page.page_height, page.page_width


def _add_field(paragraph: Any, instruction: str, shown: str, *, bold: bool = False) -> None:
    """A number that Word keeps up to date, so that a pasted table takes its place in a thesis."""
    for part in (
        '<w:fldChar {} w:fldCharType="begin"/>',
        f'<w:instrText {{}} xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar {} w:fldCharType="separate"/>',
        f"<w:t {{}}>{shown}</w:t>",
        '<w:fldChar {} w:fldCharType="end"/>',
    ):
        run = paragraph.add_run()
        run.bold = bold
        run.element.append(parse_xml(part.format(nsdecls("w"))))
