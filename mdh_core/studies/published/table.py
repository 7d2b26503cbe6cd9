"""What a published table is: the paper's figures, and the recipe that should give them again."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.catalogue.entry import AS_PRINTED
from mdh_core.models import Fit, as_model
from mdh_core.studies.settings import Settings

EVERY_LAG = 100_000  # a `max_lag` beyond the end of any series here


@dataclass(frozen=True)
class Procedure:
    """A test of the catalogue, as published: the paper's multiplier, no standardising, no leverage step."""

    test: str
    options: Mapping[str, Any]
    on: Callable[[Any], Any] | None = None  # what to make of the series first
    bandwidth: Callable[[int], float] | None = None  # as a function of the length
    warp_speed: bool = False  # one draw a replication; together they give the critical value

    def __post_init__(self) -> None:
        multiplies = "multiplier" in TESTS[self.test].shared and self.options.get("draws") != 0
        if multiplies and "multiplier" not in self.options:  # the default depends on the data
            raise ValueError(f"A published recipe for {self.test} must name its multiplier.")

    def __call__(self, y: Any, *, draws: int, seed: int, fits: dict[object, Fit] | None = None) -> Any:
        """The procedures run on one series can share `fits`, so that each model is estimated once."""
        entry = TESTS[self.test]
        run: dict[str, Any] = {"draws": 1 if self.warp_speed else draws, "seed": seed}
        options = {name: value for name, value in run.items() if name in entry.shared} | self._options(len(y))
        y = self.on(y) if self.on else y
        if fits is not None and "model" in options:
            model, split = as_model(options["model"]), options.get("split", False)
            if (key := (self.on, model, split)) not in fits:
                fits[key] = model.fit(y, split=split)
            options["model"] = fits[key]
        return entry.function(y, **options)

    def settings(self, rows: int) -> Settings:
        """The same choices, as a page or a saved file holds them."""
        options = self._options(rows)
        return Settings(self.test, as_model(options.pop("model", "constant")).spelling, options)

    def _options(self, rows: int) -> dict[str, Any]:
        printed = {name: value for name, value in AS_PRINTED.items() if name in TESTS[self.test].shared}
        return printed | dict(self.options) | ({"bandwidth": self.bandwidth(rows)} if self.bandwidth else {})


def procedure(test: str, **options: Any) -> Procedure:
    return Procedure(test, options)


@dataclass(frozen=True)
class Design:
    """A process with a paper's parameters."""

    process: str
    parameters: Mapping[str, float] = field(default_factory=dict)
    scale: float = 1.0


def design(process: str, **parameters: float) -> Design:
    return Design(process, parameters)


@dataclass(frozen=True)
class Effort:
    """How many series are simulated for each case, and how many bootstrap draws each test makes."""

    replications: int
    draws: int


@cache
def _differences() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "differences.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True, kw_only=True)
class PublishedTable:
    key: str  # names the file of figures too
    source: str
    subject: str
    paper: Effort
    usual_draws: int | None = None  # where the paper's would take hours
    notes: tuple[str, ...] = ()

    @property
    def usual(self) -> Effort:
        """Ours, unless another is asked for."""
        return Effort(self.paper.replications, self.usual_draws or self.paper.draws)

    def explanation(self, length: Literal["brief", "detail"]) -> str:
        """What is known about the cells that differ, if anything."""
        return _differences().get(self.key, {}).get(length, "")

    def explains(self, row: str, test: str) -> bool:
        """Whether a cause is known for a difference in this cell."""
        return any(
            re.search(cause.get("rows", ""), row) and re.search(cause.get("tests", ""), test)
            for cause in _differences().get(self.key, {}).get("explained", [])
        )

    def figures(self) -> pd.DataFrame:
        """The paper's figures as it prints them, a column for each test. An empty cell is illegible."""
        with (files(__package__) / "figures" / f"{self.key}.csv").open(encoding="utf-8") as file:
            return pd.read_csv(file, dtype=str, keep_default_na=False)


@dataclass(frozen=True, kw_only=True)
class SimulationTable(PublishedTable):
    """Rejection rates in per cent. The figures' columns `case`, `n` and `level` say what to simulate."""

    cases: Mapping[str, Design]
    tests: Mapping[str, Procedure]
    critical_values_from: Design | None = None  # for level-corrected power


@dataclass(frozen=True)
class Cell:
    """One figure of an application: a test, and the series to give it."""

    procedure: Procedure
    y: np.ndarray


@dataclass(frozen=True, kw_only=True)
class ApplicationTable(PublishedTable):
    """P-values, or statistics, on real data."""

    labels: tuple[str, ...]  # the columns of the figures that name a row
    cells: Callable[[Path], Callable[..., Cell]]  # data folder -> ((test, *row labels) -> cell)
    shows: str = "pvalue"
