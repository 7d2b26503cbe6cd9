"""The past that a test or a plot conditions on."""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.errors import InputError
from mdh_core.models.sample import FEWEST_RESIDUALS


@dataclass(frozen=True, eq=False)
class Conditioning:
    """Past values, lined up with the marks so that *step* 1 is the lag of the horizon.

    The last horizon - 1 rows are dropped from the values, since no mark may see them. Every statistic can
    then pair mark t with row t - j of `values` at step j, and need not know the horizon.
    """

    values: Floats  # (rows, columns)
    start: int  # the row of `values` that stands beside the first mark
    horizon: int = 1

    @classmethod
    def of(cls, series: Floats, marks: int, horizon: int = 1) -> "Conditioning":
        """For a number of `marks` that end on the last row of `series`."""
        rows = len(series) - (horizon - 1)
        if rows < FEWEST_RESIDUALS:
            raise InputError(
                f"Looking {horizon:,} rows ahead needs at least {horizon - 1 + FEWEST_RESIDUALS:,} rows, and "
                f"there are {len(series):,}. Use a shorter horizon, or a longer series."
            )
        return cls(series[:rows], max(rows - marks, 0), horizon)

    @property
    def rows(self) -> int:
        return len(self.values)

    @property
    def nobs(self) -> int:
        """How many marks stand beside a row."""
        return self.rows - self.start

    def paired(self, marks: Floats) -> Floats:
        """Those marks, or the same rows of anything else that ends on the last row of the series."""
        return marks[-self.nobs :]

    def known(self, series: Floats) -> Floats:
        """Another column with a value for each row of the series, lined up as `values` is."""
        return series[: self.rows]

    def lags(self, steps: Integers) -> Integers:
        """How many rows back each of these steps lies."""
        return np.asarray(steps) + self.horizon - 1
