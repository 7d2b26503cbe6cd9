"""What every fit holds, and the marks and draws that it offers to tests."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats, root_mean_square
from mdh_core.errors import InputError
from mdh_core.models.sample import Sample
from mdh_core.models.schemes import Equation, OneStep, Scheme, orthonormal_basis, projection, undo_shrinkage

if TYPE_CHECKING:
    from mdh_core.models.base import Model


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Fit:
    """An estimated model, from `model.fit(y)`. Pass it as `model=` to test it without estimating again.

    Attributes
    ----------
    model : Model
        What was estimated.
    label : str
        Its name, with any order that was chosen.
    nobs : int
        The number of residuals: the rows, less the starting values.
    estimates : DataFrame
        `estimate` and `std_error` by parameter. The errors are robust to heteroskedasticity, and NaN for a
        threshold or a parameter on a bound.
    residuals, fitted : DataFrame
        On the index of the series.
    volatility : Series or None
        The fitted standard deviation, if the model has an equation for the variance.
    equation : str
        The model written out, with the estimates filled in.
    explosive : bool
        Whether the fitted mean has a root of 1 or more.
    warnings, notes : tuple of str
        What bears on trust in the fit, and what else is worth knowing.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, seed=1)
    >>> fit = mdh.AR(2).fit(y)
    >>> fit.label, fit.nobs, fit.residuals.shape
    ('AR(2)', 298, (298, 1))
    >>> mdh.mddm_test(y, model=fit).pvalue == mdh.mddm_test(y, model="ar(2)").pvalue
    True
    """

    withstands_skewness: ClassVar[bool] = False  # whether sign flips hold their level on skewed marks

    model: "Model"
    sample: Sample
    label: str
    errors: Floats  # (nobs, columns): the series less its fitted mean
    basis: Floats  # orthonormal columns that span the gradient of the fitted mean
    names: tuple[str, ...]
    coefficients: Floats
    std_errors: Floats
    split: bool = False
    converged: bool = True
    explosive: bool = False  # the fitted mean has a root of 1 or more
    fitted_orders: int = 0  # what a portmanteau test takes off its degrees of freedom
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def nobs(self) -> int:
        return len(self.errors)

    @property
    def start(self) -> int:
        """How many starting values the model uses up."""
        return self.sample.rows - self.nobs

    @property
    def estimates(self) -> pd.DataFrame:
        """Estimates, with standard errors that allow for a changing variance."""
        return pd.DataFrame({"estimate": self.coefficients, "std_error": self.std_errors}, list(self.names))

    @property
    def residuals(self) -> pd.DataFrame:
        return self._frame(self.errors)

    @property
    def fitted(self) -> pd.DataFrame:
        return self._frame(self.sample.values[self.start :] - self.errors)

    @property
    def volatility(self) -> pd.Series | None:
        """The fitted standard deviation at each time, for a model with a variance equation."""
        return None

    @property
    def scale(self) -> Floats | None:
        """What the model divides its errors by, row by row, if anything: (nobs, 1)."""
        return None

    @property
    def gradient(self) -> Floats:
        """Orthonormal columns that span the gradient of the fitted mean."""
        return self.basis

    @property
    def is_raw(self) -> bool:
        """Whether the model does no more than take out a fixed mean."""
        return len(self.names) == self.model.has_intercept * self.sample.columns

    @property
    def equation(self) -> str:
        """The model with its estimates filled in: plain text, with a line for each equation."""
        return "\n".join(self.model.equations(self))

    def bic(self, rows: int | None = None) -> float:
        """Schwarz's criterion on the last `rows` residuals (default: all).

        Models use up different numbers of starting values, so compare them on the same rows. Lower is better.

        Examples
        --------
        >>> import mdh_core as mdh
        >>> y = mdh.simulate("ar1", n=500, phi=0.5, seed=1)
        >>> mdh.AR(1).fit(y).bic(490) < mdh.AR(10).fit(y).bic(490)
        True
        """
        rows = self.nobs if rows is None else checks.whole_number("The number of rows", rows, 1, self.nobs)
        return -2 * self._log_likelihood(slice(-rows, None)) + self._parameter_count * math.log(rows)

    @property
    def _parameter_count(self) -> int:
        covariances = self.sample.columns * (self.sample.columns + 1) // 2
        return len(self.names) + (covariances if self.volatility is None else 0)

    def _log_likelihood(self, rows: slice) -> float:
        errors = self.errors[rows]
        spread = np.linalg.slogdet(2 * math.pi * errors.T @ errors / len(errors))[1]
        return float(-len(errors) * (spread + self.sample.columns) / 2)

    def innovations(self, *, standardize: bool) -> Floats:
        """The signed residuals that would be independent if the model told the whole story."""
        return self.errors / root_mean_square(self.errors) if standardize else self.errors

    def mean_scheme(self, *, standardize: bool, leverage: bool) -> Scheme:
        """What the fitted mean gets wrong, and how to redraw it."""
        return _in_units(self._mean_scheme(standardize, leverage and not self.split), standardize)

    def variance_scheme(self, *, standardize: bool, leverage: bool) -> Scheme:
        """What the fitted variance gets wrong, and how to redraw it."""
        if self.model.mean_only:
            raise InputError(f"The model ({self.label}) describes a mean only. Check the mean.")
        return _in_units(self._variance_scheme(standardize, leverage and not self.split), standardize)

    def _mean_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        return projection(self.errors, self._re_estimated(self.basis), leverage=leverage)

    def _variance_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        squares = self.errors**2
        marks = squares - squares[: estimation_rows(self.nobs, self.split)].mean(axis=0)
        if np.any(root_mean_square(marks) <= 1e-9 * squares.mean(axis=0)):
            raise InputError(
                "Every residual has the same size, so their variance is constant. Test the mean."
            )
        constant = np.full((self.nobs, 1), 1 / math.sqrt(self.nobs))
        return projection(marks, self._re_estimated(constant), leverage=leverage)

    def _re_estimated(self, basis: Floats) -> Floats:
        return np.empty((self.nobs, 0)) if self.split else basis

    def _frame(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self.sample.index[self.start :], list(self.sample.names))

    def __repr__(self) -> str:
        table = [self.estimates.to_string(float_format="{:.4g}".format)] if self.names else []
        return "\n".join([f"{self.label}, {self.nobs:,} residuals", *table, *self.warnings, *self.notes])


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MultiplicativeFit(Fit):
    """The series is its fitted mean psi times a positive shock with mean 1."""

    withstands_skewness = True

    shocks: Floats  # y / psi
    log_gradient: Floats  # of log psi, in the parameters that are off their bounds
    influence: Floats  # how the estimates move with each row's y / psi - 1

    @property
    def residuals(self) -> pd.DataFrame:
        """y / psi - 1, which has mean zero given the past if the model is right."""
        return self._frame(self.innovations(standardize=False))

    @property
    def scale(self) -> Floats:
        return self.sample.values[self.start :] - self.errors

    @property
    def gradient(self) -> Floats:
        return orthonormal_basis(self.scale * self.log_gradient)

    def innovations(self, *, standardize: bool) -> Floats:
        marks = self.shocks[:, None] - 1
        return marks / root_mean_square(marks) if standardize else marks

    def _mean_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        marks = self.innovations(standardize=False)
        shocks = undo_shrinkage(marks, self.basis) if leverage else marks
        return OneStep(marks, (Equation(shocks, self.influence),), self.log_gradient)

    def _log_likelihood(self, rows: slice) -> float:
        """With gamma shocks, whose spread is free as a normal's is. A zero leaves only the exponential."""
        shocks, shape, logs = self.shocks[rows], 1.0, 0.0
        if shocks.all():
            logs = np.log(shocks).mean()
            gap = max(shocks.mean() - 1 - logs, 1e-12)
            shape = (3 - gap + math.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)  # the maximum, to 1.5%
        each = shape * math.log(shape) - math.lgamma(shape) + (shape - 1) * logs - shape * shocks.mean()
        return float(len(shocks) * each - np.log(self.scale[rows]).sum())


def _in_units(scheme: Scheme, standardize: bool) -> Scheme:
    return scheme.divided_by(root_mean_square(scheme.observed)) if standardize else scheme


def estimation_rows(residuals: int, split: bool) -> int:
    return residuals // 2 if split else residuals
