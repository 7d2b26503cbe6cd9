"""Tests that regress the marks on one predictor at a time: a lag of the past, or a moving average of it.

For a predictor x the t-ratio is |sum x_t a_t| / sqrt(sum x_t^2 e_t^2), where a are the marks of a draw and e
the observed ones. With c the centred series (0 before its start), the distant lags take x = c_{t-j}, and the
slow movements take x = sum_j max(1 - j/k, 0) c_{t-j} for a span k.
"""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.verdicts.min_p import Member

LAST_LAG = 24
SPANS = (4, 8, 16, 32)
ROWS_PER_SPAN = 10
LONG_RANGE_PENALTY = 3  # multiplies these two p-values, so that the tests of near lags lose little


class LongRange:
    """The two tests that look where the others give little weight."""

    def __init__(self, bootstrap: Bootstrap) -> None:
        self.bootstrap = bootstrap
        self.lags = min(LAST_LAG, bootstrap.nobs // 4)
        self.spans = [span for span in SPANS if span * ROWS_PER_SPAN <= bootstrap.nobs]
        steps = np.arange(1, max([self.lags, *self.spans]) + 1)
        slow = [np.maximum(1 - steps / span, 0) for span in self.spans]
        self.filters = np.vstack([np.eye(self.lags, len(steps)), *slow])  # (predictors, lags)

        centred = np.ascontiguousarray((bootstrap.past - bootstrap.past.mean(axis=0)).T)
        self.products = LaggedProducts(centred, bootstrap.start, len(steps))
        squares = bootstrap.scheme.observed**2
        rows = slice(bootstrap.start, bootstrap.sample.rows)
        variances = np.array(
            [[np.convolve(c, np.r_[0, taps])[rows] ** 2 @ squares for c in centred] for taps in self.filters]
        )
        self.spreads = np.sqrt(np.where(variances > 1e-24 * variances.max(), variances, np.inf))

    def __call__(self, marks: Floats) -> Floats:
        """(draws, members). Several columns give the largest over every pair of columns."""
        by_group = self.products.by_group(marks.reshape(len(marks), -1), center=False)
        sums = np.tensordot(self.filters, np.concatenate(list(by_group), axis=1), 1)
        ratios = np.abs(sums).reshape(*self.spreads.shape, -1) / self.spreads[..., None]
        largest = ratios.max(axis=(1, 2))
        largest[largest < 1e-8] = 0  # a lag that the model has fitted leaves only rounding error
        parts = (largest[: self.lags], largest[self.lags :])
        return np.column_stack([part.max(axis=0) for part in parts if len(part)])

    def members(self, test: str) -> list[Member]:
        """A short series has no span, and so no second member."""

        def member(title: str, settings: dict[str, object]) -> Member:
            return Member(
                lambda values: self.bootstrap.result(test, title, values, settings), LONG_RANGE_PENALTY
            )

        distant = member("Distant lags", {"lags": self.lags})
        return [distant, member("Slow movements", {"spans": self.spans})] if self.spans else [distant]

    @property
    def notes(self) -> tuple[str, ...]:
        if self.spans:
            return ()
        return (f"Slow movements are looked for only in {SPANS[0] * ROWS_PER_SPAN} rows or more.",)
