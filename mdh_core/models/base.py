"""What every model offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, ClassVar

import numpy as np

from mdh_core.arrays import Floats, root_mean_square
from mdh_core.errors import InputError
from mdh_core.models.fit import Fit, estimation_rows
from mdh_core.models.forecasting import NO_INTERCEPT, RecursiveForecasts, refit_periodically
from mdh_core.models.sample import FEWEST_RESIDUALS, Data, Sample, as_sample, column_names, fingerprint
from mdh_core.threads import computation

__all__ = ["Fit", "Model", "estimation_rows", "require_residuals", "rows_needed", "spell"]

_OUTSIDE = {
    "regressors": "Regressors need a linear or ARMA mean",
    "variable": "A threshold variable needs a threshold model",
}


class Model(ABC):
    """A description of the conditional mean (and perhaps the variance), not yet estimated.

    Models are values: they compare and hash by their settings and outside columns. `+` joins seasonal
    means, a model of the past and a variance into one model, whose parts are estimated together.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> model = mdh.parse_model("ar(2)")
    >>> isinstance(model, mdh.Model), model.spelling, model.in_words(columns=3)
    (True, 'ar(2)', 'VAR(2)')
    >>> joined = mdh.Seasonal(12) + mdh.ARMA(1, 1) + mdh.GARCH(1, 1)
    >>> joined.in_words(), joined.mean.spelling
    ('ARMA(1,1) with 12 seasonal means and GARCH(1,1) errors', 'seasonal(12)+arma(1,1)')
    """

    family: ClassVar[str] = ""  # the word that its spelling begins with
    title: ClassVar[str] = ""  # in a list of families
    presets: ClassVar[tuple[str, ...]] = ()  # the spellings that lists offer, if not just its defaults
    noun: ClassVar[str] = "this model"  # completes "It needs ..."
    several_columns: ClassVar[bool] = False
    non_negative: ClassVar[bool] = False  # it describes series that never fall below 0, and no others
    mean_only: ClassVar[bool] = False  # it says nothing about the variance, which cannot be checked
    splits: ClassVar[bool] = True  # it can be estimated on the first half of the rows
    splits_well: ClassVar[bool] = True  # and the split test then holds its level, given the right variance
    linear: ClassVar[bool] = False  # a linear mean and a constant variance, as classical limits assume
    nonlinear_mean: ClassVar[bool] = False  # in past values, so forecasts of forecasts are not quite its mean
    searched: ClassVar[bool] = False  # its estimates come from a numerical search

    @abstractmethod
    def _estimate(self, sample: Sample, split: bool) -> Fit: ...

    @classmethod
    def builders(cls) -> dict[str, Callable[..., "Model"]]:
        """The words that its spellings begin with, and what each of them calls."""
        return {cls.family: cls}

    @property
    def spelling(self: Any) -> str:
        """The short form that `parse_model` reads, such as `ar(1)`. Outside columns are left out."""
        settings = [part for part in fields(self) if part.name not in _OUTSIDE]
        return spell(self.family, **{f.name: (getattr(self, f.name), f.default) for f in settings})

    @property
    def short_name(self) -> str:
        """Its spelling, and the names of any outside columns."""
        return f"{self.spelling} with {', '.join(self.outside_names)}" if self.outside else self.spelling

    def in_words(self, columns: int = 1) -> str:
        """A name for a sentence or a table, such as "AR(1) with GARCH(1,1) errors"."""
        return self.short_name

    def equations(self, fit: Fit) -> list[str]:
        """The lines of `fit.equation`."""
        return []

    @property
    def mean(self) -> "Model":
        """The model with any equation for the variance taken away."""
        return self

    @property
    def variance(self) -> "Model | None":
        """Its equation for the variance, or None if that is constant."""
        return None

    @property
    def parts(self) -> tuple["Model", ...]:
        """The models that `+` joined to make it."""
        return (self,)

    def __add__(self, other: "Model") -> "Model":
        raise InputError(
            f"The model ({self.in_words()}) stands alone, and cannot be joined to another. Seasonal means "
            "and variances join AR, ARMA, seasonal ARMA and HAR."
        )

    __radd__ = __add__

    @property
    def chooses_order(self) -> bool:
        """Whether the data decide how many lags it has."""
        return False

    @property
    def has_intercept(self) -> bool:
        """False if the model claims that the level is zero."""
        return all(getattr(part, "intercept", True) for part in self.parts)

    @property
    def searched_thresholds(self) -> int:
        """How many thresholds each bootstrap draw searches for again."""
        return 0

    @property
    def outside(self) -> dict[str, Data]:
        """The outside columns that it holds, by field."""
        held = ((name, getattr(part, name, None)) for part in self.parts for name in _OUTSIDE)
        return {name: data for name, data in held if data is not None}

    @property
    def outside_names(self) -> tuple[str, ...]:
        return tuple(name for data in self.outside.values() for name in column_names(data, "x"))

    def with_columns(self, *, regressors: Data | None = None, variable: Data | None = None) -> "Model":
        """The same model with these regressors, or this threshold variable."""
        model = self
        for name, data in {"regressors": regressors, "variable": variable}.items():
            model = model if data is None else model._holding(name, data)
        return model

    def map_columns(self, change: Callable[[Any], Data]) -> "Model":
        """The same model with `change` applied to its outside columns, as when they are cut to a window."""
        model = self
        for name, data in self.outside.items():
            model = model._holding(name, change(data))
        return model

    def _holding(self: Any, name: str, data: Data) -> "Model":
        if not hasattr(self, name):
            raise InputError(f"{_OUTSIDE[name]}, and the model is {self.spelling}. Change one or the other.")
        return replace(self, **{name: data})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and type(other) is type(self) and other._value == self._value

    def __hash__(self) -> int:
        return hash(self._value)

    @property
    def _value(self) -> tuple[object, ...]:
        return (self.spelling, *map(fingerprint, self.outside.values()))

    def objection(self, values: Floats) -> str | None:
        """Why the model does not suit `values` (rows by columns)."""
        if values.shape[1] > 1 and not self.several_columns:
            return "This model takes one column at a time."
        if self.non_negative and (values < 0).any():
            return "It needs a series that is never negative, such as durations, ranges or volumes."
        return None

    @computation
    def fit(self, y: Data | Sample, *, split: bool = False) -> Fit:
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

    def forecast(self, fit: Fit, sample: Sample, horizon: int = 1) -> Floats:
        """Forecasts of the first column of `sample`, each made `horizon` rows before the row that it is for.

        The first is made from just the rows that `fit` saw, and the last is for the last row.
        """
        raise InputError(
            f"The model ({self.in_words()}) makes no forecasts. Give its class a `forecast` method, or make "
            "the forecasts elsewhere and pass them as `forecasts`."
        )

    def recursive_forecasts(self, sample: Sample, training: int, horizon: int = 1) -> RecursiveForecasts:
        """`forecast`, from the first `training` rows on, with estimates that come from earlier rows alone."""
        return refit_periodically(self, sample, training, horizon)

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        """Why beating the running mean may not show that the past predicts the series."""
        return () if self.has_intercept else (NO_INTERCEPT,)

    def _settle(self, **checked: Any) -> None:
        """Replace the fields of a frozen model by their checked values."""
        for name, value in checked.items():
            object.__setattr__(self, name, value)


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
