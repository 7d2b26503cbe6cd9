"""Small analyses of every kind, on invented data."""

from functools import cache

import numpy as np
import pandas as pd

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.studies.kinds import KINDS
from mdh_core.studies.power.analysis import PowerStudy
from mdh_core.studies.settings import Settings


def prices(names=("Close", "Other", "Unused"), rows=160, index=None):
    steps = np.random.default_rng(7).standard_normal((rows, len(names))) / 100
    index = pd.bdate_range("2021-01-04", periods=rows) if index is None else index
    frame = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), index, list(names))
    frame.iloc[[30, 90], 1] = np.nan
    return frame


def analysis(kind="test", columns=("Close",), *, frame=None, source=None, study=None, steps=None, **settings):
    settings["options"] = {"draws": 39, "seed": 3} | settings.get("options", {})
    return KINDS[kind].from_study(
        study or {},
        source=source or Source("file", "prices.csv", {"decimal": "."}),
        frame=prices() if frame is None else frame,
        recipe=mdh.Recipe(columns, **{"transform": "log_return"} | (steps or {})),
        settings=Settings() if kind == "compare" else Settings(**settings),
    )


def example(kind="test", **more):
    frame = mdh.load_example("sp500").frame
    steps = {"start": "2017-06-01"}
    return analysis(kind, ("Adj Close",), frame=frame, source=Source("example", "sp500"), steps=steps, **more)


COMPARE = {"models": ["constant", "ar(1)"], "tests": ["mddm_test", "spectral_split"], "draws": 39, "lags": 2}
POWER = {
    "processes": {"ar1": {"phi": 0.3}},
    "tests": ["mddm_test"],
    "n": [50],
    "replications": 8,
    "draws": 19,
}
MINUTES = pd.date_range("2021-01-04 23:00", periods=160, freq="90500ms")

CASES = {
    "test": analysis,
    "compare": lambda: analysis("compare", study=COMPARE),
    "rolling": lambda: analysis("rolling", study={"window": 60, "step": 40}, test="mddm", exog=["Other"]),
    "joint": lambda: analysis("rolling", study={"window": 60, "step": 40, "joint": True}, test="mddm"),
    "screen": lambda: analysis("screen", ("Close", "Other", "Gone"), study={"adjust": "holm"}, test="mdd"),
    "power": lambda: PowerStudy.from_study(POWER | {"model": "ar(1)", "vary": ["phi", [0, 0.5]]}),
    "sensitivity": lambda: analysis("sensitivity", study={"replications": 3}, test="mddm", model="ar(1)"),
    "forecast": lambda: analysis("forecast", study={"training": 60}, model="ar(1)", regressors=["Other"]),
    "own forecasts": lambda: analysis("forecast", study={"forecasts": "Other", "draws": 39}),
    "example": lambda: example(test="hong_lee", model="gjr(1,1,ar=1)", options={"kernel": "parzen"}),
    "two columns": lambda: analysis(
        columns=("Close", "Other"), test="mddm", model="var(1)", options={"lags": [1, 5]}
    ),
    "regressors": lambda: analysis(
        test="mdd", model="ar(1)", regressors=["Other"], extra_transform="difference"
    ),
    "threshold": lambda: analysis(test="spectral", model="tar(1,1)", threshold_variable="Other"),
    "weekly": lambda: analysis(test="variance_ratio", steps={"sampling": "weekly", "end": "2021-08-01"}),
    "durations": lambda: analysis(test="mem", model="mem(sqrt)", steps={"transform": "absolute_log_return"}),
    "no dates": lambda: analysis(
        frame=prices(index=pd.RangeIndex(160)),
        source=Source("paste", "Pasted"),
        steps={"start": 9},
        test="mdd",
    ),
    "intraday": lambda: analysis(
        "rolling", frame=prices(index=MINUTES), study={"window": 60, "step": 50}, test="mdd"
    ),
}


@cache
def done(name):
    """A case and its outcome."""
    made = CASES[name]()
    return made, made.run()
