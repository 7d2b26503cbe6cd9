"""The parts of a report as people read them: rounded tables and figures, with their numbers and captions."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import pandas as pd

from mdh_core.figures import Panel
from mdh_core.formatting import STARS, format_table, one_line, stars
from mdh_core.inference.catalogue import Reference
from mdh_core.studies.findings import CaptionedTable, Paragraph
from mdh_core.studies.subject import Subject

HEADINGS = {
    "nobs": "Observations",
    "n": "Length",
    "pvalue": "p-value",
    "adjusted_pvalue": "Adjusted p",
    "asymptotic_pvalue": "Asymptotic p",
    "martingale": "Unpredictable",
    "rate": "Rate",
    "low": "95% from",
    "high": "95% to",
    "r_squared": "R squared",
    "std_error": "Standard error",
}
MOST_ROWS = 2_000  # about fifty printed pages
KEPT_WHOLE = 25  # more rows than this may break across pages
_LEFT_OUT = ("seed", "rejections")  # CSV and xlsx keep them
_NAMES = ("series", "model", "test", "parameter")  # text, even where it is a ticker such as 7203
_NUMBER = re.compile(r"[-−]?(0|[1-9]\d{0,2}(,\d{3})+|[1-9]\d*)(\.\d+)?(e[-+]\d+)?")
_FIGURE = re.compile(rf"[–-]?|[<≤>(\[]? ?\+?{_NUMBER.pattern}[%)\]*† ]*([(\[].*[)\]][*† ]*)?")


@dataclass(frozen=True)
class Readable:
    """A row's note is a number, which points into `footnotes`. Columns that say nothing are left out."""

    headings: list[str]
    rows: list[list[str]]
    numbers: list[list[float | None]]  # what a cell stands for, where it is a plain number
    numeric: list[bool]
    footnotes: list[str]
    groups: int = 0  # leading columns that name a group of rows

    @classmethod
    def of(cls, captioned: CaptionedTable) -> "Readable":
        table = captioned.frame
        if "rejected" in table and "pvalue" in table:
            table = table.assign(rejected=table["rejected"].astype(object).where(table["pvalue"].notna()))
        hidden = {*_LEFT_OUT, *captioned.stars.values()}
        shown = [name for name in table if name not in hidden and (name != "failed" or table[name].any())]
        texts = format_table(table[shown], captioned.pvalues, captioned.decimals).to_dict("list")
        for name, source in captioned.stars.items():
            texts[name] = [
                text and text + stars(p) for text, p in zip(texts[name], table[source], strict=True)
            ]
        notes = dict.fromkeys(filter(None, texts.get("note", ())))
        marks = {note: f"({number})" for number, note in enumerate(notes, start=1)}
        texts["note"] = [marks.get(note, "") for note in texts.get("note", ())]
        texts = {name: column for name, column in texts.items() if any(column)}
        numeric = [_is_numeric(table[name], column) for name, column in texts.items()]
        numbers = (
            list(map(_number, table[name], column)) if right else [None] * len(column)
            for (name, column), right in zip(texts.items(), numeric, strict=True)
        )
        starred = any(
            "*" in "".join(cells) for cells, right in zip(texts.values(), numeric, strict=True) if right
        )
        footnotes = [f"{mark} {note}" for note, mark in marks.items()]
        return cls(
            [heading_of(str(name)) for name in texts],
            [list(row) for row in zip(*texts.values(), strict=True)],
            [list(row) for row in zip(*numbers, strict=True)],
            numeric,
            footnotes + [STARS] * (starred and STARS not in " ".join(captioned.notes)),
            sum(name in texts for name in table.columns[: captioned.groups]),
        )

    def in_groups(self) -> list[list[list[str]]]:
        """The rows in runs that should share a page, each of which names its group once."""
        for depth in range(1, self.groups + 1):
            runs = [list(run) for _, run in groupby(self.rows, lambda row: row[:depth])]  # noqa: B023
            if max(map(len, runs), default=0) <= KEPT_WHOLE:
                return [[run[0], *map(self._less_repeats, run, run[1:])] for run in runs]
        return [[row] for row in self.rows]

    def _less_repeats(self, above: list[str], row: list[str]) -> list[str]:
        same = next((at for at in range(self.groups) if above[at] != row[at]), self.groups)
        return [""] * same + row[same:]

    def longest(self, column: int) -> float:
        """The width of a column's longest cell, in digits."""
        return max((width_of(row[column]) for row in self.rows), default=0)

    def only(self, columns: Sequence[int]) -> "Readable":
        def chosen(row: list[Any]) -> list[Any]:
            return [row[column] for column in columns]

        rows, numbers = list(map(chosen, self.rows)), list(map(chosen, self.numbers))
        return replace(
            self, headings=chosen(self.headings), rows=rows, numbers=numbers, numeric=chosen(self.numeric)
        )


@dataclass(frozen=True)
class Exhibit:
    """A table ready to hand in. Each piece of text is plain and one line long, and the writer escapes it."""

    number: int
    title: str
    subject: str
    grid: Readable
    finding: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, number: int, table: CaptionedTable, subject: Subject, most_rows: int | None) -> "Exhibit":
        shown = table.frame.iloc[:most_rows]
        grid = Readable.of(replace(table, frame=shown))
        notes = [*grid.footnotes, *table.notes]
        if len(shown) < len(table.frame):
            notes.append(
                f"These are the first {len(shown):,} of {len(table.frame):,} rows. Excel has them all."
            )
        if table.test is not None:
            subject = replace(subject, test=table.test)
        title = one_line(table.caption).removesuffix(".")
        return cls(
            number, title, str(subject), grid, one_line(table.finding), _lines(table.warnings), _lines(notes)
        )

    @property
    def heading(self) -> str:
        return f"Table {self.number}. {self.title}."

    @property
    def remarks(self) -> list[str]:
        """The lines at its foot."""
        return [*filter(None, [self.finding]), *(f"Warning: {text}" for text in self.warnings), *self.notes]


@dataclass(frozen=True)
class Figure:
    number: int
    panel: Panel
    subject: str

    @property
    def title(self) -> str:
        title = one_line(self.panel.title)
        return title if title.endswith((".", "?")) else f"{title}."

    @property
    def caption(self) -> str:
        return f"{one_line(self.panel.caption)} {self.subject}".strip()


@dataclass(frozen=True)
class Choices:
    """Settings, each beside its label."""

    rows: tuple[tuple[str, str], ...]


Part = Paragraph | Exhibit | Figure | Reference | Choices


def _lines(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(one_line, texts))))


def width_of(text: str) -> float:
    """Roughly how many digits would take the same room."""

    def width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) == "W":
            return 2
        return 1.6 if letter.isupper() or letter in "mw" else 0.6 if letter in " .,-()[]" else 1

    return sum(map(width, text))


def number_format(text: str) -> str:
    """The spreadsheet format that rounds a number as `text` does."""
    digits, _, exponent = text.partition("e")
    decimals = "0" * len(digits.partition(".")[2])
    whole = "#,##0" if "," in digits else "0"
    return whole + (f".{decimals}" if decimals else "") + ("E+00" if exponent else "")


def heading_of(name: str) -> str:
    if name in HEADINGS or not (name.isidentifier() and name.islower()) or len(name) == 1:
        return HEADINGS.get(name, one_line(name))
    return name.replace("_", " ").capitalize()


def _is_numeric(column: pd.Series, texts: list[str]) -> bool:
    """Whether it holds numbers, though perhaps as rounded text with stars or brackets."""
    if str(column.name).lower() in (*_NAMES, "note"):
        return False
    return column.dtype.kind in "iuf" or all(map(_FIGURE.fullmatch, texts))


def _number(value: Any, text: str) -> float | None:
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(",", "").replace("−", "-") if isinstance(value, str) else value)
