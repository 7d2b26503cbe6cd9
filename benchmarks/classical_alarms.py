"""How often each classical test rejects, at the 5% level, a series whose mean cannot be predicted.

    python benchmarks/classical_alarms.py [--replications 1000] [--rows 500]

Prints the table of docs/validation.md. A star marks a cell in which most results carried a warning about
the data, beyond any that the test always gives.
"""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

DRAWS = 199
BURN_IN = 200
Process = Callable[[np.random.Generator, int], np.ndarray]


def garch(random: np.random.Generator, rows: int) -> np.ndarray:
    """GARCH(1,1) with alpha 0.15 and beta 0.8."""
    series, variance = random.standard_normal(rows + BURN_IN), 1.0
    for t in range(1, len(series)):
        variance = 0.05 + 0.15 * series[t - 1] ** 2 + 0.8 * variance
        series[t] *= variance**0.5
    return series[BURN_IN:]


def volatility(random: np.random.Generator, rows: int) -> np.ndarray:
    """Its log is an AR(1) with slope 0.95 and standard deviation 0.64."""
    return np.exp(lfilter([0.2], [1, -0.95], random.standard_normal(rows + BURN_IN)))[BURN_IN:]


def skewed(random: np.random.Generator, rows: int) -> np.ndarray:
    return random.lognormal(size=rows) - np.exp(0.5)


PROCESSES: dict[str, Process] = {
    "Normal": lambda random, rows: random.standard_normal(rows),
    "t(3)": lambda random, rows: random.standard_t(3, rows),
    "Lognormal": skewed,
    "0/1, 5% ones": lambda random, rows: 1.0 * (random.random(rows) < 0.05),
    "GARCH": garch,
    "SV": lambda random, rows: volatility(random, rows) * random.standard_normal(rows),
    "Skewed SV": lambda random, rows: volatility(random, rows) * skewed(random, rows),
}
TESTS: dict[str, Callable[..., mdh.Result]] = {
    "Variance ratio": mdh.variance_ratio_test,
    "Wald ratio": partial(mdh.variance_ratio_test, combine="wald"),
    "Chen-Deo": mdh.chen_deo_test,
    "Robust Q": partial(mdh.portmanteau_test, variant="robust"),
    "Automatic portmanteau": mdh.auto_portmanteau_test,
    "Ljung-Box": mdh.portmanteau_test,
    "Tsay": mdh.tsay_test,
    "White": mdh.white_test,
    "Hamilton": mdh.hamilton_test,
    "Runs": mdh.runs_test,
    "Wright, signs": partial(mdh.wright_test, scores="signs"),
    "Wright, ranks": mdh.wright_test,
    "Wright, normal scores": partial(mdh.wright_test, scores="normal"),
    "Bartels": mdh.bartels_test,
    "BDS": mdh.bds_test,
}


def replicate(process: str, rows: int, seed: int) -> np.ndarray:
    """For each test, whether it rejected and how many warnings it gave. NaN if it refused the series."""
    y = PROCESSES[process](np.random.default_rng(seed), rows)
    outcomes = np.full((len(TESTS), 2), np.nan)
    for row, test in enumerate(TESTS.values()):
        try:
            result = test(y, draws=DRAWS, seed=seed)
        except mdh.InputError:
            continue
        outcomes[row] = result.rejected, len(result.warnings)
    return outcomes


def cell(rejected: np.ndarray, warned: np.ndarray) -> str:
    ran = ~np.isnan(rejected)
    if ran.mean() < 0.5:
        return "refuses"
    star = "*" if warned[ran].mean() > 0.5 else ""
    return f"{100 * rejected[ran].mean():.1f}{star}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--rows", type=int, default=500)
    args = parser.parse_args()
    outcomes = {}
    for number, process in enumerate(PROCESSES):
        seeds = job_seeds(number, args.replications)
        outcomes[process] = np.array([*fan_out(partial(replicate, process, args.rows), seeds)])
    usual_warnings = np.nanmin(outcomes["Normal"][:, :, 1], axis=0)
    print(f"| Test | {' | '.join(PROCESSES)} |\n|---|{'--:|' * len(PROCESSES)}")
    for row, name in enumerate(TESTS):
        cells = (cell(runs[:, row, 0], runs[:, row, 1] > usual_warnings[row]) for runs in outcomes.values())
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
