"""Equations and names in plain text. Users' column names appear only in a last line that begins "where"."""

from collections.abc import Iterable, Sequence

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.models.mean_equation import MeanEquation

LEGEND = "where "
SERIES = "y is the tested series"  # whose heading may be that of the column before its transform
_MOST_TERMS = 16


def written_out(equation: MeanEquation, by_column: Floats, columns: Sequence[str]) -> list[str]:
    """A line for each column's equation, and one that says what the letters stand for."""
    series, errors = (letters(stem, len(columns)) for stem in "ye")
    outside = [f"{letter}(t)" for letter in letters("x", len(equation.outside_names))]
    lines, seasonal = [], []
    for letter, error, coefficients in zip(series, errors, by_column, strict=True):
        intercepts, slopes, others = np.split(
            coefficients, [len(equation.intercept_names), equation.size - len(outside)]
        )
        terms: list[tuple[float | None, str]] = [(value, "") for value in intercepts]
        if len(intercepts) > 1:
            terms = [(None, symbol := f"s{letter[1:]}(t)")]
            each = [
                f"{value:.4g} ({name})"
                for value, name in zip(intercepts, equation.intercept_names, strict=True)
            ]
            seasonal.append(f"{symbol[:-3]} goes by the season: {', '.join(shortened(each))}")
        shocks: dict[int, float] = {}
        if equation.is_regression:
            by_term = zip(
                *([s for lags in equation.lags for s in lags.symbols(y)] for y in series), strict=True
            )
            terms += zip(slopes, [symbol for term in by_term for symbol in term], strict=True)
        else:
            values, shocks = equation.multiplied_out(coefficients)
            terms += [(weight, f"y(t-{lag})") for lag, weight in values.items()]
        terms += [*zip(others, outside, strict=True), (None, f"{error}(t)")]
        terms += [(weight, f"e(t-{lag})") for lag, weight in shocks.items()]
        lines.append(f"{letter}(t) = {sum_of(terms)}")
    meanings = [*series_and_error(columns), *named("x", equation.outside_names), *seasonal]
    return lines + legend(meanings)


def sum_of(terms: Iterable[tuple[float | None, str]]) -> str:
    """'0.1 - 0.5 y(t-1) + e(t)', from (coefficient, symbol) pairs. The middle of a long sum is left out."""
    signed = [
        f"+ {symbol}" if value is None else f"{'-' if value < 0 else '+'} {abs(value):.4g} {symbol}".rstrip()
        for value, symbol in terms
    ]
    text = " ".join(shortened(signed, "+ ..."))
    return text.replace("- ", "-", 1) if text.startswith("-") else text.removeprefix("+ ")


def sum_off_bounds(coefficients: Floats, symbols: Sequence[str]) -> str:
    """`sum_of` a constant and slopes, less those slopes that an optimiser left at their bound of 0."""
    pairs = zip(coefficients, symbols, strict=True)
    return sum_of((value, symbol) for value, symbol in pairs if not symbol or abs(value) > 1e-7)


def shortened(items: list[str], gap: str = "...") -> list[str]:
    return items if len(items) <= _MOST_TERMS else [*items[: _MOST_TERMS - 4], gap, *items[-3:]]


def letters(stem: str, count: int) -> list[str]:
    return [stem] if count == 1 else [f"{stem}{number + 1}" for number in range(count)]


def legend(meanings: Sequence[str]) -> list[str]:
    return [f"{LEGEND}{'; '.join(meanings)}."] if meanings else []


def series_and_error(columns: Sequence[str]) -> list[str]:
    return [*(named("y", columns) if len(columns) > 1 else [SERIES]), "e is the model's error"]


def named(stem: str, names: Sequence[str]) -> list[str]:
    """What the letters of some columns stand for, where that is not plain."""
    pairs = zip(letters(stem, len(names)), names, strict=True)
    return [f"{letter} is {name}" for letter, name in pairs if letter != name]


def joined(items: Iterable[object]) -> str:
    """'a, b and c'."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last
