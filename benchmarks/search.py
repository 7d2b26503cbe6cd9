"""How often `find_model` names the true family, where it ends on real series, and what it costs.

python benchmarks/search.py families [--replications 200] [--draws 999] [--only PATTERN]
python benchmarks/search.py real [--data FOLDER]
python benchmarks/search.py speed
"""

import argparse
import re
import zlib
from collections import Counter
from functools import partial
from pathlib import Path

import awkward as aw
import numpy as np
import patterns as pt
from awkward import Process
from scipy.signal import lfilter
from speed import returns, row, seconds

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

ROWS = 500
GARCH = aw.with_gjr(aw.normal, 0.2, 0, 0.75)


def linear(ar: dict[int, float], ma: dict[int, float] | None = None, shocks: Process = aw.normal) -> Process:
    """The weights of past values and past shocks, by lag."""

    def polynomial(weights: dict[int, float], sign: int) -> list[float]:
        return [1, *(sign * weights.get(lag, 0) for lag in range(1, max(weights, default=0) + 1))]

    filtered = partial(lfilter, polynomial(ma or {}, 1), polynomial(ar, -1))
    return lambda rows, seed: filtered(shocks(rows + aw.BURN_IN, seed))[aw.BURN_IN :]


def seasonal(noise: Process) -> Process:
    means = np.array([2, 1.5, 0.5, 0, -1, -2, -1.5, 0, 0.5, -0.5, 1, -0.5])
    return lambda rows, seed: noise(rows, seed) + means[np.arange(rows) % 12]


def durations(rows: int, seed: int) -> np.ndarray:
    y, mean = np.random.default_rng(seed).exponential(size=rows + aw.BURN_IN), 1.0
    for t in range(1, len(y)):
        mean = 0.1 + 0.2 * y[t - 1] + 0.7 * mean
        y[t] *= mean
    return y[aw.BURN_IN :]


HAR = {lag: 0.25 * (lag == 1) + 0.45 / 5 * (lag <= 5) + 0.25 / 22 for lag in range(1, 23)}
# Each with the pattern that the spelling of its model should match.
FAMILIES = {
    "White noise": (aw.normal, "constant"),
    "White noise, t(3)": (aw.student(3), "constant"),
    "White noise, exponential": (pt.shifted(pt.exponential, 1), "constant"),
    "AR(1)": (linear({1: 0.5}), r"ar\([^)]*\)"),
    "AR(2)": (linear({1: 0.5, 2: -0.4}), r"ar\([^)]*\)"),
    "AR on lags 1 and 12": (linear({1: 0.4, 12: 0.4}), r"ar\(\[.*12.*\]\)"),
    "MA(1)": (linear({}, {1: 0.6}), r"arma\([^)]*\)"),
    "ARMA(1,1)": (linear({1: 0.7}, {1: 0.6}), r"arma\([^)]*\)"),
    "Seasonal means": (seasonal(aw.normal), r"seasonal\(12\)"),
    "Seasonal means and AR(1)": (seasonal(linear({1: 0.5})), r"seasonal\(12\)\+ar\([^)]*\)"),
    "Airline": (linear({}, {1: -0.4, 12: -0.6, 13: 0.24}), r"sarma\(.*,12\)"),
    "Seasonal AR": (linear({1: 0.6, 12: 0.6, 13: -0.36}), r"sarma\(.*,12\)"),
    "HAR": (linear(HAR), "har"),
    "Threshold": (pt.simulated("threshold_ar"), r"tar\(.*"),
    "ARCH(1)": (pt.simulated("arch"), r"g?arch\([\d,]*\)"),
    "GARCH": (GARCH, r"g?arch\([\d,]*\)"),
    "GJR": (aw.with_gjr(aw.normal, 0.02, 0.4, 0.7), r"gjr\(1,1\)"),
    "EGARCH": (pt.simulated("egarch"), r"egarch\(1,1\)"),
    "AR(3) with GARCH": (
        linear({1: 0.3, 2: -0.25, 3: 0.3}, shocks=GARCH),
        r"garch\(1,1,ar=\d\)|ar\(.*\+garch.*",
    ),
    "ARMA(1,1) with GARCH": (linear({1: 0.7}, {1: 0.6}, GARCH), r"arma\(.*\+garch.*"),
    "ACD(1,1)": (durations, r"acd\(.*"),
}


def replicate(name: str, draws: int, seed: int) -> tuple[str, bool]:
    found = mdh.find_model(FAMILIES[name][0](ROWS, seed), draws=draws, seed=seed)
    return found.model.spelling, found.adequate


def families(replications: int, draws: int, only: str) -> None:
    """Percent in the true family, percent adequate, and the commonest other answers."""
    for name in filter(partial(re.search, only), FAMILIES):
        seeds = job_seeds(zlib.crc32(name.encode()), replications)
        spellings, adequate = zip(*fan_out(partial(replicate, name, draws), seeds), strict=True)
        others = Counter(one for one in spellings if not re.fullmatch(FAMILIES[name][1], one))
        right = 100 * (1 - others.total() / replications)
        listed = ", ".join(f"{spelling} {count}" for spelling, count in others.most_common(3))
        row(name, f"{right:.0f}", f"{100 * np.mean(adequate):.0f}", listed)


def real(folder: Path | None) -> None:
    macro = mdh.load_example("macro")
    chosen: list[tuple[mdh.Table, list[str] | None]]
    chosen = [(macro, [name]) for name in ("m1", "realint", "realgdp", "realcons", "cpi", "unemp")]
    chosen += [(mdh.load_example(name), None) for name in ("sunspots", "sp500", "wti")]
    files = [*folder.glob("airline*.csv"), *folder.glob("nottingham*.csv")] if folder else []
    for table, columns in [*chosen, *((mdh.read_table(file), None) for file in files)]:
        made = mdh.prepare(table.frame, mdh.propose(table, columns))
        found = mdh.find_model(made.frame)
        row(made.description, found.model.spelling, f"{found.mean_adequate}", f"{found.variance_adequate}")


def speed() -> None:
    """Processor time on 2,500 rows. A search may cost 15 checks."""
    market = mdh.transform(mdh.load_example("sp500").frame["Adj Close"], "log_return").iloc[-2_500:]
    named = ("White noise", "ARMA(1,1) with GARCH", "Threshold", "Airline")
    series = {"GARCH returns": returns(2_500), "S&P 500": market} | {
        n: FAMILIES[n][0](2_500, 0) for n in named
    }
    for name, y in series.items():
        once, whole = seconds(partial(mdh.check, y), 3), seconds(partial(mdh.find_model, y), 2)
        row(name, f"{once:.2f} s", f"{whole:.2f} s", f"{whole / once:.1f}", "15")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["families", "real", "speed"])
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--draws", type=int, default=999)
    parser.add_argument("--only", default="")
    parser.add_argument("--data", type=Path, help="a folder with the airline and Nottingham files")
    asked = parser.parse_args()
    if asked.what == "families":
        families(asked.replications, asked.draws, asked.only)
    else:
        real(asked.data) if asked.what == "real" else speed()
