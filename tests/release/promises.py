"""What a program written against a release can rely on, gathered from whichever MDH Lab is imported.

Each `COMMIT.json` is what `python promises.py` printed in a checkout of that commit. Never write one again.
"""

import argparse
import inspect
import json
import sys
import typing

import numpy as np
import pandas as pd

import mdh_core as mdh
from mdh_ui.cli import build_parser

NOISE = pd.DataFrame(np.random.default_rng(5).standard_normal((120, 2)), columns=["a", "b"])
Y, FEW = NOISE["a"], {"draws": 39, "seed": 2}
SIGNS = FEW | {"multiplier": "rademacher"}


def _result(result):
    return [result.statistic, result.pvalue]


def _test(name):
    return lambda: _result(getattr(mdh, f"{name}_test")(Y, **FEW))


_TESTS = "adcv auto_portmanteau auto_variance_ratio dominguez_lobato hamilton hong_lee mdd mddm portmanteau"
CALLS = {name: _test(name) for name in [*_TESTS.split(), "spectral", "tsay", "variance_ratio", "white"]} | {
    "mem": lambda: _result(mdh.mem_test(Y.abs(), **SIGNS)),
    "verdict": lambda: [_result(part) for part in mdh.verdict(Y, model="ar(1)", **FEW).results],
    "skewed": lambda: _result(mdh.verdict(Y**2, **SIGNS)),
    "compare": lambda: (
        mdh.compare(Y, models=["zero", "ar(1)"], tests=["mdd", "white"], lags=3, **FEW).pvalues
    ),
    "rolling": lambda: mdh.rolling(Y, window=60, step=30, test="mdd", **SIGNS).table[["pvalue", "seed"]],
    "screen": lambda: mdh.screen(NOISE, test="mddm", **FEW).table[["pvalue", "adjusted_pvalue", "seed"]],
    "simulate": lambda: mdh.simulate("arch", n=4, seed=2),
    "rejection_rates": lambda: mdh.rejection_rates(
        {"ar1": {"phi": 0.2}}, ["mddm_test", "portmanteau_test"], n=100, replications=30, alpha=0.2, **FEW
    ).table["rejections"],
    "sensitivity": lambda: mdh.sensitivity(Y, "mddm_test", strengths=[0.2], replications=20, **FEW).table[
        ["rejections", "r_squared"]
    ],
}


_ROWS = np.random.default_rng(6).standard_normal((300, 2))
STORMY = pd.Series(_ROWS[:, 0] * np.exp(np.sin(np.arange(300) / 20)), name="y")
OTHER = pd.Series(_ROWS[:, 1], name="x")
RARE = (STORMY > 2).astype(float)
PRICES = np.exp(pd.DataFrame(_ROWS / 100, pd.bdate_range("2020-01-01", periods=300), ["a", "b"]).cumsum())
_MODELS = [
    *["zero", "ar(2)", "ar(bic)", "arma(1,1)", "arch(2)", "garch(1,1,ar=1)", "gjr(1,1,intercept=false)"],
    *["tar(1,1)", "tar(1,1,thresholds=[0])"],
]


def _verdict(y, **options):
    whole = mdh.verdict(y, **FEW | options)
    return [*_result(whole), *(x for one in whole.results for x in (*_result(one), one.adjusted_pvalue))]


def _profile(name, **options):
    return getattr(mdh, name)(STORMY, **FEW | options).table.select_dtypes("number").iloc[:8]


def _forecasts(**options):
    made = mdh.forecast_check(STORMY, training=200, **options)
    return [made.r2, *_result(made), *made.table["forecast"].iloc[::20]]


def _on_stormy(name, **options):
    return lambda: _result(getattr(mdh, f"{name}_test")(STORMY, **FEW | options))


CALLS |= {
    **{name: _on_stormy(name) for name in ("bartels", "bds", "chen_deo", "runs", "wright")},
    **{f"{name} with exog": _on_stormy(name, exog=OTHER) for name in ("mddm", "spectral", "hong_lee")},
    **{f"fit of {one}": lambda one=one: mdh.parse_model(one).fit(STORMY).estimates for one in _MODELS},
    **{f"verdict on {one}": lambda one=one: _verdict(STORMY, model=one, wide=True) for one in _MODELS},
    **{f"forecasts of {one}": lambda one=one: _forecasts(model=one) for one in _MODELS[1:6]},
    **{
        f"variance of {one}": lambda one=one: _verdict(STORMY, model=one, target="variance")
        for one in ("constant", "ar(1)", "garch(1,1)")
    },
    **{
        f"{kind} draws": lambda kind=kind: _verdict(STORMY, multiplier=kind)
        for kind in ("mammen", "normal", "dependent", "shuffle")
    },
    **{name: lambda name=name: _profile(name, model="ar(1)") for name in ("amdcf", "adcf", "acf")},
    "spectral_modulus": lambda: _profile("spectral_modulus", kernel="parzen", bandwidth=9),
    "pvalues_by_lag": lambda: mdh.pvalues_by_lag(STORMY, lags=4, **FEW),
    "split": _on_stormy("spectral", model="ar(1)", split=True, weight="indicator"),
    "as published": _on_stormy("mddm", model="garch(1,1)", standardize=False, leverage=False),
    "regressors": lambda: _verdict(STORMY, model=mdh.AR(1, regressors=OTHER)),
    "threshold variable": lambda: _verdict(STORMY, model=mdh.TAR(variable=OTHER)),
    "two columns": lambda: _verdict(NOISE, model="var(1)", wide=True),
    "list of lags": lambda: _verdict(STORMY, lags=[2, 5]),
    "automatic draws": lambda: _verdict(np.exp(OTHER), wide=True) + _verdict(RARE, wide=True),
    "own forecasts": lambda: _result(mdh.forecast_check(STORMY, forecasts=OTHER / 9, **FEW)),
    "describe": lambda: mdh.describe(STORMY).select_dtypes("number"),
    "default compare": lambda: mdh.compare(STORMY, models=["constant", "ar(1)"], **FEW).pvalues,
    "default screen": lambda: mdh.screen(NOISE, **FEW).table[["pvalue", "adjusted_pvalue"]],
    "joint scan": lambda: mdh.rolling(STORMY, window=100, step=50, joint=True, **FEW).table[
        ["pvalue", "adjusted_pvalue"]
    ],
    "efficiency_study": lambda: mdh.efficiency_study(
        PRICES, breaks=["2020-08-01"], recipe=mdh.Recipe(("a", "b"), "log_return"), **FEW
    ).table[["statistic", "pvalue", "adjusted_pvalue"]],
}


def numbers(name):
    return np.asarray(CALLS[name](), float).ravel().tolist()


def parameters(name):
    """Those that can be given by position, in order, and then all that can be given by name."""
    thing = getattr(mdh, name)
    if not callable(thing) or name == "InputError":
        return {"positional": [], "named": []}
    given = inspect.signature(thing).parameters.values()
    named = [one.name for one in given if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)]
    for one in given:
        if typing.get_origin(one.annotation) is typing.Unpack:
            named += typing.get_args(one.annotation)[0].__annotations__
    return {
        "positional": [one.name for one in given if one.kind is one.POSITIONAL_OR_KEYWORD],
        "named": named,
    }


def flags():
    parser = build_parser()
    commands = next(one for one in parser._actions if isinstance(one, argparse._SubParsersAction)).choices
    return {name: list(one._option_string_actions) for name, one in {"mdh": parser, **commands}.items()}


if __name__ == "__main__":
    parts = {
        "names": {name: parameters(name) for name in mdh.__all__},
        "flags": flags(),
        "numbers": {name: numbers(name) for name in CALLS},
    }
    json.dump(parts, sys.stdout)
