"""How often each bootstrap rejects a true null at the 5% level, and the power that the remedies cost or gain.

    python benchmarks/false_alarms.py [--replications 1000] [--only PATTERN]

Prints the tables of docs/validation.md. Every setting is the default unless a row says otherwise.
"""

import argparse
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import awkward as aw
import numpy as np
import pandas as pd
from awkward import Process

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

ALPHA = 0.05


def process(name: str, **parameters: float) -> Process:
    return lambda rows, seed: np.asarray(mdh.simulate(name, n=rows, seed=seed, **parameters))


def gjr(gamma: float, phi: float) -> Process:
    """AR(1) with GJR errors and t(8) shocks."""
    return aw.autoregression(aw.with_gjr(aw.student(8), 0.1 - gamma / 2, gamma, 0.8), phi)


def verdict_and_parts(y: np.ndarray, **options: Any) -> dict[str, bool]:
    joined = mdh.verdict(y, **options)
    names = ["Pairwise", "Joint", "MDD", "Spectral", "Hong-Lee"]
    return {"Verdict": joined.rejected} | {n: r.rejected for n, r in zip(names, joined.results, strict=False)}


def three_verdicts(y: np.ndarray, **options: Any) -> dict[str, bool]:
    run = partial(mdh.verdict, y, **options)
    default = run()
    flips = default if default.settings["multiplier"] == "rademacher" else run(multiplier="rademacher")
    return {"Sign flips": flips.rejected, "Default": default.rejected, "Wide": run(wide=True).rejected}


def plain_and_wide(y: np.ndarray, **options: Any) -> dict[str, bool]:
    plain, wide = mdh.verdict(y, **options), mdh.verdict(y, wide=True, **options)
    warned = any("wide=True" in warning for warning in plain.warnings)
    return {"Plain": plain.rejected, "Plain warns": warned, "Wide": wide.rejected}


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


def awkward(spelling: str, data: str, truth: Process, rows: int = 300, **options: Any) -> Case:
    """199 draws keep the level as well as 999 do, in a fifth of the time."""
    case = model(spelling, data, truth, rows, **options)
    run = three_verdicts if spelling == "constant" else one(mdh.verdict)
    return Case(f"awkward {case.checked}", data, truth, rows, case.options | {"draws": 199}, run)


def reach(spelling: str, data: str, truth: Process, rows: int = 500) -> Case:
    return Case(f"reach `{spelling}`", data, truth, rows, {"model": spelling}, plain_and_wide)


IID, GARCH, AR, AR_ARCH = (process(name) for name in ("iid_normal", "garch", "ar1", "ar_arch"))
TAR, DURATIONS = process("threshold_ar"), process("durations", beta=0.3)
VARIANCE: dict[str, Any] = {"target": "variance"}
SPLIT = one(partial(mdh.spectral_test, split=True))
RARE = aw.ones(0.05)
SKEWED = {
    "0/1, 5% ones": RARE,
    "short put": aw.short_put,
    "short put, stochastic volatility": aw.with_stochastic_volatility(aw.short_put),
    "lognormal, GJR": aw.with_gjr(aw.lognormal, 0.05, 0.1, 0.8),
    "lognormal, stochastic volatility": aw.with_stochastic_volatility(aw.lognormal),
    "lognormal, ARCH(0.5)": aw.with_gjr(aw.lognormal, 0.5),
    "t(3), ARCH(0.9)": aw.with_gjr(aw.student(3), 0.9),
    "independent t(2.5)": aw.student(2.5),
    "independent lognormal": aw.lognormal,
}
ON_RARE_EVENTS: list[tuple[Any, list[Any]]] = [
    (one, [mdh.adcv_test, mdh.variance_ratio_test, mdh.auto_variance_ratio_test]),
    (one, [mdh.dominguez_lobato_test, mdh.auto_portmanteau_test]),
    (crossing, [mdh.amdcf, mdh.adcf, mdh.acf, mdh.spectral_modulus]),
]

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
    *(awkward("constant", "0/1, 5% ones", RARE, rows) for rows in (250, 1000)),
    awkward("constant", "0/1, 1% ones", aw.ones(0.01), 500),
    awkward("constant", "0/1, 20% ones", aw.ones(0.2)),
    awkward("constant", "Poisson counts, mean 0.3", aw.counts(0.3)),
    *(awkward("constant", data, truth) for data, truth in SKEWED.items() if truth is not RARE),
    *(awkward("ar(1)", f"AR(0.3) with {data}", aw.autoregression(e, 0.3)) for data, e in SKEWED.items()),
    awkward("ar(1)", "0/1, 5% ones", RARE),
    *(awkward("garch(1,1)", data, truth) for data, truth in SKEWED.items()),
    awkward("constant", "0/1, 5% ones", RARE, **VARIANCE),
    awkward("constant", "short put", aw.short_put, **VARIANCE),
    awkward("constant", "power: clustered ones", aw.clustered_ones(0.04, 0.25), 500),
    awkward("constant", "power: AR(0.2), lognormal", aw.autoregression(aw.lognormal, 0.2)),
    *(
        other(f"rare events, `{function.__name__}`", run(function), "0/1, 5% ones", RARE, draws=199)
        for run, functions in ON_RARE_EVENTS
        for function in functions
    ),
    other("rare events, `hong_lee_test`, asymptotic", one(mdh.hong_lee_test), "0/1, 5% ones", RARE, draws=0),
    reach("constant", "independent normal", IID, 30),
    reach("constant", "GARCH", GARCH),
    reach("ar(1)", "AR(1) with ARCH", AR_ARCH),
    reach("constant", "power: AR(0.1)", aw.autoregression(aw.normal, 0.1)),
    reach("constant", "power: lag 12, 0.3", aw.autoregression(aw.normal, 0.3, 12)),
    reach("constant", "power: lag 20, 0.3", aw.autoregression(aw.normal, 0.3, 20)),
    reach("constant", "power: changes of an AR(0.9)", aw.changes_of(aw.autoregression(aw.normal, 0.9))),
    reach("constant", "power: mean shift of 0.4", aw.mean_shift),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    arguments = parser.parse_args()
    for case in CASES:
        name = f"{case.checked} | {case.data} | {case.rows}"
        if re.search(arguments.only, name):
            seeds = job_seeds(zlib.crc32(name.encode()), arguments.replications)
            outcomes = list(fan_out(case.replicate, seeds))
            rates = 100 * pd.DataFrame([outcome for outcome in outcomes if outcome]).mean()
            refused = f" ({outcomes.count(None)} samples refused)" if None in outcomes else ""
            print(f"| {name} | {' | '.join(f'{rate:.1f}' for rate in rates)}{refused} |", flush=True)


if __name__ == "__main__":
    main()
