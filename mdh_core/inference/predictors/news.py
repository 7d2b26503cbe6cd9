"""A predictor's news: the part of each value that neither past, nor the series' own value, accounts for."""

from dataclasses import dataclass
from typing import NamedTuple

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


class Curves(NamedTuple):
    """The marks' martingale difference correlation with the news, and correlations with it and its size."""

    any_shape: Curve
    linear: Curve
    size: Curve

    def shown(self, *, of_size: bool) -> tuple[Curve, Curve]:
        return self.any_shape, self.size if of_size else self.linear


class News:
    """Pairs the marks with every predictor's past news, in one pass over the draws."""

    PENALTIES = (1, 1, 2)  # of the three statistics: the size yields to the straight line, which is commoner

    def __init__(self, bootstrap: Bootstrap, predictors: Floats, lags: Integers) -> None:
        y, start, rows = bootstrap.sample.values[:, 0], bootstrap.start, bootstrap.sample.rows
        self.values = np.array([news_of(x, y, start) for x in predictors.T])  # (predictors, rows)
        self.lags, self._marks = lags, bootstrap.observed[:, 0]
        self._counts = pair_counts(rows, start, lags)
        self._sweeps = [Sweep.distance(news, start) for news in self.values]
        terms = np.vstack([self.values, *map(_size_of, self.values)])
        self._products = LaggedProducts(terms, start, int(lags[-1]))
        variances = self._sums(LaggedProducts(terms**2, start, int(lags[-1])), bootstrap.observed**2)[0]
        self._errors = np.sqrt(np.where(variances > 1e-12 * self._marks @ self._marks, variances, np.inf))

    def __call__(self, marks: Floats) -> Floats:
        """(draws, 3, predictors, lags): MDD^2 given the news, then sums of products with it and its size."""
        divergences = np.array([sweep(marks[:, 0], self.lags) for sweep in self._sweeps])
        sums = self._sums(self._products, marks[:, 0])
        return np.concatenate([divergences.transpose(2, 0, 1)[:, None] / self._counts**2, sums], axis=1)

    def statistics(self, by_kind: Floats, predictor: int) -> Floats:
        """(kinds, draws, 3): pairwise MDDM, and the largest t-ratios of the news and its size."""
        own = by_kind[:, :, :, predictor]
        ratios = np.abs(own[:, :, 1:]) / self._errors[:, predictor]
        return np.dstack([own[:, :, 0] @ (self._counts / self.lags**2), ratios.max(axis=-1)])

    def curves(self, by_kind: Floats, predictor: int, alpha: float) -> Curves:
        own, news, spread = by_kind[:, :, :, predictor], self.values[predictor], self._marks.std()
        scale = np.sqrt(Ranked(news, self._sweeps[predictor].order).distance_variance()) or np.inf
        any_shape = np.sqrt(np.maximum(own[:, :, 0], 0) / scale) / spread
        linear, size = np.moveaxis(own[:, :, 1:], 2, 0) / (len(self._marks) * spread)
        return Curves(*(Curve.of(values, alpha) for values in (any_shape, linear, size)))

    def _sums(self, products: LaggedProducts, marks: Floats) -> Floats:
        """(draws, 2, predictors, lags)"""
        sums = np.concatenate(list(products.by_group(marks, center=False)), axis=1)[self.lags - 1].T
        return sums.reshape(len(sums), 2, len(self.values), -1)


def _size_of(news: Floats) -> Floats:
    """In standard units, and 0 where there is no news."""
    known = news != 0
    sizes = np.abs(news[known])
    size = np.zeros(len(news))
    if known.any() and sizes.std() > 1e-7:
        size[known] = (sizes - sizes.mean()) / sizes.std()
    return size
