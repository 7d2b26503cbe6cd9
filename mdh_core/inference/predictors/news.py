"""A predictor's news: the part of each value that neither past, nor the series' own value, accounts for."""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, Integers, lagged_columns, root_mean_square
from mdh_core.dependence.distance_covariance import Ranked
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.dependence.pairs import pair_counts
from mdh_core.dependence.sweeps import Sweep
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.predictors.level import residuals_off, with_intercept
from mdh_core.inference.ranks import widest_bands

FEWEST_NEWS_LAGS = 2
_ROWS_PER_NEWS_LAG = 8


def news_of(x: Floats, y: Floats, order: int) -> Floats:
    """In standard units, and 0 on the first rows. A predictor that follows a fixed rule has none.

    Taking out y_t keeps a pattern of y's own, which the model missed, from being credited to x.
    """
    lags = max(FEWEST_NEWS_LAGS, min(order, len(x) // _ROWS_PER_NEWS_LAG))
    known = np.column_stack([y[lags:], lagged_columns(np.column_stack([x, y]), range(1, lags + 1), lags)])
    news = residuals_off(x[lags:] - x[lags:].mean(), with_intercept(known))
    size = root_mean_square(news)
    return np.pad(news / size, (lags, 0)) if size > 1e-7 * x.std() else np.zeros(len(x))


@dataclass(frozen=True, eq=False)
class Curve:
    """A measure of dependence at each lag, and how far chance takes it at one lag and at any."""

    values: Floats
    band: Floats
    joint_band: Floats

    @classmethod
    def of(cls, by_kind: Floats, alpha: float) -> "Curve":
        return cls(by_kind[0, 0].copy(), *widest_bands(np.abs(by_kind), alpha))

    @property
    def reach(self) -> Floats:
        """Above 1 where a value crosses the joint band."""
        return np.abs(self.values) / np.where(self.joint_band > 0, self.joint_band, np.inf)


class News:
    """Pairs the marks with every predictor's past news, in one pass over the draws."""

    def __init__(self, bootstrap: Bootstrap, predictors: Floats, lags: Integers) -> None:
        y, start, rows = bootstrap.sample.values[:, 0], bootstrap.start, bootstrap.sample.rows
        self.values = np.array([news_of(x, y, start) for x in predictors.T])  # (predictors, rows)
        self.lags, self._marks = lags, bootstrap.observed[:, 0]
        self._counts = pair_counts(rows, start, lags)
        self._sweeps = [Sweep.distance(news, start) for news in self.values]
        self._products = LaggedProducts(self.values, start, int(lags[-1]))
        squares = LaggedProducts(self.values**2, start, int(lags[-1]))
        variances = self._sums(squares, bootstrap.observed**2)[0]
        self._errors = np.sqrt(np.where(variances > 1e-12 * self._marks @ self._marks, variances, np.inf))

    def __call__(self, marks: Floats) -> Floats:
        """(draws, 2, predictors, lags): MDD^2 of the marks given the news, then the sum of their products."""
        divergences = np.array([sweep(marks[:, 0], self.lags) for sweep in self._sweeps])
        sums = self._sums(self._products, marks[:, 0])
        return np.stack([divergences.transpose(2, 0, 1) / self._counts**2, sums], axis=1)

    def statistics(self, by_kind: Floats, predictor: int) -> Floats:
        """(kinds, draws, 2): the pairwise MDDM statistic, and the largest t-ratio."""
        divergences, sums = by_kind[:, :, 0, predictor], by_kind[:, :, 1, predictor]
        ratios = np.abs(sums) / self._errors[predictor]
        return np.stack([divergences @ (self._counts / self.lags**2), ratios.max(axis=-1)], axis=-1)

    def curves(self, by_kind: Floats, predictor: int, alpha: float) -> tuple[Curve, Curve]:
        """The martingale difference correlation, which sees any shape, and the ordinary one."""
        news, spread = self.values[predictor], self._marks.std()
        scale = np.sqrt(Ranked(news, self._sweeps[predictor].order).distance_variance()) or np.inf
        any_shape = np.sqrt(np.maximum(by_kind[:, :, 0, predictor], 0) / scale) / spread
        linear = by_kind[:, :, 1, predictor] / (len(self._marks) * spread)
        return Curve.of(any_shape, alpha), Curve.of(linear, alpha)

    def _sums(self, products: LaggedProducts, marks: Floats) -> Floats:
        """(draws, predictors, lags)"""
        return np.concatenate(list(products.by_group(marks, center=False)), axis=1)[self.lags - 1].T
