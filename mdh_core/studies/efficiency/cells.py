"""One series in one period at one sampling, and all that the study computes on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.prepare import Recipe, prepare
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.causes import find_causes
from mdh_core.inference.causes.cause import Cause
from mdh_core.inference.classical.describe import describe
from mdh_core.inference.classical.tabled import TabledResult
from mdh_core.inference.effects import Effect, first_autocorrelation, variance_ratio
from mdh_core.inference.result import Result, Verdict
from mdh_core.inference.verdict import HANDICAP
from mdh_core.models.sample import as_sample
from mdh_core.studies.efficiency.reasons import Signs
from mdh_core.studies.trial import Trial

LABELS = ["series", "period", "sampling"]
USUAL_DRAWS, MOST_DRAWS = 999, 49_999
_VERDICT_TIES = 5 * HANDICAP + 2  # draws that can tie, by way of the other members, with an unbeaten one
_LONGEST_GAP = {"daily": 4, "weekly": 10, "monthly": 45}  # in days, between rows that can be so sampled


@dataclass(frozen=True)
class Battery:
    """What is done in every cell. The `lead` test is the overview's."""

    tests: tuple[str, ...]
    lags: int
    horizons: tuple[int, ...]
    draws: int | None
    seed: int
    alpha: float
    cells: int

    @property
    def lead(self) -> str:
        return next((test for test in self.tests if TESTS[test].joins_tests), self.tests[0])

    @property
    def horizon(self) -> int:
        """That of the ratio which is compared between periods."""
        return self.horizons[len(self.horizons) // 2]

    @property
    def enough_draws(self) -> int:
        """With these, a lead test that beats every draw passes any adjustment."""
        ties = _VERDICT_TIES if TESTS[self.lead].joins_tests else 1
        return 1_000 * math.ceil(ties * self.cells / self.alpha / 1_000 - 1e-9) - 1

    def keywords(self, test: str) -> dict[str, Any]:
        own = {"wide": True, "horizons": self.horizons}
        if test == "portmanteau_test":
            own["lags"] = self.lags
        entry = TESTS[test]
        shared = {"draws": self.draws or USUAL_DRAWS, "seed": self.seed}
        keywords = {name: value for name, value in own.items() if name in entry.defaults}
        keywords |= {name: value for name, value in shared.items() if name in entry.shared}
        return keywords | {"alpha": self.alpha}


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyCell:
    """`recipe` makes its sample. Until that is tested, the other fields are empty."""

    recipe: Recipe
    period: str
    rows: int = 0
    dates: tuple[Any, Any] = (None, None)
    trials: Mapping[str, Trial] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # of the tests that have one
    description: Mapping[str, Any] = field(default_factory=dict)
    effects: tuple[Effect, Effect] = (Effect(), Effect())  # the first autocorrelation, the variance ratio
    signs: Signs | None = None
    unbeaten: bool = False  # no draw was as extreme as the lead test, or as one of its members
    warnings: tuple[str, ...] = ()
    causes: tuple[Cause, ...] = ()

    @property
    def series(self) -> str:
        return self.recipe.columns[0]

    @property
    def sampling(self) -> str:
        return self.recipe.sampling

    @property
    def labels(self) -> dict[str, str]:
        return {"series": self.series, "period": self.period, "sampling": self.sampling}


def tested(design: Battery, job: tuple[StudyCell, pd.DataFrame]) -> StudyCell:
    """Whatever is wrong with the sample becomes the note of the tests that it stops."""
    cell, frame = job
    try:
        prepared = prepare(frame, cell.recipe)
        y = prepared.frame[cell.series]
        _require_fine_enough(frame.dropna().index, cell.sampling)
    except InputError as error:
        return replace(cell, trials=dict.fromkeys(design.tests, Trial(0, note=str(error))))

    trials, results = {}, {}
    for test in design.tests:
        try:
            results[test] = result = _run(design, test, y)
        except (InputError, np.linalg.LinAlgError) as error:
            trials[test] = Trial(len(y), note=str(error))
        else:
            trials[test] = Trial.of(result, len(y))
    values, lead = y.to_numpy(), results.get(design.lead)
    return replace(
        cell,
        rows=len(y),
        dates=(y.index[0], y.index[-1]),
        trials=trials,
        tables={test: result.table for test, result in results.items() if isinstance(result, TabledResult)},
        description=describe(y).to_dict("records")[0],
        effects=(first_autocorrelation(values), variance_ratio(values, design.horizon)),
        signs=Signs.of(values, lead) if isinstance(lead, Verdict) else None,
        unbeaten=lead is not None and _is_unbeaten(lead),
        warnings=prepared.warnings,
        causes=tuple(find_causes(as_sample(y))) if lead else (),
    )


def _run(design: Battery, test: str, y: pd.Series) -> Result:
    """More draws are spent only where their number is what keeps the lead test from passing."""
    function, keywords = TESTS[test].function, design.keywords(test)
    result = function(y, **keywords)
    may_add = test == design.lead and design.draws is None and design.enough_draws > USUAL_DRAWS
    if may_add and _is_unbeaten(result) and result.pvalue * design.cells > design.alpha + 1e-12:
        return function(y, **keywords | {"draws": min(design.enough_draws, MOST_DRAWS)})
    return result


def _is_unbeaten(result: Result) -> bool:
    members = result.results if isinstance(result, Verdict) else (result,)
    draws = len(result.draws)
    return draws > 0 and any(member.pvalue * (draws + 1) < 1.5 for member in members)


def _require_fine_enough(index: pd.Index, sampling: str) -> None:
    if sampling in _LONGEST_GAP and len(index) > 1:
        gap = np.median(np.diff(index.to_numpy()) / np.timedelta64(1, "D"))
        if gap > _LONGEST_GAP[sampling]:
            raise InputError(f"The rows are about {gap:.0f} days apart, too far for a {sampling} series.")
