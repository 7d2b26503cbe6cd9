"""Small series for the tests of the core."""

import numpy as np

from mdh_core.models.multipliers import multipliers


def noise(rows, columns=1, seed=0, ties=False):
    """Heavy-tailed and a little dependent, so that no term of a formula vanishes."""
    shocks = np.random.default_rng(seed).standard_t(5, (rows + 1, columns))
    values = 0.7 + 1.3 * (shocks[1:] + 0.3 * np.abs(shocks[:-1]))
    return np.round(values) if ties else values


def garch(rows, seed=0, phi=0.0, gamma=0.0):
    shocks = np.random.default_rng(seed).standard_normal(rows + 100)
    series, variance, error = np.zeros(len(shocks)), 1.0, 0.0
    for t in range(1, len(shocks)):
        variance = 0.1 + (0.15 - gamma / 2 + gamma * (error < 0)) * error**2 + 0.75 * variance
        error = np.sqrt(variance) * shocks[t]
        series[t] = phi * series[t - 1] + error
    return series[100:]


def durations(rows, seed=0):
    shocks = np.random.default_rng(seed).exponential(size=rows)
    for t in range(1, rows):
        shocks[t] *= 0.6 + 0.3 * shocks[t - 1]
    return shocks


def weights(draws, rows, kind="rademacher", seed=0):
    """The multipliers that a test with this seed uses."""
    return multipliers(kind, range(1, draws + 1), rows, seed=seed, memory=7)


def statistic_and_draws(result):
    return np.append(result.statistic, result.draws)
