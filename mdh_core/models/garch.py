"""The ARCH, GARCH and GJR models, estimated by Gaussian quasi-likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats, lagged_columns
from mdh_core.models.base import Fit, Model, estimation_rows, require_residuals, rows_needed, spell
from mdh_core.models.estimation import for_optimiser, mean_in_units, sandwich, unit_free
from mdh_core.models.form import Form
from mdh_core.models.garch_path import GarchPath, stacked_shocks
from mdh_core.models.garch_search import maximise
from mdh_core.models.linear import AR
from mdh_core.models.regression import autoregressive_mean, coefficient_names, stationarity_warnings
from mdh_core.models.sample import Sample
from mdh_core.models.schemes import Equation, OneStep, Scheme, orthonormal_basis, undo_shrinkage

HIGHEST_ORDER = 12
_FEWEST_ROWS = 50
_ON_BOUND = 1e-5


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class GarchFit(Fit):
    """Its `basis` is stacked: the rows of the mean equation, then those of the variance equation."""

    sigma: Floats  # (nobs, 1)

    @property
    def volatility(self) -> pd.Series:
        return self._frame(self.sigma).iloc[:, 0]

    def innovations(self, *, standardize: bool) -> Floats:
        shocks = self.errors / self.sigma
        return shocks / np.sqrt(np.mean(shocks**2)) if standardize else shocks

    @property
    def scale(self) -> Floats:
        return self.sigma

    @property
    def gradient(self) -> Floats:
        return orthonormal_basis(self.sigma * self.basis[: len(self.sigma)])

    def _log_likelihood(self, rows: slice) -> float:
        errors, sigma = self.errors[rows], self.sigma[rows]
        return float(-np.sum(np.log(2 * math.pi * sigma**2) + (errors / sigma) ** 2) / 2)

    def _mean_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        return self._scheme(0, 1.0 if standardize else self.sigma, leverage)

    def _variance_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        return self._scheme(1, 1.0 if standardize else math.sqrt(2) * self.sigma**2, leverage)

    def _scheme(self, equation: int, units: Floats | float, leverage: bool) -> Scheme:
        stack = stacked_shocks(self.errors / self.sigma)
        basis = np.empty((len(stack), 0)) if self.split else self.basis
        shocks = undo_shrinkage(stack, basis) if leverage else stack
        halves = [slice(self.nobs), slice(self.nobs, None)]
        half, other = halves[equation], halves[1 - equation]
        equations = tuple(Equation(shocks[rows], basis[rows].T) for rows in (half, other))
        return OneStep(units * stack[half], equations, units * basis[half], units)


@dataclass(frozen=True)
class GARCH(Model):
    """An autoregressive mean whose errors follow ARCH, GARCH or GJR, by Gaussian quasi-likelihood.

    It takes one column. Give a test `target="variance"` to check the equation of the variance.

    Parameters
    ----------
    p : int, default 1
        The number of past squared shocks in the variance, from 1 to 12.
    q : int, default 1
        The number of past variances, from 0 to 12. With 0 the model is ARCH.
    ar : int, default 0
        The order of the mean's autoregression, up to 24. With 0 the mean is constant.
    asymmetric : bool, default False
        Whether a fall may move the variance more than a rise does (GJR).
    intercept : bool, default True
        Whether the mean has a constant term.

    References
    ----------
    Tao, Y., Jiang, F. and Shao, X. (2026). Generalized spectral testing with sample splitting.
    arXiv:2605.29315.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.GARCH(1, 1, ar=1).in_words()
    'AR(1) with GARCH(1,1) errors'
    >>> y = mdh.simulate("garch", n=1000, seed=1)
    >>> fit = mdh.GARCH(1, 1).fit(y)
    >>> list(fit.estimates.index), len(fit.volatility)
    (['intercept', 'omega', 'alpha 1', 'beta 1'], 1000)
    >>> mdh.spectral_test(y, model=fit, target="variance", draws=199).null
    'The model (GARCH(1,1) with constant mean) captures all that the past says about the variance.'
    """

    p: int = 1
    q: int = 1
    ar: int = 0
    asymmetric: bool = False
    intercept: bool = True

    family = "garch"
    title = "ARCH, GARCH or GJR"
    presets = ("arch(1)", "garch(1,1)", "garch(1,1,ar=1)", "gjr(1,1)", "gjr(1,1,ar=1)")
    noun = "GARCH"
    searched = iterative = True

    def __post_init__(self) -> None:
        self._settle(
            p=checks.whole_number("The ARCH order p", self.p, 1, HIGHEST_ORDER),
            q=checks.whole_number("The GARCH order q", self.q, 0, HIGHEST_ORDER),
            ar=checks.whole_number("The order of the mean, ar,", self.ar, 0, 2 * HIGHEST_ORDER),
            asymmetric=checks.flag("asymmetric", self.asymmetric),
            intercept=checks.flag("intercept", self.intercept),
        )

    @property
    def spelling(self) -> str:
        return spell(self._variant, *self._orders, ar=(self.ar, 0), intercept=(self.intercept, True))

    @classmethod
    def builders(cls) -> dict[str, Callable[..., Model]]:
        return {
            "garch": cls,
            "arch": lambda p=1, **options: cls(p, 0, **options),
            "gjr": lambda p=1, q=1, **options: cls(p, q, asymmetric=True, **options),
        }

    def in_words(self, columns: int = 1) -> str:
        mean = f"AR({self.ar})" if self.ar else f"{self._mean} mean"
        words = f"{mean} with {self._variance_label} errors"
        return f"{words}, no intercept" if self.ar and not self.intercept else words

    def edit(self, form: Form) -> Model:
        with form.row():
            p, q = form.number("ARCH terms", self.p, (1, 10)), form.number("GARCH terms", self.q, (0, 10))
        about = "Lets a fall raise volatility more than a rise does."
        asymmetric = form.flag("Asymmetric (GJR)", self.asymmetric, help=about)
        mean = form.choice("Mean", self._mean, {"zero": "Zero", "constant": "Constant", "ar": "AR"})
        if mean != "ar":
            return GARCH(p, q, 0, asymmetric, intercept=mean == "constant")
        order = form.number("AR order", self.ar or 1, (1, 2 * HIGHEST_ORDER))
        return GARCH(p, q, order, asymmetric, form.flag("Intercept", self.intercept or not self.ar))

    def forecast(self, fit: Fit, sample: Sample) -> Floats:
        of_the_mean = fit.coefficients[: self.intercept + self.ar]
        return autoregressive_mean(sample.values, of_the_mean, self.intercept, fit.sample.rows)

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        only_a_mean = (
            "This model forecasts a constant, since only its variance depends on the past. It can beat the "
            "average merely by estimating the same mean better. Give it an AR mean."
        )
        return (only_a_mean,) if self.intercept and not self.ar else super().forecast_caveats

    @property
    def _mean(self) -> str:
        return "ar" if self.ar else "constant" if self.intercept else "zero"

    @property
    def _variance_label(self) -> str:
        return f"{self._variant}({','.join(map(str, self._orders))})"

    @property
    def _variant(self) -> str:
        return "GJR" if self.asymmetric else "GARCH" if self.q else "ARCH"

    @property
    def _orders(self) -> tuple[int, ...]:
        return (self.p,) if self._variant == "ARCH" else (self.p, self.q)

    @property
    def _variance_names(self) -> list[str]:
        counts = {"alpha": self.p, "gamma": self.p * self.asymmetric, "beta": self.q}
        return ["omega", *(f"{name} {j + 1}" for name, count in counts.items() for j in range(count))]

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        mean = f"AR({self.ar})" if self.ar else self._mean
        label = f"{self._variance_label} with {mean} mean"
        sample.require_one_column(f"The {self._variant} model")
        names = [*coefficient_names(sample, self.ar, self.intercept), *self._variance_names]
        sample.require_rows(rows_needed(self.ar, len(names), split, _FEWEST_ROWS), f"the model ({label})")
        first_guess = AR(self.ar, self.intercept)._estimate(sample, split).errors
        require_residuals(first_guess, sample, label)

        series, level, scale = unit_free(sample.values[:, 0], centre=self.intercept)
        rows = estimation_rows(sample.rows - self.ar, split)
        parameters, backcast, converged = self._maximise(series[: self.ar + rows], first_guess[:rows] / scale)
        errors, sigma, _ = self._path(series, backcast).at(parameters)
        known = self._path(series[: self.ar + rows], backcast)

        directions, warnings = self._free_directions(parameters, names)
        coefficients, jacobian = parameters.copy(), np.eye(len(parameters))
        if self.intercept:
            coefficients, jacobian = mean_in_units(parameters, self.ar, level, scale)
        omega = names.index("omega")
        coefficients[omega] *= scale**2
        jacobian[omega] *= scale**2
        scores = known.scores(parameters) @ directions
        std_errors = sandwich(known.information(parameters, directions), scores, jacobian @ directions)
        std_errors[np.linalg.norm(directions, axis=1) < 1e-8] = np.nan

        warnings += stationarity_warnings(parameters[int(self.intercept) : omega], rows)
        if not converged:
            warnings += (f"The {self._variant} fit did not converge, so the p-values may be wrong.",)
        return GarchFit(
            model=self,
            sample=sample,
            label=label,
            errors=scale * errors,
            sigma=scale * sigma,
            basis=orthonormal_basis(known.at(parameters)[2] @ directions),
            names=tuple(names),
            coefficients=coefficients,
            std_errors=std_errors,
            split=split,
            converged=converged,
            fitted_orders=self.ar,
            warnings=warnings,
        )

    def _maximise(self, series: Floats, first_guess: Floats) -> tuple[Floats, float, bool]:
        """The estimates, the variance assumed before the first row, and whether the search converged."""
        from arch import univariate

        process = univariate.GARCH(self.p, self.p * self.asymmetric, self.q)
        backcast = float(process.backcast(for_optimiser(first_guess[:, 0])))
        parameters, converged = maximise(self._path(for_optimiser(series), backcast), process)
        return parameters, backcast, converged

    def _path(self, series: Floats, backcast: float) -> GarchPath:
        lags = lagged_columns(series[:, None], range(1, self.ar + 1), self.ar)
        design = np.hstack([np.ones((len(lags), int(self.intercept))), lags])
        return GarchPath(series[self.ar :], design, self.p, self.q, self.asymmetric, backcast)

    def _free_directions(self, parameters: Floats, names: list[str]) -> tuple[Floats, tuple[str, ...]]:
        """The directions in which the estimates can move without leaving a bound that they sit on."""
        from scipy.linalg import null_space

        unit = dict(zip(names, np.eye(len(names)), strict=True))
        floors = {}
        persistence = np.zeros(len(names))
        for name in self._variance_names:
            if name.startswith("gamma"):
                alpha = name.replace("gamma", "alpha")
                floors[f"{alpha} + {name}"] = unit[alpha] + unit[name]
            else:
                floors[name] = unit[name]
            persistence += unit[name] * {"omega": 0, "gamma": 0.5}.get(name[:5], 1)

        active = {name: row for name, row in floors.items() if row @ parameters < _ON_BOUND}
        warnings: tuple[str, ...] = ()
        if active:
            warnings += (
                f"The fit sits on a bound ({', '.join(active)} = 0), where the bootstrap holds it fixed. "
                "A smaller model may describe the variance as well.",
            )
        if persistence @ parameters > 1 - _ON_BOUND:
            active["persistence"] = persistence
            warnings += (
                "The fitted variance is not stationary: its persistence sits on the bound of 1. "
                "A break in volatility often causes this.",
            )
        return (null_space(np.array([*active.values()])) if active else np.eye(len(names))), warnings
