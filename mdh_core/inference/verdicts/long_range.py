"""The two members of the wide verdict, which look where the other five give little weight.

With c the centred series (0 before its start), each is the largest over some predictors x of
|sum x_t a_t| / sqrt(sum x_t^2 e_t^2), where a are the marks of a draw and e the observed ones.
"""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.reporting import back_to
from mdh_core.inference.verdicts.min_p import Member

LAST_LAG = 24
SPANS = (4, 8, 16, 32)
ROWS_PER_SPAN = 10
LONG_RANGE_PENALTY = 3  # multiplies these two p-values, so that the tests of near lags lose little


class LongRange:
    """Distant lags take x = c_{t-j}. Slow movements take x = sum_j max(1 - j/k, 0) c_{t-j}, for a span k."""

    def __init__(self, bootstrap: Bootstrap) -> None:
        self.bootstrap = bootstrap
        self.lags = min(LAST_LAG, bootstrap.nobs // 4)
        self.spans = spans_for(bootstrap.nobs)
        steps = np.arange(1, max([self.lags, *self.spans]) + 1)
        slow = [np.maximum(1 - steps / span, 0) for span in self.spans]
        self.filters = np.vstack([np.eye(self.lags, len(steps)), *slow])  # (predictors, lags)

        centred = np.ascontiguousarray((bootstrap.past - bootstrap.past.mean(axis=0)).T)
        self.products = LaggedProducts(centred, bootstrap.start, len(steps))
        squares = bootstrap.observed**2
        rows = slice(bootstrap.start, bootstrap.conditioning.rows)
        variances = np.array(
            [[np.convolve(c, np.r_[0, taps])[rows] ** 2 @ squares for c in centred] for taps in self.filters]
        )
        self.spreads = np.sqrt(np.where(variances > 1e-24 * variances.max(), variances, np.inf))

    def __call__(self, marks: Floats) -> Floats:
        """(draws, members). Several columns give the largest over every pair of columns."""
        sums = np.tensordot(self.filters, self.products.sums(marks.reshape(len(marks), -1)), 1)
        ratios = np.abs(sums).reshape(*self.spreads.shape, -1) / self.spreads[..., None]
        largest = ratios.max(axis=(1, 2))
        largest[largest < 1e-8] = 0  # a lag that the model has fitted leaves only rounding error
        parts = (largest[: self.lags], largest[self.lags :])
        return np.column_stack([part.max(axis=0) for part in parts if len(part)])

    @property
    def members(self) -> list[Member]:
        """A short series has no span, and so no second member."""

        def member(title: str, settings: dict[str, object]) -> Member:
            return Member(
                lambda values: self.bootstrap.result("verdict", title, values, settings), LONG_RANGE_PENALTY
            )

        distant = member("Distant lags", {"lags": self.lags})
        return [distant, member("Slow movements", {"spans": self.spans})] if self.spans else [distant]


def spans_for(rows: int) -> list[int]:
    return [span for span in SPANS if span * ROWS_PER_SPAN <= rows]


def span_notes(spans: list[int], horizon: int = 1) -> tuple[str, ...]:
    fewest = SPANS[0] * ROWS_PER_SPAN * horizon
    return () if spans else (f"Slow movements are looked for only in {fewest:,} rows or more.",)


def far_reach(steps: int, spans: list[int], horizon: int) -> str:
    """Completes "The test looked ..."."""
    return back_to(steps, horizon) + (
        f", and for slow movements over up to {spans[-1]} rows" if spans else ""
    )
