"""Means that compose. Each names its terms, and all are fitted, forecast and written out alike."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.models import least_squares, notation
from mdh_core.models.base import Fit, Model, estimation_rows, require_residuals, rows_needed
from mdh_core.models.estimation import sandwich
from mdh_core.models.forecasting import RecursiveForecasts, first_fit, origins
from mdh_core.models.lags import Lags
from mdh_core.models.mean_equation import MeanEquation
from mdh_core.models.regression import Regression
from mdh_core.models.sample import FEWEST_RESIDUALS, Data, Sample
from mdh_core.models.schemes import orthonormal_basis

LONGEST_LAG = 400
_FEWEST_ARMA_ROWS = 20
_CANCELLING = "An AR root and an MA root nearly cancel, so the estimates mean little one by one."
_SAME_DATE = (
    "Each forecast uses the regressors of its own date, which are not known beforehand unless you lagged "
    "them by at least the rows that it looks ahead. If you did not, this measures explanation and not "
    "forecasting."
)


@dataclass(frozen=True, eq=False)
class Terms:
    """What a mean is made of, besides an intercept and any regressors."""

    lags: tuple[Lags, ...] = ()  # of the series; their polynomials are multiplied
    shocks: tuple[Lags, ...] = ()  # and so are these
    columns: Mapping[str, Floats] = field(default_factory=dict)  # known in advance, with a value for each row
    seasons: pd.Categorical | None = None  # each row's, which then has an intercept of its own

    def __add__(self, other: "Terms") -> "Terms":
        seasons = self.seasons if other.seasons is None else other.seasons
        columns = {**self.columns, **other.columns}
        return Terms(self.lags + other.lags, self.shocks + other.shocks, columns, seasons)


class Mean(Model):
    """A model of the mean that `+` can join to others, and to a variance.

    A subclass is a frozen dataclass with a `family`, a `title` and `terms`. A field `intercept` or
    `regressors` is understood; with the latter, pass `eq=False` so that they are compared by value.
    """

    uses_past: ClassVar[bool] = False  # it has lags or shocks, and a sum takes one such part
    linear = True

    @abstractmethod
    def terms(self, sample: Sample) -> Terms: ...

    def name(self, columns: int) -> str:
        """Its own part of `in_words`. Empty if it is an intercept and no more."""
        return self.spelling

    @property
    def is_constant(self) -> bool:
        return self.spelling in ("constant", "ar(0)") and not self.outside

    def in_words(self, columns: int = 1, also: Sequence[str] = ()) -> str:
        names = [name for part in reversed(self.parts) if (name := part.name(columns))]  # type: ignore[attr-defined]
        if outside := self.outside_names:
            kind = f"regressor{'s' * (len(outside) > 1)}" if names else "regression on"
            names.append(f"{kind} {notation.joined(outside)}")
        first, *others = names or ["constant mean" if self.has_intercept else "zero mean"]
        words = f"{first} with {notation.joined([*others, *also])}" if others or also else first
        words += ", no intercept" if names and not self.has_intercept else ""
        return f"{words}, order chosen by BIC" if self.chooses_order else words

    def __add__(self, other: Model) -> Model:
        return Sum.of([*self.parts, *other.parts]) if isinstance(other, Mean) else NotImplemented

    def equation_on(self, sample: Sample, order: int = 0) -> MeanEquation:
        """Its terms on the rows of `sample`. `order` counts only if BIC chooses it."""
        terms, beside = self.terms(sample), self.outside.get("regressors")
        outside, names = [np.empty((sample.rows, 0)), *terms.columns.values()], tuple(terms.columns)
        if beside is not None:
            regressors = sample.alongside(beside, "the table of regressors")
            outside, names = [*outside, regressors.values], names + regressors.names
        lags = tuple(filter(len, (Lags.up_to(order),) if self.chooses_order else terms.lags))
        dummies, intercepts = (
            np.ones((sample.rows, int(self.has_intercept))),
            ["intercept"] * self.has_intercept,
        )
        if terms.seasons is not None:
            # A season that falls among the starting values alone has no row to estimate it from.
            seasons = (
                terms.seasons[sum(factor.last for factor in lags) :].remove_unused_categories().categories
            )
            dummies, intercepts = (
                1.0 * (np.asarray(terms.seasons)[:, None] == seasons.to_numpy()),
                list(seasons),
            )
        shocks = tuple(filter(len, terms.shocks))
        return MeanEquation(
            sample.values, dummies, np.column_stack(outside), lags, shocks, (*intercepts,), names
        )

    def specify(self, sample: Sample, split: bool, words: str) -> tuple[MeanEquation, str]:
        """The equation to estimate, and `words` with any order that BIC chose filled in."""
        if not self.chooses_order:
            return self.equation_on(sample), words
        order = least_squares.bic_order(self.equation_on(sample), estimation_rows(sample.rows, split))
        return self.equation_on(sample, order), words.replace("AR(p)", f"AR({order})", 1)

    def _estimate(self, sample: Sample, split: bool) -> Fit:
        if not self.several_columns:
            sample.require_one_column(f"The model ({self.in_words()})")
        equation, label = self.specify(sample, split, self.in_words(sample.columns))
        fewest = _FEWEST_ARMA_ROWS if self.searched else FEWEST_RESIDUALS
        fitted = first_regression(equation, sample, split, label, equation.size, fewest)
        rows = estimation_rows(sample.rows - equation.start, split)
        fit = Fit(
            model=self,
            sample=sample,
            label=label,
            errors=fitted.errors,
            basis=fitted.basis,
            names=tuple(equation.names(sample.names)),
            coefficients=fitted.coefficients.T.ravel(),
            std_errors=fitted.std_errors.T.ravel(),
            split=split,
            fitted_orders=equation.orders,
        )
        if not equation.is_regression:
            require_residuals(fit.errors, sample, label)
            fit = self._with_shocks(fit, equation, rows)
        by_column = fit.coefficients.reshape(sample.columns, -1).T
        explosive, warnings = equation.root_findings(
            by_column if sample.columns > 1 else fit.coefficients, rows
        )
        return replace(fit, explosive=explosive, warnings=warnings + fit.warnings)

    def _with_shocks(self, fit: Fit, equation: MeanEquation, rows: int) -> Fit:
        """Replaces the estimates of `fit` by those of conditional least squares."""
        scaled, units = equation.unit_free()
        known = scaled.head(scaled.start + rows)
        parameters = least_squares.conditional(known, self._first_guess(known))
        free = ~scaled.on_bound(parameters)
        errors, gradient = scaled.at(parameters)
        gradient = gradient[:rows, free]
        basis = orthonormal_basis(gradient)
        coefficients, jacobian = scaled.in_units(parameters, units)
        std_errors = sandwich(gradient.T @ gradient, gradient * errors[:rows, None], jacobian[:, free])
        converged = bool(np.sum((basis.T @ errors[:rows]) ** 2) <= 0.01 * np.mean(errors[:rows] ** 2))
        stalled = "The ARMA fit did not converge, so the p-values may be wrong. Try lower orders."
        return replace(
            fit,
            errors=units.scale * errors[:, None],
            basis=basis,
            coefficients=coefficients,
            std_errors=np.where(free, std_errors, np.nan),
            converged=converged,
            warnings=() if converged else (stalled,),
            notes=(_CANCELLING,) * scaled.roots_cancel(parameters),
        )

    def _first_guess(self, equation: MeanEquation) -> Floats | None:
        return None

    def forecast(self, fit: Fit, sample: Sample, horizon: int = 1) -> Floats:
        equation = self._beyond(fit, sample)
        coefficients = fit.coefficients[: equation.size * sample.columns].reshape(sample.columns, -1).T
        return equation.forecast(coefficients, origins(fit.sample.rows, sample.rows, horizon), horizon)

    def recursive_forecasts(self, sample: Sample, training: int, horizon: int = 1) -> RecursiveForecasts:
        equation = self.equation_on(sample)
        if not equation.is_regression:
            return super().recursive_forecasts(sample, training, horizon)
        if not self.is_constant:
            self._beyond(first_fit(self, sample, training), sample)
        if not self.chooses_order:
            return RecursiveForecasts(least_squares.recursive_forecasts(equation, training, horizon))
        orders = least_squares.recursive_bic_orders(equation, training)[
            : sample.rows - training - horizon + 1
        ]
        forecasts = np.empty(len(orders))
        for order in np.unique(orders):
            made = least_squares.recursive_forecasts(
                least_squares.with_order(equation, order), training, horizon
            )
            forecasts[orders == order] = made[orders == order]
        picked = " to ".join(map(str, sorted({orders.min(), orders.max()})))
        return RecursiveForecasts(forecasts, f"at every row, with the order that BIC then chose ({picked})")

    def _beyond(self, fit: Fit, sample: Sample) -> MeanEquation:
        """The equation of `fit`, carried on through the later rows of `sample`."""
        equation = self.equation_on(sample, fit.fitted_orders)
        seen = {name.rpartition(": ")[2] for name in fit.names}
        if len(equation.intercept_names) > 1 and (
            unseen := [s for s in equation.intercept_names if s not in seen]
        ):
            raise InputError(
                f"The {fit.sample.rows:,} training rows give no estimate for {unseen[0]}, so that season "
                "cannot be forecast. Give more training rows."
            )
        return equation

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        return super().forecast_caveats + (_SAME_DATE,) * bool(self.outside)

    def equations(self, fit: Fit) -> list[str]:
        equation, names = self.equation_on(fit.sample, fit.fitted_orders), fit.sample.names
        by_column = fit.coefficients[: equation.size * len(names)].reshape(len(names), -1)
        return notation.written_out(equation, by_column, names)


@dataclass(frozen=True, eq=False, repr=False)
class Sum(Mean):
    """Several means in one equation, the one that uses the past last."""

    means: tuple[Mean, ...]

    def __post_init__(self) -> None:
        for trait, rule in {"searched": any, "several_columns": all, "splits_well": all}.items():
            self._settle(**{trait: rule(getattr(part, trait) for part in self.means)})

    @classmethod
    def of(cls, parts: Sequence[Model]) -> Model:
        """A plain constant adds nothing, so a sum may come down to one part."""
        means = [part for part in parts if isinstance(part, Mean) and not part.is_constant]
        means.sort(key=lambda part: (part.uses_past, part.spelling))
        words = notation.joined(part.in_words() for part in parts)
        if sum(part.uses_past for part in means) > 1 or len({part.family for part in means}) < len(means):
            raise InputError(f"The parts {words} describe the same thing twice. Keep one of them.")
        if sum(bool(part.outside) for part in means) > 1:
            raise InputError("Give all the regressors to one part of the model.")
        if len(parts) > 1 and not all(part.has_intercept for part in parts):
            raise InputError(f"The parts {words} disagree: one has an intercept, and the other none.")
        return cls(tuple(means)) if len(means) > 1 else (means or parts)[0]

    @property
    def parts(self) -> tuple[Mean, ...]:
        return self.means

    @property
    def spelling(self) -> str:
        return "+".join(part.spelling for part in self.means)

    @property
    def chooses_order(self) -> bool:
        return self.means[-1].chooses_order

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(caveat for part in self.means for caveat in part.forecast_caveats))

    def terms(self, sample: Sample) -> Terms:
        return sum((part.terms(sample) for part in self.means), Terms())

    def _holding(self, name: str, data: Data) -> Model:
        holder = next((part for part in self.means if part.outside), self.means[-1])
        return Sum.of([part._holding(name, data) if part is holder else part for part in self.means])

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.means))


def first_regression(
    equation: MeanEquation, sample: Sample, split: bool, label: str, parameters: int, fewest: int
) -> Regression:
    """Checks that there are rows enough, and fits as much of the equation as a regression can."""
    seasons = equation.dummies.shape[1]
    reach = sum(factor.last for factor in equation.shocks)  # until then a past shock has no say
    needed = rows_needed(
        equation.start, parameters + reach - sum(map(len, equation.shocks)), split, max(fewest, 2 * seasons)
    )
    sample.require_rows(needed, f"the model ({label})")
    regression = equation.as_regression()
    rows = estimation_rows(sample.rows - equation.start, split)
    if seasons > 1 and not (seen := equation.dummies[equation.start :][:rows].any(axis=0)).all():
        missing = equation.intercept_names[seen.argmin()]
        raise InputError(f"The first half of the rows holds no {missing}, so the sample cannot be split.")
    return least_squares.ordinary(regression, rows + equation.start - regression.start)
