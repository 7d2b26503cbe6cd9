"""What every source of data returns."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.clocks import Clock
from mdh_core.data.default_column import like_default
from mdh_core.data.options import ReadOptions


class LeftOut(dict[str, str]):
    """Why each heading of a file is no column of its table. It rides in the frame's `attrs`, uncopied."""

    def __deepcopy__(self, memo: object) -> "LeftOut":
        return self

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "LeftOut":
        return cls(frame.attrs.get("left_out", {}))

    def attach(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame.attrs["left_out"] = self
        return frame


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The first rows of a file or sheet, as typed and by line number, and what became of their cells."""

    cells: pd.DataFrame
    columns: Mapping[str, tuple[tuple[int, int, Any], ...]]  # of the table: each cell's position and date
    dates: tuple[tuple[int, int], ...]  # the positions of the cells that gave the dates
    values: int  # how many numbers the whole file holds, dates and codes apart
    name: str = ""  # if several were joined


@dataclass(frozen=True, eq=False)
class Table:
    """Data as they were loaded, with notes on what was assumed.

    Attributes
    ----------
    frame : DataFrame
        Float columns, NaN for missing cells, oldest row first. The index is a DatetimeIndex with no time
        zone, or a RangeIndex if the source has no dates. Times are those of the local clock, or of its
        standard time if the clock goes back among them.
    default_column : str
        The column that most users came to test.
    notes, warnings : tuple of str
        What was assumed, and what to beware of.
    options : ReadOptions
        The same guesses, as keywords of `read_table`.
    failures : tuple of (str, str)
        Each ticker that could not be downloaded, with the reason.
    captions : mapping
        What the source says of a column besides its name, such as a title, the most specific first.
    markets : mapping
        The file, sheet or ticker that each column stands for, if there are several.
    main_columns : tuple of str
        Where several were joined, the columns that are not just another field of the same market.
    clock : optional
        How the index stands to UTC, if the source says.
    excerpts : tuple
        The first rows of each file or sheet, as they were typed.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> table = mdh.load_example("markets")
    >>> table.default_column, table.series
    ('S&P 500', ('S&P 500', 'NASDAQ', 'WTI oil'))
    """

    frame: pd.DataFrame
    default_column: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    failures: tuple[tuple[str, str], ...] = ()
    captions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    markets: Mapping[str, str] = field(default_factory=dict)
    main_columns: tuple[str, ...] = ()
    clock: Clock | None = None
    excerpts: tuple[Excerpt, ...] = ()

    @cached_property
    def series(self) -> tuple[str, ...]:
        """The columns worth screening: one for each market or ticker, the close of price bars, or all."""
        return self.main_columns or like_default(list(self.frame), self.default_column)

    @cached_property
    def labels(self) -> dict[str, str]:
        """What a report calls each of `series` that is the only one of its market: 'Nifty 50'."""
        markets = {name: self.markets[name] for name in self.series if name in self.markets}
        uses = Counter(markets.values())
        return {name: market for name, market in markets.items() if uses[market] == 1}

    @cached_property
    def digest(self) -> str:
        """A hash of every name, date and value."""
        return digest_of(self.frame)


def digest_of(frame: pd.DataFrame) -> str:
    """Hash every name, date and value of `frame`, whatever unit its dates are stored in."""
    index = frame.index.as_unit("us") if isinstance(frame.index, pd.DatetimeIndex) else frame.index
    values = frame.to_numpy(dtype=float)
    digest = hashlib.sha256(repr([str(name) for name in frame.columns]).encode())
    digest.update(pd.util.hash_pandas_object(index).to_numpy().tobytes())
    digest.update(np.where(np.isnan(values), np.nan, values).tobytes())  # NaN has many bit patterns
    return digest.hexdigest()
