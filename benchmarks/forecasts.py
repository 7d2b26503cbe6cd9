"""The false alarms, intervals and speed of `forecast_check`: `python benchmarks/forecasts.py [PART]`."""

import sys
import time
from collections.abc import Callable

import numpy as np

import mdh_core as mdh
from mdh_core.arrays import Floats

ROWS, REPLICATIONS = 450, 1_000
MOST_RATIO = 15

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
    for part in (alarms, intervals, speed):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
