"""The models that are worth fitting to a series, and the order in which they are checked."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.inference.search import screening
from mdh_core.inference.search.screening import LagRegression
from mdh_core.inference.verdicts.weighting import predictable_scale
from mdh_core.models import ACD, AR, ARMA, EGARCH, GARCH, HAR, SARMA, TAR, Constant, Fit, Model, Seasonal
from mdh_core.models.sample import Data, Sample
from mdh_core.models.seasonal import natural_seasons
from mdh_core.spacing import spacing_of

VARIANCES = (GARCH(1, 0), GARCH(1, 1), GARCH(1, 1, asymmetric=True), EGARCH(1, 1))
NEAR_TIE = 2  # of BIC
_USUAL_REACH, _MOST_SLOPES, _ROWS_PER_SLOPE = 24, 200, 5
_HAR_ROWS, _THRESHOLD_ROWS = 150, 60
_HIGHEST_ARMA_ORDER, _HIGHEST_REGIME_ORDER, _LAST_DELAY = 4, 4, 12


@dataclass(frozen=True, eq=False)
class Candidate:
    model: Model
    fit: Fit  # of the model, or of the same equation from a quicker start
    bic: float = math.nan
    aic: float = math.nan
    imitates_seasons: bool = False

    @property
    def objection(self) -> str | None:
        """Why it is not worth checking."""
        if self.fit.explosive or not self.fit.converged:
            return "Explosive" if self.fit.explosive else "Did not converge"
        return "Only imitates the seasonal means" if self.imitates_seasons else None

    @property
    def parameters(self) -> int:
        return len(self.fit.names)


def by_preference(candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    """Those that are worth checking, by BIC. A near tie goes to the simpler model."""
    left = [one for one in candidates if not one.objection]
    leader = min(left, key=lambda one: one.bic, default=None)
    scores = {one: one.bic - _head_start(one, leader) for one in left if leader}
    left.sort(key=scores.__getitem__)
    while left:
        near = (one for one in left if scores[one] <= scores[left[0]] + NEAR_TIE)
        yield left.pop(left.index(min(near, key=lambda one: one.parameters)))


def _head_start(one: Candidate, leader: Candidate) -> float:
    """Points of BIC, where it is known to mislead."""
    if one.fit.is_raw:  # the best of many models often beats a true constant by a few
        return 4
    if isinstance(one.model.variance, EGARCH):  # its slopes have no bounds, so it gains most by chance
        return -3
    # ARMA mimics HAR with one slope fewer, so between these the closer fit decides.
    return (
        math.log(one.fit.nobs) + NEAR_TIE
        if isinstance(one.model, HAR) and isinstance(leader.model, ARMA)
        else 0
    )


def with_variances(plain: Fit, rows: int) -> list[Candidate]:
    """The mean of `plain` under each equation for the variance that can be joined to it."""
    fits = []
    for variance in VARIANCES:
        with suppress(InputError):
            fits.append((plain.model + variance).fit(plain.sample))
    return [Candidate(fit.model, fit, fit.bic(min(rows, fit.nobs))) for fit in fits]


class Means:
    """Fits the means that the series gives some reason to try, and scores them on the same rows.

    Plain BIC takes a few storms for a pattern in the mean. So every mean is scored with one and the same
    scale for each row, which is constant unless the volatility changes.
    """

    def __init__(self, sample: Sample, regressors: Data | None) -> None:
        self.sample, self.regressors = sample, regressors
        self.period = spacing_of(sample.index).period
        room = min(sample.rows // _ROWS_PER_SLOPE, _MOST_SLOPES) // sample.columns
        seasonal = self.period + 1 if self.period and self.period < room else 0
        self.longest = max(1, min(max(_USUAL_REACH, seasonal), room))
        self.found: dict[Model, Candidate] = {}
        self.plain: Model = Constant() if regressors is None else AR(0, regressors=regressors)
        self.base = self.plain.fit(sample)  # a series that this refuses suits no model
        self.found[self.plain] = Candidate(self.plain, self.base)
        self._bases = [self.base]  # then the fit of seasonal means, if they help

    @property
    def rows(self) -> int:
        return min(self.sample.rows - self.longest, *(one.fit.nobs for one in self.found.values()))

    @property
    def ranked(self) -> list[Candidate]:
        """Long lags can imitate fixed seasons with fewer parameters, but only by a root that is nearly 1."""
        scored = sorted(map(self._scored, list(self.found.values())), key=lambda one: one.bic)
        seasons = self._bases[-1]
        dominant = np.mean(seasons.errors.var(axis=0) / self.base.errors.var(axis=0)) < 0.5
        if not dominant or not _has_seasons(min(scored, key=lambda one: (bool(one.fit.warnings), one.aic))):
            return scored
        return [replace(one, imitates_seasons=not _has_seasons(one) and not one.fit.is_raw) for one in scored]

    def add_small(self, given: Model) -> None:
        """Those that BIC may like, and the one `given`."""
        self._add(given, attach=False)
        self._bases += filter(None, [self._seasons()])
        self._autoregressions(math.log(self.rows), math.log(self.rows))
        if self.sample.columns == 1:
            self._moving_averages(self._best().model.parts[0])
            self._seasonal_arma()
            if self.sample.rows >= _HAR_ROWS:
                self._add(HAR())
        order = self._order(_HIGHEST_REGIME_ORDER)
        delay = self._delay(order)
        own = max(order, delay) if delay <= _HIGHEST_REGIME_ORDER else 0
        self._thresholds([(1, 1), (order, 1), (order, delay), (own, delay)])

    def add_large(self) -> None:
        """For when the small ones leave something."""
        self._autoregressions(2, 1)
        order = self._order(_LAST_DELAY)
        self._thresholds([(order, delay) for delay in (1, 2, 3, self._delay(order))])

    def _seasons(self) -> Fit | None:
        """The fit of seasonal means, if they help beside one lag."""
        period = natural_seasons(self.sample.index)
        if period is None and spacing_of(self.sample.index).words in ("undated", "irregular"):
            period = screening.period_of_means(self._lags.errors(1)[:, 0])
        pair = [self._add(model) for model in (Seasonal(period) + AR(1), AR(1))] if period else [None]
        if None in pair or not (seasons := self._add(Seasonal(period))):
            return None
        seasonal, plain = (self._scored(one).aic for one in pair if one)
        return seasons.fit if seasonal < plain else None

    def _autoregressions(self, for_orders: float, for_lags: float) -> None:
        """The best orders, and the lags that stand out by themselves, at these costs for each slope."""
        likely = {1, *([self.period, self.period + 1] if self.period else [])}
        for base in self._bases:
            regression = LagRegression(base.errors, self.longest, self._scale)
            seasons = Constant() if base is self.base else base.model.parts[0]
            lags = regression.chosen_lags(for_lags, likely)
            chosen = lags if lags and lags[-1] > len(lags) else len(lags)
            for order in filter(None, [1, *regression.orders(for_orders)[:3], chosen]):
                self._add(seasons + AR(order))

    def _moving_averages(self, first_part: Model) -> None:
        """From the two smallest, one more term at a time for as long as that helps."""
        seasons = first_part if isinstance(first_part, Seasonal) else Constant()
        orders, scores = [(0, 1), (1, 1)], {}
        while orders:
            for p, q in orders:
                if one := self._add(seasons + ARMA(p, q), seasons + SARMA(p, q, 0, 0)):
                    scores[p, q] = one
            if not scores or self._best().fit.is_raw:
                return
            p, q = min(scores, key=lambda order: self._scored(scores[order]).bic)
            grown = [(p + 1, q), (p, q + 1)] if (p, q) in orders else []
            orders = [order for order in grown if order not in scores and max(order) <= _HIGHEST_ARMA_ORDER]

    def _seasonal_arma(self) -> None:
        errors = self._lags.errors(min(2, self.longest))[:, 0]
        if not (period := screening.period_of_correlation(errors, self.period)):
            return
        tried = {pair: self._add(SARMA(1, 0, *pair, period)) for pair in [(0, 1), (1, 0), (1, 1)]}
        if scores := {pair: self._scored(one).bic for pair, one in tried.items() if one}:
            seasonal = min(scores, key=scores.__getitem__)
            # One seasonal lag and no other is an autoregression on that lag, which is there already.
            for p, q in [(0, 1), (1, 1), (2, 0), *[(0, 0)] * seasonal[1]]:
                self._add(SARMA(p, q, *seasonal, period))

    def _thresholds(self, orders_and_delays: list[tuple[int, int]]) -> None:
        """Two regimes, and three if two are ahead."""
        if self.regressors is not None or self.sample.rows < _THRESHOLD_ROWS * self.sample.columns:
            return
        for order, delay in orders_and_delays:
            self._add(TAR((order, order), delay=delay))
        if isinstance(best := self._best().model, TAR):
            self._add(replace(best, orders=(best.orders[0],) * 3))

    def _order(self, highest: int) -> int:
        return int(np.clip(self._lags.orders(math.log(self.rows))[0], 1, highest))

    def _delay(self, order: int) -> int:
        errors = self._lags.errors(order)[:, 0] / self._scale[:, 0]
        return screening.likeliest_delay(errors, self.sample.values[:, 0], min(_LAST_DELAY, self.longest))

    def _add(self, model: Model, stand_in: Model | None = None, *, attach: bool = True) -> Candidate | None:
        """None for a model that the series is too short for, or does not suit."""
        with suppress(InputError):
            regressors = self.regressors if attach else None
            model = model.with_columns(regressors=regressors)
            if model not in self.found:
                fitted = model if stand_in is None else stand_in.with_columns(regressors=regressors)
                self.found[model] = Candidate(model, fitted.fit(self.sample))
            return self.found[model]
        return None

    def _best(self) -> Candidate:
        return min(map(self._scored, list(self.found.values())), key=lambda one: one.bic)

    def _scored(self, one: Candidate) -> Candidate:
        scale = self._scale[-self.rows :]
        errors, rows, columns = one.fit.errors[-len(scale) :] / scale, *scale.shape
        spread = np.linalg.slogdet(2 * math.pi * errors.T @ errors / rows)[1]
        # An ACD model gives its own scale. The others borrow that, and pay for its two slopes.
        borrowed = 2 * (self._durations is not None and not isinstance(one.model, ACD))
        parameters = one.parameters + columns * (columns + 1) // 2 + borrowed
        deviance = rows * (spread + columns) + 2 * np.log(scale).sum()
        return replace(one, bic=float(deviance + parameters * math.log(rows)), aic=deviance + 2 * parameters)

    @cached_property
    def _lags(self) -> LagRegression:
        return LagRegression(self.base.errors, self.longest)

    @cached_property
    def _errors(self) -> Floats:
        """Those of an autoregression that is long enough, in standard deviations of the series."""
        return self._lags.errors(self._lags.orders(2)[0])

    @cached_property
    def _scale(self) -> Floats:
        if self._durations:
            return np.asarray(self._durations.fit.scale)[-len(self._errors) :]
        return np.column_stack([predictable_scale(column) for column in self._errors.T])

    @cached_property
    def _durations(self) -> Candidate | None:
        """ACD(1,1), for a series that is never negative and whose errors grow in step with its mean."""
        values, errors = self.sample.values, self._errors[:, 0]
        if self.sample.columns > 1 or self.regressors is not None or values.min() < 0:
            return None
        with suppress(InputError):
            fit = ACD(1, 1).fit(self.sample)
            mean, sizes = np.asarray(fit.scale)[-len(errors) :, 0], np.abs(errors)
            own, usual, constant = (
                len(sizes) * np.log(np.mean(sizes / scale)) + np.log(scale).sum()
                for scale in (mean, predictable_scale(errors), np.ones(len(sizes)))
            )
            if own < min(usual + NEAR_TIE, constant - NEAR_TIE):
                return self.found.setdefault(fit.model, Candidate(fit.model, fit))
        return None


def _has_seasons(one: Candidate) -> bool:
    return isinstance(one.model.parts[0], Seasonal)
