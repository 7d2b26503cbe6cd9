"""Small pieces of the sentences in notes and errors."""

import re
from collections.abc import Iterable

import pandas as pd


def count(number: int, noun: str, plural: str | None = None) -> str:
    """'1 row', '2,500 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def readable(name: str) -> str:
    """A file's name that can be printed and saved, though its bytes were no UTF-8."""
    return re.sub(
        "[\ud800-\udfff]", lambda lone: bytes([ord(lone[0]) & 0xFF]).decode("cp1252", "replace"), name
    )


def quoted(text: object) -> str:
    """A cell or a name in quotes, cut to a length that fits a sentence."""
    text = " ".join(readable(str(text)).split())
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def listing(names: Iterable[object], most: int = 5) -> str:
    """The first few names, quoted, and how many more there are."""
    names = list(names)
    shown = ", ".join(quoted(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def when(label: object) -> str:
    """An index label: a date, with its time if it has one, or a row counted from 1."""
    if isinstance(label, pd.Timestamp):
        return label.date().isoformat() if label == label.normalize() else label.isoformat(sep=" ")
    return f"row {int(label) + 1:,}" if pd.api.types.is_integer(label) else str(label)  # type: ignore[call-overload]


def at(label: object) -> str:
    """'on 2020-04-20', 'in row 7'."""
    return f"{'in' if pd.api.types.is_integer(label) else 'on'} {when(label)}"


def in_a_sentence(items: Iterable[object], last: str = "and") -> str:
    """Such as 'a, b and c'."""
    words = list(map(str, items))
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
