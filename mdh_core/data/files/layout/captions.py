"""What the lines around a table say about each of its columns."""

from mdh_core.data.files.grid.cells import Cells, Kind

_LINES_READ = 200
_LONGEST_CAPTION = 500
_LONGEST_FOOTNOTE = 100  # longer ones are the small print


def captions_of(above: Cells, below: Cells, headings: list[str], *, spaced: bool) -> list[tuple[str, ...]]:
    """For each column: the lines that name it, the cells over it, and then what is said of the whole table.

    In `spaced` text the words of a title fall into the columns by chance.
    """
    names = set(filter(None, headings))
    named: dict[str, list[str]] = {}
    over: list[list[str]] = []
    titles: list[str] = []
    for lines in (above, below):
        for row in range(min(len(lines), _LINES_READ)):
            cells = lines[row].texts()
            filled = list(filter(None, cells))
            if not filled or (any(headings) and cells[1:] == headings[1:] and len(headings) > 1):
                continue
            text = " ".join(filled)
            leads = (*filled[:2], text.lstrip("# ").split(" ")[0].rstrip(":"))
            spans = lines is above and len(filled) >= max(2, len(headings) - 1) and len(headings) > 2
            if any(cell and cell == heading for cell, heading in zip(cells[2:], headings[2:], strict=True)):
                continue  # one of several rows of headings
            if subject := next((lead for lead in leads if lead in names), None):
                named.setdefault(subject, []).append(text)
            elif spans and not (spaced and cells[0]):
                over.append(cells)
            elif (lines is above or len(text) < _LONGEST_FOOTNOTE) and (
                spaced or Kind.NUMBER not in lines.kinds[row]
            ):
                titles.append(text)  # but not 'Yield, 3.2%', which is a fact about a share
    said = ((*named.get(name, ()), *(cells[i] for cells in over), *titles) for i, name in enumerate(headings))
    return [tuple(text[:_LONGEST_CAPTION] for text in texts if text) for texts in said]
