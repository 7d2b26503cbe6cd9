"""What is to be predicted. A target turns a fit into marks and their draws, and has its own words."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, root_mean_square
from mdh_core.errors import InputError
from mdh_core.hypothesis.permutation import Permutation
from mdh_core.models import Fit, Model
from mdh_core.models.schemes import Scheme, orthonormal_basis
from mdh_core.models.threshold import ThresholdFit
from mdh_core.models.variance import VarianceFit

DEFAULT_QUANTILE = 0.05
_FEWEST_HITS = 2
_FEW_HITS = 10
_MOST_TIED = 0.05
_MOST_SKEWED = 0.25  # about that of a gamma law with skewness 1
_HEAVY_KURTOSIS, _EXTREME_KURTOSIS = 4, 15
_WIDEST_GAP = 40  # over the rows, in standard deviations: normal shocks seldom leave one so wide


@dataclass(frozen=True)
class Target(ABC):
    """`str(target)` completes "the past predicts the ...". A subclass is listed in `TARGETS`."""

    name: ClassVar[str]  # as flags, links and `target=` spell it
    label: ClassVar[str]  # in a menu
    marks_words: ClassVar[str] = "{}"  # what is tested, given "the series" or "the model's residuals"
    is_location: ClassVar[bool] = False  # its marks are the residuals themselves
    permuted: ClassVar[bool] = False  # its marks are independent under the null, so a draw permutes them
    caveat: ClassVar[str] = ""  # what a rejection does not show
    condition: ClassVar[str] = r"E(a_t \mid PAST) = 0"  # the null in LaTeX, with what is known left open
    symbols: ClassVar[str] = "$a_t$ is the tested mark."

    @abstractmethod
    def scheme(self, fit: Fit, *, standardize: bool, leverage: bool) -> Scheme:
        """The marks, whose mean the past must not predict, and how to redraw them."""

    @classmethod
    def at(cls, quantile: float) -> "Target":
        """The target, given the shared option `quantile`."""
        return cls()

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that ask for it."""
        return {"target": self.name}

    def is_modelled(self, fit: Fit) -> bool:
        """Whether the model already lets it depend on the past."""
        return not fit.is_raw

    def minds_skewness(self, fit: Fit) -> bool:
        """Whether skewed marks can make multipliers raise false alarms."""
        return not fit.withstands_skewness

    def objection(self, model: Model, columns: int) -> str | None:
        """Why it cannot be checked with this model and this many columns."""
        return None

    def warnings(self, fit: Fit) -> tuple[str, ...]:
        return ()

    def __str__(self) -> str:
        return self.name


class Mean(Target):
    name, label = "mean", "The mean"
    is_location = True
    condition, symbols = r"E(e_t \mid PAST) = 0", ""

    def scheme(self, fit: Fit, *, standardize: bool, leverage: bool) -> Scheme:
        return fit.mean_scheme(standardize=standardize, leverage=leverage)


class Variance(Target):
    name, label = "variance", "The variance"
    marks_words = "the squares of {}"
    condition = r"E(e_t^2 / \sigma_t^2 \mid PAST) = 1"
    symbols = r"$\sigma_t^2$ is the variance under the model."

    def scheme(self, fit: Fit, *, standardize: bool, leverage: bool) -> Scheme:
        return fit.variance_scheme(standardize=standardize, leverage=leverage)

    def is_modelled(self, fit: Fit) -> bool:
        return fit.volatility is not None

    def minds_skewness(self, fit: Fit) -> bool:
        """Squares are always skewed, and sign flips bear that unless the series holds rare events."""
        values = fit.sample.values
        return bool(np.any(np.mean(values == np.median(values, axis=0), axis=0) > 0.5))

    def objection(self, model: Model, columns: int) -> str | None:
        return f"{model.noun[0].upper()}{model.noun[1:]} describes a mean only." if model.mean_only else None

    def warnings(self, fit: Fit) -> tuple[str, ...]:
        if not fit.split:
            return ()
        return (
            "In a check of the variance, sample splitting raised 10% false alarms at the 5% level in "
            "simulations of 300 rows. The test without splitting holds its level.",
        )


class Event(Target):
    """A target whose mark says whether something happened in a row: a *hit*."""

    permuted = True
    hit_words: ClassVar[str] = "hits"  # completes "12 of the rows are ..."
    way_out: ClassVar[str] = "Use a longer series."

    @abstractmethod
    def hits(self, fit: Fit) -> Floats:
        """For each residual, 1 for a hit, 0 for a miss, and NaN where the row is neither."""

    def margins(self, shocks: Floats) -> Floats | None:
        """How far each standardised residual lies on the side of a hit, if there is such a distance."""
        return None

    def scheme(self, fit: Fit, *, standardize: bool, leverage: bool) -> Scheme:
        hits = self.hits(fit)
        if self._rarer(hits) < _FEWEST_HITS:
            raise InputError(
                f"The {self} cannot be tested: {np.nansum(hits):,.0f} of the {np.isfinite(hits).sum():,} "
                f"rows that count are {self.hit_words}, and a test needs at least {_FEWEST_HITS} that are "
                f"and {_FEWEST_HITS} that are not. {self.way_out}"
            )
        counted, gradient = np.isfinite(hits), np.ones((fit.nobs, 1))
        if np.ptp(fit.sample.values[fit.start :] - fit.errors) > 1e-9 * np.ptp(fit.errors):
            # The error in an estimated mean moves rows across the line, by an amount that the past predicts.
            # Blurring the line makes that move nearly linear, and the projection then takes it out.
            hits = self._blurred(hits, fit)
            gradient = np.hstack([gradient, fit.gradient / (1 if fit.scale is None else fit.scale)])
        centred = np.where(counted, hits - hits[counted].mean(), 0)[:, None]
        scheme = Permutation(centred, counted, orthonormal_basis(gradient * counted[:, None]))
        return scheme.divided_by(root_mean_square(scheme.observed)) if standardize else scheme

    def _blurred(self, hits: Floats, fit: Fit) -> Floats:
        from scipy.special import ndtr

        margins = self.margins(fit.innovations(standardize=True)[:, 0])
        return hits if margins is None else ndtr(margins / (fit.gradient.shape[1] / fit.nobs) ** 0.25)

    def minds_skewness(self, fit: Fit) -> bool:
        return True

    def objection(self, model: Model, columns: int) -> str | None:
        return f"The {self} is checked one column at a time." if columns > 1 else None

    def warnings(self, fit: Fit) -> tuple[str, ...]:
        warnings = []
        if (rarer := self._rarer(self.hits(fit))) < _FEW_HITS:
            warnings.append(
                f"The test of the {self} rests on {rarer} rows, so it can see only a very strong pattern."
            )
        if fit.volatility is not None and _kurtosis(fit) > _EXTREME_KURTOSIS:
            warnings.append(
                "The standardised residuals have very heavy tails, which makes the fitted variance "
                "imprecise. Tests of this kind then raised up to 14% false alarms at the 5% level in "
                "simulation."
            )
        return tuple(warnings)

    @staticmethod
    def _rarer(hits: Floats) -> int:
        return int(min(np.sum(hits == 1), np.sum(hits == 0)))


class Direction(Event):
    name, label = "direction", "The direction (up or down)"
    marks_words = "the signs of {}"
    condition, symbols = r"P(e_t > 0 \mid PAST) = P(e_t > 0)", "Rows with no change are left out."
    hit_words = "rises"
    way_out = "Test returns or changes, which both rise and fall."
    caveat = (
        "A predictable direction is not a predictable mean: with a drift, changing volatility alone can "
        "cause it."
    )

    def hits(self, fit: Fit) -> Floats:
        """A row with no change is no fall, or thin trading would look like a pattern."""
        series = fit.sample.values[fit.start :, 0]
        moves = series if fit.is_raw else fit.innovations(standardize=False)[:, 0]
        unchanged = (moves == 0) | ((series == 0) & (series.min() < 0))
        return np.where(unchanged, np.nan, moves > 0)

    def margins(self, shocks: Floats) -> Floats:
        return shocks

    def warnings(self, fit: Fit) -> tuple[str, ...]:
        if not isinstance(fit, ThresholdFit) or _kurtosis(fit) <= _HEAVY_KURTOSIS:
            return super().warnings(fit)
        return (
            *super().warnings(fit),
            "The residuals have heavy tails. Under a threshold model, a test of their direction then raised "
            "up to 14% false alarms at the 5% level in simulation.",
        )


@dataclass(frozen=True)
class Quantile(Event):
    level: float = DEFAULT_QUANTILE

    name, label = "quantile", "A quantile (a very bad or good day)"
    marks_words = "the quantile hits of {}"
    condition, symbols = r"P(e_t \le q \mid PAST) = P(e_t \le q)", "$q$ is the quantile."
    hit_words = "at or below it"
    way_out = "Choose a quantile nearer the middle, or a longer series with fewer repeated values."
    caveat = "Changing volatility alone makes the tails predictable, so this need not be a predictable mean."

    @classmethod
    def at(cls, quantile: float) -> "Quantile":
        return cls(quantile)

    @property
    def options(self) -> dict[str, Any]:
        return super().options | {"quantile": self.level}

    def hits(self, fit: Fit) -> Floats:
        series = fit.sample.values[fit.start :]
        tied = np.mean(series == np.quantile(series, self.level, method="nearest"))
        if fit.scale is not None and tied > max(_MOST_TIED, 3 / len(series)):
            raise InputError(
                f"Many rows share the value at the {self}, and the model's changing scale would sort them "
                "into a pattern of its own making. Choose a model with a constant variance."
            )
        shocks = series if fit.is_raw else fit.innovations(standardize=False)
        if isinstance(fit, VarianceFit | ThresholdFit) and self._is_on_the_short_side(shocks):
            part = "threshold" if isinstance(fit, ThresholdFit) else "variance"
            raise InputError(
                f"The residuals are skewed, and many lie close to the {self}. Small errors in the fitted "
                f"{part} then look like a pattern: in simulation that raised up to 91% false alarms. Ask "
                f"about the other tail, or choose a model with no fitted {part}."
            )
        return (shocks[:, 0] <= np.quantile(shocks, self.level)).astype(float)

    def _is_on_the_short_side(self, shocks: Floats) -> bool:
        """By Hinkley's skewness, which one outlier cannot move."""
        low, middle, high = np.quantile(shocks, [0.05, 0.5, 0.95])
        lean = (high + low - 2 * middle) * (1 if self.level <= 0.5 else -1)
        return bool(lean > _MOST_SKEWED * (high - low))

    def margins(self, shocks: Floats) -> Floats:
        return np.quantile(shocks, self.level) - shocks

    def warnings(self, fit: Fit) -> tuple[str, ...]:
        warnings = super().warnings(fit)
        if fit.volatility is None:
            return warnings
        shocks = fit.innovations(standardize=True)[:, 0]
        central = np.sort(shocks)[fit.nobs // 10 : -(fit.nobs // 10) or None]
        if np.diff(central).max() >= _WIDEST_GAP / fit.nobs:
            warnings += (
                "The standardised residuals fall into separate clusters. With shocks that take few values, "
                "this test raised 23% false alarms at the 5% level in simulation.",
            )
        return warnings

    def __str__(self) -> str:
        return "median" if self.level == 0.5 else f"{100 * self.level:g}% quantile"


def _kurtosis(fit: Fit) -> float:
    return float(np.mean(fit.innovations(standardize=True) ** 4))


TARGETS: dict[str, type[Target]] = {kind.name: kind for kind in (Mean, Variance, Direction, Quantile)}
MEAN, VARIANCE = Mean(), Variance()


def target_named(name: object, quantile: object = DEFAULT_QUANTILE) -> Target:
    """The target that a keyword, flag, link or saved file asks for."""
    level = checks.number_between("The quantile", quantile, 0, 1)
    return name if isinstance(name, Target) else TARGETS[checks.one_of("target", name, TARGETS)].at(level)


def target_of(options: Mapping[str, Any]) -> Target:
    """The target that some keywords, or a result's `settings`, ask for."""
    return target_named(options.get("target", MEAN), options.get("quantile", DEFAULT_QUANTILE))
