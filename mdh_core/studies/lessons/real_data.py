"""Lessons on real series, where nobody knows the truth."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from mdh_core import amdcf, check, load_example, simulate, transform
from mdh_core.inference.predictors import PredictorVerdict
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Verdict
from mdh_core.studies.lessons.samples import seed_or_typical

PLOTTED_LAGS = 12
NOISE = "Random numbers"
PAIRS = (("Consumption", "Investment"), ("Investment", "Consumption"), (NOISE, "Investment"))


@dataclass(frozen=True)
class Attempt:
    result: Verdict
    left_over: LagProfile


def model_sunspots(*, model: str) -> Attempt:
    y = load_example("sunspots").frame["Sunspots"]
    result = check(y, model=model)
    return Attempt(result, amdcf(y, model=result.fit, lags=PLOTTED_LAGS))


@dataclass(frozen=True)
class Lead:
    x: pd.Series
    y: pd.Series
    result: PredictorVerdict


def does_it_lead(*, x: str, y: str) -> Lead:
    """Quarterly growth in percent. The random numbers are a typical sample, by the p-value that they get."""
    growth = 100 * transform(load_example("investment").frame[list(PAIRS[0])], "log_return")
    if x == NOISE:
        make = partial(simulate, "iid_normal", n=len(growth))
        seed = seed_or_typical(None, make, lambda noise: check(growth[y], predictors=noise, draws=99).pvalue)
        growth[NOISE] = make(seed=seed)
    result = check(growth[y], predictors=growth[[x]])
    assert isinstance(result, PredictorVerdict)
    return Lead(growth[x], growth[y], result)
