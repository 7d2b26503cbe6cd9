"""False alarms, power and speed of the test of predictors, beside the textbook Granger and IVX tests.

    python benchmarks/predictors.py [--replications 500] [--draws 199] [--only PATTERN]

Rates are percentages at the 5% level, on 300 rows with 2 lags. "Shape" is how often an answer that found the
predictor named the true shape.
"""

import argparse
import re
import time
import zlib
from collections.abc import Callable
from functools import partial

import awkward as aw
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.inference.predictors.pattern import Shape
from mdh_core.studies.parallel import fan_out, job_seeds

ROWS = 300
Design = Callable[[int], tuple[np.ndarray, np.ndarray]]
GARCH = aw.with_gjr(aw.normal, 0.15, beta=0.8)


def filtered(shocks: np.ndarray, root: float) -> np.ndarray:
    return lfilter([1], [1, -root], shocks)


def before(x: np.ndarray, lag: int = 1) -> np.ndarray:
    return np.r_[np.zeros(lag), x[:-lag]]


def correlated(root: float, correlation: float, own: float = 0, scale: aw.Process | None = None) -> Design:
    """x is an AR(`root`) and y an AR(`own`). Their shocks are correlated, and share a `scale`."""

    def design(seed: int) -> tuple[np.ndarray, np.ndarray]:
        first, second = aw.normal(ROWS, seed), aw.normal(ROWS, seed + 7)
        size = 1 if scale is None else scale(ROWS, seed)
        shocks = correlation * first + np.sqrt(1 - correlation**2) * second
        return filtered(size * first, own), filtered(size * shocks, root)

    return design


def independent(y: aw.Process, x: aw.Process) -> Design:
    return lambda seed: (y(ROWS, seed), x(ROWS, seed + 7))


def threshold_with_correlated_x(seed: int) -> tuple[np.ndarray, np.ndarray]:
    y, x = correlated(0, 0.7)(seed)
    for t in range(1, ROWS):
        y[t] += (0.6 if y[t - 1] <= 0 else -0.5) * y[t - 1]
    return y, x


def driven(effect: Callable[[np.ndarray], np.ndarray], root: float = 0, lag: int = 1) -> Design:
    def design(seed: int) -> tuple[np.ndarray, np.ndarray]:
        shocks, x = correlated(root, 0)(seed)
        return shocks + before(effect(x), lag), x

    return design


def many(count: int) -> Design:
    return lambda seed: (
        GARCH(ROWS, seed),
        aw.normal(ROWS * count, seed + 7).reshape(ROWS, -1).cumsum(axis=0),
    )


def variance_break(rows: int, seed: int) -> np.ndarray:
    return np.where(np.arange(rows) < rows // 4, 4.0, 1.0)


def garch_scale(rows: int, seed: int) -> np.ndarray:
    """That of the GARCH series whose shocks `correlated` gives to y."""
    shocks, variance = aw.normal(rows, seed), np.ones(rows)
    for t in range(1, rows):
        variance[t] = 0.05 + (0.15 * shocks[t - 1] ** 2 + 0.8) * variance[t - 1]
    return np.sqrt(variance)


def common_volatility(rows: int, seed: int) -> np.ndarray:
    return np.exp(filtered(0.3 * aw.normal(rows, seed + 13), 0.95))


RANDOM_WALK = aw.autoregression(aw.normal, 1)
NULLS: dict[str, tuple[Design, str | None]] = {
    "AR(0.3), x is noise": (correlated(0, 0, own=0.3), None),
    "Unit root, shocks correlated -0.95": (correlated(1, -0.95), None),
    "The same, with a break in variance": (correlated(1, -0.95, scale=variance_break), None),
    "Root 0.98, with GARCH": (correlated(0.98, -0.95, scale=garch_scale), None),
    "Common volatility": (correlated(0, 0.5, scale=common_volatility), None),
    "AR(0.6), x correlated with its shocks": (correlated(0.5, 0.7, own=0.6), None),
    "Threshold process, x correlated with its shocks": (threshold_with_correlated_x, None),
    "Both t(2.5)": (independent(aw.student(2.5), aw.student(2.5)), None),
    "Both lognormal": (independent(aw.lognormal, aw.lognormal), None),
    "5% ones, x has 5% ones": (independent(aw.ones(0.05), aw.ones(0.05)), None),
    "5% ones, x is a random walk": (independent(aw.ones(0.05), RANDOM_WALK), None),
    "Counts, x is a trend": (independent(aw.counts(1), lambda rows, seed: np.arange(rows)), None),
    "Short put, x has GARCH": (independent(aw.short_put, GARCH), None),
    "Ten random walks": (many(10), None),
    "Root 0.98 with GARCH, GARCH model": (correlated(0.98, -0.95, scale=garch_scale), "garch(1,1,ar=1)"),
    "AR(0.6), ARMA model": (correlated(0.95, 0.7, own=0.6), "arma(1,1)"),
    "Threshold process, its own model": (threshold_with_correlated_x, "tar(1,1)"),
}
ALTERNATIVES: dict[str, tuple[Design, Shape]] = {
    "Linear, 0.2 at lag 1": (driven(lambda x: 0.2 * x), Shape.LEVEL),
    "Linear, 0.2 at lag 2": (driven(lambda x: 0.2 * x, lag=2), Shape.LEVEL),
    "Level of an AR(0.98), 0.04": (driven(lambda x: 0.04 * x, root=0.98), Shape.LEVEL),
    "Size, 0.4 |x|": (driven(lambda x: 0.4 * np.abs(x)), Shape.SIZE),
    "Bend, 0.8 max(x, 0)": (driven(lambda x: 0.8 * np.maximum(x, 0)), Shape.BEND),
}


def replicate(name: str, draws: int, seed: int) -> dict[str, float]:
    design, model, shape = (
        (*NULLS[name], None) if name in NULLS else (ALTERNATIVES[name][0], None, ALTERNATIVES[name][1])
    )
    y, x = design(seed)
    result = mdh.check(
        y, predictors=x, model=model, lags=2, draws=draws * (1 if x.ndim == 1 else 5), seed=seed
    )
    assert isinstance(result, mdh.PredictorVerdict)
    textbook = (result.table[["granger_pvalue", "ivx_pvalue"]] <= 0.05).any()
    named = [pattern.shape is shape for pattern in result.patterns.values() if shape]
    return {"check": result.rejected, **textbook, "shape": named[0] if named else np.nan}


def relative_time(rows: int = 5_000, count: int = 10) -> float:
    """Processor time against one `check` of the same series, in alternating runs."""
    y, x = GARCH(rows, 1), aw.normal(rows * count, 2).reshape(rows, -1)

    def seconds(predictors: np.ndarray | None) -> float:
        began = time.process_time()
        mdh.check(y, predictors=predictors)
        return time.process_time() - began

    return float(np.median([seconds(x) / seconds(None) for _ in range(7)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=500)
    parser.add_argument("--draws", type=int, default=199)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    arguments = parser.parse_args()
    print("| Design | check | Granger | IVX | Shape |\n|---|---|---|---|---|")
    for name in filter(re.compile(arguments.only).search, [*NULLS, *ALTERNATIVES]):
        seeds = job_seeds(zlib.crc32(name.encode()), arguments.replications)
        rates = (
            100 * pd.DataFrame(fan_out(partial(replicate, name, arguments.draws), seeds), dtype=float).mean()
        )
        print(f"| {name} | {' | '.join(f'{rate:.1f}'.replace('nan', '') for rate in rates)} |", flush=True)
    if re.search(arguments.only, "Speed"):
        print(f"\nTen predictors on 5,000 rows take {relative_time():.1f} times as long as one check.")


if __name__ == "__main__":
    main()
