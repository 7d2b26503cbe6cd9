"""A suspected cause, and the column in which it is looked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats

_DECIMAL_RETURNS = 0.1  # the largest standard deviation that suggests them


@dataclass(frozen=True)
class Cause:
    name: str  # fits into "This may come from ..."
    sentence: str  # the sign, the possible cause, and what to do


@dataclass(frozen=True, eq=False)
class Suspect:
    values: Floats
    index: pd.Index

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

    @property
    def could_be_changes(self) -> bool:
        """Whether it rises and falls about a level near zero."""
        values = self.values
        return bool(values.min() < 0 < values.max() and abs(values.mean()) < 2 * values.std())

    @property
    def looks_like_returns(self) -> bool:
        """Changes of the size of decimal returns, or daily ones in any unit with a market's heavy tails."""
        daily = self.days_apart is not None and self.days_apart <= 1
        heavy_tailed = np.mean(self.standard**4) > 4
        return self.could_be_changes and bool(
            self.values.std() < _DECIMAL_RETURNS or (daily and heavy_tailed)
        )
