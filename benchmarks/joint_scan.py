"""False alarms and power of the joint p-value of rolling windows, at the 5% level.

    python benchmarks/joint_scan.py [--replications 1000] [--cases garch rare ...]

Windows hold 250 rows and move on by 50, with the default draws. With the case "power" it also measures how
well the episode is dated.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from classical_alarms import PROCESSES, Process, garch

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

WINDOW, STEP, ALPHA = 250, 50, 0.05


def episode(random: np.random.Generator, rows: int) -> np.ndarray:
    """GARCH shocks, with an AR(1) slope of 0.3 for 250 rows in the middle."""
    series, first = garch(random, rows), (rows - WINDOW) // 2
    for t in range(first, first + WINDOW):
        series[t] += 0.3 * series[t - 1]
    return series


def overlapping(random: np.random.Generator, rows: int) -> np.ndarray:
    return np.convolve(garch(random, rows + 3), np.ones(4), "valid")


@dataclass(frozen=True)
class Case:
    title: str
    process: Process
    share: float = 1  # of the replications
    rows: int = 1500
    test: Callable[..., mdh.Result] = mdh.mddm_test


CASES = {
    "garch": Case("Pairwise MDDM, GARCH", garch),
    "power": Case("Pairwise MDDM, GARCH with an episode", episode, 0.2),
    "rare": Case("Pairwise MDDM, 0/1 with 5% ones", PROCESSES["0/1, 5% ones"], 0.5, 750),
    "skewed": Case("Pairwise MDDM, lognormal", PROCESSES["Lognormal"], 0.2, 750),
    "ratio": Case("Automatic variance ratio, GARCH", garch, 2, 750, mdh.auto_variance_ratio_test),
    "verdict": Case("Wide verdict, GARCH", garch, 0.2, 500, partial(mdh.verdict, wide=True)),
    "check": Case("Check, GARCH", garch, 0.3, 500, mdh.check),
    "check-skewed": Case("Check, lognormal", PROCESSES["Lognormal"], 0.2, 500, mdh.check),
    "direction": Case(
        "Check of the direction, GARCH", garch, 0.2, 500, partial(mdh.check, target="direction")
    ),
    "tail": Case(
        "Check of the 10% quantile, lognormal",
        PROCESSES["Lognormal"],
        0.2,
        500,
        partial(mdh.check, target="quantile", quantile=0.1),
    ),
    "horizon": Case(
        "Check 4 rows ahead, overlapping sums", overlapping, 0.2, 500, partial(mdh.check, horizon=4)
    ),
}


def scan(name: str, seed: int) -> tuple[bool, bool, bool]:
    """Whether some window rejects, the joint p-value does, and the share rejected is above chance's range."""
    case = CASES[name]
    y = case.process(np.random.default_rng(seed), case.rows)
    study = mdh.rolling(y, window=WINDOW, step=STEP, test=case.test, joint=True, seed=seed)
    assert study.scan
    above = study.share_rejected > study.scan.chance_shares[1]
    return study.share_rejected > 0, study.scan.pvalue <= ALPHA, above


def dating(seed: int) -> tuple[float, ...]:
    """The rows of the rejected windows and of the dated spell, and the share of the episode that it holds."""
    y = episode(np.random.default_rng(seed), rows := 1500)
    study = mdh.rolling(y, window=WINDOW, step=STEP, test=mdh.mddm_test, joint=True, seed=seed)
    if not study.spell_rows:
        return (np.nan,) * 3
    windows = study.windows.stretches(study.table["rejected_jointly"].to_numpy())
    dated, truth = set().union(*study.spell_rows), range((rows - WINDOW) // 2, (rows + WINDOW) // 2)
    return sum(map(len, windows)), len(dated), len(dated.intersection(truth)) / WINDOW


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    args = parser.parse_args()
    print("| Test and series | Rows | Replications | Some window rejects | Joint | Share above the range |")
    print("|---|---|---|---|---|---|")
    for name in args.cases:
        case = CASES[name]
        seeds = job_seeds(0, max(1, round(case.share * args.replications)), stream=tuple(name.encode()))
        rates = " | ".join(f"{rate:.1%}" for rate in np.mean(list(fan_out(partial(scan, name), seeds)), 0))
        print(f"| {case.title} | {case.rows:,} | {len(seeds):,} | {rates} |", flush=True)
    if "power" in args.cases:
        windows, dated, held = np.nanmedian(list(fan_out(dating, job_seeds(1, args.replications // 20))), 0)
        print(
            f"\nMedians for an episode of {WINDOW} rows: the rejected windows cover {windows:.0f} rows. "
            f"The dated spell has {dated:.0f}, and holds {held:.0%} of the episode."
        )


if __name__ == "__main__":
    main()
