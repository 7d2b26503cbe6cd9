"""An autoregression that is fitted again at every row, with its order chosen again if BIC decides it."""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, Integers, lagged_columns
from mdh_core.models.updating import growing_fits
from mdh_core.models.walking import running_mean


@dataclass(frozen=True, eq=False)
class LinearWalk:
    values: Floats
    outside: Floats
    intercept: bool
    training: int

    def forecasts(self, orders: Integers) -> Floats:
        """Of the first column, with the order that `orders` gives for each row after the training rows."""
        forecasts = np.empty(len(orders))
        for order in np.unique(orders):
            forecasts[orders == order] = self._at_order(int(order))[orders == order]
        return forecasts

    def bic_orders(self, highest: Integers) -> Integers:
        """The order that BIC picks from the rows before each one, among 0 to that row's `highest`."""
        columns, fixed = self.values.shape[1], self.intercept + self.outside.shape[1]
        spread = self.values[: self.training].std(axis=0)
        orders = []
        for top in map(int, np.unique(highest)):  # `highest` never falls, so these come in order
            known = self.training + np.flatnonzero(highest == top)
            design, responses = (part[: known[-1] + 1 - top] for part in self._regression(top))
            rows = known[0] - top
            for _, left_over in growing_fits(design, responses / spread, rows):
                counts = rows + np.arange(len(left_over))
                scores = [bic(left_over[:, fixed:], order, counts, columns) for order in range(top + 1)]
                orders.append(np.argmin(scores, axis=0))
                rows += len(left_over)
        return np.concatenate(orders)

    def _at_order(self, order: int) -> Floats:
        if self.intercept and not order and not self.outside.size:
            return running_mean(self.values[:, 0], self.training)  # the benchmark, to the last digit
        design, responses = self._regression(order)
        blocks = growing_fits(design, responses[:, :1], self.training - order)
        return self._level(self.values)[0] + np.concatenate([forecasts for forecasts, _ in blocks])

    def _regression(self, order: int) -> tuple[Floats, Floats]:
        values, outside = (part - self._level(part) for part in (self.values, self.outside))
        ones = np.ones((len(values) - order, int(self.intercept)))
        lags = lagged_columns(values, range(1, order + 1), order)
        return np.hstack([ones, outside[order:], lags]), values[order:]

    def _level(self, columns: Floats) -> Floats:
        return columns[: self.training].mean(axis=0) if self.intercept else np.zeros(columns.shape[1])


def bic(unexplained: Floats, order: int, rows: int | Integers, columns: int) -> Floats:
    """From the series' columns of a QR triangle, from the first lag's row down; or from a stack of such."""
    rest = unexplained[..., order * columns :, :]
    covariance = np.swapaxes(rest, -1, -2) @ rest / np.asarray(rows)[..., None, None]
    # The ridge makes exact fits tie, so that the lowest of them wins and is then refused by name.
    spread = np.linalg.slogdet(covariance + 1e-20 * np.eye(columns))[1]
    return spread + order * columns**2 * np.log(rows) / rows
