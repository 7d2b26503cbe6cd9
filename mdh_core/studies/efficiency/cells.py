"""One series in one period at one sampling, and all that the study computes on it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import when
from mdh_core.data.prepare import Recipe, prepare, span_of
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.causes import Cause, causes_behind
from mdh_core.inference.classical.describe import describe
from mdh_core.inference.classical.tabled import TabledResult
from mdh_core.inference.effects import Effect, first_autocorrelation, variance_ratio
from mdh_core.inference.options import Options
from mdh_core.inference.result import Verdict
from mdh_core.studies.efficiency.reasons import Signs
from mdh_core.studies.trial import Trial, with_enough_draws

LABELS = ["series", "period", "sampling"]
RATIOS = "variance_ratio_test"
_SHORTFALL = 0.02  # of a period: a series that misses more, beyond its usual gaps, is given its own dates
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
    debiased: bool = False

    @property
    def lead(self) -> str:
        return next((test for test in self.tests if TESTS[test].joins_tests), self.tests[0])

    @property
    def horizon(self) -> int:
        """That of the ratio which is compared between periods."""
        return self.horizons[len(self.horizons) // 2]

    def keywords(self, test: str) -> dict[str, Any]:
        own = {"wide": True, "horizons": self.horizons} | ({"debiased": True} if self.debiased else {})
        if test == "portmanteau_test":
            own["lags"] = self.lags
        entry = TESTS[test]
        shared = {"draws": self.draws or Options.draws, "seed": self.seed}
        keywords = {name: value for name, value in own.items() if name in entry.defaults}
        keywords |= {name: value for name, value in shared.items() if name in entry.shared}
        return keywords | {"alpha": self.alpha}


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyCell:
    """`recipe` makes its sample. Until that is tested, the other fields are empty."""

    recipe: Recipe
    period: str
    span: tuple[Any, Any]  # of the period
    rows: int = 0
    dates: tuple[Any, Any] = (None, None)
    trials: Mapping[str, Trial] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # of the tests that have one
    description: Mapping[str, Any] = field(default_factory=dict)
    effects: tuple[Effect, Effect] = (Effect(), Effect())  # the first autocorrelation, the variance ratio
    signs: Signs | None = None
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

    @property
    def own_dates(self) -> str:
        """Its first and last dates, if its data start late or end early in the period; else empty."""
        if self.rows < 2:
            return ""
        (first, last), (opens, closes) = self.dates, self.span
        slack = max(_SHORTFALL * (closes - opens), 5 * (last - first) / (self.rows - 1))
        return f"{when(first)} to {when(last)}" if max(first - opens, closes - last) > slack else ""


def tested(job: tuple[Battery, StudyCell, pd.DataFrame]) -> StudyCell:
    """Whatever is wrong with the sample becomes the note of the tests that it stops."""
    design, cell, frame = job
    try:
        _require_rows_within(frame.dropna().index, cell)
        prepared = prepare(frame, cell.recipe)
        y = prepared.frame[cell.series]
        _require_fine_enough(frame.dropna().index, cell.sampling)
    except InputError as error:
        return replace(cell, trials=dict.fromkeys(design.tests, Trial(0, note=str(error))))

    trials, results = {}, {}
    for test in design.tests:
        run = partial(TESTS[test].function, y, **design.keywords(test))
        among = design.cells if test == design.lead and design.draws is None else 0
        try:
            results[test], trials[test] = with_enough_draws(run, len(y), among)
        except (InputError, np.linalg.LinAlgError) as error:
            trials[test] = Trial(len(y), note=str(error))
    tables = {test: result.table for test, result in results.items() if isinstance(result, TabledResult)}
    if RATIOS not in design.tests:  # a report draws the ratios, whichever tests it lists
        with suppress(InputError):
            tables[RATIOS] = TESTS[RATIOS].function(y, **design.keywords(RATIOS) | {"draws": 1}).table
    values, lead = y.to_numpy(), results.get(design.lead)
    return replace(
        cell,
        rows=len(y),
        dates=(y.index[0], y.index[-1]),
        trials=trials,
        tables=tables,
        description=describe(y).to_dict("records")[0],
        effects=(first_autocorrelation(values), variance_ratio(values, design.horizon)),
        signs=Signs.of(values, lead) if isinstance(lead, Verdict) else None,
        warnings=prepared.warnings,
        causes=causes_behind(lead, transform=cell.recipe.transform) if lead else (),
    )


def _require_rows_within(index: pd.Index, cell: StudyCell) -> None:
    if len(index) and not len(index[span_of(index, cell.recipe)]):
        raise InputError(
            f"It has no data in this period: they run from {when(index[0])} to {when(index[-1])}."
        )


def _require_fine_enough(index: pd.Index, sampling: str) -> None:
    if sampling in _LONGEST_GAP and len(index) > 1:
        gap = np.median(np.diff(index.to_numpy()) / np.timedelta64(1, "D"))
        if gap > _LONGEST_GAP[sampling]:
            raise InputError(f"The rows are about {gap:.0f} days apart, too far for a {sampling} series.")
