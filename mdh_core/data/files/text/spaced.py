"""Splitting text whose columns are parted by spaces."""

import re
from collections import Counter
from collections.abc import Iterator

from mdh_core.data.files.grid.calendar_words import month_named
from mdh_core.data.vocabulary import unaccented

# Spaces that do not part columns: inside quotes, a date with its time, or a two-word heading.
_FIELD = r"""
    "[^"]*"(?![,;|]")
    | (?:(?:\d\d?\.?\ )?(?:{months})\.?\ (?:\d\d?,?\ )?\d{{4}}(?![\d.]) | \d\d?\ (?:{months})\ \d\d
       | \d+[-./]\d+[-./]\d+)
      (?:\ \d\d?:\d\d\S*(?:\ [AP]M\b)?)?(?!\S)
    | \d{{4}}\ Q\d\b | Q\d\ \d{{4}}(?!\S)
    | (?:adj\.?|adjusted|prev\.?|previous)\ (?:close|price)\S* | \S+\ [%€](?!\S) | \#N/A\ N/A
    | [^\ \t]+
"""
_SMALL_WORD = re.compile("of|the|for|and|from|with|are|by|der|und|von|für|des|du|les|et|pour|del|los|por")


def split_on_spaces(lines: list[str], sample: list[str]) -> Iterator[list[str]]:
    """One row for each line. A line with too few or too many fields is aligned with a complete one."""
    names = {
        word for line in sample for word in re.findall(r"[^\W\d_]{3,}", line) if month_named(unaccented(word))
    }
    field = re.compile(_FIELD.format(months="|".join(names) or "(?!)"), re.I | re.VERBOSE)
    data = [line for line in sample if re.search(r"\d", line)] or sample
    counts = Counter(len(field.findall(line)) for line in data)
    width = max(n for n in counts if counts[n] >= max(counts.values()) / 4)
    model = next(line for line in data[len(data) // 2 :] + data if len(field.findall(line)) == width)
    for line in lines:
        if is_comment := line.startswith(("# ", "% ")):  # NumPy and Octave write headings as a comment
            line = "  " + line[2:]
        fields = field.findall(line)
        if _is_prose(line, fields, width, is_comment or line.startswith("#")):
            fields = [line.strip()]
        elif len(fields) == width:
            model = line if any(map(str.isdigit, fields[-1])) else model
        elif fields:
            fields = _realign(line, list(field.finditer(line)), [m.span() for m in field.finditer(model)])
        yield [text.strip('"') for text in fields] if '"' in line else fields


def _is_prose(line: str, fields: list[str], width: int, is_comment: bool) -> bool:
    """Whether a line is a sentence, whose words must not be dealt out to the columns as their names."""
    if len(fields) < 3 or '"' in line or (not is_comment and fields[0][0].isdigit()):
        return False
    if re.search(r"\s\s|\t", line.strip()):
        return False
    has_small_words = any(map(_SMALL_WORD.fullmatch, fields[:-1]))
    if not is_comment:
        return has_small_words and not fields[-1][-1].isdigit()
    return has_small_words or len(fields) > width + 1 or fields[0].endswith(":")


def _realign(line: str, fields: list[re.Match[str]], columns: list[tuple[int, int]]) -> list[str]:
    """Put each field under the column it overlaps, so that a blank cell does not shift its neighbours."""
    for pieces in (line.split(" "), re.split(r"\s{2,}|\t", line.strip())):
        if len(pieces) == len(columns) and '"' not in line:
            return pieces
    texts = [field[0] for field in fields]
    if not re.search(r"\s\s", line.strip()) and not line.startswith(" "):
        return texts
    row = [""] * len(columns)
    for field in fields:
        overlaps = [min(field.end(), stop) - max(field.start(), start) for start, stop in columns]
        nearest = overlaps.index(max(overlaps))
        row[nearest] = f"{row[nearest]} {field[0]}".strip()
    is_indented = fields[0].start() > columns[0][1] and not any(text[-1].isdigit() for text in texts)
    fits = row.count("") == len(columns) - len(fields)
    return row if len(fields) > len(columns) or fits or is_indented else texts
