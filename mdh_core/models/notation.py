"""Equations and names in plain text. Users' column names appear only in a last line that begins "where"."""

from collections.abc import Iterable, Sequence

LEGEND = "where "
_MOST_TERMS = 16


def sum_of(terms: Iterable[tuple[float | None, str]]) -> str:
    """'0.1 - 0.5 y(t-1) + e(t)', from (coefficient, symbol) pairs. The middle of a long sum is left out."""
    signed = [
        f"+ {symbol}" if value is None else f"{'-' if value < 0 else '+'} {abs(value):.4g} {symbol}".rstrip()
        for value, symbol in terms
    ]
    text = " ".join(shortened(signed, "+ ..."))
    return text.replace("- ", "-", 1) if text.startswith("-") else text.removeprefix("+ ")


def shortened(items: list[str], gap: str = "...") -> list[str]:
    return items if len(items) <= _MOST_TERMS else [*items[: _MOST_TERMS - 4], gap, *items[-3:]]


def letters(stem: str, count: int) -> list[str]:
    return [stem] if count == 1 else [f"{stem}{number + 1}" for number in range(count)]


def legend(meanings: Sequence[str]) -> list[str]:
    return [f"{LEGEND}{'; '.join(meanings)}."] if meanings else []


def named(stem: str, names: Sequence[str]) -> list[str]:
    """What the letters of some columns stand for, where that is not plain."""
    pairs = zip(letters(stem, len(names)), names, strict=True)
    return [f"{letter} is {name}" for letter, name in pairs if letter != name]


def joined(items: Iterable[object]) -> str:
    """'a, b and c'."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last
