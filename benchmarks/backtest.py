"""False alarms and power of `backtest`, beside the classical tests: `python benchmarks/backtest.py [N]`."""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

import mdh_core as mdh
from mdh_core.arrays import Floats

MOST_FALSE_ALARMS = 0.07
WINDOW = 250
Design = Callable[[np.random.Generator, int, float], tuple[Floats, Floats | None]]


def garch(shocks: Floats) -> tuple[Floats, Floats]:
    """The series and its volatility."""
    variance = np.ones(len(shocks))
    for t in range(1, len(shocks)):
        variance[t] = 0.02 + (0.1 * shocks[t - 1] ** 2 + 0.88) * variance[t - 1]
    return np.sqrt(variance) * shocks, np.sqrt(variance)


def sound(shock: stats.rv_continuous) -> Design:
    def design(rng: np.random.Generator, rows: int, level: float) -> tuple[Floats, Floats]:
        y, volatility = garch((shock.rvs(rows, random_state=rng) - shock.mean()) / shock.std())
        return y, volatility * (shock.ppf(level) - shock.mean()) / shock.std()

    return design


def whole_ticks(rng: np.random.Generator, rows: int, level: float) -> tuple[Floats, Floats]:
    y = np.where(rng.random(rows) < level, -5.0, rng.integers(-1, 3, rows))
    return y, np.full(rows, 4.0)


def exceptions_alone(rng: np.random.Generator, rows: int, level: float) -> tuple[Floats, None]:
    return (rng.random(rows) < level).astype(float), None


def historical_simulation(rng: np.random.Generator, rows: int, level: float) -> tuple[Floats, Floats]:
    y = pd.Series(garch(rng.standard_normal(rows + WINDOW))[0])
    return y.to_numpy()[WINDOW:], y.rolling(WINDOW).quantile(level).shift().to_numpy()[WINDOW:]


def five_times_the_rate(rng: np.random.Generator, rows: int, level: float) -> tuple[Floats, Floats | None]:
    return sound(stats.norm())(rng, rows, 5 * level)


SOUND: dict[str, Design] = {
    "GARCH, normal": sound(stats.norm()),
    "GARCH, t(4)": sound(stats.t(4)),
    "GARCH, skewed": sound(stats.loggamma(0.3)),
    "whole ticks, fixed VaR": whole_ticks,
    "exceptions alone": exceptions_alone,
}
CASES = [
    (name, design, size)
    for name, design in SOUND.items()
    for size in ((250, 0.01), (1000, 0.01), (500, 0.05))
]
CASES += [("historical simulation", historical_simulation, (500, level)) for level in (0.01, 0.05)]
CASES += [("five times the rate", five_times_the_rate, (250, 0.01))]


def rejections(design: Design, rows: int, level: float, replications: int) -> pd.Series:
    pvalues = []
    for seed in range(replications):
        result = mdh.backtest(*design(np.random.default_rng([seed, rows]), rows, level), level, seed=seed)
        pvalues.append({"backtest": result.pvalue, **result.table["pvalue"]})
    return (pd.DataFrame(pvalues) <= 0.05).mean()


if __name__ == "__main__":
    replications, worst = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000, 0.0
    for name, design, (rows, level) in CASES:
        rates = rejections(design, rows, level, replications)
        worst = max(worst, rates["backtest"] if name in SOUND else 0)
        shown = ", ".join(f"{test} {rate:.1%}" for test, rate in rates.items())
        print(f"{name}, {rows} rows at {level:.0%}: {shown}", flush=True)
    if worst > MOST_FALSE_ALARMS:
        sys.exit(f"A sound VaR was rejected in {worst:.1%} of samples.")
