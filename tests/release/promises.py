"""What a program written against a release can rely on, gathered from whichever MDH Lab is imported.

`a0bb3a1.json` is what `python promises.py` printed in a checkout of that commit. Never write it again.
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
