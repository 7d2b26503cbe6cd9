"""False alarms of `check` when a model meets another target, a horizon or a predictor.

    python benchmarks/combinations.py [--replications 200] [--rows 300] [--draws 99] [--only PATTERN]

Percentages at the 5% level. Each model is the true one and its shocks are independent, so every null is true.
Errors that overlap are asked about 4 rows ahead only. A cell is blank if `check` refuses the question.
"""

import argparse
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import awkward as aw
import numpy as np
import pandas as pd
import patterns as pt
from awkward import Process
from models import counts, durations, means, with_egarch, with_seasons
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

HORIZON = 4
REGRESSOR = aw.autoregression(lambda rows, seed: aw.normal(rows, seed + 7), 0.9)
SHOCKS = {"normal": aw.normal, "lognormal": aw.lognormal, "counts": counts, "t(3)": aw.student(3)}
TARGETS: dict[str, dict[str, Any]] = {name: {"target": name} for name in ("mean", "variance", "direction")}
TARGETS["10% quantile"] = {"target": "quantile", "quantile": 0.1}
AHEAD = {f"{name}, {HORIZON} ahead": asked | {"horizon": HORIZON} for name, asked in TARGETS.items()}
NEXT_ROW = {name: asked for name, asked in TARGETS.items() if name != "mean"}  # models.py has the mean
COLUMNS = [*NEXT_ROW, *AHEAD, "predictor"]


def regressed(errors: Process) -> Process:
    return lambda rows, seed: REGRESSOR(rows, seed) + errors(rows, seed)


def correlated_columns(process: Process) -> Process:
    mixing = np.array([[1, 0.6], [0, 0.8]])
    return lambda rows, seed: np.column_stack([process(rows, seed), process(rows, seed + 7)]) @ mixing


def two_regimes(shocks: Process) -> Process:
    return pt.with_mean(shocks, lambda y: (0.6 if y[0] <= 0 else -0.5) * y[0])


def cases() -> dict[str, Process]:
    """By "model | data". A model that ends in "with x" has the regressor."""
    found: dict[str, Callable[[int, int], np.ndarray]] = {"garch(1,1) | independent ticks": pt.ticks}
    for model, data in [
        ("seasonal(12)", "counts"),
        ("seasonal(12)+ar(1)", "lognormal"),
        ("har", "t(3)"),
        ("sarma(0,1,0,1,12)", "lognormal"),
        ("arma(1,1)", "counts"),
    ]:
        found[f"{model} | {data}"] = means(SHOCKS[data])[model]
    sums = {name: pt.overlapping(SHOCKS[name], HORIZON) for name in ("normal", "lognormal")}
    return found | {
        "tar(1,1) | normal": two_regimes(aw.normal),
        "tar(1,1) | lognormal": two_regimes(aw.lognormal),
        "tar(1,1) | lognormal, mirrored": two_regimes(lambda rows, seed: -aw.lognormal(rows, seed)),
        "tar(1,1) | counts": two_regimes(counts),
        "tar(1,1) | t(3)": two_regimes(aw.student(3)),
        "acd(1,1) | exponential": durations("exponential", 1),
        "acd(1,1) | Poisson": durations("poisson", 2),
        "ar(0) with x | counts": regressed(counts),
        "ar(0) with x | overlapping normal": regressed(sums["normal"]),
        "seasonal(12) | overlapping normal": with_seasons(sums["normal"]),
        "zero | overlapping lognormal": sums["lognormal"],
        "constant | 2 columns, overlapping normal": correlated_columns(sums["normal"]),
        "constant | 2 columns, overlapping lognormal": correlated_columns(sums["lognormal"]),
        "var(1) | 2 columns, t(3)": correlated_columns(aw.autoregression(aw.student(3), 0.5)),
        "gjr(1,1) | counts": aw.with_gjr(counts, 0.05, 0.2, 0.75),
        "garch(1,1) | t(3)": aw.with_gjr(aw.student(3), 0.1, beta=0.85),
        "egarch(1,1) | lognormal": with_egarch(aw.lognormal),
        "arma(1,1)+garch(1,1) | t(6)": means(aw.with_gjr(aw.student(6), 0.15, beta=0.75))["arma(1,1)"],
    }


def replicate(name: str, rows: int, draws: int, seed: int) -> dict[str, bool]:
    y, (spelling, _, regressor) = cases()[name](rows, seed), name.split(" | ")[0].partition(" with ")
    model = mdh.parse_model(spelling).with_columns(regressors=REGRESSOR(rows, seed) if regressor else None)
    # It is persistent and moves with the series, but knows only what the series' own past knows.
    predictor = lfilter([1], [1, -0.95], y.reshape(rows, -1)[:, 0] + aw.normal(rows, seed + 13))
    questions = (
        AHEAD if "overlapping" in name else NEXT_ROW | AHEAD | {"predictor": {"predictors": predictor}}
    )
    fit, rejected = model.fit(y), {}
    for question, asked in questions.items():
        with suppress(mdh.InputError):
            rejected[question] = mdh.check(y, model=fit, draws=draws, seed=seed, **asked).rejected
    return rejected


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--rows", type=int, default=300)
    parser.add_argument("--draws", type=int, default=99)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    asked = parser.parse_args()
    print(f"| Model | Data | {' | '.join(map(str.capitalize, COLUMNS))} |\n{'|---' * (len(COLUMNS) + 2)}|")
    for name in filter(re.compile(asked.only).search, cases()):
        seeds = job_seeds(zlib.crc32(name.encode()), asked.replications)
        outcomes = fan_out(partial(replicate, name, asked.rows, asked.draws), seeds)
        rates = 100 * pd.DataFrame(list(outcomes), columns=COLUMNS, dtype=float).mean()
        print(f"| {name} | {' | '.join(f'{rate:.1f}'.replace('nan', '') for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main()
