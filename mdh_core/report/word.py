"""A report as a Word document. Import it only to write one."""

import io
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from mdh_core.inference.causes import CAUSES_HEADING
from mdh_core.report.exhibit import Exhibit
from mdh_core.report.word_table import (
    LAYOUTS,
    LONG_SIDE,
    MARGIN,
    SHORT_SIDE,
    column_groups,
    layout_for,
    table_xml,
)
from mdh_core.studies.subject import one_line
from mdh_core.version import __version__

if TYPE_CHECKING:
    from mdh_core.report.report import Report

_FONT = "Times New Roman"


def to_docx(report: "Report") -> bytes:
    document, exhibits = _blank(report), report.exhibits()
    if exhibits and layout_for(exhibits[0].grid).landscape:
        _rotate(document.sections[0], landscape=True)  # or the title would have a page to itself

    def write(text: str, style: str | None = None) -> None:
        document.add_paragraph(one_line(text), style)

    write(report.title, "Title")
    write(str(report.subject), "Subtitle")
    write(report.findings.conclusion)
    if report.causes:
        write(CAUSES_HEADING, "Heading 2")
        for cause in report.causes:
            write(cause, "List Bullet")
    for exhibit in exhibits:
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
    for size in {layout.size for layout in LAYOUTS}:
        style(f"Table Text {size}", size, 2, 2)
    hanging = style("Bibliography", 10, 0, 4)
    hanging.left_indent, hanging.first_line_indent = Mm(8), Mm(-8)

    page = document.sections[0]
    page.page_width, page.page_height = SHORT_SIDE, LONG_SIDE
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = MARGIN
    footer = page.footer.paragraphs[0]
    footer.add_run(f"MDH Lab {__version__}, {date.today().isoformat()}, page ")
    _add_field(footer, "PAGE", "1")
    return document


def _add_exhibit(document: Any, exhibit: Exhibit) -> None:
    """A table too wide for a page on its side continues below, with its first column repeated."""
    grid = exhibit.grid
    layout = layout_for(grid)
    _turn(document, landscape=layout.landscape)
    caption = document.add_paragraph(style="Caption")
    caption.add_run("Table ").bold = True
    _add_field(caption, r"SEQ Table \* ARABIC", str(exhibit.number), bold=True)
    caption.add_run(f". {exhibit.title}. ").bold = True
    caption.add_run(exhibit.subject)

    parts = column_groups(grid, layout)
    for columns in parts:
        if columns is not parts[0]:
            document.add_paragraph(f"Table {exhibit.number}, continued.", "Caption")
        style = document.styles[f"Table Text {layout.size}"].style_id
        document.element.body.sectPr.addprevious(table_xml(grid.only(columns), layout, style))
    for warning in exhibit.warnings:
        paragraph = document.add_paragraph(style="Table Note")
        paragraph.add_run("Warning: ").bold = True
        paragraph.add_run(warning)
    for note in exhibit.notes:
        document.add_paragraph(note, "Table Note")


def _turn(document: Any, *, landscape: bool) -> None:
    if (document.sections[-1].orientation == WD_ORIENT.LANDSCAPE) != landscape:
        _rotate(document.add_section(), landscape=landscape)


def _rotate(page: Any, *, landscape: bool) -> None:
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
