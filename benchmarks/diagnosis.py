"""How often the diagnosis says what is true of simulated series. Prints the tables of docs/validation.md.

python benchmarks/diagnosis.py [causes] [advice] [--replications N]
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.inference.causes import suspected_causes

BURN_IN = 100
Draw = Callable[[Generator, int], Any]  # takes the number of rows


def arma(ar: Sequence[float] = (), ma: Sequence[float] = (), scale: float = 1.0) -> Draw:
    def draw(rng: Generator, n: int) -> Any:
        return scale * lfilter([1, *ma], [1, *(-a for a in ar)], rng.standard_normal(n + BURN_IN))[BURN_IN:]

    return draw


def garch(alpha: float = 0.1, beta: float = 0.85, scale: float = 1.0) -> Draw:
    def draw(rng: Generator, n: int) -> Any:
        y, variance = rng.standard_normal(n + BURN_IN), 1.0
        for t in range(1, len(y)):
            variance = 1 - alpha - beta + alpha * y[t - 1] ** 2 + beta * variance
            y[t] *= variance**0.5
        return scale * y[BURN_IN:]

    return draw


def threshold(rng: Generator, n: int) -> Any:
    y = rng.standard_normal(n + BURN_IN)
    for t in range(1, len(y)):
        y[t] += (0.6 if y[t - 1] > 0 else -0.5) * y[t - 1]
    return y[BURN_IN:]


def walk(rng: Generator, n: int) -> Any:
    return np.cumsum(0.01 * rng.standard_normal(n))


def averaged(rng: Generator, n: int) -> Any:
    return np.diff(walk(rng, 21 * (n + 1)).reshape(-1, 21).mean(axis=1))


def interpolated(rng: Generator, n: int) -> Any:
    known = np.arange(0, n + 3, 3)
    return np.diff(np.log(np.interp(np.arange(n + 1), known, np.exp(walk(rng, len(known))))))


def stale_index(rng: Generator, n: int) -> Any:
    prices = walk(rng, n + 1)[:, None] + np.cumsum(0.01 * rng.standard_normal((n + 1, 50)), axis=0)
    last_trade = np.maximum.accumulate(np.arange(n + 1)[:, None] * (rng.random(prices.shape) < 0.6))
    return np.diff(np.take_along_axis(prices, last_trade, axis=0).mean(axis=1))


def bounce(rng: Generator, n: int) -> Any:
    return np.diff(walk(rng, n + 1) + 0.008 * rng.choice([-1, 1], n + 1))


def overlapping(span: int) -> Draw:
    return arma(ma=[1] * (span - 1), scale=0.01)


def dated(draw: Draw, frequency: str, effect: Callable[[Any], Any] = lambda dates: 0) -> Draw:
    def with_dates(rng: Generator, n: int) -> Any:
        dates = pd.date_range("1700-01-01", periods=n, freq=frequency, unit="s")
        return pd.Series(draw(rng, n) + effect(dates), dates)

    return with_dates


def outlier(rng: Generator, n: int) -> Any:
    return rng.standard_normal(n) + 25 * (np.arange(n) == rng.integers(n))


def volatile_logs(rng: Generator, n: int) -> Any:
    sigma = 0.25 * np.exp(arma([0.95], scale=0.2)(rng, n))
    return sigma * rng.standard_normal(n) - sigma**2 / 2


noise, lag_12 = arma(), arma([0] * 11 + [0.3])
# Each with a word of the sentence that it should get.
BUILT = {
    "Means of 21 prices": (averaged, "averages"),
    "Two prices in three interpolated": (interpolated, "interpolated"),
    "Index of 50 shares, each trading on 60% of days": (stale_index, "stale"),
    "Bounce, half-spread 0.8 standard deviations": (bounce, "bid-ask bounce"),
    "Overlapping, 2 periods": (overlapping(2), "overlapping"),
    "Overlapping, 12 periods": (overlapping(12), "overlapping"),
    "Differenced noise": (arma(ma=[-1]), "differenced"),
    "January higher by 1 standard deviation": (dated(noise, "MS", lambda d: d.month == 1), "month"),
    "Fourth quarter higher by 1": (dated(noise, "QS", lambda d: d.quarter == 4), "quarter"),
    "Monday lower by 0.5": (dated(noise, "B", lambda d: -0.5 * (d.day_of_week == 0)), "weekday"),
    "One value of 25 standard deviations": (outlier, "outlier"),
    "Log returns, stochastic volatility near 25%": (volatile_logs, "log returns"),
}
REAL: dict[str, Draw] = {
    "White noise": noise,
    "White noise, daily dates": dated(noise, "B"),
    "Lognormal noise, monthly dates": dated(lambda rng, n: np.exp(noise(rng, n)), "MS"),
    "t(4) noise": lambda rng, n: rng.standard_t(4, n),
    "0/1, 5% ones, daily dates": dated(lambda rng, n: 1.0 * (rng.permutation(n) < n / 20), "B"),
    "GARCH, daily dates": dated(garch(scale=0.01), "B"),
    "GARCH, standard deviation 0.3": garch(scale=0.3),
    **{f"AR(1), {a}": arma([a]) for a in (0.2, 0.3, 0.5, 0.8, -0.2, -0.3, -0.5, -0.8)},
    "AR(1), 0.5, daily dates": dated(arma([0.5]), "B"),
    "AR(1), 0.5, the size of returns": arma([0.5], scale=0.01),
    "AR(2), 0.3 and 0.3": arma([0.3, 0.3]),
    "AR(2), 0.5 and -0.4": arma([0.5, -0.4]),
    "MA(1), 0.6": arma(ma=[0.6]),
    "Lag 12, 0.3, monthly dates": dated(lag_12, "MS"),
    "Threshold": threshold,
}
# Each with its kind, and how the spelling of the next model should start.
KNOWN = {
    "White noise": (noise, "none", ("None",)),
    "AR(1), 0.8": (arma([0.8]), "mean", ("ar(1)",)),
    "AR(2), 0.3 and 0.3": (arma([0.3, 0.3]), "mean", ("ar(2)",)),
    "MA(1), 0.6": (arma(ma=[0.6]), "mean", ("arma(",)),
    "Lag 12, 0.3": (lag_12, "mean", ("ar([12", "sarma(")),
    "Threshold": (threshold, "mean", ("tar(",)),
    "ARCH(1), 0.5": (garch(0.5, 0), "volatility", ("arch(", "garch(")),
    "GARCH(1,1), 0.1 and 0.85": (garch(), "volatility", ("garch(",)),
}


def samples(draw: Draw, rows: int, replications: int) -> Iterator[Any]:
    return (draw(np.random.default_rng([rows, number]), rows) for number in range(replications))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: object) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def causes(replications: int) -> None:
    lengths = (100, 300, 1_000, 3_000)

    def rate(draw: Draw, rows: int, word: str) -> int:
        said = (suspected_causes(y) for y in samples(draw, rows, replications))
        return round(100 * np.mean([any(word in sentence for sentence in found) for found in said]))

    print_heading("Built this way: % named", *(f"{rows:,} rows" for rows in lengths))
    for name, (draw, word) in BUILT.items():
        print_row(name, *(rate(draw, rows, word) for rows in lengths))
    print_heading("Not built so: % given any cause", *(f"{rows:,} rows" for rows in lengths))
    for name, draw in REAL.items():
        print_row(name, *(rate(draw, rows, "") for rows in lengths))


def advice(replications: int) -> None:
    print_heading("Series", "Right kind", "Right model", "Right kind, told the check")
    for name, (draw, kind, models) in KNOWN.items():
        right = Counter[str]()
        for seed, y in enumerate(samples(draw, 300, replications)):
            shared: dict[str, Any] = {"draws": 499, "seed": seed}
            profiles: dict[str, Any] = {"amdcf": mdh.amdcf(y, **shared), "adcf": mdh.adcf(y, **shared)}
            alone = mdh.diagnose(y, **profiles, **shared)
            told = mdh.diagnose(y, rejected=mdh.check(y, **shared), search=False, **profiles, **shared)
            right.update(
                kind=int(alone.kind == kind),
                model=int(str(alone.next_model).startswith(models)),
                told=int(told.kind == kind),
            )
        print_row(name, *(round(100 * count / replications) for count in right.values()))


if __name__ == "__main__":
    tables = {"causes": causes, "advice": advice}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=list(tables))
    parser.add_argument("--replications", type=int, default=200)
    arguments = parser.parse_args()
    for table in arguments.tables:
        tables[table](arguments.replications)
