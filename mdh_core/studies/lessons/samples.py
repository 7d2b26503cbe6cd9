"""Lessons that look closely at one simulated sample.

With no seed each takes a typical sample: the middle one of several, by the figure that the lesson is about.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mdh_core import acf, adcf, amdcf, forecast_check
from mdh_core.arrays import Floats
from mdh_core.inference.correlation import correlations
from mdh_core.inference.profiles import LagProfile
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.forecasts.trading import trades_by_row
from mdh_core.studies.parallel import job_seeds
from mdh_core.studies.processes import simulate

CANDIDATES = 21


def middle(figures: ArrayLike) -> int:
    """The position of the median."""
    order = np.argsort(figures, kind="stable")
    return int(order[len(order) // 2])


def seed_or_typical(seed: int | None, make: Callable[..., Floats], figure: Callable[[Floats], float]) -> int:
    return middle([figure(make(seed=one)) for one in range(CANDIDATES)]) if seed is None else seed


def _first_correlation(y: Floats) -> float:
    return float(correlations(y, 1)[1])


# Independent, a martingale difference, or merely uncorrelated

KINDS_OF_NOISE = ("iid_normal", "stochastic_volatility", "nonlinear_ma")
LAGS = 5
STRICT_ALPHA = 0.01  # six of the nine plots have nothing to find: at 5%, one would often raise a false alarm


@dataclass(frozen=True)
class Specimen:
    process: str
    y: np.ndarray
    profiles: tuple[LagProfile, ...]  # ACF, ADCF, AMDCF
    truth: tuple[bool, ...]  # whether each of those has something to find

    @property
    def found(self) -> tuple[bool, ...]:
        return tuple(bool(crossings(profile).any()) for profile in self.profiles)


def crossings(profile: LagProfile) -> np.ndarray:
    return np.abs(profile.values) > profile.joint_band


def three_series(*, n: int, seed: int | None) -> tuple[Specimen, ...]:
    specimens = []
    for number, process in enumerate(KINDS_OF_NOISE):

        def make(*, seed: int, number: int = number) -> Floats:
            return simulate(KINDS_OF_NOISE[number], n=n, seed=job_seeds(seed, number + 1)[number])

        own_seed = seed_or_typical(seed, make, lambda y: np.abs(correlations(y, LAGS)[1:]).max())
        y = make(seed=own_seed)
        profiles = tuple(plot(y, lags=LAGS, alpha=STRICT_ALPHA, seed=own_seed) for plot in (acf, adcf, amdcf))
        truth = (False, process != "iid_normal", process == "nonlinear_ma")
        specimens.append(Specimen(process, y, profiles, truth))
    return tuple(specimens)


# The wild bootstrap a draw at a time, for the slope of today on yesterday

PAIRS = 50
MOST_DRAWS = 999


@dataclass(frozen=True)
class Tosses:
    """Row 0 of `signs` and `slopes` belongs to the data, and row b to draw b."""

    past: np.ndarray
    present: np.ndarray  # less its mean
    signs: np.ndarray
    slopes: np.ndarray

    @property
    def draws(self) -> int:
        return len(self.slopes) - 1

    @property
    def as_steep(self) -> np.ndarray:
        """For each draw, whether its line is at least as steep as the data's, up or down."""
        return np.abs(self.slopes[1:]) >= abs(self.slopes[0])

    @property
    def pvalue(self) -> float:
        return (1 + int(self.as_steep.sum())) / (1 + self.draws)

    def points(self, draw: int) -> np.ndarray:
        return self.signs[draw] * self.present

    def line(self, draw: int) -> tuple[np.ndarray, np.ndarray]:
        """The two ends of the least-squares line through `points(draw)`."""
        ends = np.array([self.past.min(), self.past.max()])
        return ends, self.points(draw).mean() + self.slopes[draw] * (ends - self.past.mean())


def coin_tosses(*, slope: float, draws: int, seed: int | None) -> Tosses:
    """A further draw leaves the earlier ones as they were."""
    make = partial(simulate, "ar1", n=PAIRS + 1, phi=slope)
    y = make(seed=(seed := seed_or_typical(seed, make, _first_correlation)))
    past, present = y[:-1], y[1:] - y[1:].mean()
    heads = np.random.default_rng(seed).random((draws, PAIRS)) < 0.5
    signs = np.vstack([np.ones(PAIRS), np.where(heads, 1.0, -1.0)])
    spread = past - past.mean()
    return Tosses(past, present, signs, signs @ (present * spread) / (spread @ spread))


# A small, real pattern in daily returns, and what trading on it earns

DAYS_A_YEAR = 250
TRAINING_YEARS, TRADING_YEARS = 10, 40


def faint_pattern(*, strength: float, seed: int | None) -> ForecastCheck:
    """Returns of about 1% a day, of which the share `strength` carries over to the next day."""
    make = partial(simulate, "ar1", n=DAYS_A_YEAR * (TRAINING_YEARS + TRADING_YEARS), phi=strength)
    returns = make(seed=seed_or_typical(seed, make, _first_correlation))
    return forecast_check(returns, training=DAYS_A_YEAR * TRAINING_YEARS, returns="percent")


def running_profit(check: ForecastCheck, cost: float) -> Floats:
    """Of following the sign of the forecasts. It and `cost` are in percent of the stake."""
    held = np.sign(check.table["forecast"].to_numpy())
    return np.cumsum(held * check.table["actual"].to_numpy() - cost * trades_by_row(held))
