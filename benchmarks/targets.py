"""False alarms of the single tests and the plots, for the direction, a quantile and horizons above 1.

    python benchmarks/targets.py [--replications 300] [--only PATTERN]

Percentages at the 5% level, on 400 rows with 199 draws. A plot counts if it crosses its joint band.
"""

import argparse
import re
import zlib
from functools import partial
from typing import Any

import awkward as aw
import numpy as np
import pandas as pd

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.parallel import fan_out, job_seeds

ROWS = 400
TESTED = ("mddm_test", "mdd_test", "spectral_test", "hong_lee_test")
PLOTS = (mdh.amdcf, mdh.acf, mdh.spectral_modulus)
GARCH = aw.with_gjr(aw.normal, 0.15, beta=0.8)
SHOCKS = {"normal": aw.normal, "t(2.5)": aw.student(2.5), "lognormal": aw.lognormal}


def overlapping(shocks: aw.Process, horizon: int) -> aw.Process:
    return lambda rows, seed: np.convolve(shocks(rows + horizon - 1, seed), np.ones(horizon), "valid")


def thin(rows: int, seed: int) -> np.ndarray:
    """Whole ticks, and spells with no trade."""
    trading = aw.autoregression(aw.normal, 0.9)(rows, seed + 1) > -1
    return np.round(2 * aw.normal(rows, seed)) * trading


def cases() -> dict[str, tuple[aw.Process, dict[str, Any]]]:
    direction, tail = {"target": "direction"}, {"target": "quantile"}
    found: dict[str, tuple[aw.Process, dict[str, Any]]] = {
        "direction | GARCH": (GARCH, direction),
        "direction | thin trading": (thin, direction),
        "median | GARCH": (GARCH, tail | {"quantile": 0.5}),
        "direction | whole ticks, AR fitted": (thin, direction | {"model": "ar(1)"}),
        "direction | skewed GARCH, AR fitted": (
            aw.with_gjr(aw.lognormal, 0.1, beta=0.8),
            direction | {"model": "ar(1)"},
        ),
        "quantile | counts, AR fitted": (aw.counts(3), tail | {"model": "ar(1)"}),
        "quantile | counts": (aw.counts(3), tail),
        "quantile | GARCH, fitted": (GARCH, tail | {"model": "garch(1,1)"}),
        "mean, 4 ahead | 5% ones": (overlapping(aw.ones(0.05), 4), {"horizon": 4}),
        "mean, 4 ahead | GARCH": (overlapping(GARCH, 4), {"horizon": 4}),
        "mean, 12 ahead | normal": (overlapping(aw.normal, 12), {"horizon": 12}),
        "mean, 2 ahead | AR(0.5), fitted": (
            aw.autoregression(aw.normal, 0.5),
            {"horizon": 2, "model": "ar(1)"},
        ),
    }
    for name, shocks in SHOCKS.items():
        for words, asked in {"direction": direction, "quantile": tail}.items():
            found[f"{words} | {name}"] = shocks, asked
            found[f"{words} | AR(0.5), fitted, {name}"] = (
                aw.autoregression(shocks, 0.5),
                asked | {"model": "ar(1)"},
            )
        for target in ("mean", "variance", "direction", "quantile"):
            found[f"{target}, 4 ahead | {name}"] = overlapping(shocks, 4), {"target": target, "horizon": 4}
    return dict(sorted(found.items()))


def replicate(name: str, seed: int) -> dict[str, float]:
    process, asked = cases()[name]
    y = process(ROWS, seed)
    options: dict[str, Any] = asked | {"draws": 199, "seed": seed}
    outcomes: dict[str, float] = {}
    for entry in map(TESTS.__getitem__, TESTED):
        offered = entry.scope.horizon or "horizon" not in asked
        outcomes[entry.short] = entry.function(y, **options).rejected if offered else np.nan
    for plot in PLOTS:
        profile = plot(y, **options)
        outcomes[plot.__name__] = bool(np.any(np.abs(profile.values) > profile.joint_band))
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=300)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    arguments = parser.parse_args()
    print("| Target | Data | MDDM | MDD | Spectral | Hong-Lee | AMDCF | ACF | Modulus |\n" + "|---" * 9 + "|")
    for name in filter(re.compile(arguments.only).search, cases()):
        seeds = job_seeds(zlib.crc32(name.encode()), arguments.replications)
        rates = 100 * pd.DataFrame(fan_out(partial(replicate, name), seeds), dtype=float).mean()
        print(f"| {name} | {' | '.join(f'{rate:.1f}'.replace('nan', '') for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main()
