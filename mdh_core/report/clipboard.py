"""A table as the clipboard takes it: HTML for Word and Excel, and tab-separated text for the rest."""

from html import escape

from mdh_core.report.readable import Exhibit, number_format
from mdh_core.report.tables import inert


def for_clipboard(exhibit: Exhibit) -> dict[str, str]:
    """The content under each media type."""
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
        cells = (_cell(tag, *cell, rules) for cell in zip(texts, numbers, grid.numeric, strict=True))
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


def _cell(tag: str, text: str, number: float | None, right: bool, rules: str) -> str:
    """Told a cell's format, Excel (mso-) and LibreOffice (sd) take no name for a formula or a date."""
    form = "@" if number is None else number_format(text)
    value = "" if number is None else f' sdval="{number!r}"'
    return (
        f'<{tag} align="{"right" if right else "left"}"{value} sdnum="1033;1033;{form}" '
        f"style='mso-number-format:\"{form}\";{rules}'>{escape(text)}</{tag}>"
    )
