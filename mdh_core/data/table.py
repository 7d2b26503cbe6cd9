"""What every source of data returns."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from mdh_core.data.default_column import like_default
from mdh_core.data.options import ReadOptions


@dataclass(frozen=True, eq=False)
class Table:
    """Data as they were loaded, with notes on what was assumed.

    Attributes
    ----------
    frame : DataFrame
        Float columns, NaN for missing cells, oldest row first. The index is a DatetimeIndex with no time
        zone, or a RangeIndex if the source has no dates.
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
        The file or sheet that each column came from, if several were joined.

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

    @cached_property
    def series(self) -> tuple[str, ...]:
        """The columns worth screening: one for each market or ticker, the close of price bars, or all."""
        return tuple(self.markets) or like_default(list(self.frame), self.default_column)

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
