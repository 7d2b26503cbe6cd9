"""What a column holds: prices, returns or some other level."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words

CONTENTS = {
    "prices": "prices",
    "returns": "simple returns, as decimals",
    "percent_returns": "simple returns, in percent",
    "log_returns": "log returns or other changes that add up",
    "level": "a rate, or another level that is no price",
}
RETURNS = ("returns", "percent_returns", "log_returns")

_DICKEY_FULLER_1_PERCENT = -3.43
_PERSISTENT = 0.8
_ANY_RATE = re.compile(r"\b(taux|tasas?|taxas?|tass[oi])\b")  # of interest, or of exchange
_USUAL_RATE, _HIGHEST_RATE = 25, 50  # in percent


def likely_unit_root(values: np.ndarray) -> bool:
    """Whether a series wanders: it is very persistent, or persistent and passes for a random walk.

    The second test is Dickey and Fuller's, with a constant and one lagged difference, at the 1% level.
    """
    if len(values) < 8 or np.ptp(values[1:-1]) == 0:
        return False
    y = values - values.mean()
    y = y / np.abs(y).max()
    persistence = np.corrcoef(y[1:], y[:-1])[0, 1]
    if persistence > 0.98 or persistence < 0.5:
        return bool(persistence > 0.98)
    change = np.diff(y)
    design = np.column_stack([y[1:-1], change[:-1], np.ones(len(y) - 2)])
    inverse = np.linalg.pinv(design.T @ design)
    slopes = inverse @ (design.T @ change[1:])
    variance = np.sum((change[1:] - design @ slopes) ** 2) / (len(design) - 3)
    return bool(slopes[0] >= _DICKEY_FULLER_1_PERCENT * np.sqrt(variance * inverse[0, 0]))


def guess_content(column: pd.Series, captions: Sequence[str] = ()) -> str:
    """The key of `CONTENTS` that fits the values and, where they leave it open, the name and `captions`."""
    values, name = _finite(column), words.fold(column.name)
    if len(values) < 2:
        return "level"
    wandering = wanders(values)
    if not wandering and values.min() < 0 < values.max() and abs(values.mean()) < 2 * values.std():
        return kind_of_returns(column)
    if said_to_hold(column, captions) == "level":
        return "level"
    return "prices" if values.min() > 0 and (wandering or _is_quoted(name)) else "level"


def kind_of_returns(column: pd.Series) -> str:
    """Which of `RETURNS` a column holds, given that it holds returns."""
    values, name = _finite(column), words.fold(column.name)
    if "log" in name or words.fold(name[:3]) == "ln":
        return "log_returns"
    in_percent = values.min() < -1 or np.median(np.abs(values)) > 0.15 or "pct" in name.split()
    return "percent_returns" if in_percent else "returns"


def usual_transform(column: pd.Series, captions: Sequence[str] = ()) -> str:
    """Log returns of prices, differences of other levels that wander, and anything else as it is."""
    content, values = guess_content(column, captions), _finite(column)
    if content != "level":
        return "log_return" if content == "prices" else "none"
    is_slow_rate = _is_persistent(values) and said_to_hold(column, captions) == "level"
    return "difference" if wanders(values) or is_slow_rate else "none"


def is_surely_a_price(column: pd.Series, captions: Sequence[str] = ()) -> bool:
    """Whether it passes for a price by its name, or by a size that no rate or ratio has."""
    if guess_content(column, captions) != "prices" or words.RATIO.search(words.fold(column.name)):
        return False
    return said_to_hold(column, captions) == "prices" or not could_be_a_rate(_finite(column))


def is_left_open(column: pd.Series, captions: Sequence[str] = ()) -> bool:
    """Whether no word says what a level is, and its values would suit a price as well as something else."""
    values = _finite(column)
    if len(values) < 8 or values.min() <= 0 or said_to_hold(column, captions):
        return False
    if wanders(values):
        return could_be_a_rate(values)
    return _is_persistent(values) and bool((values % 1).any())


def could_be_a_rate(values: np.ndarray) -> bool:
    return bool(np.median(np.abs(values)) < _USUAL_RATE)


def said_to_hold(column: pd.Series, captions: Sequence[str] = ()) -> str | None:
    """'prices' or 'level', if the name or a caption says which. The most specific one decides."""
    name, values = words.fold(column.name), _finite(column)
    size = float(np.median(np.abs(values))) if len(values) else 0.0
    said = _name_says(name, size)
    # Vendors head every quote 'Close' or 'Price', that of a yield too.
    is_bare_quote = not words.PRICE.sub("", words.CLOSE.sub("", name)).strip()
    if said is None or is_bare_quote:
        said = next(filter(None, (_caption_says(words.fold(text), size) for text in captions)), said)
    is_too_high = said == "level" and size > _HIGHEST_RATE
    if is_too_high and any(words.EXCHANGE_RATE.search(words.fold(text)) for text in (name, *captions)):
        return "prices"
    return said or ("prices" if words.CURRENCY.search(name) else None)


def _name_says(name: str, size: float) -> str | None:
    if name.startswith(("log ", "ln ")):
        return "level"
    if size > _USUAL_RATE:
        name = name.replace("high yield", "")
        if words.TRADED.search(name) or words.PRICE.search(name):
            return "prices"
    if words.INTEREST_RATE.search(_ANY_RATE.sub("", name) if size > 4 * _HIGHEST_RATE else name):
        return "level"
    if _is_quoted(name) or words.EXCHANGE_RATE.search(name):
        return "prices"
    hints = [words.MATURITY, words.PERCENT, words.BOND]
    if not words.CURRENCY.search(name):
        hints.append(words.RATE_HINT)
    is_hinted = any(hint.search(name) for hint in hints) and not words.TRADED.search(name)
    return "level" if is_hinted and size < _USUAL_RATE else None


def _caption_says(text: str, size: float) -> str | None:
    """A title that speaks of both rates and prices says nothing about any one column."""
    text = re.sub(
        r"(high|dividend) yield|(open|conflicts? of) interest|interest over time|inflation adjusted", "", text
    )
    of_prices = words.PRICE.search(text) or words.EXCHANGE_RATE.search(text)
    of_rates = words.INTEREST_RATE.search(text) or (words.BOND.search(text) and words.RETURN.search(text))
    if of_prices:
        return None if of_rates else "prices"
    if of_rates and size < (_USUAL_RATE if words.TRADED.search(text) else _HIGHEST_RATE):
        return None if re.search(r"\b(etfs?|fund|total return)\b", text) else "level"
    is_unit = words.PERCENT.search(text) and not words.CHANGE.search(text.replace("pct", ""))
    return "level" if is_unit and size < _USUAL_RATE else None


def _is_quoted(name: str) -> bool:
    return bool(words.CLOSE.search(name) or words.PRICE.search(name))


def wanders(values: np.ndarray) -> bool:
    """Judged without the extremes too, because a few bad ticks make a price seem to come back."""
    values = values[np.isfinite(values)]
    if len(values) < 8:
        return False
    return likely_unit_root(values) or likely_unit_root(np.clip(values, *np.quantile(values, [0.05, 0.95])))


def _is_persistent(values: np.ndarray) -> bool:
    if len(values) < 8 or np.ptp(values[1:-1]) == 0:
        return False
    scaled = values / np.abs(values).max()
    return bool(np.corrcoef(scaled[1:], scaled[:-1])[0, 1] > _PERSISTENT)


def _finite(column: pd.Series) -> np.ndarray:
    values = column.to_numpy(dtype=float)
    return values[np.isfinite(values)]
