"""How often each bootstrap rejects a true null at the 5% level.

    python benchmarks/false_alarms.py [--replications 1000] [--only TEXT]

Prints the tables of docs/validation.md. Every setting is the default unless a row says otherwise.
"""

import argparse
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

ALPHA = 0.05
Process = Callable[[int, int], np.ndarray]  # (rows, seed)


def process(name: str, **parameters: float) -> Process:
    return lambda rows, seed: np.asarray(mdh.simulate(name, n=rows, seed=seed, **parameters))


def gjr(gamma: float, phi: float) -> Process:
    """AR(1) with GJR errors and t(8) shocks."""

    def simulate(rows: int, seed: int) -> np.ndarray:
        shocks = np.random.default_rng(seed).standard_t(8, rows + 200) * np.sqrt(6 / 8)
        series, variance, error = np.zeros(len(shocks)), 1.0, 0.0
        for t in range(1, len(shocks)):
            variance = 0.1 + (0.1 - gamma / 2 + gamma * (error < 0)) * error**2 + 0.8 * variance
            error = np.sqrt(variance) * shocks[t]
            series[t] = phi * series[t - 1] + error
        return series[200:]

    return simulate


def verdict_and_parts(y: np.ndarray, **options: Any) -> dict[str, bool]:
    joined = mdh.verdict(y, **options)
    names = ["Pairwise", "Joint", "MDD", "Spectral", "Hong-Lee"]
    return {"Verdict": joined.rejected} | {n: r.rejected for n, r in zip(names, joined.results, strict=False)}


def with_regressor(y: np.ndarray, *, seed: int) -> dict[str, bool]:
    regressor = mdh.simulate("ar1", n=len(y), seed=seed + 1)
    return verdict_and_parts(y + regressor, model=mdh.AR(0, regressors=regressor), seed=seed)


def with_outside_threshold(shocks: np.ndarray, *, seed: int) -> dict[str, bool]:
    switch, y = mdh.simulate("ar1", n=len(shocks), seed=seed + 1), shocks.copy()
    for t in range(1, len(y)):
        y[t] += (0.5 if switch[t - 1] <= 0 else -0.5) * y[t - 1]
    return verdict_and_parts(y, model=mdh.TAR((1, 1), variable=switch), seed=seed)


def one(test: Callable[..., mdh.Result]) -> Callable[..., dict[str, bool]]:
    return lambda y, **options: {"Rate": test(y, **options).rejected}


def with_exog(test: Callable[..., mdh.Result]) -> Callable[..., dict[str, bool]]:
    return lambda y, seed: one(test)(y, exog=mdh.simulate("ar1", n=len(y), seed=seed + 1), seed=seed)


def crossing(profile: Callable[..., Any]) -> Callable[..., dict[str, bool]]:
    def crosses(y: np.ndarray, **options: Any) -> dict[str, bool]:
        found = profile(y, **options)
        return {"Rate": bool(np.any(np.abs(found.values) > found.joint_band))}

    return crosses


@dataclass(frozen=True)
class Case:
    checked: str
    data: str
    process: Process
    rows: int
    options: dict[str, Any] = field(default_factory=dict)
    run: Callable[..., dict[str, bool]] = verdict_and_parts

    def replicate(self, seed: int) -> dict[str, bool] | None:
        try:
            return self.run(self.process(self.rows, seed), seed=seed, **self.options)
        except mdh.InputError:
            return None


def model(spelling: str, data: str, truth: Process, rows: int = 300, **options: Any) -> Case:
    label = ", ".join([f"`{spelling}`", *(f"{name}={value}" for name, value in options.items())])
    return Case(label, data, truth, rows, {"model": spelling, **options})


def other(label: str, run: Callable[..., dict[str, bool]], data: str, truth: Process, **options: Any) -> Case:
    return Case(label, data, truth, 300, options, run)


IID, GARCH, AR, AR_ARCH = (process(name) for name in ("iid_normal", "garch", "ar1", "ar_arch"))
TAR, DURATIONS = process("threshold_ar"), process("durations", beta=0.3)
VARIANCE: dict[str, Any] = {"target": "variance"}
SPLIT = one(partial(mdh.spectral_test, split=True))
CASES = [
    model("constant", "independent normal", IID),
    model("constant", "GARCH", GARCH),
    model("constant", "stochastic volatility", process("stochastic_volatility")),
    model("constant", "Student t(3)", process("iid_student", nu=3)),
    model("constant", "independent normal", IID, 30),
    model("constant", "exponential", process("ar_skewed", phi=0), 100),
    model("constant", "exponential", process("ar_skewed", phi=0), 500),
    model("constant", "GARCH", GARCH, multiplier="mammen"),
    model("constant", "GARCH", GARCH, multiplier="normal"),
    model("constant", "GARCH", GARCH, multiplier="dependent"),
    model("ar(1)", "AR(1) with ARCH", AR_ARCH),
    model("ar(bic)", "AR(2)", process("ar2")),
    model("ar(bic)", "GARCH", GARCH),
    Case("regression", "regressor plus GARCH", GARCH, 300, run=with_regressor),
    model("var(1)", "VAR(1) with GARCH, 2 columns", process("var_garch_pair"), 200),
    model("var(1)", "VAR(1), 5 columns", process("var_five"), 200),
    model("arma(1,1)", "ARMA(1,1)", process("arma")),
    model("arma(1,1)", "independent normal", IID),
    model("garch(1,1)", "GARCH", GARCH, 500),
    model("garch(1,1,intercept=false)", "GARCH", GARCH, 500),
    model("garch(1,1)", "wild volatility", process("volatility_with_feedback"), 500),
    model("gjr(1,1,ar=1)", "AR(1) with GJR, t(8)", gjr(0.14, 0.3), 500),
    model("constant", "independent normal", IID, **VARIANCE),
    model("ar(1)", "AR(1)", AR, **VARIANCE),
    model("arch(1)", "ARCH", process("arch"), 500, **VARIANCE),
    model("garch(1,1)", "GARCH", GARCH, 500, **VARIANCE),
    model("garch(1,1,intercept=false)", "GARCH", GARCH, 500, **VARIANCE),
    model("gjr(1,1,ar=1)", "AR(1) with GJR, t(8)", gjr(0.14, 0.3), 500, **VARIANCE),
    model("tar(1,1,thresholds=[0])", "two regimes", TAR),
    model("tar(1,1)", "two regimes", TAR),
    model("tar(1,1)", "AR(1)", AR),
    Case("`tar(1,1)`, outside variable", "two regimes", IID, 300, run=with_outside_threshold),
    model("tar(1,1,1)", "three regimes", process("three_regime_ar")),
    model("tvar(1,1)", "two regimes, 2 columns", process("threshold_var_pair"), 200),
    model("mem", "durations", DURATIONS),
    other("`mem_test`", one(mdh.mem_test), "durations", DURATIONS),
    other("`mem_test`, sqrt", one(mdh.mem_test), "durations", process("durations", gamma=0.3), form="sqrt"),
    other("indicator weight", one(mdh.spectral_test), "GARCH", GARCH, weight="indicator"),
    other("split, `ar(1)`", SPLIT, "AR(1)", AR, model="ar(1)"),
    other("split, `ar(1)`", SPLIT, "AR(1) with ARCH", AR_ARCH, model="ar(1)"),
    other("split, `arma(1,1)`", SPLIT, "ARMA(1,1)", process("arma"), model="arma(1,1)"),
    other("split, `tar(1,1)`", SPLIT, "two regimes", TAR, model="tar(1,1)"),
    other("split, `garch(1,1,ar=1)`", SPLIT, "AR(1) with GARCH, t(8)", gjr(0, 0.3), model="garch(1,1,ar=1)"),
    other("split, `garch(1,1)`, variance", SPLIT, "GARCH", GARCH, model="garch(1,1)", **VARIANCE),
    other("`mddm_test`, exog", with_exog(mdh.mddm_test), "GARCH", GARCH),
    other("`spectral_test`, exog", with_exog(mdh.spectral_test), "GARCH", GARCH),
    other("`hong_lee_test`, exog", with_exog(partial(mdh.hong_lee_test, bandwidth=4)), "GARCH", GARCH),
    other("`hong_lee_test`, moment 2", one(mdh.hong_lee_test), "GARCH", GARCH, moment=2),
    other("`hong_lee_test`, asymptotic", one(mdh.hong_lee_test), "GARCH", GARCH, draws=0),
    other("`adcv_test`", one(mdh.adcv_test), "independent normal", IID),
    other("`variance_ratio_test`", one(mdh.variance_ratio_test), "GARCH", GARCH),
    other("`auto_variance_ratio_test`", one(mdh.auto_variance_ratio_test), "GARCH", GARCH),
    other("`dominguez_lobato_test`", one(mdh.dominguez_lobato_test), "GARCH", GARCH),
    other("`auto_portmanteau_test`", one(mdh.auto_portmanteau_test), "GARCH", GARCH),
    other("`portmanteau_test`", one(mdh.portmanteau_test), "ARCH", process("arch")),
    other("`amdcf`, joint band", crossing(mdh.amdcf), "GARCH", GARCH),
    other("`adcf`, joint band", crossing(mdh.adcf), "independent normal", IID),
    other("`acf`, joint band", crossing(mdh.acf), "GARCH", GARCH),
    other("`spectral_modulus`, joint band", crossing(mdh.spectral_modulus), "GARCH", GARCH),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--only", default="", help="run the rows whose name holds this text")
    arguments = parser.parse_args()
    for case in CASES:
        name = f"{case.checked} | {case.data} | {case.rows}"
        if arguments.only in name:
            seeds = job_seeds(zlib.crc32(name.encode()), arguments.replications)
            outcomes = list(fan_out(case.replicate, seeds))
            rates = 100 * pd.DataFrame([outcome for outcome in outcomes if outcome]).mean()
            refused = f" ({outcomes.count(None)} samples refused)" * (None in outcomes)
            print(f"| {name} | {' | '.join(f'{rate:.1f}' for rate in rates)}{refused} |", flush=True)


if __name__ == "__main__":
    main()
