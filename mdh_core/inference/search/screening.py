"""Quick regressions that say which orders, lags, seasons and delays are worth a model of their own."""

import math

import numpy as np

from mdh_core.arrays import Floats, lagged_columns
from mdh_core.dependence.sweeps import Sweep
from mdh_core.inference.correlation import correlation_scores

_LONGEST_PERIOD = 60
_ROWS_PER_CYCLE = 4
_CLEAR_LAG = 3.8  # standard errors, for the best of many lags
_CLEAR_SEASONS = 6  # of BIC, for the best of many periods


class LagRegression:
    """Of a series on its lags up to `longest`, all on the same rows, each row divided by its `scale`."""

    def __init__(self, series: Floats, longest: int, scale: Floats | None = None) -> None:
        series = (series - series.mean(axis=0)) / series.std(axis=0)
        self.columns, self.longest = series.shape[1], longest
        table = np.hstack([lagged_columns(series, range(1, longest + 1), longest), series[longest:]])
        self._table = table if scale is None else table / scale.mean(axis=1, keepdims=True)
        self._triangle = np.asarray(np.linalg.qr(self._table, mode="r"))

    def errors(self, order: int) -> Floats:
        past, present = self._table[:, : order * self.columns], self._table[:, -self.columns :]
        return np.asarray(present - past @ np.linalg.lstsq(past, present, rcond=1e-10)[0])

    def orders(self, penalty: float) -> list[int]:
        """Best first, at this cost for each slope."""
        costs = [self._cost(list(range(1, order + 1)), penalty) for order in range(self.longest + 1)]
        return np.argsort(costs, kind="stable").tolist()

    def chosen_lags(self, penalty: float, likely: set[int]) -> list[int]:
        """By forward selection. A lag that is not `likely` pays 2 ln j more, for being one of many."""

        def cost(lags: list[int]) -> float:
            return self._cost(lags, penalty) + sum(2 * math.log(lag) for lag in lags if lag not in likely)

        lags: list[int] = []
        while others := [[*lags, lag] for lag in range(1, self.longest + 1) if lag not in lags]:
            if cost(best := min(others, key=cost)) >= cost(lags):
                break
            lags = best
        return sorted(lags)

    def _cost(self, lags: list[int], penalty: float) -> float:
        places = [(lag - 1) * self.columns + column for lag in lags for column in range(self.columns)]
        table = self._triangle[:, [*places, *range(-self.columns, 0)]]
        left = np.abs(np.diag(np.linalg.qr(table, mode="r"))[-self.columns :])
        return float(
            2 * len(self._table) * np.log(left + 1e-10).sum() + penalty * len(lags) * self.columns**2
        )


def period_of_means(errors: Floats) -> int | None:
    """For undated rows: the length of the cycle whose means differ most, if any clearly do."""
    rows, errors = len(errors), errors - errors.mean()

    def gain(period: int) -> float:
        places = np.arange(rows) % period
        explained = np.sum(np.bincount(places, errors) ** 2 / np.bincount(places)) / (errors @ errors)
        return float(-rows * math.log(max(1 - explained, 1e-12)) - (period - 1) * math.log(rows))

    best = max(range(2, min(_LONGEST_PERIOD, rows // _ROWS_PER_CYCLE) + 1), key=gain, default=None)
    return best if best and gain(best) > _CLEAR_SEASONS else None


def period_of_correlation(errors: Floats, known: int | None) -> int | None:
    """The dates' own period if the errors correlate there at all. Without one, a late lag that is clear."""
    last = len(errors) // _ROWS_PER_CYCLE
    if known:
        return known if known <= last and abs(correlation_scores(errors, known)[-1]) > 2 else None
    scores = correlation_scores(errors, min(last, _LONGEST_PERIOD))[3:]
    if not len(scores):
        return None
    scores = np.abs(scores - np.median(scores))  # a long memory lifts them all
    return 4 + int(scores.argmax()) if scores.max() > _CLEAR_LAG else None


def likeliest_delay(errors: Floats, series: Floats, last: int) -> int:
    """The lag of the series on which the mean of the errors depends most, with early ones favoured."""
    lags = np.arange(1, last + 1)
    sweep = Sweep.distance(series, len(series) - len(errors))
    return int(lags[np.argmax(sweep(np.ascontiguousarray(errors[:, None]), lags)[:, 0] / lags**0.25)])
