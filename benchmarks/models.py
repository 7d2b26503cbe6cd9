"""False alarms and power of `check` and the verdict on the composed models.

    python benchmarks/models.py [--replications 200] [--rows 400] [--only PATTERN]

Percentages at the 5% level, with 199 draws. "null" rows fit the model that made the series. "power" rows fit
one that misses something. The last column is the share of fits that did not converge.
"""

import argparse
import re
import zlib
from functools import partial
from typing import Any

import awkward as aw
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

Case = tuple[aw.Process, str, str]  # the series, the model's spelling and the target
PERIOD = 12


def counts(rows: int, seed: int) -> np.ndarray:
    return (aw.counts(2)(rows, seed) - 2) / np.sqrt(2)


def with_egarch(shocks: aw.Process, gamma: float = -0.12) -> aw.Process:
    def simulate(rows: int, seed: int) -> np.ndarray:
        z = shocks(rows + aw.BURN_IN, seed)
        logs = lfilter([0, 1], [1, -0.9], 0.25 * (np.abs(z) - 0.8) + gamma * z)
        return (z * np.exp(logs / 2))[aw.BURN_IN :]

    return simulate


def durations(law: str, *parameters: float, alpha: float = 0.15, beta: float = 0.75) -> aw.Process:
    """ACD(1,1), with shocks from the numpy distribution of that name."""

    def simulate(rows: int, seed: int) -> np.ndarray:
        y = 1.0 * getattr(np.random.default_rng(seed), law)(*parameters, size=rows + aw.BURN_IN)
        y, psi = y / y[: aw.BURN_IN].mean(), 1.0
        for t in range(1, len(y)):
            psi = 0.1 + alpha * y[t - 1] + beta * psi
            y[t] *= psi
        return y[aw.BURN_IN :]

    return simulate


def filtered(shocks: aw.Process, *, ar: np.ndarray | None = None, ma: np.ndarray | None = None) -> aw.Process:
    polynomials = [[1.0] if part is None else part for part in (ma, ar)]
    return lambda rows, seed: lfilter(*polynomials, shocks(rows + aw.BURN_IN, seed))[aw.BURN_IN :]


def factors(usual: float, seasonal: float) -> np.ndarray:
    return np.convolve([1, usual], np.r_[1, np.zeros(PERIOD - 1), seasonal])


def with_seasons(process: aw.Process) -> aw.Process:
    return lambda rows, seed: process(rows, seed) + 2 * np.sin(2 * np.pi * np.arange(rows) / PERIOD)


def means(shocks: aw.Process) -> dict[str, aw.Process]:
    har = sum(
        np.pad(np.full(span, size / span), (0, 22 - span)) for span, size in ((1, 0.3), (5, 0.3), (22, 0.25))
    )
    return {
        "ar([1,12])": filtered(shocks, ar=np.r_[1, -0.3, np.zeros(10), -0.4]),
        "seasonal(12)": with_seasons(shocks),
        "seasonal(12)+ar(1)": with_seasons(aw.autoregression(shocks, 0.5)),
        "har": filtered(shocks, ar=np.append(1, -har)),
        "arma(1,1)": filtered(shocks, ar=np.array([1, -0.6]), ma=np.array([1, 0.4])),
        "sarma(0,1,0,1,12)": filtered(shocks, ma=factors(-0.4, -0.6)),
        "sarma(1,0,1,0,12)": filtered(shocks, ar=factors(-0.5, -0.5)),
    }


def cases() -> dict[str, Case]:
    found: dict[str, Case] = {}
    garch = aw.with_gjr(aw.student(6), 0.15, beta=0.75)
    for name, shocks in {"GARCH t(6)": garch, "lognormal": aw.lognormal, "counts": counts}.items():
        for model, process in means(shocks).items():
            found[f"null | {model} | mean | {name}"] = process, model, "mean"
    variances = {"garch(1,1)": garch, "gjr(1,1)": aw.with_gjr(counts, 0.05, 0.2, 0.75)}
    variances["egarch(1,1)"] = with_egarch(aw.student(6))
    pairs = [("arma(1,1)", "garch(1,1)"), ("arma(1,1)", "egarch(1,1)"), ("seasonal(12)+ar(1)", "gjr(1,1)")]
    pairs += [("har", "egarch(1,1)"), ("sarma(0,1,0,1,12)", "garch(1,1)"), ("ar([1,12])", "gjr(1,1)")]
    for target in ("mean", "variance"):
        for mean, variance in pairs:
            model, name = f"{mean}+{variance}", "counts" if "gjr" in variance else "t(6)"
            found[f"null | {model} | {target} | {name}"] = means(variances[variance])[mean], model, target
        for name, shocks in {"normal": aw.normal, "lognormal": aw.lognormal}.items():
            found[f"null | egarch(1,1) | {target} | {name}"] = with_egarch(shocks), "egarch(1,1)", target
    for law, *parameters in [("exponential", 1), ("weibull", 0.6), ("lognormal", 0, 1), ("poisson", 2)]:
        found[f"null | acd(1,1) | mean | {law}"] = durations(law, *parameters), "acd(1,1)", "mean"  # type: ignore[arg-type]

    for model, process in means(aw.autoregression(aw.normal, 0.3, lag=3)).items():
        found[f"power | {model} | mean | shocks with 0.3 at lag 3"] = process, model, "mean"
    missed = means(aw.autoregression(garch, 0.3, lag=3))["arma(1,1)"]
    lopsided = means(with_egarch(aw.normal, -0.3))["arma(1,1)"]
    late = means(aw.autoregression(with_egarch(aw.normal), 0.3, lag=3))["har"]
    return found | {
        "power | arma(1,1)+garch(1,1) | mean | shocks with 0.3 at lag 3": (missed, "arma(1,1)+garch", "mean"),
        "power | har+egarch(1,1) | mean | shocks with 0.3 at lag 3": (late, "har+egarch", "mean"),
        "power | arma(1,1)+garch(1,1) | variance | EGARCH": (lopsided, "arma(1,1)+garch", "variance"),
        "power | egarch(1,0) | variance | EGARCH(1,1)": (
            with_egarch(aw.normal, -0.3),
            "egarch(1,0)",
            "variance",
        ),
        "power | acd(1,0) | mean | ACD(1,1)": (durations("exponential", 1), "acd(1,0)", "mean"),
    }


def replicate(name: str, rows: int, seed: int) -> list[bool]:
    process, model, target = cases()[name]
    y = process(rows, seed)
    fit = mdh.parse_model(model).fit(y)
    options: dict[str, Any] = {"model": fit, "target": target, "draws": 199, "seed": seed}
    return [mdh.check(y, **options).rejected, mdh.verdict(y, **options).rejected, not fit.converged]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=200)
    parser.add_argument("--rows", type=int, default=400)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    arguments = parser.parse_args()
    print("| Kind | Model | Target | Data | check | Verdict | Stalled |\n" + "|---" * 7 + "|")
    for name in filter(re.compile(arguments.only).search, cases()):
        seeds = job_seeds(zlib.crc32(name.encode()), arguments.replications)
        outcomes = fan_out(partial(replicate, name, arguments.rows), seeds)
        rates = 100 * pd.DataFrame(outcomes, dtype=float).mean()
        print(f"| {name} | {' | '.join(f'{rate:.1f}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main()
