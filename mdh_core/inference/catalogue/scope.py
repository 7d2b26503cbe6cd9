"""Which data, models and targets a test accepts, and why not the others."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdh_core.inference.limits import MATRIX_ROWS, QUADRATIC_ROWS
from mdh_core.models import FAMILIES, Model


@dataclass(frozen=True)
class Case:
    """What a test is asked to do."""

    values: np.ndarray  # rows by columns
    model: Model
    target: str
    options: Mapping[str, Any]

    @property
    def rows(self) -> int:
        return self.values.shape[0]

    @property
    def columns(self) -> int:
        return self.values.shape[1]


@dataclass(frozen=True, kw_only=True)
class Scope:
    models: tuple[str, ...] = ()  # the families that it is confined to, if any
    several_columns: bool = False
    variance: bool = False
    rule: Callable[[Case], str | None] = lambda case: None  # whatever else the test requires

    @property
    def models_in_words(self) -> str:
        if not self.models:
            return "any model"
        *first, last = (FAMILIES[family].noun for family in self.models)
        return f"{', '.join(first)} or {last}" if first else last

    def objection(self, case: Case) -> str | None:
        if case.columns > 1 and not self.several_columns:
            return "It takes one column at a time."
        if self.models and case.model.family not in self.models:
            return f"It needs {self.models_in_words}."
        if case.target == "variance" and not self.variance:
            return "It does not check the variance."
        return case.model.objection(case.values, case.target) or self.rule(case)


def at_most(rows: int, case: Case, what: str = "It") -> str | None:
    if case.rows <= rows:
        return None
    return f"{what} compares every row with every other, so it stops at {rows:,} rows."


def mddm_rows(case: Case) -> str | None:
    if case.columns > 1 or has_exog(case.options):
        return at_most(QUADRATIC_ROWS, case, "With several columns it")
    return at_most(QUADRATIC_ROWS, case, "The joint form") if case.options.get("form") == "joint" else None


def dominguez_lobato_rows(case: Case) -> str | None:
    return at_most(QUADRATIC_ROWS, case, "With several lags it") if case.options["lags"] > 1 else None


def spectral_options(case: Case) -> str | None:
    if case.options["split"] and not case.model.splits:
        return f"It cannot estimate {case.model.noun} on a split sample."
    if case.options["weight"] == "indicator" and has_exog(case.options):
        return at_most(MATRIX_ROWS, case, "With other predictors the indicator weight")
    return None


def robust_q(case: Case) -> str | None:
    plain_series = case.columns == 1 and case.model.family == "constant" and case.target == "mean"
    if case.options["variant"] == "robust" and not plain_series:
        return "The robust Q checks the mean of one column, with the constant-mean model."
    return None


def every_pair(case: Case) -> str | None:
    return at_most(QUADRATIC_ROWS, case)


def has_exog(options: Mapping[str, Any]) -> bool:
    return options.get("exog") is not None and len(options["exog"]) > 0
