"""A table as people read it: plain headings, rounded numbers, and notes at the foot."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from mdh_core.data.phrases import when
from mdh_core.inference.result import format_pvalue

HEADINGS = {
    "nobs": "Rows",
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
TABLE_FLOOR = 1e-5  # a table has room for smaller p-values than a sentence
_LEFT_OUT = ("seed", "rejections")  # CSV and xlsx keep them
_ALIGNED = ("statistic", "estimate", "std_error", "r_squared")


@dataclass(frozen=True)
class Readable:
    """A row's note is a number, which points into `footnotes`. Columns that say nothing are left out."""

    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    footnotes: list[str]

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Readable":
        if "rejected" in table:
            table = table.assign(rejected=table["rejected"].astype(object).where(table["pvalue"].notna()))
        texts = {
            name: [_text(value, name) for value in table[name].astype(object)]
            for name in table
            if name not in _LEFT_OUT and (name != "failed" or table[name].any())
        }
        notes = dict.fromkeys(filter(None, texts.get("note", ())))
        marks = {note: f"({number})" for number, note in enumerate(notes, start=1)}
        texts["note"] = [marks.get(note, "") for note in texts.get("note", ())]
        texts = {name: column for name, column in texts.items() if any(column)}
        return cls(
            [heading_of(name) for name in texts],
            [list(row) for row in zip(*texts.values(), strict=True)],
            [table[name].dtype.kind in "iuf" for name in texts],
            [f"{mark} {note}" for note, mark in marks.items()],
        )


def heading_of(name: str) -> str:
    if name in HEADINGS or not (name.isidentifier() and name.islower()) or len(name) == 1:
        return HEADINGS.get(name, " ".join(name.split()))
    return name.replace("_", " ").capitalize()


def _text(value: Any, column: str) -> str:
    if isinstance(value, str):
        return " ".join("".join(letter if letter.isprintable() else " " for letter in value).split())
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if not isinstance(value, float):
        return when(value)
    if column.endswith("pvalue") or not column.islower():  # a comparison heads p-values with their test
        return format_pvalue(value, floor=TABLE_FLOOR)
    if column in ("rate", "low", "high"):
        return f"{value:.3f}"
    if 999.95 <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value:#.4g}" if column in _ALIGNED else f"{value:.4g}"
