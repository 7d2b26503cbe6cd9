"""What the series itself says about the order and the shape of its mean, whichever model was tried."""

from functools import cached_property

import numpy as np

from mdh_core.arrays import Floats, lagged_columns
from mdh_core.inference.correlation import correlation_scores, ratio, variance_inflation
from mdh_core.models.sample import Data, Sample

HIGHEST_ARMA_ORDER = 2
_USUAL_REACH = 24
_MOST_ROWS, _MOST_SLOPES = 20_000, 200  # which keep every regression here quick
_ROWS_FOR_A_SLOPE = 5


class Evidence:
    """Regressions on the lags up to `highest`, all on the same rows. Tests allow for a changing variance."""

    def __init__(self, sample: Sample, last_lag: int, regressors: Data | None) -> None:
        outside = [] if regressors is None else [sample.alongside(regressors, "the regressors").values]
        table = np.hstack([sample.values, *outside])
        table = ((table - table.mean(axis=0)) / table.std(axis=0))[-_MOST_ROWS:]
        self.columns = sample.columns
        room = min(len(table) // _ROWS_FOR_A_SLOPE, _MOST_SLOPES) // self.columns
        self.highest = max(1, min(max(_USUAL_REACH, last_lag), room))
        self.series = table[:, : self.columns]
        self._present = self.series[self.highest :]
        self._fixed = np.column_stack([np.ones(len(self._present)), table[self.highest :, self.columns :]])
        self._past = lagged_columns(self.series, range(1, self.highest + 1), self.highest)

    @cached_property
    def order(self) -> int:
        """The order of autoregression that is beyond doubt: BIC's, or a later lag that is clear by itself."""
        return max(int(self._ar_criteria.argmin()), self.last_lag_below(0.01 / self.highest))

    @property
    def likeliest_lag(self) -> int:
        """The best single lag, with early ones favoured, or 0 if there is no sign of any."""
        lag = int(np.argmin(self.lag_pvalues * np.arange(1, self.highest + 1)))
        return lag + 1 if self.lag_pvalues[lag] <= 0.1 / np.sqrt(lag + 1) else 0

    def last_lag_below(self, level: float) -> int:
        return int(np.max(np.flatnonzero(self.lag_pvalues <= level) + 1, initial=0))

    @cached_property
    def lag_pvalues(self) -> Floats:
        """For each lag, given all the others."""
        from scipy.special import ndtr

        design = self._design(self.highest)
        inverse = np.linalg.pinv(design, rcond=1e-10)
        slopes = inverse @ self._present
        left = np.maximum(1 - np.sum(design * inverse.T, axis=1), 1e-8)  # what fitting leaves of a variance
        errors = np.sqrt(inverse**2 @ ((self._present - design @ slopes) ** 2 / left[:, None]))
        scores = np.abs(ratio(slopes, errors))[self._fixed.shape[1] :].reshape(self.highest, -1)
        return np.asarray(2 * ndtr(-scores.max(axis=1)) * scores.shape[1])

    def arma_orders(self, p: int, q: int) -> tuple[int, int] | None:
        """The best small ARMA with at least these orders, if it beats every autoregression."""
        # A near tie goes to the autoregression, the more so if it may need GARCH, which ARMA cannot take.
        best, orders = self._ar_criteria.min() - (6 if self._inflation > 1.5 else 1), None
        for ar in range(p, HIGHEST_ARMA_ORDER + 1):
            for ma in range(max(q, 1), HIGHEST_ARMA_ORDER + 1):
                errors = self._arma_errors(ar, ma)
                misses_a_lag = np.abs(correlation_scores(errors, self.highest)).max() > 3.5
                value = self.criterion(errors[:, None], ar + ma)
                if value < best and not (misses_a_lag and self.order > self._ar_criteria.argmin()):
                    best, orders = value, (ar, ma)
        return orders

    @cached_property
    def switch(self) -> tuple[int, float]:
        """The lag whose value best divides the series into regimes, and a p-value for the whole search."""
        pvalues = np.array([self._switch_pvalue(delay) for delay in range(1, self.highest + 1)])
        # The search's error is spread over the delays in proportion to 1 / (delay (delay + 1)).
        delays = np.arange(1, self.highest + 1)
        pvalues *= delays * (delays + 1)
        return int(delays[pvalues.argmin()]), float(pvalues.min())

    def criterion(self, errors: Floats, parameters: int) -> float:
        """BIC, less the part of a gain in fit that clusters of volatility would give by chance."""
        rows = len(errors)
        spread = np.linalg.slogdet(errors.T @ errors / rows + 1e-20 * np.eye(self.columns))[1]
        return float(rows * spread / self._inflation + parameters * np.log(rows))

    @cached_property
    def _inflation(self) -> float:
        return variance_inflation(_left_over(self._present, self._design(min(2, self.highest))))

    @cached_property
    def _ar_criteria(self) -> Floats:
        fits = (_left_over(self._present, self._design(order)) for order in range(self.highest + 1))
        return np.array(
            [self.criterion(errors, order * self.columns**2) for order, errors in enumerate(fits)]
        )

    def _design(self, order: int) -> Floats:
        return np.hstack([self._fixed, self._past[:, : order * self.columns]])

    def _arma_errors(self, p: int, q: int) -> Floats:
        """By conditional least squares, which is far quicker than the model's own fit."""
        from scipy.optimize import least_squares
        from scipy.signal import lfilter

        def errors(parameters: Floats) -> Floats:
            shocks = lfilter(np.append(1, -parameters[:p]), np.append(1, parameters[p:]), self.series[:, 0])
            return np.clip(np.nan_to_num(shocks[self.highest :], nan=1e6), -1e6, 1e6)

        slow = np.zeros(p + q)  # a second start, for slow movements: roots that nearly cancel
        slow[0], slow[p] = 0.8, -0.8
        searches = [least_squares(errors, start, max_nfev=30, ftol=1e-5) for start in (0 * slow, slow)]
        return np.asarray(min(searches, key=lambda search: search.cost).fun)

    def _switch_pvalue(self, delay: int) -> float:
        """Score tests of a change in level and in the first slopes, at each quartile of the delayed value."""
        from scipy.special import chdtrc

        first_column = self._past[:, :: self.columns]
        variable = first_column[:, delay - 1]
        moving = np.column_stack(
            [self._fixed[:, 0], first_column[:, : min(2, self.order, delay - 1)], variable]
        )
        if delay < min(2, self.order):
            moving = np.column_stack([moving, first_column[:, 1]])
        cuts = np.quantile(variable, [0.25, 0.5, 0.75])
        changes = [moving * (variable > cut)[:, None] for cut in cuts]
        line = np.column_stack([self._design(self.order), variable])
        errors, *changes = np.split(
            _left_over(np.hstack([self._present, *changes]), line),
            self.columns + moving.shape[1] * np.arange(len(cuts)),
            axis=1,
        )
        ones = np.ones(len(errors))
        scores = [
            len(ones) - np.sum(_left_over(ones, change * column[:, None]) ** 2)
            for change in changes
            if np.abs(change).max() > 1e-8
            for column in errors.T
        ]
        return float(chdtrc(moving.shape[1], max([0, *scores])) * max(len(scores), 1))


def _left_over(values: Floats, design: Floats) -> Floats:
    return np.asarray(values - design @ np.linalg.lstsq(design, values, rcond=1e-10)[0])
