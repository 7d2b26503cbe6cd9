"""False alarms, intervals, power and speed of `forecast_check`: `python benchmarks/forecasts.py [PART]`."""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.arrays import Floats

ROWS, REPLICATIONS = 450, 1_000
MOST_RATIO = 15
HORIZONS, MOST_FALSE_ALARMS = (1, 4, 12), 0.07
BOOTSTRAPPED = 400  # replications where each has draws of its own

NULLS: dict[str, Callable[[int], Floats]] = {
    "GARCH": lambda seed: mdh.simulate("garch", n=ROWS, seed=seed),
    "Student's t(3)": lambda seed: np.random.default_rng(seed).standard_t(3, ROWS),
    "lognormal": lambda seed: np.random.default_rng(seed).lognormal(size=ROWS),
    "0/1, 5% ones": lambda seed: 1.0 * (np.random.default_rng(seed).random(ROWS) < 0.05),
    "0/1, 20% ones": lambda seed: 1.0 * (np.random.default_rng(seed).random(ROWS) < 0.2),
}
CASES = [
    *((null, "ar(1)") for null in NULLS),
    *(("GARCH", model) for model in ("ar(5)", "ar(bic)", "zero", "ar(1,intercept=false)")),
]


def alarms() -> None:
    for null, model in CASES:
        checks = []
        for seed in range(REPLICATIONS):
            try:
                checks.append(mdh.forecast_check(NULLS[null](seed), model, returns=None))
            except mdh.InputError:  # no event among the training rows
                continue
        rejected = np.array([check.rejected for check in checks])
        unwarned = rejected & [not check.warnings for check in checks]
        print(
            f"{null}, {model}: {rejected.mean():.1%} of {len(checks)}, {unwarned.mean():.1%} with no warning"
        )


def best_forecasts(process: str, horizon: int, seed: int) -> tuple[Floats, Floats]:
    """A series, and its mean given all that was known `horizon` rows earlier."""
    rng, rows = np.random.default_rng([seed, horizon]), ROWS + 100
    shocks = mdh.simulate("garch", n=rows, seed=seed) if "GARCH" in process else rng.standard_normal(rows)
    shocks = rng.exponential(size=rows) - 1 if "skewed" in process else shocks
    shocks = rng.integers(-1, 2, rows) * 1.0 if "ticks" in process else shocks
    if process.startswith("overlapping"):
        mean = lfilter([0.2], [1, -0.9], rng.standard_t(4, rows))
        y = lfilter(np.ones(horizon), [1], np.roll(mean, 1) + shocks)
        return y[100:], np.sum(0.9 ** np.arange(horizon)) * np.roll(mean, horizon)[100:]
    phi = float(process[3 : process.index(")")])
    y = lfilter([1], [1, -phi], shocks)
    return y[100:], phi**horizon * np.roll(y, horizon)[100:]


def horizons() -> None:
    """How often the best possible forecasts are told that they could be improved."""
    worst = 0.0
    for process in ("AR(0.5), skewed", "AR(0.9), GARCH", "AR(0.98)", "AR(1), ticks", "overlapping sums"):
        for horizon in HORIZONS:
            found = []
            for seed in range(BOOTSTRAPPED):
                y, best = best_forecasts(process, horizon, seed)
                found.append(mdh.forecast_check(y, forecasts=best, horizon=horizon, draws=199, seed=seed))
            rate = float(np.mean([check.optimality.rejected for check in found if check.optimality]))
            worst = max(worst, rate)
            print(f"{process}, {horizon} ahead: {rate:.1%} could be improved", flush=True)
    if worst > MOST_FALSE_ALARMS:
        sys.exit(f"The best forecasts were faulted in {worst:.1%} of samples.")


def comparisons() -> None:
    """How often forecasts are called better than a benchmark that is just as good."""
    for horizon in HORIZONS:
        rates: dict[str, list[bool]] = {}
        for seed in range(REPLICATIONS):
            y, best = best_forecasts("AR(0.9), GARCH", horizon, seed)
            noise = lfilter([0.5], [1, -0.8], np.random.default_rng([seed, 0]).standard_normal((2, ROWS)))
            cases: dict[str, dict[str, Any]] = {
                "twice the best, against zero": {"forecasts": 2 * best, "benchmark": "zero"},
                "two noisy columns": {"forecasts": best + noise[0], "benchmark": best + noise[1]},
            }
            for name, given in cases.items():
                check = mdh.forecast_check(y, horizon=horizon, draws=1, **given)
                rates.setdefault(name, []).append(check.rejected)
            sums = lfilter(np.ones(horizon), [1], NULLS["GARCH"](seed))
            check = mdh.forecast_check(sums, horizon=horizon, returns=None)
            rates.setdefault("AR(1) on overlapping sums", []).append(check.rejected)
        print(f"{horizon} ahead:", ", ".join(f"{name} {np.mean(hits):.1%}" for name, hits in rates.items()))


def power() -> None:
    """Forecasts that move twice as far as they should, and the best ones with their horizon left out."""
    for horizon in HORIZONS:
        faulted, suspected = [], []
        for seed in range(BOOTSTRAPPED // 4):
            y, best = best_forecasts("overlapping sums", horizon, seed)
            bold = mdh.forecast_check(y, forecasts=2 * best, horizon=horizon, draws=199, seed=seed)
            faulted.append(bool(bold.optimality and bold.optimality.rejected))
            suspected.append(mdh.forecast_check(y, forecasts=best, draws=199, seed=seed).suspected_horizon)
        print(
            f"{horizon} ahead: too bold faulted {np.mean(faulted):.0%}; an overlap suspected "
            f"{np.mean([one is not None for one in suspected]):.0%}, and its length right "
            f"{np.mean([one == horizon for one in suspected]):.0%}"
        )


def intervals() -> None:
    """Their target is what the same walk gains over all the replications together."""
    for phi in (0.0, 0.15, 0.8):
        checks = [
            mdh.forecast_check(_with_garch_shocks(phi, seed), returns=None) for seed in range(REPLICATIONS)
        ]
        target = np.mean([check.r2 for check in checks])
        covered = np.mean([check.interval[0] <= target <= check.interval[1] for check in checks])
        rejected = np.mean([check.rejected for check in checks])
        print(f"AR({phi}): mean r2 {target:.4f}, covered {covered:.1%}, rejected {rejected:.1%}")


def speed() -> None:
    y = mdh.simulate("garch", n=50_000, seed=1)
    for model in ("ar(1)", "ar(5)", "ar(bic)"):
        small, large = (min(_seconds(y[:rows], model) for _ in range(5)) for rows in (5_000, 50_000))
        print(f"{model}: {small:.3f} s, {large:.3f} s, ratio {large / small:.1f}")
        if large > MOST_RATIO * small:
            sys.exit(f"Ten times the rows cost more than {MOST_RATIO} times as much.")


def _with_garch_shocks(phi: float, seed: int) -> Floats:
    y = NULLS["GARCH"](seed)
    for t in range(1, ROWS):
        y[t] += phi * y[t - 1]
    return y


def _seconds(y: Floats, model: str) -> float:
    start = time.process_time()
    mdh.forecast_check(y, model)
    return time.process_time() - start


if __name__ == "__main__":
    for part in (alarms, horizons, comparisons, power, intervals, speed):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
