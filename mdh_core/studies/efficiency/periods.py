"""From break dates to periods. A break opens the later period."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from mdh_core.data.phrases import quoted, when
from mdh_core.errors import InputError

YEARLY = "year"
MOST_BREAKS = 2_000
_YEAR_FIRST = re.compile(r"\d{4}($|[-/.]\d|\d{4}$)")  # 03/04/2020 could be March or April


@dataclass(frozen=True)
class Period:
    """`start` and `end` are a recipe's: both are included, and None leaves the recipe's own."""

    label: str
    span: tuple[Any, Any]  # the first and last date or row that its label names
    start: str | int | None = None
    end: str | int | None = None


def periods_of(index: pd.Index, breaks: Any) -> list[Period]:
    """The periods of the rows in `index`, which is sorted. Breaks are put in order, and each is used once."""
    if breaks is None or isinstance(breaks, str) or not isinstance(breaks, Iterable):
        breaks = [] if breaks is None else [breaks]
    given = list(breaks)
    if len(given) > MOST_BREAKS:
        raise InputError(f"A study takes up to {MOST_BREAKS:,} breaks, and this has {len(given):,}.")
    if any(isinstance(one, str) and one == YEARLY for one in given):
        if len(given) > 1:
            raise InputError("Choose break dates or each year, not both.")
        return _years(index)
    dated = isinstance(index, pd.DatetimeIndex)
    opens = sorted({_date(one) if dated else _row(one) for one in given})
    for label in opens:
        if not index[0] < label <= index[-1]:
            raise InputError(
                f"The break at {when(label)} does not split the data, which run from {when(index[0])} to "
                f"{when(index[-1])}. Choose one in between, or remove it."
            )
    return _between(index, opens)


def read_breaks(text: str, index: pd.Index) -> tuple[str | int, ...]:
    """Breaks as people type them: commas between, and rows counted from 1."""
    parts = filter(None, (part.strip() for part in re.split(r"[,;]|\s+(?=\d{4}-)", text)))
    dated = isinstance(index, pd.DatetimeIndex)
    return tuple(int(part) - 1 if part.isdecimal() and not dated else part for part in parts)


def written_breaks(breaks: Iterable[str | int]) -> str:
    """The inverse of `read_breaks`."""
    return ", ".join(str(one + 1) if isinstance(one, int) else one for one in breaks)


def _between(index: pd.Index, opens: list[Any]) -> list[Period]:
    periods = []
    for start, following in pairwise([None, *opens, None]):
        end = None if following is None else _just_before(following)
        first, last = index[0] if start is None else start, index[-1] if end is None else end
        if end is not None and isinstance(end, pd.Timestamp) and end != end.normalize():
            last = index[index.searchsorted(following) - 1]  # in place of a string of nines
        periods.append(Period(f"{when(first)} to {when(last)}", (first, last), _bound(start), _bound(end)))
    return periods


def _years(index: pd.Index) -> list[Period]:
    if not isinstance(index, pd.DatetimeIndex):
        raise InputError("Periods of a year need dates, and these data have none. Break at row numbers.")
    years = index[1:].year.unique().tolist() or [index[0].year]  # a lone first price only opens the next year
    starts = [None if year == index[0].year else f"{year}-01-01" for year in years]
    ends = [*(f"{year}-12-31" for year in years[:-1]), None]
    return [
        Period(str(year), (pd.Timestamp(year, 1, 1), pd.Timestamp(year, 12, 31)), *bounds)
        for year, *bounds in zip(years, starts, ends, strict=True)
    ]


def _date(value: Any) -> pd.Timestamp:
    text = str(value.start_time if isinstance(value, pd.Period) else value).strip()
    try:
        if _YEAR_FIRST.match(text):
            return pd.Timestamp(text).tz_localize(None)
    except (ValueError, OverflowError):
        pass
    raise InputError(
        f"The break {quoted(value)} is not a date with the year first. Write it as 2020-03-01, "
        f"or ask for a period each year ('{YEARLY}')."
    )


def _row(value: Any) -> int:
    if not pd.api.types.is_integer(value):
        raise InputError(f"These data have no dates, so a break must be a row number, not {quoted(value)}.")
    return int(value)


def _just_before(label: Any) -> Any:
    """A recipe's end includes the whole of a day that has no time."""
    if not isinstance(label, pd.Timestamp):
        return label - 1
    return label - (pd.Timedelta(days=1) if label == label.normalize() else pd.Timedelta(microseconds=1))


def _bound(label: Any) -> str | int | None:
    return when(label) if isinstance(label, pd.Timestamp) else label
