"""A report as a Word document. Import it only to write one."""

import io
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Mm, Pt, RGBColor

from mdh_core.formatting import one_line
from mdh_core.report import equations
from mdh_core.report.printed import WIDTH, image_of
from mdh_core.report.readable import Choices, Exhibit, Figure, Part
from mdh_core.report.word_table import (
    LAYOUTS,
    LONG_SIDE,
    MARGIN,
    SHORT_SIDE,
    column_groups,
    layout_for,
    table_xml,
)
from mdh_core.studies.findings import Paragraph

_FONT = "Times New Roman"


def to_docx(title: str, subject: str, sections: Mapping[str, Sequence[Part]]) -> bytes:
    document = _blank(title)
    document.add_paragraph(one_line(title), "Title")
    document.add_paragraph(subject, "Subtitle")
    for heading, parts in sections.items():
        _turn(document, landscape=False)
        document.add_paragraph(heading, "Heading 1")
        for part in parts:
            _turn(document, landscape=isinstance(part, Exhibit) and layout_for(part.grid).landscape)
            match part:
                case Paragraph():
                    _add_paragraph(document, part)
                case Exhibit():
                    _add_exhibit(document, part)
                case Figure():
                    _add_figure(document, part)
                case Choices():
                    for label, value in part.rows:
                        document.add_paragraph(one_line(f"{label}: {value}."), "Setting")
                case _:
                    document.add_paragraph(part.text, "Bibliography")
    document.save(file := io.BytesIO())
    return file.getvalue()


def _blank(title: str) -> Any:
    """An A4 document with our styles, so that a user can restyle every table or note at once."""
    document = docx.Document()
    about, now = document.core_properties, datetime.now(UTC)
    about.title, about.author, about.comments, about.last_modified_by = title, "", "", ""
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
    style("Equation", 11, 0, 6)
    style("Finding", 11, 8, 8)
    style("Setting", 10, 0, 1).left_indent = Mm(8)
    picture = style("Figure", 11, 12, 0)
    picture.keep_with_next, picture.alignment = True, WD_ALIGN_PARAGRAPH.CENTER
    style("Figure Caption", 10, 4, 10).keep_together = True
    style("Caption", 10, 12, 5).keep_with_next = True
    style("Table Note", 9, 3, 0)
    style("Footer", 9, 0, 0).alignment = WD_ALIGN_PARAGRAPH.CENTER
    for size in {layout.size for layout in LAYOUTS}:
        style(f"Table Text {size}", size, 2, 2)
    hanging = style("Bibliography", 10, 0, 4)
    hanging.left_indent, hanging.first_line_indent = Mm(8), Mm(-8)

    page = document.sections[0]
    page.page_width, page.page_height = SHORT_SIDE, LONG_SIDE
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = MARGIN
    _add_field(page.footer.paragraphs[0], "PAGE", "1")
    return document


def _add_paragraph(document: Any, part: Paragraph) -> None:
    if part.text:
        paragraph = document.add_paragraph()
        if part.heading:
            paragraph.add_run(f"{one_line(part.heading)}. ").bold = True
        paragraph.add_run(one_line(part.text))
        paragraph.paragraph_format.keep_with_next = bool(part.formula)
    for line in equations.lines_of(part.formula):
        equation = f"<m:oMath>{equations.omml(line, displayed=True)}</m:oMath>"
        _add_maths(document.add_paragraph(style="Equation"), "oMathPara", equation)
    if part.symbols:
        paragraph = document.add_paragraph()
        for piece, is_maths in equations.pieces_of(one_line(part.symbols)):
            if is_maths:
                _add_maths(paragraph, "oMath", equations.omml(piece))
            else:
                paragraph.add_run(piece)


def _add_maths(paragraph: Any, tag: str, content: str) -> None:
    paragraph._p.append(parse_xml(f"<m:{tag} {nsdecls('m', 'w')}>{content}</m:{tag}>"))


def _add_caption(paragraph: Any, noun: str, number: int, title: str, rest: str) -> None:
    paragraph.add_run(f"{noun} ").bold = True
    _add_field(paragraph, rf"SEQ {noun} \* ARABIC", str(number), bold=True)
    paragraph.add_run(f". {title} ").bold = True
    paragraph.add_run(rest)


def _add_figure(document: Any, figure: Figure) -> None:
    run = document.add_paragraph(style="Figure").add_run()
    picture = run.add_picture(io.BytesIO(image_of(figure.panel)), width=Inches(WIDTH))
    picture._inline.docPr.set("descr", figure.title)  # for screen readers
    caption = document.add_paragraph(style="Figure Caption")
    _add_caption(caption, "Figure", figure.number, figure.title, figure.caption)


def _add_exhibit(document: Any, exhibit: Exhibit) -> None:
    """A table too wide for a page on its side continues below, with its rows' names repeated."""
    grid = exhibit.grid
    layout = layout_for(grid)
    caption = document.add_paragraph(style="Caption")
    _add_caption(caption, "Table", exhibit.number, f"{exhibit.title}.", exhibit.subject)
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
    if exhibit.notes:
        document.add_paragraph(" ".join(exhibit.notes), "Table Note")
    document.add_paragraph(exhibit.finding, "Finding")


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
