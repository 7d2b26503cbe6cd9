"""From text to cells: finding the separator and splitting on it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mdh_core.data.files import limits
from mdh_core.data.files.dating.numeric_dates import is_key
from mdh_core.data.files.grid.cells import ROWS_AT_ONCE, Cells, Kind, batches
from mdh_core.data.files.layout.wide import find_wide_body
from mdh_core.data.files.text.spaced import split_on_spaces
from mdh_core.data.options import SEPARATORS, ReadContext
from mdh_core.errors import InputError

_SAMPLE_LINES = 150
_LONGEST_LINE = 1_000_000


def split(text: str, context: ReadContext) -> Cells:
    """The cells of delimited text."""
    if (breaks := text.count("\n")) > limits.MAX_ROWS:
        limits.check_size(breaks // 3, 1, raw=True)  # some programs leave blank lines between rows
        limits.check_size(sum(1 for _ in re.finditer(r"\w[^\n]*", text)), 1, raw=True)
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)
    if declared:
        lines[0] = ""
    sample = _sample(lines)
    if not sample:
        raise InputError("The file is empty. Download or save it again.")
    if max(map(len, lines)) > _LONGEST_LINE:
        limits.check_size(0, max(text.count(mark) for mark in ",;\t| ") // len(sample), raw=True)
        raise InputError("The file has a line far too long to be a row of a table. Save the data as CSV.")
    if all(line.endswith(";") and ";" not in line.rstrip(";") for line in sample):  # a spreadsheet's padding
        lines = [line.rstrip(";") for line in lines]
        sample = _sample(lines) or sample
    if _wholly_quoted(sample):
        lines = [row[0] if len(row) == 1 else line for line in lines for row in _rows([line], ",")]
        sample = _sample(lines)
    separator = context.asked.separator or (declared[1] if declared else _guess_separator(sample))
    meaning = SEPARATORS.get(separator, repr(separator))
    context.assume(
        None if separator == "none" else f"Columns are separated by {meaning}.", separator=separator
    )
    width = max(len(row) - row.count("") for row in _rows(sample, separator))
    if width > limits.MAX_COLUMNS:  # allowed if the columns are dates, and so become rows
        top = Cells.from_rows(_rows(sample[:20], separator))
        if not find_wide_body(top, ReadContext(context.asked)):
            limits.check_size(0, width, raw=True)
    if separator == " ":
        limits.check_cells(width * (len(lines) - lines.count("")))
    elif separator != "none":
        limits.check_cells(text.count(separator))
    return Cells.from_blocks(_blocks(lines, separator))


def _blocks(lines: list[str], separator: str) -> Iterator[pa.ListArray]:
    """The rows in batches. Below the last quotation mark, Arrow splits the lines several times faster."""
    last_quoted = next((i for i in reversed(range(len(lines))) if '"' in lines[i]), -1)
    plain = len(lines) if separator in (" ", "none") else last_quoted + 1
    yield from batches(_rows(lines[:plain], separator)) if plain else ()
    for start in range(plain, len(lines), ROWS_AT_ONCE):
        block = pa.array([line or None for line in lines[start : start + ROWS_AT_ONCE]], pa.string())
        yield pc.split_pattern(block, separator)


def _sample(lines: list[str]) -> list[str]:
    """The first lines, and more from all through the file in case those are a long preamble."""
    spread = lines[_SAMPLE_LINES :: max(1, len(lines) // _SAMPLE_LINES) | 1]
    first = islice(filter(str.strip, lines), _SAMPLE_LINES)
    return [*first, *filter(str.strip, spread)]


def _wholly_quoted(sample: list[str]) -> bool:
    """Whether a spreadsheet saved each line of a CSV file as a single cell."""
    quoted = [line[1:-1] for line in sample if re.fullmatch(r'"(?:[^"]|"")*"', line)]
    if len(quoted) < 0.8 * len(sample):
        return False
    kinds = Cells.from_rows([text] for text in quoted).kinds
    return bool(kinds.size and np.mean(kinds == Kind.TEXT) > 0.8)


def _rows(lines: list[str], separator: str) -> Iterator[list[str]]:
    """One row for each line. A cell that spans lines is followed by empty rows, to keep the count."""
    if separator == "none":
        yield from ([line.strip().strip('"')] if line else [] for line in lines)
        return
    if separator == " ":
        yield from split_on_spaces(lines, _sample(lines))
        return
    done = 0
    while done < len(lines):
        start = done
        reader = csv.reader(
            (lines[i] + "\n" for i in range(start, len(lines))), delimiter=separator, skipinitialspace=True
        )
        try:
            for row in reader:
                spanned = start + reader.line_num - done
                if spanned > 1 and _runaway(lines[done : done + spanned], separator):
                    break
                yield row
                if spanned > 1:
                    yield from [[]] * (spanned - 1)
                done += spanned
            else:
                return
        except csv.Error:
            pass
        # A quote that is never closed would swallow the lines after it: take its line literally.
        yield [cell.strip('" ') for cell in lines[done].split(separator)]
        done += 1


def _runaway(lines: list[str], separator: str) -> bool:
    rows = [line for line in lines[1:] if separator in line and re.match(r'"?\d', line)]
    return len(rows) > len(lines) / 3 or sum(line.count('"') for line in lines) % 2 == 1


def _guess_separator(sample: list[str]) -> str:
    """The separator that leaves the most characters inside cells that read as numbers or dates."""
    # Very wide files show their separator in a few lines.
    sample = sample[: max(12, 200_000 // max(map(len, sample)))]
    text = "".join(sample)
    tried = [s for s in SEPARATORS if s in text or s in (" ", "none")]
    grids = {s: Cells.from_rows(row[:200] for row in _rows(sample, s)) for s in tried}
    score = {separator: _readable_characters(grid) for separator, grid in grids.items()}
    regular = [s for s in tried if s != "none" and _usual_width(grids[s]) > 1]
    marks = [separator for separator in regular if separator != " "]
    if marks == [","] and " " in regular and _spaced_headings(sample[0], grids[" "]):
        return " "
    if marks == ["\t"] and " " in regular and _spaces_fit_better(grids["\t"], grids[" "]):
        return " "
    if marks and " " in regular:  # spaces also split numbers out of names
        total = sum(len(line) - line.count(" ") for line in sample)
        if score[" "] < max(1.2 * max(score[s] for s in marks), 0.4 * total):
            regular.remove(" ")
    if not regular:
        return "none"
    best = max(regular, key=score.__getitem__)
    is_one_column = score["none"] > score[best] and (grids["none"].kinds == Kind.NUMBER).any()
    if is_one_column and not _two_columns(grids[best], sample, best):
        return "none"
    return best


def _spaces_fit_better(tabbed: Cells, spaced: Cells) -> bool:
    """Whether tabs and spaces both part the columns, as in a file that was edited by hand."""
    if len(tabbed) != len(spaced):  # lines of nothing but tabs
        tabbed = tabbed[(tabbed.kinds != Kind.EMPTY).any(axis=1)]
    valued = np.isin(spaced.kinds, (Kind.NUMBER, Kind.DATE)).sum(axis=1) > (spaced.kinds == Kind.TEXT).sum(
        axis=1
    )
    if len(tabbed) != len(spaced) or not valued.any():
        return False
    by_tabs, by_spaces = ((grid.kinds != Kind.EMPTY).sum(axis=1) for grid in (tabbed, spaced))
    width, tabs = _usual_width(spaced), int(np.median(by_tabs[valued]))
    whole = valued & (by_spaces == width)
    if whole.sum() < 0.95 * valued.sum():  # empty cells, or spaces inside cells
        return False
    texts = [(grid.kinds[whole] == Kind.TEXT).sum() for grid in (tabbed, spaced)]
    if texts[0] != texts[1]:
        return bool(texts[0] > texts[1])
    top = int(np.argmax(whole)) - 1
    return top >= 0 and by_spaces[top] == width and (by_tabs[top] == 1 or by_tabs[top] < tabs - 1)


def _spaced_headings(line: str, grid: Cells) -> bool:
    """Whether the first line names every column with no comma, so that commas below are inside numbers."""
    fits = not re.search(r"[,\d]", line) and len(line.split()) == _usual_width(grid)
    return fits and not (grid.kinds[1:] == Kind.TEXT).any()


def _usual_width(grid: Cells) -> int:
    """The commonest number of cells in the rows that hold numbers, or in all rows if none does."""
    widths = (~grid.absent).sum(axis=1)
    valued = np.isin(grid.kinds, (Kind.NUMBER, Kind.DATE)).any(axis=1)
    counts = Counter((widths[valued] if valued.any() else widths).tolist())
    return max(counts, key=lambda width: counts[width] * min(width, 2), default=0)


def _readable_characters(grid: Cells) -> int:
    readable = np.isin(grid.kinds, (Kind.NUMBER, Kind.DATE, Kind.TIME, Kind.MISSING))
    return sum(map(len, grid[readable].texts()))


def _two_columns(grid: Cells, sample: list[str], separator: str) -> bool:
    """Whether '1971,227' is two cells, not a number: a heading is split too, or the first is a key."""
    if separator not in ", ":
        return True
    first = grid[:_SAMPLE_LINES, 0].numbers()
    if is_key(first[~np.isnan(first)]):
        return True
    top = int(np.argmax(~np.isnan(first)))
    if separator == " " or top == 0 or ", " in sample[top - 1]:
        return False
    return bool((~grid.absent[top - 1]).sum() == _usual_width(grid))
