"""Any mean with any variance: how the two are joined, estimated together and redrawn."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.models import least_squares
from mdh_core.models.base import Fit, Model, estimation_rows, require_residuals
from mdh_core.models.estimation import for_optimiser, sandwich
from mdh_core.models.likelihood import Likelihood, Limits, Recursion, stacked_shocks
from mdh_core.models.linear import Constant
from mdh_core.models.mean import Mean, first_regression
from mdh_core.models.mean_equation import MeanEquation
from mdh_core.models.sample import Data, Sample
from mdh_core.models.schemes import Equation, OneStep, Scheme, orthonormal_basis, undo_shrinkage

_FEWEST_ROWS = 50
_MOST_PARAMETERS = 200
_ON_BOUND = 1e-5


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class VarianceFit(Fit):
    """Its `basis` is stacked: the rows of the mean equation, then those of the variance equation."""

    sigma: Floats  # (nobs, 1)

    @property
    def volatility(self) -> pd.Series:
        return self._frame(self.sigma).iloc[:, 0]

    @property
    def scale(self) -> Floats:
        return self.sigma

    @property
    def gradient(self) -> Floats:
        rows = len(self.basis) // 2
        directions, strengths, _ = np.linalg.svd(self.basis[:rows], full_matrices=False)
        return orthonormal_basis(self.sigma[:rows] * directions[:, strengths > 1e-8])

    def innovations(self, *, standardize: bool) -> Floats:
        shocks = self.errors / self.sigma
        return shocks / np.sqrt(np.mean(shocks**2)) if standardize else shocks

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


class Heteroskedastic(Model):
    """A mean and an equation for the variance, estimated together by Gaussian quasi-likelihood."""

    searched = True

    @property
    @abstractmethod
    def mean(self) -> Mean: ...

    @property
    @abstractmethod
    def variance(self) -> "Variance": ...

    @property
    def chooses_order(self) -> bool:
        return self.mean.chooses_order

    def in_words(self, columns: int = 1) -> str:
        return self.mean.in_words(also=[f"{self.variance.name} errors"])

    @property
    def _label(self) -> str:
        return self.in_words()

    def __add__(self, other: Model) -> Model:
        if isinstance(other, Heteroskedastic):
            raise InputError("A model has one equation for the variance. Keep one of the two.")
        mean = other if self.mean.is_constant and isinstance(other, Mean) else self.mean + other
        assert isinstance(mean, Mean)  # any other model refuses to be added
        return self.variance.under(mean)

    __radd__ = __add__

    def _holding(self, name: str, data: Data) -> Model:
        return self.variance + self.mean._holding(name, data)

    def forecast(self, fit: Fit, sample: Sample, horizon: int = 1) -> Floats:
        return self.mean.forecast(fit, sample, horizon)

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        only_a_mean = (
            "This model forecasts a constant, since only its variance depends on the past. It can beat the "
            "average merely by estimating the same mean better. Give it an AR mean."
        )
        return (only_a_mean,) if self.mean.is_constant else self.mean.forecast_caveats

    def equations(self, fit: Fit) -> list[str]:
        mean, legend = self.mean.equations(fit)
        variance = self.variance.written_out(fit.coefficients[-len(self.variance.parameter_names) :])
        legend = f"{legend.removesuffix('.')}; sigma is the volatility; z is a shock with variance 1."
        return [mean, "e(t) = sigma(t) z(t)", variance, legend]

    def _estimate(self, sample: Sample, split: bool) -> VarianceFit:
        variance = self.variance
        sample.require_one_column(f"The {variance.kind} model")
        equation, label = self.mean.specify(sample, split, self._label)
        names = [*equation.names(sample.names), *variance.parameter_names]
        if len(names) > _MOST_PARAMETERS:
            raise InputError(
                f"The model ({label}) has {len(names)} parameters, and one with a {variance.kind} variance "
                f"can have {_MOST_PARAMETERS}. Use fewer lags or seasons, or a constant variance."
            )
        errors = first_regression(equation, sample, split, label, len(names), _FEWEST_ROWS).errors
        require_residuals(errors, sample, label)

        scaled, units = equation.unit_free()
        rows = estimation_rows(sample.rows - equation.start, split)
        known = scaled.head(scaled.start + rows)
        parameters, recursion, converged = _maximise(known, variance, errors[:rows, 0] / units.scale)
        errors, sigma, _ = Likelihood(scaled, recursion).at(parameters)

        from scipy.linalg import block_diag

        of_mean, of_variance = np.split(parameters, [scaled.size])
        of_variance = np.where(np.abs(of_variance) < 1e-12, 0.0, of_variance)  # on a bound, to rounding
        restored = scaled.in_units(of_mean, units), variance.in_units(of_variance, units.scale)
        free, warnings = _free_directions(variance, of_variance)
        directions = block_diag(np.eye(scaled.size)[:, ~scaled.on_bound(of_mean)], free)
        likelihood = Likelihood(known, recursion)
        gradient = likelihood.at(parameters)[2] @ directions
        jacobian = block_diag(*(part for _, part in restored))
        std_errors = np.full(len(names), np.nan)
        if variance.forgets(gradient):
            scores = np.add(*np.split(gradient * stacked_shocks(errors[:rows] / sigma[:rows]), 2))
            information = likelihood.hessian(parameters, directions, smooth=variance.smooth)
            moving = np.linalg.norm(directions, axis=1) >= 1e-8
            std_errors[moving] = sandwich(information, scores, jacobian @ directions)[moving]
        else:
            converged = False

        explosive, about_roots = scaled.root_findings(of_mean, rows)
        warnings += about_roots
        if not converged:
            warnings += (f"The {variance.kind} fit did not converge, so the p-values may be wrong.",)
        return VarianceFit(
            model=self,
            sample=sample,
            label=label,
            errors=units.scale * errors,
            sigma=units.scale * sigma,
            basis=orthonormal_basis(gradient),
            names=tuple(names),
            coefficients=np.concatenate([part for part, _ in restored]),
            std_errors=std_errors,
            split=split,
            converged=converged,
            explosive=explosive,
            fitted_orders=equation.orders,
            warnings=warnings,
        )


class Variance(Heteroskedastic):
    """An equation for the variance. On its own it is a model with a constant mean."""

    subject: ClassVar[str] = "variance"  # what it describes
    measure: ClassVar[str] = "volatility"  # and what users call that
    smooth: ClassVar[bool] = True  # the likelihood has no kinks

    @property
    def mean(self) -> Mean:
        return Constant()

    @property
    def variance(self) -> "Variance":
        return self

    def under(self, mean: Mean) -> Model:
        return self if mean.is_constant else WithVariance(mean, self)

    @property
    def kind(self) -> str:
        return self.name.partition("(")[0]

    @property
    @abstractmethod
    def name(self) -> str:
        """Such as "GARCH(1,1)"."""

    @property
    @abstractmethod
    def parameter_names(self) -> list[str]: ...

    @abstractmethod
    def process(self) -> Any:
        """arch's description of it, which gives the start and the limits of the search."""

    @abstractmethod
    def recursion(self, backcast: float) -> Recursion:
        """`backcast` is what the process assumes before the first row."""

    @abstractmethod
    def restrictions(self) -> tuple[dict[str, Floats], Floats]:
        """The sums of its parameters that may not fall below 0, by name, and the one that may not pass 1."""

    @abstractmethod
    def in_units(self, parameters: Floats, scale: float) -> tuple[Floats, Floats]:
        """The parameters for a series `scale` times as large, and the Jacobian."""

    @abstractmethod
    def written_out(self, coefficients: Floats) -> str: ...

    def forgets(self, gradient: Floats) -> bool:
        """Whether the fitted recursion forgets its own errors, without which its estimates mean nothing."""
        return True

    def limits(self, errors: Floats) -> Limits:
        process = self.process()
        return Limits(np.array(process.bounds(errors)), *process.constraints())


@dataclass(frozen=True, eq=False, repr=False)
class WithVariance(Heteroskedastic):
    mean_part: Mean
    variance_part: Variance

    def __post_init__(self) -> None:
        self._settle(splits_well=self.mean.splits_well)

    @property
    def mean(self) -> Mean:
        return self.mean_part

    @property
    def variance(self) -> Variance:
        return self.variance_part

    @property
    def parts(self) -> tuple[Model, ...]:
        return (*self.mean.parts, self.variance)

    @property
    def spelling(self) -> str:
        return f"{self.mean.spelling}+{self.variance.spelling}"

    def __repr__(self) -> str:
        return f"{self.mean!r} + {self.variance!r}"


def _maximise(
    mean: MeanEquation, variance: Variance, regression_errors: Floats
) -> tuple[Floats, Recursion, bool]:
    """The estimates, the recursion that they belong to, and whether the search converged."""
    rounded = replace(mean, values=for_optimiser(mean.values), outside=for_optimiser(mean.outside))
    start: Floats
    if rounded.is_regression:
        start = np.asarray(np.linalg.lstsq(rounded.design, rounded.values[rounded.start :, 0])[0])
    else:
        start = least_squares.conditional(rounded)
    errors, process = rounded.at(start)[0], variance.process()
    backcast = process.backcast(for_optimiser(regression_errors if mean.is_regression else errors))
    recursion, own = variance.recursion(float(backcast)), variance.limits(errors)
    limits = Limits(
        np.vstack([np.tile([-np.inf, np.inf], (len(start), 1)), own.bounds]),
        np.pad(own.rows, [(0, 0), (len(start), 0)]),
        own.floors,
    )
    start = np.append(start, process.starting_values(errors))
    parameters, converged = Likelihood(rounded, recursion).maximise(start, limits)
    return parameters, recursion, converged


def _free_directions(variance: Variance, parameters: Floats) -> tuple[Floats, tuple[str, ...]]:
    """The directions in which the estimates can move without leaving a bound that they sit on."""
    from scipy.linalg import null_space

    floors, persistence = variance.restrictions()
    active = {name: row for name, row in floors.items() if row @ parameters < _ON_BOUND}
    warnings: tuple[str, ...] = ()
    if active:
        warnings += (
            f"The fit sits on a bound ({', '.join(active)} = 0), where the bootstrap holds it fixed. "
            f"A smaller model may describe the {variance.subject} as well.",
        )
    if persistence @ parameters > 1 - _ON_BOUND:
        active["persistence"] = persistence
        warnings += (
            f"The fitted {variance.subject} is not stationary: its persistence sits on the bound of 1. "
            f"A break in {variance.measure} often causes this.",
        )
    return (null_space(np.array([*active.values()])) if active else np.eye(len(parameters))), warnings
