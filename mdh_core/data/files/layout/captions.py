"""What the lines around a table say about each of its columns."""

from mdh_core.data.files.grid.cells import Cells, Kind

_LINES_READ = 200
_LONGEST = 500


def captions_of(above: Cells, below: Cells, headings: list[str]) -> list[tuple[str, ...]]:
    """For each column: the lines that name it, the cells over it, and then the titles of the whole table."""
    above = above[:_LINES_READ]
    lines = [above[row].texts() for row in range(len(above))]
    footnotes = [below[row].texts() for row in range(min(len(below), _LINES_READ))]
    names = set(filter(None, headings))
    named: dict[str, list[str]] = {}
    over: list[list[str]] = [[] for _ in headings]
    titles: list[str] = []
    for row, line in enumerate(lines + footnotes):
        filled = list(filter(None, line))
        own = [column for column, text in enumerate(line) if text and text == headings[column]]
        if not filled or (own and len(own) >= len(filled) - 1 and own != [0]):
            continue  # the headings themselves
        subject = next(
            (
                text
                for text in (*filled[:2], filled[0].lstrip("# ").split(" ")[0].rstrip(":"))
                if text in names
            ),
            None,
        )
        if subject and not own:
            named.setdefault(subject, []).append(" ".join(filled))
        elif row >= len(lines):
            continue
        elif len(headings) > 2 and len(filled) > 1 and len(filled) >= len(headings) - 1:
            for column, text in enumerate(line):
                over[column].append(text)
        elif not (above.kinds[row] == Kind.NUMBER).any():  # 'Yield, 3.2%' is a fact about a share
            titles.append(" ".join(filled))
    return [
        tuple(text[:_LONGEST] for text in (*named.get(heading, ()), *cells, *titles) if text)
        for heading, cells in zip(headings, over, strict=True)
    ]
