"""The least-squares search for thresholds, run for many responses on one fixed design.

Rows are sorted by the threshold variable once. A regime is then a run of rows, and its normal equations
are a difference of two cumulative sums.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.errors import InputError
from mdh_core.jit import kernel
from mdh_core.models.estimation import factorise, solve
from mdh_core.models.shuffling import Shuffler
from mdh_core.threads import checkpoint

FULL_SEARCH_ROWS = 3_000
GRID_POINTS = {2: 1_000, 3: 300}  # by the number of regimes, past FULL_SEARCH_ROWS
_RESPONSES_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class ThresholdSearch:
    order: Integers  # the rows, by rising threshold variable
    design: Floats  # in that order; regime r uses its first `widths[r]` columns
    cuts: Integers  # where a regime may begin or end, 0 and the row count included
    cross_products: Floats  # of the design, summed up to each cut
    widths: Integers
    fewest: Integers  # rows that each regime must hold

    @classmethod
    def prepare(
        cls, variable: Floats, design: Floats, widths: Integers, fewest: Integers
    ) -> "ThresholdSearch":
        rows = len(variable)
        order = np.argsort(variable, kind="stable")
        cuts = np.flatnonzero(np.diff(variable[order])) + 1  # equal values stay in one regime
        cuts = cuts[(cuts >= fewest[0]) & (cuts <= rows - fewest[-1])]
        if not len(cuts) or (len(widths) == 3 and cuts[-1] - cuts[0] < fewest[1]):
            raise InputError(
                "No thresholds leave every regime with 10% of the rows and more rows than parameters. "
                "Use fewer regimes, lower orders, or a threshold variable with fewer ties."
            )
        if rows > FULL_SEARCH_ROWS and len(cuts) > GRID_POINTS[len(widths)]:
            quantiles = np.linspace(cuts[0], cuts[-1], GRID_POINTS[len(widths)])
            cuts = np.unique(cuts[np.searchsorted(cuts, quantiles)])
        cuts = np.concatenate([[0], cuts, [rows]])
        design = np.ascontiguousarray(design[order])
        pieces = [piece.T @ piece for piece in np.split(design, cuts[:-1])]
        return cls(order, design, cuts, np.cumsum(pieces, axis=0), widths, fewest)

    def refit(self, responses: Floats) -> Integers:
        """Turns `responses` (rows, columns, draws) into residuals, and returns each draw's regime edges."""
        edges = []
        step = max(1, _RESPONSES_AT_ONCE // responses.shape[1])
        for first in range(0, responses.shape[2], step):
            checkpoint()
            part = np.ascontiguousarray(responses[self.order, :, first : first + step])
            moments = _cumulate(self.design, part, self.cuts)
            best = _best_cuts(self.cross_products, moments, self.cuts, self.widths, self.fewest)
            _subtract_fit(self.cross_products, moments, self.cuts, self.widths, best, self.design, part)
            responses[self.order, :, first : first + step] = part
            edges.append(self.cuts[best])
        return np.concatenate(edges)


@dataclass(frozen=True, eq=False)
class SearchAgain:
    """Each draw adds its shocks to the fitted values, and searches for the thresholds afresh."""

    observed: Floats
    gradient: Floats
    search: ThresholdSearch
    fitted: Floats  # this and `shocks` are in the units of the search
    shocks: Floats
    units: Floats

    def redraw(self, multipliers: Floats) -> Floats:
        return self._refit(self.shocks[:, :, None] * multipliers[:, None, :])

    def reshuffle(self, orders: Integers) -> Floats:
        return self._refit(self._shuffled(orders))

    @cached_property
    def _shuffled(self) -> Shuffler:
        return Shuffler.of(self.shocks)

    def _refit(self, marks: Floats) -> Floats:
        marks += self.fitted[:, :, None]
        self.search.refit(marks)
        marks *= self.units[:, None]
        return marks

    def divided_by(self, scale: Floats) -> "SearchAgain":
        return replace(self, observed=self.observed / scale, units=self.units / scale)


@kernel
def _cumulate(design: Floats, responses: Floats, cuts: Integers) -> Floats:
    _, columns, draws = responses.shape
    moments = np.zeros((len(cuts), columns, design.shape[1], draws))
    for cut in range(1, len(cuts)):
        for column in range(columns):
            for k in range(design.shape[1]):
                total, before = moments[cut, column, k], moments[cut - 1, column, k]
                for draw in range(draws):
                    total[draw] = before[draw]
                for row in range(cuts[cut - 1], cuts[cut]):
                    x, y = design[row, k], responses[row, column]
                    for draw in range(draws):
                        total[draw] += x * y[draw]
    return moments


@kernel
def _factorise_regime(cross: Floats, low: int, high: int, width: int, factor: Floats) -> None:
    for i in range(width):
        for j in range(i + 1):
            factor[i, j] = cross[high, i, j] - cross[low, i, j]
    factorise(factor, width)


@kernel
def _add_explained(
    cross: Floats,
    moments: Floats,
    low: int,
    high: int,
    width: int,
    factor: Floats,
    work: Floats,
    sums: Floats,
) -> None:
    """Adds the sum of squares that a regression on the rows between two cuts explains, for every draw."""
    _factorise_regime(cross, low, high, width, factor)
    for column in range(moments.shape[1]):
        for i in range(width):
            for draw in range(len(sums)):
                work[i, draw] = moments[high, column, i, draw] - moments[low, column, i, draw]
            for k in range(i):
                weight = factor[i, k]
                for draw in range(len(sums)):
                    work[i, draw] -= weight * work[k, draw]
            weight = factor[i, i]
            for draw in range(len(sums)):
                work[i, draw] *= weight
                sums[draw] += work[i, draw] ** 2


@kernel
def _best_cuts(
    cross: Floats, moments: Floats, cuts: Integers, widths: Integers, fewest: Integers
) -> Integers:
    last, draws, regimes = len(cuts) - 1, moments.shape[3], len(widths)
    factor, work = np.empty(cross.shape[1:]), np.empty(moments.shape[2:])
    below, above = np.zeros((last, draws)), np.zeros((last, draws))
    for cut in range(1, last):
        _add_explained(cross, moments, np.int64(0), cut, widths[0], factor, work, below[cut])
        _add_explained(cross, moments, cut, last, widths[-1], factor, work, above[cut])

    best = np.zeros((draws, regimes + 1), dtype=np.int64)
    most, sums = np.full(draws, -1.0), np.empty(draws)
    for low in range(1, last):
        for high in range(low, last if regimes == 3 else low + 1):
            if regimes == 3 and cuts[high] - cuts[low] < fewest[1]:
                continue
            for draw in range(draws):
                sums[draw] = below[low, draw] + above[high, draw]
            if regimes == 3:
                _add_explained(cross, moments, low, high, widths[1], factor, work, sums)
            for draw in range(draws):
                if sums[draw] > most[draw]:
                    most[draw] = sums[draw]
                    best[draw, 1], best[draw, regimes - 1], best[draw, regimes] = low, high, last
    return best


@kernel
def _subtract_fit(
    cross: Floats,
    moments: Floats,
    cuts: Integers,
    widths: Integers,
    best: Integers,
    design: Floats,
    y: Floats,
) -> None:
    rows, columns, draws = y.shape
    factor = np.empty(cross.shape[1:])
    slopes = np.zeros((draws, len(widths), columns, design.shape[1]))
    for draw in range(draws):
        for regime, width in enumerate(widths):
            low, high = best[draw, regime], best[draw, regime + 1]
            _factorise_regime(cross, low, high, width, factor)
            for column in range(columns):
                right = slopes[draw, regime, column]
                for k in range(width):
                    right[k] = moments[high, column, k, draw] - moments[low, column, k, draw]
                solve(factor, right, width)
    for row in range(rows):
        for draw in range(draws):
            regime = (row >= cuts[best[draw, 1]]) + (row >= cuts[best[draw, 2]])
            for column in range(columns):
                for k in range(widths[regime]):
                    y[row, column, draw] -= design[row, k] * slopes[draw, regime, column, k]
