"""The column that the user most likely came to test."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum, auto

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words

_LEADING_CLOSE = re.compile(r"adj\w* close\b|close\b(?! (time|date|bid|ask|change|pct|ret\w*|adj\w*)\b)")
# These name a series of their own, not the price of what the file is about.
_OTHER_PRICE = re.compile(r"\b(consumer|producer|real|strike|target) prices?\b|\bprice (to|earnings|book)\b")
_PRICE_OF = re.compile(r".+ prices?( .+)?|prices? of .+")
_OWN_PRICE = re.compile(
    r"\b(share|stock|market|spot|trade\w*|mid|last|index|unit|fund|asset|av\w+|weighted)\b"
)
_WITH_DIVIDENDS = re.compile(r" (incl\w*|excl\w*|with|without|ex|plus) dividends?\b")


class Rank(IntEnum):
    """What a heading promises, best first."""

    ADJUSTED_CLOSE = auto()
    CLOSE = auto()
    PRICE = auto()
    RETURN = auto()
    RAW_PRICE = auto()  # CRSP's price is not adjusted for splits, and its return is
    VALUE = auto()
    PLAIN = auto()
    CHANGE = auto()
    SIDE_PRICE = auto()
    VOLUME = auto()
    TIME = auto()
    IDENTIFIER = auto()


def rank(heading: str) -> Rank:
    name = _WITH_DIVIDENDS.sub("", words.fold(heading))
    # What follows a leading 'Close' is a ticker (LOW, OPEN) or a footnote, not another field.
    if lead := _LEADING_CLOSE.match(name):
        name = lead[0]
    is_close, is_price = words.CLOSE.search(name), words.PRICE.search(name)
    if words.VOLUME.search(name):
        return Rank.VOLUME
    if words.RISK.search(name):
        return Rank.CHANGE
    if words.RETURN.search(name) or words.PROFIT.search(name):
        return Rank.RETURN
    if words.CHANGE.search(name):
        return Rank.CHANGE
    if words.SIDE_PRICE.search(name):
        is_quote = re.search("bid|ask|wap", name) and not re.search("open|high|low", name)
        return Rank.CHANGE if is_close or is_quote else Rank.SIDE_PRICE
    is_clock = any(words.DATE_PARTS[part].fullmatch(name) for part in ("hour", "minute", "second"))
    if words.DATE_ALONE.fullmatch(name) or (is_clock and len(name) > 3) or name.endswith((" time", " date")):
        return Rank.TIME
    is_adjusted = words.ADJUSTED.search(name) and not re.search(r"\b(not|non|seasonally)\b", name)
    if is_adjusted and (is_close or is_price or len(name.split()) <= 2):
        return Rank.ADJUSTED_CLOSE
    if is_close:
        return Rank.PRICE if re.search(r"\b(last|ltp|legal\w*)\b", name) else Rank.CLOSE
    if is_price and not _OTHER_PRICE.search(name):
        return Rank.RAW_PRICE if "prc" in name else Rank.PRICE
    if words.IDENTIFIER.search(name):
        return Rank.IDENTIFIER
    is_brief = len(name.split()) <= 2 or name.endswith((" value", " level"))
    return Rank.VALUE if (words.VALUE.search if is_brief else words.VALUE.match)(name) else Rank.PLAIN


def _ranks(headings: Iterable[str]) -> dict[str, Rank]:
    """Words that all headings share, such as the ticker in 'LOW.Open' and 'LOW.Close', say nothing."""
    parts = {heading: words.fold(heading).split() for heading in headings}
    shared = {word for word in set.intersection(*map(set, parts.values())) if rank(word) > Rank.PRICE}
    return {
        heading: Rank.PRICE if part == ["p"] else rank(" ".join(word for word in part if word not in shared))
        for heading, part in parts.items()
    }


def default_column(frame: pd.DataFrame) -> str:
    """The best-named column that varies. If the names say nothing, the close of a run of price bars."""
    counts = frame.count()
    usable = ((frame.max() > frame.min()) & (counts >= min(10, counts.max()))).to_dict()
    if {"o", "h", "l", "c"} <= set(frame.columns):
        return "c"
    ranks = _ranks(frame.columns)
    ranks |= dict.fromkeys(_merely_worded(frame, {n: r for n, r in ranks.items() if usable[n]}), Rank.PLAIN)
    # 'Close' is the original of 'Close MA20' and 'Unadjusted Close'.
    best = min(ranks, key=lambda name: (not usable[name], ranks[name], words.fold(name) != "close"))
    if ranks[best] == Rank.PLAIN and (close := _close_of_bars(frame.loc[:, best:].iloc[:2000, :4])):
        return close
    return best


def _merely_worded(frame: pd.DataFrame, ranks: dict[str, Rank]) -> Iterator[str]:
    """The columns in which 'P', 'Price' or 'Rate' is part of a name, and no reason to prefer them."""
    names = {heading: words.fold(heading) for heading in ranks}
    plain = [heading for heading in ranks if ranks[heading] == Rank.PLAIN]
    closes = [heading for heading in ranks if ranks[heading] in (Rank.CLOSE, Rank.PRICE)]
    for heading, name in names.items():
        follows_plain = bool(plain) and frame.columns.get_loc(plain[0]) < frame.columns.get_loc(heading)
        if follows_plain and ranks[heading] in (Rank.PRICE, Rank.RETURN, Rank.RAW_PRICE):
            before = [
                other for other in plain if frame.columns.get_loc(other) < frame.columns.get_loc(heading)
            ]
            is_code = max(map(len, (heading, *plain))) <= 4 and len(plain) >= max(2, len(ranks) / 2)
            is_of_other = (
                ranks[heading] == Rank.PRICE and _PRICE_OF.fullmatch(name) and not _OWN_PRICE.search(name)
            )
            if (is_code and _alike(frame[plain[0]], frame[heading])) or (
                is_of_other and (len(before) > 1 or words.COUNT.search(names[plain[0]]))
            ):
                yield heading
        elif ranks[heading] == Rank.VALUE and follows_plain:
            is_qualified = " " in name and not re.search(r"\b(val\w*|wert)\b", name)
            is_field = name in ("value", "obs value") and len(plain) < 2 and names[plain[0]] != "growth"
            if is_qualified or (not is_field and _alike(frame[plain[0]], frame[heading])):
                yield heading
        elif ranks[heading] == Rank.ADJUSTED_CLOSE and not (
            words.CLOSE.search(name) or words.PRICE.search(name)
        ):
            original = words.ADJUSTED.sub("", name).strip()
            if closes:
                if original and not any(original in names[close].split() for close in closes):
                    yield heading
            elif follows_plain and original not in names.values() and (original or len(plain) > 1):
                yield heading


def _alike(first: pd.Series, second: pd.Series) -> bool:
    """Whether two columns are of one order of size, and both counts or both not."""
    sizes = sorted(column.abs().median() for column in (first, second))
    return bool(
        sizes[1] <= (4 if words.fold(second.name) == "value" else 30) * sizes[0]
        and (first % 1).any() == (second % 1).any()
    )


def like_default(columns: Sequence[str], default: str) -> tuple[str, ...]:
    """The columns worth screening: one field of every ticker, the close among price bars, or else all."""
    fields = [default.rsplit(" ", depth)[0] for depth in range(1, default.count(" ") + 1)]
    for field in reversed(fields):
        alike = [name for name in columns if name.startswith(f"{field} ")]
        if rank(field) < Rank.PLAIN and len(alike) > 1:
            return tuple(alike)
    ranks = _ranks(columns)
    if ranks[default] < Rank.VALUE and {Rank.SIDE_PRICE, Rank.VOLUME} & set(ranks.values()):
        return tuple(name for name in columns if ranks[name] == ranks[default])
    return tuple(columns)


def stands_for_all(columns: Sequence[str], default: str) -> bool:
    """Whether the other columns are further fields of the default's market, as a return is of a close."""
    ranks = _ranks(columns)
    own, others = ranks.pop(default), list(ranks.values())
    unnamed = others.count(Rank.PLAIN)
    return own not in others and (own <= Rank.CLOSE or unnamed <= (own < Rank.VALUE))


def _close_of_bars(frame: pd.DataFrame) -> str | None:
    """Among four columns of which one is always highest and one lowest, the one that the other follows."""
    bars = frame[np.isfinite(frame).all(axis=1)].to_numpy()
    if bars.shape[1] < 4 or len(bars) < 5:
        return None
    high = np.mean(bars == bars.max(axis=1, keepdims=True), axis=0)
    low = np.mean(bars == bars.min(axis=1, keepdims=True), axis=0)
    inner = sorted({0, 1, 2, 3} - {int(high.argmax()), int(low.argmax())})
    of_one_size = np.median(np.ptp(bars, axis=1)) < 0.5 * np.median(np.abs(bars))
    if min(high.max(), low.max()) < 0.98 or len(inner) != 2 or not of_one_size:
        return None
    first, second = bars[:, inner].T
    if min(np.mean(first > second), np.mean(first < second)) < 0.05:  # four series that keep their order
        return None
    second_opens = np.abs(second[1:] - first[:-1]).mean() < np.abs(first[1:] - second[:-1]).mean() / 2
    return frame.columns[inner[0] if second_opens else inner[1]]
