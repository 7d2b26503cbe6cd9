"""Series on which sign flips or early lags fall short, for false_alarms.py. Each takes (rows, seed)."""

from collections.abc import Callable

import numpy as np
from scipy.signal import lfilter
from scipy.stats import norm

Process = Callable[[int, int], np.ndarray]
BURN_IN = 200


def normal(rows: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).standard_normal(rows)


def ones(share: float) -> Process:
    return lambda rows, seed: 1.0 * (np.random.default_rng(seed).random(rows) < share)


def counts(mean: float) -> Process:
    return lambda rows, seed: 1.0 * np.random.default_rng(seed).poisson(mean, rows)


def student(freedom: float) -> Process:
    spread = np.sqrt(freedom / (freedom - 2))
    return lambda rows, seed: np.random.default_rng(seed).standard_t(freedom, rows) / spread


def short_put(rows: int, seed: int) -> np.ndarray:
    """A small premium on most days, and a loss when a normal shock falls below -1.5."""
    premium = norm.pdf(1.5) - 1.5 * norm.sf(1.5)
    return premium - np.maximum(-normal(rows, seed) - 1.5, 0)


def lognormal(rows: int, seed: int) -> np.ndarray:
    return (np.exp(normal(rows, seed)) - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1))


def with_stochastic_volatility(shocks: Process) -> Process:
    log_variance = autoregression(lambda rows, seed: 0.32 * normal(rows, seed + 1), 0.936)
    return lambda rows, seed: shocks(rows, seed) * np.exp(log_variance(rows, seed) / 2)


def with_gjr(shocks: Process, alpha: float, gamma: float = 0, beta: float = 0) -> Process:
    def simulate(rows: int, seed: int) -> np.ndarray:
        errors, variance = shocks(rows + BURN_IN, seed), 1.0
        errors[0] = 0
        for t in range(1, len(errors)):
            variance = 0.1 + (alpha + gamma * (errors[t - 1] < 0)) * errors[t - 1] ** 2 + beta * variance
            errors[t] *= np.sqrt(variance)
        return errors[BURN_IN:]

    return simulate


def autoregression(shocks: Process, phi: float, lag: int = 1) -> Process:
    polynomial = np.r_[1, np.zeros(lag - 1), -phi]
    return lambda rows, seed: lfilter([1], polynomial, shocks(rows + BURN_IN, seed))[BURN_IN:]


def changes_of(level: Process) -> Process:
    return lambda rows, seed: np.diff(level(rows + 1, seed))


def mean_shift(rows: int, seed: int) -> np.ndarray:
    return normal(rows, seed) + 0.4 * (np.arange(rows) >= rows // 2)


def clustered_ones(usual: float, after_a_one: float) -> Process:
    def simulate(rows: int, seed: int) -> np.ndarray:
        chance, events = np.random.default_rng(seed).random(rows), np.zeros(rows)
        for t in range(1, rows):
            events[t] = chance[t] < (after_a_one if events[t - 1] else usual)
        return events

    return simulate
