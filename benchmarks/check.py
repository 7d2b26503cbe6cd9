"""The false alarms, power and speed of `check`, beside those of the wide verdict.

    python benchmarks/check.py alarms|power|papers|spells [--replications N] [--draws B] [--only PATTERN]
    python benchmarks/check.py speed [--million] [--draws 999]

Rates are in percent, at the 5% level. The wide verdict needs 339 draws before a distant lag can reject.
"""

import argparse
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import awkward as aw
import numpy as np
import patterns as pt
from awkward import Process
from awkward import autoregression as ar
from patterns import GJR, VOLATILE, simulated, with_mean
from speed import in_a_fresh_process, returns, row, seconds

import mdh_core as mdh
from mdh_core.studies.parallel import fan_out, job_seeds

WIDE = partial(mdh.verdict, wide=True)
SHOCKS = {
    "normal": aw.normal,
    "lognormal": aw.lognormal,
    "whole ticks": pt.ticks,
    "t(3)": aw.student(3),
}
PAPERS = {"bilinear": 200, "nonlinear_ma": 60, "long_nonlinear_ma": 50, "product_ma": 100, "cubic_ma": 200}
PAPERS |= {"threshold_ar": 80, "sign_ar": 50, "noisy_differences": 500, "tent_map": 40}
EVENTS: list[dict[str, Any]] = [{"target": "direction"}, {"target": "quantile", "quantile": 0.1}]


@dataclass(frozen=True)
class Case:
    data: str
    process: Process
    rows: int = 300
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        asked = ", ".join(f"{name}={value}" for name, value in self.options.items())
        return f"{asked or 'mean'} | {self.data} | {self.rows}"

    def replicate(self, what: str, draws: int, seed: int) -> list[bool] | None:
        y = self.process(self.rows, seed)
        options: dict[str, Any] = self.options | {"draws": draws, "seed": seed}
        try:
            answer = mdh.check(y, **options)
            if what == "spells":
                return [answer.rejected, *(f"only in {s}" in answer.conclusion for s in ("calm", "stormy"))]
            return [answer.rejected, *([WIDE(y, **options).rejected] if what != "alarms" else [])]
        except mdh.InputError:
            return None


def alarms() -> Iterator[Case]:
    changing = {
        "GJR": GJR,
        "stochastic volatility": VOLATILE,
        "one crisis": pt.crisis,
        "weekday variance": pt.weekdays,
        "fading variance": pt.fading,
        "trading halts": pt.halted,
        "crashes": pt.crashes,
        "exponential": pt.exponential,
        "0/1, 5% ones": aw.ones(0.05),
        "Poisson counts, mean 0.3": aw.counts(0.3),
        "short put": aw.short_put,
        "short put, stochastic volatility": aw.with_stochastic_volatility(aw.short_put),
        "lognormal, GJR": aw.with_gjr(aw.lognormal, 0.05, 0.1, 0.8),
        "lognormal, stochastic volatility": aw.with_stochastic_volatility(aw.lognormal),
        "lognormal, ARCH(0.5)": aw.with_gjr(aw.lognormal, 0.5),
        "t(3), ARCH(0.9)": aw.with_gjr(aw.student(3), 0.9),
    }
    yield from (Case(data, process) for data, process in (SHOCKS | changing).items())
    yield from (Case("normal", aw.normal, 30), Case("GJR", GJR, 60), Case("GJR", GJR, 1500))
    for data, shocks in SHOCKS.items():
        for asked in [{"target": "variance"}, *EVENTS]:
            yield Case(data, shocks, 300, asked)
            yield Case(f"AR(0.5), {data}", ar(shocks, 0.5), 300, asked | {"model": "ar(1)"})
            yield Case(f"sums of 4, {data}", pt.overlapping(shocks, 4), 400, asked | {"horizon": 4})
        yield Case(f"averages, {data}", pt.averaged(shocks), 300, {"horizon": 2})
        yield Case(f"sums of 4, {data}", pt.overlapping(shocks, 4), 400, {"horizon": 4})
        yield Case(data, shocks, 300, {"model": "zero"})
    yield Case("fair bets", pt.shifted(aw.ones(0.05), -0.05), 300, {"model": "zero"})
    yield Case("GJR", GJR, 300, {"model": "zero"})
    yield Case("GJR", GJR, 300, EVENTS[0])
    yield Case("sums of 4, GJR", pt.overlapping(GJR, 4), 500, {"horizon": 4})
    yield Case("sums of 12, normal", pt.overlapping(aw.normal, 12), 400, {"horizon": 12})
    for model, data, process in [
        ("ar(1)", "AR(0.5), GJR", ar(GJR, 0.5)),
        ("ar(1)", "AR(0.9), stochastic volatility", ar(VOLATILE, 0.9)),
        ("ar(1)", "AR(0.5), lognormal", ar(aw.lognormal, 0.5)),
        ("ar(12)", "AR(0.5), GJR", ar(GJR, 0.5)),
        ("ar(bic)", "AR(2)", simulated("ar2")),
        (
            "arma(1,1)",
            "ARMA(1,1), GJR",
            ar(lambda rows, seed: np.convolve(GJR(rows, seed), [1, 0.4])[:rows], 0.5),
        ),
        ("tar(1,1)", "two regimes, GJR", with_mean(GJR, lambda y: 0.5 * abs(y[0]))),
        ("ar([1,12])", "AR(0.5), GJR", ar(GJR, 0.5)),
        ("seasonal(12)+ar(1)", "AR(0.5), GJR", ar(GJR, 0.5)),
        ("har", "AR(0.5), GJR", ar(GJR, 0.5)),
        ("sarma(1,0,1,0,12)", "lag 12 of 0.5, GJR", ar(GJR, 0.5, 12)),
        ("ar(1)+egarch(1,1)", "AR(0.5), EGARCH", ar(simulated("egarch", gamma=-0.3), 0.5)),
        ("acd(1,1)", "durations", simulated("durations", beta=0.3)),
        ("mem", "durations", simulated("durations", beta=0.3)),
        ("var(1)", "VAR(1) with GARCH, 2 columns", simulated("var_garch_pair")),
        ("var(1)", "VAR(1), 5 columns", simulated("var_five")),
    ]:
        yield Case(data, process, 300, {"model": model})
    for asked in [{}, {"target": "variance"}, *EVENTS]:
        yield Case("AR(0.3), GJR", ar(GJR, 0.3), 500, asked | {"model": "gjr(1,1,ar=1)"})


def power() -> Iterator[Case]:
    volatilities = {"constant variance": aw.normal, "GJR": GJR, "stochastic volatility": VOLATILE}
    volatilities |= {"strong GJR": pt.STRONG_GJR, "strong stochastic volatility": pt.very_volatile}
    for data, shocks in (volatilities | {"one crisis": pt.crisis}).items():
        yield Case(f"AR(0.13), {data}", ar(shocks, 0.13), 600)
    yield Case("lag 5 of 0.2, GJR", ar(GJR, 0.2, 5), 600)
    yield Case("threshold, GJR", with_mean(GJR, lambda y: 0.25 * min(y[0], 0)), 600)
    yield Case("V shape, stochastic volatility", with_mean(VOLATILE, lambda y: 0.22 * abs(y[0])), 600)
    yield Case("reversal in one crisis", pt.by_spell(0, -0.35), 600)
    yield Case("lag 2 of 0.14", ar(aw.normal, 0.14, 2), 600)
    yield Case("lag 12 of 0.17", ar(aw.normal, 0.17, 12), 500)
    yield Case("wave", with_mean(aw.normal, lambda y: 0.25 * np.sin(2.5 * y[0])), 500)
    yield Case("product of two shocks", simulated("product_ma", b=0.3), 500)
    yield Case("changes of an AR(0.9)", aw.changes_of(ar(aw.normal, 0.9)), 500)
    yield Case("mean shift of 0.4", aw.mean_shift, 500)
    yield Case("clustered ones", aw.clustered_ones(0.04, 0.2), 500)
    yield Case("mean of 0.15", pt.shifted(aw.normal, 0.15), 300, {"model": "zero"})
    yield Case("ARMA(1,1)", simulated("arma", phi=0.8, theta=0.17), 400, {"model": "ar(1)"})
    yield Case("two regimes", simulated("threshold_ar", above=0.35, below=0.75), 400, {"model": "ar(1)"})
    yield Case("VAR(2), 2 columns", simulated("var2_pair", strength=0.6), 200, {"model": "var(1)"})
    yield Case("EGARCH", simulated("egarch", gamma=-0.3), 400, {"model": "garch(1,1)", "target": "variance"})
    for data, shocks in SHOCKS.items():
        clustered = aw.with_gjr(shocks, 0.1, 0, 0.8)
        yield Case(f"AR(0.17), {data}", ar(shocks, 0.17))
        yield Case(f"AR(0.2), {data}", ar(shocks, 0.2), 300, EVENTS[0])
        yield Case(f"GARCH, {data}", clustered, 400, {"target": "variance"})
        yield Case(f"GARCH, {data}", clustered, 400, EVENTS[1])
        yield Case(f"sums of 4, AR(0.7), {data}", pt.overlapping(ar(shocks, 0.7), 4), 400, {"horizon": 4})


def papers() -> Iterator[Case]:
    """The papers' own nonlinear processes, on rows few enough to leave room for a difference."""
    for name, rows in PAPERS.items():
        yield Case(name, simulated(name), rows)
    for name in ("threshold_ar", "three_regime_ar", "smooth_transition_ar", "exponential_ar", "sine_ar"):
        yield Case(name, simulated(name), 100, {"model": "ar(1)"})
    for name in ("sine_var_pair", "threshold_var_pair", "varma_pair"):
        yield Case(name, simulated(name), 100, {"model": "var(1)"})


def spells() -> Iterator[Case]:
    """Its columns: rejected; said to lie only in calm spells; only in stormy ones."""
    for data, shocks in {"GJR": GJR, "stochastic volatility": VOLATILE, "one crisis": pt.crisis}.items():
        yield from (Case(f"AR({slope}), {data}", ar(shocks, slope), 600) for slope in (0.13, 0.25))
    yield Case("no pattern, GJR", GJR, 600)
    for rows in (600, 2000):
        yield Case("reversal in one crisis", pt.by_spell(0, -0.5), rows)
        yield Case("momentum outside one crisis", pt.by_spell(0.3, 0), rows)


def speed(million: bool, draws: int) -> None:
    """Processor time. The last two cells are the ratio that it must reach, and the goal."""
    check, wide = partial(mdh.check, draws=draws), partial(WIDE, draws=draws)
    for rows in (500, 5_000):
        ours, theirs = (seconds(partial(test, returns(rows))) for test in (check, wide))
        row(f"{rows:,} rows", f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}", "1.3", "0.5")
    if million:
        tests = (check, partial(mdh.verdict, draws=draws))
        (ours, our_memory), (theirs, their_memory) = (in_a_fresh_process(test, 10**6) for test in tests)
        cells = f"{ours:.0f} s, {our_memory:,.0f} MB", f"{theirs:.0f} s, {their_memory:,.0f} MB"
        row("1,000,000 rows", *cells, f"{theirs / ours:.1f} times faster", "3", "10")


def main() -> None:
    tables = {"alarms": alarms, "power": power, "papers": papers, "spells": spells}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=[*tables, "speed"])
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--draws", type=int, default=999)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    parser.add_argument("--million", action="store_true")
    asked = parser.parse_args()
    if asked.what == "speed":
        speed(asked.million, asked.draws)
        return
    for case in tables[asked.what]():
        if re.search(asked.only, case.name):
            seeds = job_seeds(zlib.crc32(case.name.encode()), asked.replications)
            outcomes = list(fan_out(partial(case.replicate, asked.what, asked.draws), seeds))
            rates = 100 * np.atleast_1d(np.mean([outcome for outcome in outcomes if outcome], axis=0))
            refused = [f"{outcomes.count(None)} samples refused"] if None in outcomes else []
            row(case.name, *(f"{rate:.1f}" for rate in rates), *refused)


if __name__ == "__main__":
    main()
