"""How numbers are written, in a sentence and in every table: on a page, in a terminal or in a report."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import when

_STAR_LEVELS = (0.10, 0.05, 0.01)
STARS = "*, ** and *** mark a p-value at or below 0.10, 0.05 and 0.01."

_OF_PVALUES = re.compile(r"(pvalue|p-value|\bp)$|^pvalue", re.IGNORECASE)
_IN_MANY_UNITS = re.compile(r"statistic|estimate|std_error|standard error|value", re.IGNORECASE)
_MOST_DECIMALS = 8


def format_pvalue(pvalue: float, draws: int = 0, *, floor: float = 0.001) -> str:
    """Three decimals, or more where those would read as zero, or as a usual level that it in fact exceeds."""
    if pvalue <= 0 or (pvalue < floor and not 0 < draws < 1 / floor):
        return f"< {np.format_float_positional(floor)}"
    for digits in range(3, 8):
        shown = round(pvalue, digits)
        passes_for_a_level = shown in (0.001, 0.01, 0.05, 0.1) and pvalue > shown + 1e-12
        if pvalue + 1e-12 >= 10**-digits and not passes_for_a_level:
            break
    return f"{pvalue:.{digits}f}"


def stated_pvalue(pvalue: float, draws: int = 0) -> str:
    """'p = 0.042' or 'p < 0.001'."""
    text = format_pvalue(pvalue, draws)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def level(alpha: float) -> str:
    """'5% level'."""
    return f"{100 * alpha:g}% level"


def stars(pvalue: float) -> str:
    """The only meaning that stars have. A report explains them under any table that shows one."""
    return "*" * sum(pvalue <= bound for bound in _STAR_LEVELS)


def format_column(values: Iterable[Any], name: str = "", decimals: int | None = None) -> list[str]:
    """The cells of a column, every number with the same decimals. A missing value is empty.

    `name` tells p-values, and columns such as estimates whose smallest entry matters as much as the largest.
    """
    cells = [value.item() if isinstance(value, np.number | np.bool_) else value for value in values]
    numbers = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    of_pvalues = decimals is None and bool(_OF_PVALUES.search(name))
    if of_pvalues:
        decimals = max((len(format_pvalue(one)) - 2 for one in numbers if one > 0.002), default=3)
    elif decimals is None:
        decimals = even_decimals(numbers, in_many_units=bool(_IN_MANY_UNITS.fullmatch(name)))
    form = ".2e" if decimals is None else f"z,.{decimals}f"

    def text(cell: Any) -> str:
        if isinstance(cell, str):
            return one_line(cell)
        if pd.isna(cell):
            return ""
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if isinstance(cell, float):
            return format_pvalue(cell) if of_pvalues and cell < 0.001 else format(cell, form)
        return f"{cell:,}" if isinstance(cell, int) else when(cell)

    return list(map(text, cells))


def format_table(
    table: pd.DataFrame, pvalues: Collection[str] = (), decimals: Mapping[str, int] | None = None
) -> pd.DataFrame:
    """Every cell as text. `pvalues` are the columns that hold p-values, besides those whose names say so."""
    texts = {
        name: format_column(
            table[name].astype(object), "pvalue" if name in pvalues else str(name), (decimals or {}).get(name)
        )
        for name in table
    }
    return pd.DataFrame(texts, table.index, dtype=object)


def one_line(text: str) -> str:
    """Without control characters, which XML forbids and which would split a cell.

    The two joiners stay, since Persian and Indic words are spelt with them.
    """
    kept = (letter if letter.isprintable() or letter in "\u200c\u200d" else " " for letter in text)
    return " ".join("".join(kept).split())


def even_decimals(numbers: Iterable[float], *, in_many_units: bool = False) -> int | None:
    """Enough for three digits of a typical number, and two of the smallest if each has units of its own.

    None if they are too small or too large to be written out.
    """
    sizes = [abs(number) for number in numbers if number and math.isfinite(number)] or [1.0]
    typical = float(np.median(sizes))
    needed = 2 - math.floor(math.log10(typical))
    if 0.01 <= typical < 0.1 and max(sizes) <= 1 and not in_many_units:  # rates and correlations
        needed = 3
    if in_many_units and len(sizes) < 30:
        needed = max(needed, min(1 - math.floor(math.log10(min(sizes))), _MOST_DECIMALS))
    if needed > _MOST_DECIMALS or max(sizes) >= 1e12:
        return None
    return max(needed, 3 if max(sizes) < 100 else 2 if typical < 1_000 else 0)
