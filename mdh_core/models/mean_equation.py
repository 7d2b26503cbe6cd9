"""The equation that every linear or ARMA mean comes down to, laid out on the rows of a series.

    A(L) y(t) = intercept(t) + outside(t) b + M(L) e(t)

A and M are products of lag polynomials. The parameters run: the intercepts, A's, M's, then b.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats, Integers
from mdh_core.models.estimation import unit_free
from mdh_core.models.forecasting import Past, iterate
from mdh_core.models.lags import Lags, past_of, stationarity_warnings

LARGEST_MA_ROOT = 0.995


@dataclass(frozen=True, eq=False)
class Units:
    """What was taken out of a series and its outside columns before an optimiser saw them."""

    level: float
    scale: float
    centres: Floats
    spreads: Floats


@dataclass(frozen=True, eq=False)
class MeanEquation:
    values: Floats  # several columns only if it is a regression
    dummies: Floats  # (rows, intercepts): none, a column of ones, or one column for each season
    outside: Floats
    lags: tuple[Lags, ...] = ()
    shocks: tuple[Lags, ...] = ()
    intercept_names: tuple[str, ...] = ()
    outside_names: tuple[str, ...] = ()

    @property
    def start(self) -> int:
        return sum(factor.last for factor in self.lags)

    @property
    def is_regression(self) -> bool:
        """Whether it is linear in its parameters."""
        return not self.shocks and len(self.lags) < 2

    @cached_property
    def orders(self) -> int:
        return sum(map(len, (*self.lags, *self.shocks)))

    @cached_property
    def size(self) -> int:
        """The number of parameters in one column's equation."""
        return self.dummies.shape[1] + self.orders * self.values.shape[1] + self.outside.shape[1]

    @cached_property
    def places(self) -> list[slice]:
        """Where the parameters of each factor lie: those of `lags`, then those of `shocks`."""
        sizes = [len(factor) * self.values.shape[1] for factor in (*self.lags, *self.shocks)]
        ends = self.dummies.shape[1] + np.cumsum(sizes, dtype=int)
        return [slice(end - size, end) for end, size in zip(ends, sizes, strict=True)]

    @property
    def shock_places(self) -> list[slice]:
        return self.places[len(self.lags) :]

    def names(self, columns: Sequence[str]) -> list[str]:
        """Of the parameters, equation by equation."""
        terms = [name for factor in (*self.lags, *self.shocks) for name in factor.names]
        if len(columns) == 1:
            return [*self.intercept_names, *terms, *self.outside_names]
        terms = [f"{column} {term}" for term in terms for column in columns]
        each = (*self.intercept_names, *terms, *self.outside_names)
        return [f"{column}: {term}" for column in columns for term in each]

    def head(self, rows: int) -> "MeanEquation":
        return replace(
            self, values=self.values[:rows], dummies=self.dummies[:rows], outside=self.outside[:rows]
        )

    def as_regression(self) -> "MeanEquation":
        """Its first factor of lags alone, with no past shocks."""
        return replace(self, lags=self.lags[:1], shocks=())

    def predictors(self, rows: slice | Integers, past: Past) -> Floats:
        """A regression's columns for some rows, the dummies first."""
        lagged = [column for factor in self.lags for column in factor.columns(past)]
        return np.hstack([self.dummies[rows], *lagged, self.outside[rows]])

    @cached_property
    def design(self) -> Floats:
        return self.predictors(slice(self.start, None), past_of(self.values, self.start))

    def at(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The residuals of one column, and the gradient of its fitted mean. Earlier shocks are taken as 0."""
        series, start = self.values[:, 0], self.start
        if self.is_regression:
            return series[start:] - self.design @ parameters, self.design
        from scipy.signal import lfilter

        autoregressive, moving = self._polynomials(parameters)
        inverse = _product(moving)
        filtered = np.convolve(series, _product(autoregressive), "valid")
        errors = lfilter([1.0], inverse, filtered - self._known(parameters)[start:])
        padding = len(inverse) - 1
        columns = [
            self.dummies[start:],
            *_derivatives(self.lags, autoregressive, series, start),
            *_derivatives(self.shocks, moving, np.append(np.zeros(padding), errors), padding),
            self.outside[start:],
        ]
        return errors, lfilter([1.0], inverse, np.hstack(columns), axis=0)

    def forecast(self, coefficients: Floats, first: Integers, horizon: int) -> Floats:
        """See `iterate`. A regression may have coefficients of its own for each row of `first`."""
        if self.is_regression:

            def expected(rows: Integers, past: Past) -> Floats:
                return np.einsum("...k,...kc->...c", self.predictors(rows, past), coefficients)

            return iterate(expected, self.values, first, horizon)

        parameters = coefficients[:, 0]
        known, (of_values, of_shocks) = self._known(parameters), self.multiplied_out(parameters)

        def value_and_shock(rows: Integers, past: Past) -> Floats:
            mean = known[rows] + sum(weight * past(lag)[:, 0] for lag, weight in of_values.items())
            mean += sum(weight * past(lag)[:, 1] * (rows >= lag) for lag, weight in of_shocks.items())
            return np.column_stack([mean, np.zeros(len(rows))])

        errors = np.pad(self.at(parameters)[0], (self.start, 0))
        return iterate(value_and_shock, np.column_stack([self.values, errors]), first, horizon)

    def multiplied_out(self, parameters: Floats) -> tuple[dict[int, float], dict[int, float]]:
        """The weight of each lag of the series, and of each lag of the shock."""
        autoregressive, moving = map(_product, self._polynomials(parameters))
        return (
            {lag: -weight for lag, weight in enumerate(autoregressive) if lag and weight},
            {lag: weight for lag, weight in enumerate(moving) if lag and weight},
        )

    def ar_roots(self, coefficients: Floats) -> list[complex]:
        return [one.largest_root(coefficients[at]) for one, at in zip(self.lags, self.places, strict=False)]

    def ma_roots(self, parameters: Floats) -> Floats:
        pairs = zip(self.shocks, self.shock_places, strict=True)
        return np.array([abs(factor.largest_root(-parameters[place])) for factor, place in pairs])

    def is_invertible(self, parameters: Floats) -> bool:
        return bool(np.isfinite(parameters).all() and np.all(self.ma_roots(parameters) <= LARGEST_MA_ROOT))

    def on_bound(self, parameters: Floats) -> NDArray[np.bool_]:
        """For each parameter, whether it belongs to a factor at the limit of invertibility."""
        held = np.zeros(len(parameters), bool)
        for place, root in zip(self.shock_places, self.ma_roots(parameters), strict=True):
            held[place] = root > LARGEST_MA_ROOT - 1e-3
        return held

    def roots_cancel(self, parameters: Floats) -> bool:
        """Seasonal factors are compared with each other, and so are the others."""
        for lags, lag_place in zip(self.lags, self.places, strict=False):
            for shocks, shock_place in zip(self.shocks, self.shock_places, strict=True):
                ar_roots = np.roots(np.append(1.0, -parameters[lag_place]))
                ma_roots = np.roots(np.append(1.0, parameters[shock_place]))
                if lags.spans[0] == shocks.spans[0] and np.any(np.abs(ar_roots[:, None] - ma_roots) < 0.1):
                    return True
        return False

    def root_findings(self, coefficients: Floats, rows: int) -> tuple[bool, tuple[str, ...]]:
        """Whether it is explosive, and the warnings that its roots call for."""
        roots = self.ar_roots(coefficients)
        warnings = tuple(warning for root in roots for warning in stationarity_warnings(root, rows))[:1]
        if self.on_bound(coefficients).any():
            warnings += (
                "The moving-average part sits on the bound of invertibility. The series may be "
                "over-differenced, or the model too large.",
            )
        return any(abs(root) >= 1 for root in roots), warnings

    def unit_free(self) -> tuple["MeanEquation", Units]:
        """One column's equation, with everything in units of its own spread."""
        centre = bool(self.dummies.shape[1])
        series, level, scale = unit_free(self.values[:, 0], centre=centre)
        centres = centre * self.outside.mean(axis=0)
        spreads = np.sqrt(np.mean((self.outside - centres) ** 2, axis=0))
        scaled = replace(self, values=series[:, None], outside=(self.outside - centres) / spreads)
        return scaled, Units(level, scale, centres, spreads)

    def in_units(self, parameters: Floats, units: Units) -> tuple[Floats, Floats]:
        """Undoes `unit_free`. Returns the parameters and the Jacobian."""
        intercepts, slopes = slice(self.dummies.shape[1]), slice(self.size - len(units.centres), None)
        factors = np.ones(self.size)
        factors[intercepts], factors[slopes] = units.scale, units.scale / units.spreads
        jacobian = np.diag(factors)
        jacobian[intercepts, slopes] = -units.centres * factors[slopes]
        restored = jacobian @ parameters
        at_one = [1 - parameters[place].sum() for place in self.places[: len(self.lags)]]
        restored[intercepts] += units.level * np.prod(at_one)
        for number in range(len(at_one)):
            jacobian[intercepts, self.places[number]] = -units.level * np.prod(np.delete(at_one, number))
        return restored, jacobian

    def _known(self, parameters: Floats) -> Floats:
        """The part of each row's mean that owes nothing to the past."""
        slopes = parameters[self.size - self.outside.shape[1] :]
        return self.dummies @ parameters[: self.dummies.shape[1]] + self.outside @ slopes

    def _polynomials(self, parameters: Floats) -> tuple[list[Floats], list[Floats]]:
        pairs = zip((*self.lags, *self.shocks), self.places, strict=True)
        weights, count = [factor.weights(parameters[place]) for factor, place in pairs], len(self.lags)
        return [np.append(1.0, -w) for w in weights[:count]], [np.append(1.0, w) for w in weights[count:]]


def _product(polynomials: list[Floats]) -> Floats:
    return reduce(np.convolve, polynomials, np.ones(1))


def _derivatives(
    factors: Sequence[Lags], polynomials: list[Floats], series: Floats, start: int
) -> list[Floats]:
    """Of a product of polynomials applied to `series`: each factor's terms, filtered by the other factors."""
    columns = []
    for number, factor in enumerate(factors):
        others = _product(polynomials[:number] + polynomials[number + 1 :])
        columns += factor.columns(past_of(np.convolve(series, others)[: len(series), None], start))
    return columns
