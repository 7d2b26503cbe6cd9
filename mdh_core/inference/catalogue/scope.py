"""Which data, models and targets a test accepts, and why not the others."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdh_core.inference.limits import MATRIX_ROWS, QUADRATIC_ROWS
from mdh_core.models import FAMILIES, Model


@dataclass(frozen=True)
class Request:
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
    rule: Callable[[Request], str | None] = lambda request: None  # whatever else the test requires

    @property
    def models_in_words(self) -> str:
        if not self.models:
            return "any model"
        *first, last = (FAMILIES[family].noun for family in self.models)
        return f"{', '.join(first)} or {last}" if first else last

    def objection(self, request: Request) -> str | None:
        if request.columns > 1 and not self.several_columns:
            return "It takes one column at a time."
        if self.models and request.model.family not in self.models:
            return f"It needs {self.models_in_words}."
        if request.target == "variance" and not self.variance:
            return "It does not check the variance."
        return request.model.objection(request.values, request.target) or self.rule(request)


def at_most(rows: int, request: Request, what: str = "It") -> str | None:
    if request.rows <= rows:
        return None
    return f"{what} compares every row with every other, so it stops at {rows:,} rows."


def mddm_rows(request: Request) -> str | None:
    if request.columns > 1 or has_exog(request.options):
        return at_most(QUADRATIC_ROWS, request, "With several columns it")
    return (
        at_most(QUADRATIC_ROWS, request, "The joint form") if request.options.get("form") == "joint" else None
    )


def dominguez_lobato_rows(request: Request) -> str | None:
    return at_most(QUADRATIC_ROWS, request, "With several lags it") if request.options["lags"] > 1 else None


def spectral_options(request: Request) -> str | None:
    if request.options["split"] and not request.model.splits:
        return f"It cannot estimate {request.model.noun} on a split sample."
    if request.options["weight"] == "indicator" and has_exog(request.options):
        return at_most(MATRIX_ROWS, request, "With other predictors the indicator weight")
    return None


def robust_q(request: Request) -> str | None:
    plain_series = request.columns == 1 and request.model.family == "constant" and request.target == "mean"
    if request.options["variant"] == "robust" and not plain_series:
        return "The robust Q checks the mean of one column, with the constant-mean model."
    return None


def every_pair(request: Request) -> str | None:
    return at_most(QUADRATIC_ROWS, request)


def has_exog(options: Mapping[str, Any]) -> bool:
    return options.get("exog") is not None and len(options["exog"]) > 0
