"""What every model offers, and what every fit holds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats, root_mean_square
from mdh_core.errors import InputError
from mdh_core.models.form import Form
from mdh_core.models.sample import FEWEST_RESIDUALS, Data, Sample, as_sample, column_names, fingerprint
from mdh_core.models.schemes import Scheme, projection
from mdh_core.models.walking import NO_INTERCEPT, Walk, in_stages, refit_rows
from mdh_core.threads import computation

TARGETS = ("mean", "variance")
_OUTSIDE = {
    "regressors": "Regressors need a linear or ARMA mean",
    "variable": "A threshold variable needs a threshold model",
}


class Model(ABC):
    """A description of the conditional mean (and perhaps the variance), not yet estimated.

    A subclass is a frozen dataclass with a `family`, a `title` and `_estimate`. The rest has defaults.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> model = mdh.parse_model("ar(2)")
    >>> isinstance(model, mdh.Model), model.spelling, model.in_words(columns=3)
    (True, 'ar(2)', 'VAR(2)')
    """

    family: ClassVar[str] = ""  # the word that its spelling begins with
    title: ClassVar[str] = ""  # in the sidebar's list
    title_for_several: ClassVar[str] = ""  # where several columns give it another name
    presets: ClassVar[tuple[str, ...]] = ()  # the spellings that lists offer, if not just its defaults
    noun: ClassVar[str] = "this model"  # completes "It needs ..."
    several_columns: ClassVar[bool] = False
    non_negative: ClassVar[bool] = False  # it describes series that never fall below 0, and no others
    mean_only: ClassVar[bool] = False  # it says nothing about the variance, which cannot be checked
    iterative: ClassVar[bool] = False  # its estimates come from a numerical optimiser
    targets: ClassVar[tuple[str, ...]] = TARGETS  # what a test may check of it
    splits: ClassVar[bool] = True  # it can be estimated on the first half of the rows
    splits_well: ClassVar[bool] = True  # and the split test then holds its level, given the right variance
    linear: ClassVar[bool] = False  # a linear mean and a constant variance, as classical limits assume
    searched: ClassVar[bool] = False  # its estimates come from a numerical search, which is slow to start

    @property
    def spelling(self: Any) -> str:
        """The short form that `parse_model` reads, such as `ar(1)`."""
        return spell(self.family, **{f.name: (getattr(self, f.name), f.default) for f in fields(self)})

    @property
    def chooses_order(self) -> bool:
        """Whether the data decide how many lags it has."""
        return False

    @property
    def has_intercept(self) -> bool:
        """False if the model claims that the level is zero."""
        return bool(getattr(self, "intercept", True))

    @property
    def searched_thresholds(self) -> int:
        """How many thresholds each bootstrap draw searches for again."""
        return 0

    @property
    def outside(self) -> dict[str, Data]:
        """The outside columns that it holds, by field."""
        return {name: data for name in _OUTSIDE if (data := getattr(self, name, None)) is not None}

    @property
    def outside_names(self) -> tuple[str, ...]:
        return tuple(name for data in self.outside.values() for name in column_names(data, "x"))

    @property
    def short_name(self) -> str:
        """Its spelling, and the names of any outside columns."""
        return f"{self.spelling} with {', '.join(self.outside_names)}" if self.outside else self.spelling

    def with_columns(self: Any, *, regressors: Data | None = None, variable: Data | None = None) -> "Model":
        """The same model with these regressors, or this threshold variable."""
        given = {"regressors": regressors, "variable": variable}
        given = {name: data for name, data in given.items() if data is not None}
        for name in given.keys() - {part.name for part in fields(self)}:
            raise InputError(f"{_OUTSIDE[name]}, and the model is {self.spelling}. Change one or the other.")
        return replace(self, **given)

    def map_columns(self: Any, change: Callable[[Any], Data]) -> "Model":
        """The same model with `change` applied to its outside columns, as when they are cut to a window."""
        return replace(self, **{name: change(data) for name, data in self.outside.items()})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and type(other) is type(self) and other._value == self._value

    def __hash__(self) -> int:
        return hash(self._value)

    @property
    def _value(self) -> tuple[object, ...]:
        return (self.spelling, *map(fingerprint, self.outside.values()))

    @abstractmethod
    def _estimate(self, sample: Sample, split: bool) -> "Fit": ...

    @classmethod
    def builders(cls) -> dict[str, Callable[..., "Model"]]:
        """The words that its spellings begin with, and what each of them calls."""
        return {cls.family: cls}

    def in_words(self, columns: int = 1) -> str:
        """A name for a sentence or a table, such as "AR(1) with GARCH(1,1) errors"."""
        return self.spelling

    def edit(self: Any, form: Form) -> "Model":
        """Ask for its settings, starting from its own. By default, each flag and number gets a control."""
        answers = {}
        for name, value in vars(self).items():
            label = name.replace("_", " ").capitalize()
            if isinstance(value, bool):
                answers[name] = form.flag(label, value)
            elif isinstance(value, int | float):
                answers[name] = form.number(label, value, (-(10**6), 10**6))
        return replace(self, **answers)

    def objection(self, values: Floats, target: str = "mean") -> str | None:
        """Why the model does not suit `values` (rows by columns) or a check of `target`."""
        if values.shape[1] > 1 and not self.several_columns:
            return "This model takes one column at a time."
        if target not in self.targets:
            return f"{self.noun[0].upper()}{self.noun[1:]} describes a {self.targets[0]} only."
        if self.non_negative and (values < 0).any():
            return "It needs a series that is never negative, such as durations, ranges or volumes."
        return None

    def fit_seconds(self, rows: int) -> float:
        """Rough processor time for one fit."""
        return 0.025 + 2e-5 * rows if self.searched else 1e-6 * rows

    def redraw_seconds(self, rows: int, columns: int, draws: int) -> float:
        """Rough processor time that it adds to a test's draws, beyond that of a linear model."""
        return 0.0

    @computation
    def fit(self, y: Data | Sample, *, split: bool = False) -> "Fit":
        """Estimate the model.

        Parameters
        ----------
        y : array, Series or DataFrame
            A stationary series, oldest row first, with no missing values.
        split : bool, default False
            Estimate on the first half of the rows, and take residuals on all of them.

        Returns
        -------
        Fit

        Raises
        ------
        InputError
            If the series is too short, does not suit the model, or is fitted exactly.

        Examples
        --------
        >>> import mdh_core as mdh
        >>> fit = mdh.AR(1).fit(mdh.simulate("ar1", n=2000, phi=0.5, seed=1))
        >>> print(f"{fit.estimates.loc['lag 1', 'estimate']:.1f}")
        0.5
        """
        sample = as_sample(y)
        fit = self._estimate(sample, split)
        require_residuals(fit.errors, sample, fit.label)
        return fit

    def forecast(self, fit: "Fit", sample: Sample) -> Floats:
        """One step ahead, the first column of each row of `sample` that comes after those that `fit` saw."""
        raise InputError(
            f"The model ({self.in_words()}) makes no forecasts. Give its class a `forecast` method, or make "
            "the forecasts elsewhere and pass them as `forecasts`."
        )

    def walk_forward(self, sample: Sample, training: int) -> Walk:
        """Forecast every row after the first `training`, each from the rows before it alone."""
        return in_stages(self, sample, training)

    def recursive_forecasts(self, sample: Sample, training: int, horizon: int = 1) -> Walk:
        if horizon > 1:
            raise InputError(f"The model ({self.in_words()}) forecasts one row ahead only.")
        return self.walk_forward(sample, training)

    def walk_seconds(self, rows: int, training: int) -> float:
        return sum(map(self.fit_seconds, refit_rows(training, rows)))

    def up_to(self, sample: Sample, rows: int) -> "Model":
        """The model for the first `rows` of `sample`. One that holds outside columns cuts them there."""
        return self

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        """Why beating the running mean may not show that the past predicts the series."""
        return () if getattr(self, "intercept", True) else (NO_INTERCEPT,)

    def _settle(self, **checked: Any) -> None:
        """Replace the fields of a frozen model by their checked values."""
        for name, value in checked.items():
            object.__setattr__(self, name, value)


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

    model: Model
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
        """Columns that span the gradient of the fitted mean."""
        return self.basis

    @property
    def is_raw(self) -> bool:
        """Whether the model does no more than take out a fixed mean."""
        return len(self.names) == self.model.has_intercept * self.sample.columns

    @property
    def equation(self) -> str:
        return ""

    def bic(self, rows: int | None = None) -> float:
        """Schwarz's criterion on the last `rows` residuals (default: all). Lower is better."""
        rows = rows or self.nobs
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

    def scheme(self, target: str, *, standardize: bool, leverage: bool) -> Scheme:
        build = self.mean_scheme if target == "mean" else self.variance_scheme
        return build(standardize=standardize, leverage=leverage)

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


def _in_units(scheme: Scheme, standardize: bool) -> Scheme:
    return scheme.divided_by(root_mean_square(scheme.observed)) if standardize else scheme


def estimation_rows(residuals: int, split: bool) -> int:
    return residuals // 2 if split else residuals


def rows_needed(start: int, parameters: int, split: bool, fewest: int = FEWEST_RESIDUALS) -> int:
    """Starting values, then enough rows to estimate the parameters and leave something to test."""
    return start + max(fewest, parameters + FEWEST_RESIDUALS // 2) * (2 if split else 1)


def require_residuals(errors: Floats, sample: Sample, label: str) -> None:
    rounding = 1e-9 * sample.values.std(axis=0) + 4e-16 * np.abs(sample.values).max(axis=0)
    exact = root_mean_square(errors) <= rounding
    if exact.any():
        subject = "the series" if sample.columns == 1 else f"column {sample.names[int(exact.argmax())]!r}"
        raise InputError(
            f"The model ({label}) fits {subject} exactly, so no residuals are left to test. "
            "The series follows a fixed rule: check the column, or choose a smaller model."
        )
    if not np.all(np.abs(errors) < 1e70):
        raise InputError(f"The residuals of the model ({label}) explode. Choose a smaller model.")


def spell(name: str, *arguments: object, **options: tuple[object, object]) -> str:
    """`name(arguments, option=value)`. Each option comes as (value, default), and defaults are left out."""
    parts = [*arguments, *(f"{key}={value}" for key, (value, default) in options.items() if value != default)]
    return (f"{name}({','.join(map(str, parts))})" if parts else name).lower().replace(" ", "")
