"""What the classical tests share."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mdh_core.arrays import Floats, lagged_columns
from mdh_core.errors import InputError
from mdh_core.hypothesis import MEAN, Claim
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.catalogue import Difference, Entry, Scope, nulls, phrases
from mdh_core.inference.catalogue.options import lags_option
from mdh_core.inference.catalogue.scope import CONSTANT_MEAN
from mdh_core.inference.options import Options, Shared, last_lag
from mdh_core.inference.reporting import report, subject
from mdh_core.inference.result import Result
from mdh_core.models import AR, Fit, Model, Seasonal, as_model
from mdh_core.models.base import rows_needed
from mdh_core.models.sample import Data, as_sample
from mdh_core.models.schemes import orthonormal_basis

CONSTANT_VARIANCE = (
    "This test assumes a constant variance. "
    "When volatility comes in clusters it raises far too many false alarms."
)
NOT_ONLY_THE_MEAN = (
    "This is a test of independence, which asks more than an unpredictable mean. "
    "Changing volatility alone can make it reject."
)
_FEWEST_NEIGHBOURS = 5

REGRESSIONS = Scope(regressions=True)
LinearityEntry = partial(
    Entry,
    classical=True,
    assumptions=(phrases.STATIONARY, phrases.CONSTANT_VARIANCE),
    options=(lags_option(1, "How many past values the nonlinear terms are built from.", most=10, limit=50),),
    shared=(),
    differences=(
        Difference(
            "The paper",
            "We follow the recipe in section 7.2 of Hong and Lee (2005). They fit an AR(1), and so do we "
            "unless you choose a higher order.",
        ),
    ),
    assumes_constant_variance=True,
    null=nulls.LINEAR,
    scope=REGRESSIONS,
)


def independent(what: str) -> Claim:
    return Claim(
        f"The values of {what} are independent, with one distribution.",
        f"the values of {what} are not independent",
    )


def rare_value_warnings(values: Floats) -> tuple[str, ...]:
    """A large-sample law fails if the values that differ from the commonest are seldom side by side."""
    rows = len(values)
    rare = rows - int(np.unique(values, return_counts=True)[1].max())
    if rare * (rare - 1) / rows >= _FEWEST_NEIGHBOURS:
        return ()
    return (
        f"The test rests on {rare:,} of {rows:,} values, too few for its large-sample p-value, which can be "
        "too small. Wright's test shuffles the series instead, and is exact for independent values.",
    )


def uncorrelated(what: str) -> Claim:
    verb = "is" if what == "the series" else "are"
    return Claim(f"There is no autocorrelation in {what}.", f"{what} {verb} autocorrelated")


def about_the_mean(y: Data, shared: Shared, title: str, *, draws_optional: bool = False) -> Bootstrap:
    """For the tests that are defined on a series less its mean."""
    return _restricted(y, shared, title, CONSTANT_MEAN, draws_optional)


def asymptotic_result(
    fit: Fit, options: Options, test: str, title: str, own: dict[str, Any], *, pvalue: float, **details: Any
) -> Result:
    settings = {"model": fit.model.spelling, **own, "alpha": options.alpha}
    details.setdefault("claim", uncorrelated(subject(fit)))
    return report(
        options.hypothesis(fit),
        fit,
        test,
        title,
        settings,
        pvalue=pvalue,
        asymptotic_pvalue=pvalue,
        **details,
    )


@dataclass(frozen=True, eq=False)
class LinearityProblem:
    """A linear model on the rows that also have `lags` past values: the start of each test of linearity."""

    fit: Fit
    options: Options
    residuals: Floats
    basis: Floats  # of the model's predictors
    past: Floats  # (rows, lags)
    notes: tuple[str, ...]

    @classmethod
    def of(cls, y: Data, lags: int, shared: Shared, title: str) -> "LinearityProblem":
        bootstrap = _restricted(y, shared, title, REGRESSIONS, draws_optional=True)
        fit, sample = bootstrap.fit, bootstrap.sample
        notes: tuple[str, ...] = ()
        if not fit.start:  # without a lag in the model, a straight line would pass for nonlinearity
            line = AR(1, regressors=fit.model.outside.get("regressors"))
            seasons = [
                part.map_columns(lambda _: None) for part in fit.model.parts if isinstance(part, Seasonal)
            ]
            fit = (seasons[0] + line if seasons else line).fit(sample)
            notes = (f"A test of linearity needs a line to depart from, so the model is {fit.label}.",)
        lags = last_lag(lags, sample.rows)
        first = max(lags, fit.start)
        sample.require_rows(rows_needed(first, fit.basis.shape[1] + 3, False), f"{title} with lag {lags}")
        errors = fit.errors[first - fit.start :, 0] / fit.errors.std()
        past = lagged_columns(sample.values, range(1, lags + 1), first)
        if not np.ptp(past, axis=0).all():
            raise InputError(f"The series is constant on the rows that {title} uses.")
        predictors = fit.basis[first - fit.start :]
        if not _is_plain_autoregression(fit.model):  # a lag that it skips would pass for nonlinearity too
            predictors = np.hstack([predictors, past - fit.model.has_intercept * past.mean(axis=0)])
        basis = orthonormal_basis(predictors)
        return cls(fit, bootstrap.options, errors - basis @ (basis.T @ errors), basis, past, notes)

    def beyond_the_model(self, terms: Floats) -> Floats:
        """An orthonormal basis for what `terms` add to the model's predictors."""
        lengths = np.linalg.norm(terms, axis=0)
        terms = terms / np.where(lengths > 0, lengths, 1)
        basis, strengths, _ = np.linalg.svd(terms - self.basis @ (self.basis.T @ terms), full_matrices=False)
        if not np.any(strengths > 1e-8):
            raise InputError("The series takes too few distinct values for a test of linearity.")
        return basis[:, strengths > 1e-8]

    def result(self, test: str, title: str, statistic: float, pvalue: float, **own: Any) -> Result:
        return asymptotic_result(
            self.fit,
            self.options,
            test,
            title,
            {"lags": self.past.shape[1], **own},
            statistic=statistic,
            pvalue=pvalue,
            nobs=len(self.residuals),
            claim=Claim(
                f"The model ({self.fit.label}) neglects no nonlinearity in the mean.",
                "the model neglects a nonlinear pattern in the mean",
            ),
            warnings=(CONSTANT_VARIANCE, *rare_value_warnings(self.fit.sample.values[:, 0])),
            notes=self.notes,
        )


def _is_plain_autoregression(model: Model) -> bool:
    """These are tested as they stand, as Hong and Lee do."""
    return isinstance(model, AR) and isinstance(model.order, int | str)


def _restricted(y: Data, shared: Shared, title: str, scope: Scope, draws_optional: bool) -> Bootstrap:
    sample, options = as_sample(y), Options.checked(shared, draws_optional=draws_optional)
    subject = title[0].upper() + title[1:]
    sample.require_one_column(subject)
    if not scope.takes(as_model(options.model)):
        raise InputError(
            f"{subject} is valid for {scope.models_in_words} only. Choose that, or another test."
        )
    if options.target != MEAN:
        raise InputError(f"{subject} checks the mean only. Choose the mean, or another test.")
    return Bootstrap(sample, options)
