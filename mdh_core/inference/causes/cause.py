"""A suspected cause, and what is known of the column in which it is looked for."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data import vocabulary as words
from mdh_core.data.source import Source
from mdh_core.data.transforms import Transform

_DECIMAL_RETURNS = 0.1  # the largest standard deviation that suggests them
_MONTH, _QUARTER = 28, 80  # days
# Both are matched against folded names.
_BASKET = re.compile(
    r"\b(index|indices|funds?|portfolios?|composite|market|mkt|smb|hml|[ve]wret\w*|s p ?\d*|sp ?\d{3}|spx"
    r"|gspc|nasdaq|ixic|dow|djia?|russell|ftse|dax|cac|stoxx|nikkei|topix|hang seng|sensex|nifty|msci)\b"
)
_STATISTIC = re.compile(
    r"\b(\w*gdp\w*|gnp|real(cons|inv|govt|dpi|int)|cpi\w*|ppi|hicp|consumer|producer|hous(e|ing)|deflator"
    r"|infl\w*|m[0-3]|money|pop(ulation)?|\w*employ\w*|payrolls?|wages?|income|consumption|investment"
    r"|production|output|exports?|imports?|retail|electric\w*|demand|load|traffic|temp(erature)?s?|wind|flow)\b"
)


@dataclass(frozen=True)
class Cause:
    name: str  # fits into "This may come from ..."
    sentence: str  # the sign, the possible cause, and what to do
    horizon: int | None = None  # looking this far ahead gets past it
    brief: str = ""  # for one that only a market can have: its part of a line of maybes
    of_any_target: bool = False  # or else only of where the series goes: its mean, direction or quantiles
    seasonal: bool = False  # so a model with seasons allows for it


@dataclass(frozen=True, eq=False)
class Column:
    """The tested values. `transform` made them from a column of `source`; either may be unknown."""

    values: Floats
    index: pd.Index
    name: str
    transform: Transform | None = None
    source: Source | None = None

    @cached_property
    def standard(self) -> Floats:
        centred = self.values - self.values.mean()
        return centred / centred.std()

    @cached_property
    def days_apart(self) -> float | None:
        """The usual gap between the rows, if they are dated."""
        if not isinstance(self.index, pd.DatetimeIndex) or self.index.hasnans:
            return None
        return float(np.median(np.abs(np.diff(self.index.values) / np.timedelta64(1, "D"))))

    @cached_property
    def traded(self) -> bool | None:
        """Whether it comes from market prices. None if nothing says."""
        name = words.fold(self.name)
        if words.RETURN.search(name) or words.CLOSE.search(name):
            return True
        others = (_STATISTIC, words.INTEREST_RATE, words.COUNT, words.VOLUME)
        if any(other.search(name) for other in others) or (self.days_apart or 0) > _QUARTER:
            return False
        quoted = words.PRICE.search(name) or words.EXCHANGE_RATE.search(name) or _BASKET.search(name)
        return True if quoted or (self.source and self.source.kind == "yahoo") else None

    @property
    def is_basket(self) -> bool:
        """Whether it is known to be an index or a fund, which has no bid and ask of its own."""
        quote_alone = not words.CLOSE.sub("", words.ADJUSTED.sub("", words.fold(self.name))).strip()
        origin = self.source.name if self.source and (quote_alone or self.traded is None) else ""
        return any(text.startswith("^") or _BASKET.search(words.fold(text)) for text in (self.name, origin))

    @property
    def is_daily_close(self) -> bool:
        """Such a price is no average. Monthly files sometimes head their averages "Close" too."""
        return bool(words.CLOSE.search(words.fold(self.name))) and (self.days_apart or _MONTH) <= 1

    @property
    def could_bounce(self) -> bool:
        """A spread is lost in a month's move."""
        return self.traded is not False and not self.is_basket and (self.days_apart or 0) < _MONTH

    @property
    def could_be_changes(self) -> bool:
        """Whether it rises and falls about a level near zero, and is not known to be a level."""
        values = self.values
        if self.traded is False and not (self.transform and self.transform.takes_changes):
            return False
        return bool(values.min() < 0 < values.max() and abs(values.mean()) < 2 * values.std())

    @property
    def looks_like_returns(self) -> bool:
        """Changes of market prices: by name, by their size as decimals, or by heavy tails from day to day."""
        daily = self.days_apart is not None and self.days_apart <= 1
        by_values = self.values.std() < _DECIMAL_RETURNS or (daily and np.mean(self.standard**4) > 4)
        return self.could_be_changes and bool(by_values if self.traded is None else self.traded)

    @property
    def levels(self) -> str:
        """What to call the values whose changes it holds."""
        return "prices" if self.traded else "levels"
