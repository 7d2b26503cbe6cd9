"""The threshold autoregression, for one column or several."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers, lagged_columns, root_mean_square
from mdh_core.errors import InputError
from mdh_core.models.base import Fit, Model, estimation_rows, rows_needed, spell
from mdh_core.models.forecasting import Past, iterate, origins
from mdh_core.models.linear import AR
from mdh_core.models.mean_equation import MeanEquation
from mdh_core.models.notation import legend, letters, named, series_and_error, written_out
from mdh_core.models.regression import regress
from mdh_core.models.sample import Data, Sample
from mdh_core.models.schemes import Scheme, undo_shrinkage
from mdh_core.models.threshold_search import FULL_SEARCH_ROWS, SearchAgain, ThresholdSearch

HIGHEST_ORDER = 40
SMALLEST_SHARE = 0.1


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ThresholdFit(Fit):
    thresholds: tuple[float, ...]
    search: ThresholdSearch | None  # None when the thresholds were given

    def _mean_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        if self.search is None or self.split:
            return super()._mean_scheme(standardize, leverage)
        series, units = _search_units(self.sample, self.model.has_intercept)
        shocks = undo_shrinkage(self.errors, self.basis) if leverage else self.errors
        fitted = series[self.start :] - self.errors / units
        return SearchAgain(self.errors, self.basis, self.search, fitted, shocks / units, units)


def _search_units(sample: Sample, intercept: bool) -> tuple[Floats, Floats]:
    """The series as the search sees it, where every column counts alike, and the scale of each."""
    centred = sample.values - intercept * sample.values.mean(axis=0)
    units = root_mean_square(centred)
    return centred / units, units


@dataclass(frozen=True, eq=False)
class TAR(Model):
    """A threshold autoregression: two or three regimes, for one column or several, by least squares.

    Time t falls in the lowest regime whose threshold is at least the threshold variable at t - `delay`.

    Parameters
    ----------
    orders : sequence of int, default (1, 1)
        The order of each regime, the lowest first, up to 40.
    delay : int, default 1
        How many rows back the deciding value lies. 0 needs an outside `variable`.
    thresholds : sequence of float, optional
        One fewer than there are regimes, rising. If left out they are searched for, in every bootstrap draw
        too, among those that leave each regime 10% of the rows.
    variable : array or Series, optional
        The threshold variable. The default is the series' first column.
    intercept : bool, default True
        Whether each regime has a constant term.

    References
    ----------
    Tao, Y., Jiang, F. and Shao, X. (2026). Generalized spectral testing with sample splitting.
    arXiv:2605.29315.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("threshold_ar", n=500, seed=1)
    >>> mdh.mddm_test(y, model=mdh.AR(1), draws=199).rejected
    True
    >>> list(mdh.TAR((1, 1), intercept=False).fit(y).estimates.index)
    ['regime 1, lag 1', 'regime 2, lag 1', 'threshold 1']
    """

    orders: Sequence[int] = (1, 1)
    delay: int = 1
    thresholds: Sequence[float] | None = None
    variable: Data | None = field(default=None, repr=False)
    intercept: bool = True

    family = "tar"
    title = "Threshold autoregression"
    presets = ("tar(1,1)", "tar(2,2)", "tar(1,1,1)")
    noun = "threshold AR"
    several_columns = nonlinear_mean = True
    splits_well = False

    def __post_init__(self) -> None:
        orders = checks.whole_numbers("orders", self.orders, 0)
        if len(orders) not in (2, 3) or max(orders) > HIGHEST_ORDER:
            raise InputError(
                f"A threshold model has two or three regimes, each with an order up to {HIGHEST_ORDER}. "
                f"Give orders such as (1, 1), not {orders}."
            )
        self._settle(
            orders=orders,
            delay=checks.whole_number("The delay", self.delay, 0),
            intercept=checks.flag("intercept", self.intercept),
        )
        if self.thresholds is not None:
            thresholds = checks.numbers("thresholds", self.thresholds)
            if len(thresholds) != len(orders) - 1 or np.any(np.diff(thresholds) <= 0):
                wanted = "one threshold" if len(orders) == 2 else "two thresholds, the lower one first"
                raise InputError(f"{len(orders)} regimes need {wanted}, not {list(thresholds)}.")
            self._settle(thresholds=thresholds)

    @property
    def spelling(self) -> str:
        given = None if self.thresholds is None else list(self.thresholds)
        return spell(
            "tar",
            *self.orders,
            delay=(self.delay, 1),
            thresholds=(given, None),
            intercept=(self.intercept, True),
        )

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        def build(*orders: int, **options: Any) -> Model:
            return cls(orders or (1, 1), **options)

        return {"tar": build, "tvar": build}

    def in_words(self, columns: int = 1) -> str:
        orders = ",".join(map(str, self.orders))
        words = f"threshold {'VAR' if columns > 1 else 'AR'}({orders}) {self._switch}"
        if self.thresholds is not None:
            words += f", split at {' and '.join(f'{value:g}' for value in self.thresholds)}"
        return words if self.intercept else f"{words}, no intercept"

    @property
    def searched_thresholds(self) -> int:
        return len(self.orders) - 1 if self.thresholds is None else 0

    @property
    def _switch(self) -> str:
        return "".join(f"switching on {name} " for name in self.outside_names) + f"with delay {self.delay}"

    def forecast(self, fit: Fit, sample: Sample, horizon: int = 1) -> Floats:
        if self.variable is not None and 0 < self.delay < horizon:
            raise InputError(
                f"To forecast {horizon} rows ahead the threshold variable must be known that early. Use a "
                f"delay of {horizon} or more."
            )
        variable, regimes = self._threshold_variable(sample), self._fitted_regimes(fit, sample)
        thresholds = fit.coefficients[1 - len(self.orders) :]

        def expected(rows: Integers, past: Past) -> Floats:
            deciding = past(self.delay)[:, 0] if self.variable is None else variable[rows - self.delay]
            means = [equation.predictors(rows, past) @ by_column.T for equation, by_column in regimes]
            return np.choose(np.searchsorted(thresholds, deciding)[:, None], means)

        return iterate(expected, sample.values, origins(fit.sample.rows, sample.rows, horizon), horizon)

    def equations(self, fit: Fit) -> list[str]:
        names = fit.sample.names
        deciding = f"{letters('y', len(names))[0] if self.variable is None else 'x'}(t-{self.delay})".replace(
            "-0", ""
        )
        cuts = [f"{value:.4g}" for value in fit.coefficients[1 - len(self.orders) :]]
        middle = [f"{cuts[0]} < {deciding} <= {cuts[1]}"] if len(cuts) > 1 else []
        conditions = [f"{deciding} <= {cuts[0]}", *middle, f"{deciding} > {cuts[-1]}"]
        lines = [
            f"{line} if {condition}"
            for condition, regime in zip(conditions, self._fitted_regimes(fit, fit.sample), strict=True)
            for line in written_out(*regime, names)[: len(names)]
        ]
        return lines + legend([*series_and_error(names), *named("x", self.outside_names)])

    def _regimes(self, sample: Sample) -> list[MeanEquation]:
        return [AR(order, self.intercept).equation_on(sample) for order in self.orders]

    def _fitted_regimes(self, fit: Fit, sample: Sample) -> list[tuple[MeanEquation, Floats]]:
        """Each regime's equation, and its coefficients with a row for each column."""
        equations = self._regimes(sample)
        parts = np.split(fit.coefficients, np.cumsum([one.size * sample.columns for one in equations]))
        return [(one, part.reshape(sample.columns, -1)) for one, part in zip(equations, parts, strict=False)]

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        same_date = (
            "With a delay of 0 the regime is decided by a value of the same date, which is not known "
            "beforehand unless you lagged it."
        )
        return super().forecast_caveats + (() if self.delay else (same_date,))

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        family = "TVAR" if sample.columns > 1 else "TAR"
        label = f"{family}({','.join(map(str, self.orders))}) {self._switch}"
        start = max(*self.orders, self.delay)
        widths = self.intercept + sample.columns * np.array(self.orders)
        needed = rows_needed(start, int(widths.sum()) + len(widths), split, 20)
        sample.require_rows(needed, f"the model ({label})")
        variable = self._threshold_variable(sample)[start - self.delay : sample.rows - self.delay]
        rows = estimation_rows(len(variable), split)
        fewest = np.maximum(math.ceil(round(SMALLEST_SHARE * rows, 9)), widths + 1)

        search = None
        if self.thresholds is None:
            search, thresholds = self._search(sample, variable[:rows], start, widths, fewest)
        else:
            thresholds = tuple(self.thresholds)
        regimes = np.searchsorted(thresholds, variable)
        counts = np.bincount(regimes[:rows], minlength=len(widths))
        warnings = _thin_regimes(counts, widths, fewest, search is not None)

        errors = np.empty((len(variable), sample.columns))
        basis = np.zeros((rows, widths.sum()))
        names: list[str] = []
        estimates, explosive = [], False
        for regime, equation in enumerate(self._regimes(sample)):
            inside = regimes == regime
            lags = lagged_columns(sample.values, range(1, equation.start + 1), start)[inside]
            fitted = regress(
                sample.values[start:][inside], lags, intercept=self.intercept, rows=counts[regime]
            )
            errors[inside] = fitted.errors
            basis[inside[:rows], widths[:regime].sum() : widths[: regime + 1].sum()] = fitted.basis
            names += [f"regime {regime + 1}, {name}" for name in equation.names(sample.names)]
            estimates.append([fitted.coefficients.T.ravel(), fitted.std_errors.T.ravel()])
            # A self-exciting series may explode in a middle regime: the outer ones pull it back.
            outer = regime in (0, len(widths) - 1) or self.variable is not None
            if outer and (root := max(map(abs, equation.ar_roots(fitted.coefficients)), default=0)) >= 1:
                explosive = True
                warnings += (
                    f"Regime {regime + 1} is not stationary by itself (its largest root is {root:.3f}). "
                    "The p-values hold only if the series as a whole is stationary.",
                )

        # A threshold converges too fast, and not to a normal limit, to have a standard error.
        names += [f"threshold {number + 1}" for number in range(len(thresholds))]
        estimates.append([np.array(thresholds), np.full(len(thresholds), np.nan)])
        coefficients, std_errors = np.hstack(estimates)
        notes = [f"The regimes hold {', '.join(f'{n:,}' for n in counts[:-1])} and {counts[-1]:,} rows."]
        if search is not None and rows > FULL_SEARCH_ROWS:
            notes.append(f"Thresholds were searched for on a grid of {len(search.cuts) - 2:,} quantiles.")
        return ThresholdFit(
            model=self,
            sample=sample,
            label=label,
            errors=errors,
            basis=basis,
            names=tuple(names),
            coefficients=coefficients,
            std_errors=std_errors,
            split=split,
            explosive=explosive,
            fitted_orders=max(self.orders),
            warnings=warnings,
            notes=tuple(notes),
            thresholds=thresholds,
            search=search,
        )

    def _threshold_variable(self, sample: Sample) -> Floats:
        if self.variable is None:
            if not self.delay:
                raise InputError(
                    "A delay of 0 needs an outside threshold variable. Use a delay of 1 or more."
                )
            return sample.values[:, 0]
        outside = sample.alongside(self.variable, "the threshold variable")
        outside.require_one_column("The threshold variable")
        return outside.values[:, 0]

    def _search(
        self, sample: Sample, variable: Floats, start: int, widths: Integers, fewest: Integers
    ) -> tuple[ThresholdSearch, tuple[float, ...]]:
        series, _ = _search_units(sample, self.intercept)
        series = series[: start + len(variable)]
        lags = lagged_columns(series, range(1, max(self.orders) + 1), start)
        design = np.hstack([np.ones((len(lags), int(self.intercept))), lags])
        search = ThresholdSearch.prepare(variable, design, widths, fewest)
        edges = search.refit(series[start:, :, None].copy())[0]
        return search, tuple(variable[search.order[edges[1:-1] - 1]].tolist())


def _thin_regimes(counts: Integers, widths: Integers, fewest: Integers, searched: bool) -> tuple[str, ...]:
    warnings = []
    for regime, (count, width, floor) in enumerate(zip(counts, widths, fewest, strict=True), start=1):
        if count <= width:
            raise InputError(
                f"Regime {regime} is too thin: it holds {count} rows, and needs at least {width + 1}. "
                "Move the thresholds, or let them be estimated."
            )
        if searched and count == floor:
            warnings.append(
                f"Regime {regime} is as thin as the search allows ({count} rows), so a threshold sits on "
                "its bound. Fewer regimes may do."
            )
        elif count < max(floor, 2 * width):
            warnings.append(f"Regime {regime} is thin ({count} rows), so its estimates are unreliable.")
    return tuple(warnings)
