"""Series with a known pattern, or none, for the benchmarks of `check`. Each takes (rows, seed)."""

from collections.abc import Callable

import awkward as aw
import numpy as np
from awkward import Process

import mdh_core as mdh

GJR = aw.with_gjr(aw.student(8), 0.02, 0.14, 0.88)
STRONG_GJR = aw.with_gjr(aw.student(6), 0.04, 0.2, 0.85)
VOLATILE = aw.with_stochastic_volatility(aw.normal)


def simulated(name: str, **parameters: float) -> Process:
    return lambda rows, seed: np.asarray(mdh.simulate(name, n=rows, seed=seed, **parameters))


def very_volatile(rows: int, seed: int) -> np.ndarray:
    """Stochastic volatility whose logarithm swings half as far again as that of `VOLATILE`."""
    return aw.normal(rows, seed) * np.exp(0.24 * aw.autoregression(aw.normal, 0.936)(rows, seed + 1))


def exponential(rows: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).exponential(size=rows) - 1


def ticks(rows: int, seed: int) -> np.ndarray:
    """Whole price steps, most of them -1, 0 or 1."""
    return np.rint(0.8 * aw.normal(rows, seed))


def halted(rows: int, seed: int) -> np.ndarray:
    """Trading stops for ten rows in every fifty."""
    return aw.normal(rows, seed) * (np.arange(rows) % 50 >= 10)


def weekdays(rows: int, seed: int) -> np.ndarray:
    return aw.normal(rows, seed) * np.where(np.arange(rows) % 5, 1, 2.5)


def fading(rows: int, seed: int) -> np.ndarray:
    return aw.normal(rows, seed) * np.geomspace(10, 1, rows)


def crashes(rows: int, seed: int) -> np.ndarray:
    return aw.normal(rows, seed) - 8 * (aw.ones(0.01)(rows, seed + 1) - 0.01)


def _crisis(rows: int) -> range:
    return range(rows // 2, rows // 2 + rows // 8)


def crisis(rows: int, seed: int) -> np.ndarray:
    """An eighth of the rows are four times as volatile."""
    shocks = aw.normal(rows, seed)
    shocks[_crisis(rows)] *= 4
    return shocks


def by_spell(calm: float, stormy: float) -> Process:
    """An AR(1) with one slope in the crisis and another outside it."""

    def simulate(rows: int, seed: int) -> np.ndarray:
        y, storm = crisis(rows, seed), _crisis(rows)
        for t in range(1, rows):
            y[t] += (stormy if t in storm else calm) * y[t - 1]
        return y

    return simulate


def with_mean(shocks: Process, mean: Callable[[np.ndarray], float]) -> Process:
    """`mean` takes the last ten values, the latest first. The shocks are scaled to a variance of 1."""

    def simulate(rows: int, seed: int) -> np.ndarray:
        y = shocks(rows + 30, seed)
        y /= y.std()
        for t in range(11, len(y)):
            y[t] += mean(y[t - 1 : t - 11 : -1])
        return y[30:]

    return simulate


def overlapping(shocks: Process, span: int) -> Process:
    return lambda rows, seed: np.convolve(shocks(rows + span - 1, seed), np.ones(span), "valid")


def averaged(shocks: Process) -> Process:
    """Changes in the means of a random walk, over 20 steps each."""
    return lambda rows, seed: np.diff(shocks(20 * rows + 20, seed).cumsum().reshape(-1, 20).mean(axis=1))


def shifted(shocks: Process, mean: float) -> Process:
    return lambda rows, seed: shocks(rows, seed) + mean
