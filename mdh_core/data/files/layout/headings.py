"""Naming the columns from the rows above the values, and what the lines around the table say of each."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.options import ReadContext

_ROWS_SEARCHED = 500
_MOST_LEVELS = 3
_LINES_READ = 200
_LONGEST_CAPTION = 500
_LONGEST_FOOTNOTE = 100  # longer ones are the small print


def name_columns(above: Cells, rows: Cells, anchor: int | None, context: ReadContext) -> list[str]:
    """A heading for each column, empty where there is none. `anchor` is the column of dates."""
    numeric = (rows.kinds == Kind.NUMBER).any(axis=0) | (rows.kinds <= Kind.MISSING).all(axis=0)
    used = (rows.kinds != Kind.EMPTY).any(axis=0)
    values = np.flatnonzero(numeric & used & (np.arange(rows.width) != anchor))
    if context.asked.header_rows is not None:
        given = [_aligned(above[row], rows) for row in range(len(above))]
        given = [_spread(level) for level in given[:-1]] + given[-1:]
        return [join(level[column] for level in given) for column in range(rows.width)]

    # Headings cover the columns of values, which titles do not. Rows of numbers are data of some other kind.
    covers = (above.kinds[:, values] != Kind.EMPTY).sum(axis=1) >= max(1, len(values) / 2 - 1)
    covers &= (above.kinds > Kind.MISSING).any(axis=1)  # not a ruled line
    if anchor is not None:
        covers &= above.kinds[:, anchor] != Kind.NUMBER
    for row in np.flatnonzero(covers)[-_ROWS_SEARCHED:]:  # a comment that happens to hold a comma
        covers[row] = not (above.text(row, 0).startswith("#") and len(above.text(row, 0).split()) > 4)
    if len(above) and not covers[-1] and rows.width == 2 and anchor == 0:  # R leaves out the corner cell
        covers[-1] = above.absent[-1, 1] and _lacks_corner(above[-1].texts(), 1, rows)
    candidates = np.flatnonzero(covers)
    candidates = np.union1d(candidates[:_ROWS_SEARCHED], candidates[-_ROWS_SEARCHED:])
    candidates = _without_codes(above, candidates, values, anchor)
    if not len(candidates):
        if unwrapped := _unwrapped(above[-3 * rows.width :], used):
            return unwrapped
        context.assume("The table has no headings, so its columns are numbered.", header_rows=0)
        return [""] * rows.width
    main = max(
        map(int, candidates), key=lambda row: _merit(above, row, len(candidates), values, used, anchor)
    )
    headings = _aligned(above[main], rows)
    if unwrapped := _unwrapped(above[main:], used):
        return unwrapped
    if context.used.separator == " " and main + 1 < len(above) and not any(above[main:, 0].texts()):
        # Headings that are lined up over narrow columns break into lines.
        return [join(above[main:, column].texts()) for column in range(rows.width)]
    neighbours = [row for step in range(1, _MOST_LEVELS + 1) for row in (main + step, main - step)]
    levels = {row: above[row].texts() for row in neighbours if 0 <= row < len(above)}
    if anchor is not None and not _says_date(headings[anchor]):  # yfinance heads its dates 'Price'
        said = (texts[anchor] for texts in levels.values() if _says_date(texts[anchor]))
        headings[anchor] = next(said, headings[anchor])
    return _tell_apart(headings, main, levels, values)


def join(parts: Iterable[str]) -> str:
    """The levels of a heading as one name, without blanks and repeats."""
    return " ".join(dict.fromkeys(" ".join(part.split()) for part in parts if part))


def _without_codes(above: Cells, rows: np.ndarray, values: np.ndarray, anchor: int | None) -> np.ndarray:
    """Under a row that names every column, a row of numbers such as 'Transform:,5,5,2' is no heading."""
    kinds = above.kinds[rows][:, values]
    for row in rows[(kinds == Kind.TEXT).mean(axis=1) > 0.8] if len(values) else ():
        if len(set(above[row, values].texts())) == len(values):
            codes = rows[(rows > row) & (kinds <= Kind.NUMBER).all(axis=1)]
            return np.setdiff1d(
                rows, [c for c in codes if anchor is None or not _says_date(above.text(c, anchor))]
            )
    return rows


def _unwrapped(lines: Cells, used: np.ndarray) -> list[str] | None:
    """Headings copied from a web page may break into lines, with a sentence of help between them."""
    if not 1 < len(lines) <= 3 * len(used) or not used.all() or (lines.kinds[1:, 1:] != Kind.EMPTY).any():
        return None
    names = [text for text in lines[lines.kinds != Kind.EMPTY].texts() if len(text.split()) < 4]
    return names if len(names) == len(used) > 2 and _says_date(names[0]) else None


def _says_date(text: str) -> bool:
    return bool(words.DATE_ALONE.fullmatch(words.fold(text)))


def _merit(
    above: Cells, row: int, rivals: int, values: np.ndarray, used: np.ndarray, anchor: int | None
) -> tuple[float, ...]:
    """How much a row looks like the headings, rather than like a title, units or other metadata."""
    kinds = above.kinds[row]
    filled = int((kinds[used] != Kind.EMPTY).sum())
    names = [words.fold(text) for text in above[row, values[:20]].texts()]
    fields = any(len(n.split()) < 4 and (words.CLOSE.search(n) or words.SIDE_PRICE.search(n)) for n in names)
    fields = fields and bool((kinds[values] == Kind.TEXT).any())
    if anchor is None:
        return filled + (kinds[0] == Kind.EMPTY), fields, row
    corner = above.text(row, anchor)
    worded = (kinds[values] == Kind.DATE).sum() <= len(values) / 2
    # Offices put the name first, under an empty corner or above a long list of attributes.
    first_wins = not corner or rivals > _MOST_LEVELS
    return (
        worded,
        _says_date(corner) and row,
        _says_date(corner),
        fields,
        filled + (not corner),
        not corner,
        -row if first_wins else row,
    )


def _aligned(heading: Cells, rows: Cells) -> list[str]:
    texts = [" ".join(text.split()) for text in heading.texts()]
    length = int((~heading.absent).sum())
    present, given = ~rows.absent.all(axis=0), [text for text in texts if text]
    if length > present.sum() == len(given):  # headings lined up by eye, with extra tabs
        return given + [""] * (len(texts) - len(given))
    used = np.flatnonzero((rows.kinds != Kind.EMPTY).any(axis=0))
    if length == len(given) == len(used) <= used[-1] and used[0] == 0 and _says_date(given[0]):
        placed = dict(zip(used.tolist(), given, strict=True))  # values lined up by eye, with extra tabs
        return [placed.get(column, "") for column in range(len(texts))]
    if _lacks_corner(texts, length, rows):
        return ["", *texts[:-1]]
    return [texts[0].lstrip("#% "), *texts[1:]] if texts[0].startswith("#") else texts


def _lacks_corner(texts: list[str], length: int, rows: Cells) -> bool:
    """Whether the headings are one short because, as in R, the row names have none."""
    if length >= rows.width or not rows.absent[:, length + 1 :].all():
        return False
    if (rows.kinds[:, length] == Kind.EMPTY).mean() > 0.5:
        return False
    first, corner = rows[:, 0], words.fold(texts[0])
    if (first.kinds == Kind.NUMBER).all():
        counts_rows = np.median(np.abs(np.diff(first.numbers()))) == 1 if len(rows) > 1 else False
        return bool(counts_rows and (rows.kinds[0, 1] == Kind.DATE or not words.DATE.search(corner)))
    is_title = length == 1 and " " in texts[0]
    return bool((first.kinds == Kind.DATE).all()) and not is_title and not words.DATE.search(corner)


def _spread(level: list[str]) -> list[str]:
    """Carry a merged cell's text over the columns it spans."""
    last = ""
    return [last := text or last for text in level]


def _tell_apart(
    headings: list[str], main: int, levels: dict[int, list[str]], values: np.ndarray
) -> list[str]:
    """Where headings repeat or are blank, add the rows next to them: a ticker under or over a field."""
    parts = {column: {main: headings[column]} for column in values}
    for row, texts in levels.items():
        names = {column: join(part[level] for level in sorted(part)) for column, part in parts.items()}
        uses = Counter(names.values())
        unclear = [column for column, name in names.items() if uses[name] > 1 or not name]
        spread = _spread(texts)
        if len({spread[column] for column in unclear}) < min(2, len(unclear)):
            continue
        merged = row > main and all(texts[column] for column in values) and len(unclear) > 1
        for column in values if merged else unclear:
            parts[column][row] = spread[column] if names[column] or merged else texts[column]
            if merged and not parts[column][main]:
                parts[column][main] = _spread(headings)[column]
    return [
        join(parts[column][level] for level in sorted(parts[column])) if column in parts else heading
        for column, heading in enumerate(headings)
    ]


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
