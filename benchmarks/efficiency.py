"""The figures of an efficiency study, for docs/validation.md and docs/speed.md.

python benchmarks/efficiency.py speed | overview | changes | reasons
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable

import joblib
import numpy as np
import pandas as pd
from scipy.signal import lfilter
from threadpoolctl import threadpool_limits

import mdh_core as mdh
from mdh_core.inference.effects import first_autocorrelation, variance_ratio
from mdh_core.threads import single_threaded

Maker = Callable[[np.random.Generator, tuple[int, int]], np.ndarray]  # (rows, samples)


def normal(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    return rng.standard_normal(shape)


def garch(rng: np.random.Generator, shape: tuple[int, int], freedom: float = 1e6) -> np.ndarray:
    shocks = rng.standard_t(freedom, (shape[0] + 200, shape[1])) * np.sqrt(1 - 2 / freedom)
    variance = np.ones(shape[1])
    for row in shocks:
        row *= np.sqrt(variance)
        variance = 0.02 + 0.12 * row**2 + 0.86 * variance
    return shocks[200:]


def autoregression(phi: float, shocks: Maker = normal) -> Maker:
    return lambda rng, shape: lfilter([1], [1, -phi], shocks(rng, shape), axis=0)


def bounce(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    return normal(rng, shape) + 0.4 * np.diff(rng.choice([-1, 1], (shape[0] + 1, shape[1])), axis=0)


def threshold(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    y = normal(rng, shape)
    for row in range(1, len(y)):
        y[row] += 0.3 * (np.abs(y[row - 1]) - 0.8)
    return y


def burst(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    y = normal(rng, shape)
    y[-len(y) // 4 :][: len(y) // 20] *= 5
    return y


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def speed() -> None:
    returns = pd.DataFrame(
        garch(np.random.default_rng(0), (2_500, 5)) / 100, pd.bdate_range("2015", periods=2_500)
    )
    halves = [half[name] for half in (returns[:1_250], returns[1_250:]) for name in returns]

    def seconds(work: Callable[[], object]) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    works = (
        lambda: mdh.efficiency_study(returns, breaks=returns.index[1_250]),
        lambda: [mdh.verdict(y, wide=True) for y in halves],
    )
    with single_threaded():
        study, verdicts = np.min([[seconds(work) for work in works] for _ in range(4)], axis=0)
    name = "`efficiency_study` and its verdicts, 5 series of 2,500 rows, 2 periods"
    row(name, f"{study:.2f} s, {verdicts:.2f} s", f"{study / verdicts:.2f} times", "2", "")


def overview(samples: int = 500) -> None:
    """How often some case is called predictable when none is: three GARCH series of 400 rows, in halves."""
    studies = (
        mdh.efficiency_study(
            garch(np.random.default_rng(seed), (400, 3)), breaks=[200], tests="check", seed=seed
        )
        for seed in range(samples)
    )
    row("False alarms, %", f"{100 * np.mean([study.table['rejected'].any() for study in studies]):.1f}")


def changes(samples: int = 2_000) -> None:
    """False alarms in percent, for each measure, when the later period is three times as volatile."""
    makers: dict[str, Maker] = {
        "Normal": normal,
        "Normal, with a burst of five times the volatility": burst,
        "GARCH": garch,
        "GARCH with t(5) shocks": lambda rng, shape: garch(rng, shape, 5),
        "t(3)": lambda rng, shape: rng.standard_t(3, shape),
        "Lognormal": lambda rng, shape: rng.lognormal(size=shape),
        "AR(1) of 0.3 with GARCH, in both periods": autoregression(0.3, garch),
        "Bid-ask bounce, in both periods": bounce,
    }
    measures = first_autocorrelation, lambda y: variance_ratio(y, 5)
    for name, make in makers.items():
        cells = []
        for first, second in ((1_250, 1_250), (250, 250), (600, 60)):
            ys = make(np.random.default_rng(0), (first + second, samples)).T.copy()
            pvalues = [[of(3 * y[first:]).change_since(of(y[:first])).pvalue for of in measures] for y in ys]
            cells.append(
                ", ".join(f"{rate:.1f}" for rate in 100 * np.mean(np.array(pvalues) <= 0.05, axis=0))
            )
        row(name, *cells)


def reasons(samples: int = 40) -> None:
    """The reasons given, in studies of four series of 600 rows."""
    makers = {"GARCH": garch, "AR(1) of 0.15": autoregression(0.15), "Threshold": threshold, "Bounce": bounce}
    for name, make in makers.items():
        ys = make(np.random.default_rng(0), (600, samples))
        found = pd.concat(
            mdh.efficiency_study(part, tests=("check", "portmanteau", "variance_ratio", "runs")).disagreements
            for part in np.split(ys, samples // 4, axis=1)
        )
        row(name, "; ".join(f"{reason} {times}" for reason, times in Counter(found["reason"]).most_common()))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, overview, changes, reasons)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    with threadpool_limits(1), joblib.parallel_config(n_jobs=1):
        parts[parser.parse_args().part]()
