"""What the catalogue knows about one test."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import numpy as np

from mdh_core.errors import InputError
from mdh_core.inference.catalogue.costs import Cost, Load, one_pass
from mdh_core.inference.catalogue.nulls import UNPREDICTABLE, Null
from mdh_core.inference.catalogue.options import SHARED_OPTIONS, Option
from mdh_core.inference.catalogue.references import Reference
from mdh_core.inference.catalogue.scope import Request, Scope
from mdh_core.models import Fit, Model, as_model

WILD = ("draws", "multiplier", "memory", "seed")


@dataclass(frozen=True)
class Difference:
    """One way in which we depart from, or agree with, a paper or another package."""

    source: str
    text: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    name: str
    module: str  # within mdh_core.inference
    title: str
    short: str  # for a table heading or a legend
    detects: str
    assumptions: tuple[str, ...]
    formula: str  # LaTeX
    symbols: str  # Markdown with $maths$: what the formula leaves unsaid
    references: tuple[Reference, ...]
    default_name: str = ""  # if it goes by another name than `short` when its options are left alone
    cost: Cost = one_pass
    null: Null = UNPREDICTABLE
    scope: Scope = field(default_factory=Scope)
    default_model: str = "constant"  # what the function fits when it is given no model
    options: tuple[Option, ...] = ()
    of_model: tuple[str, ...] = ()  # those `options` that are fields of its model, where `Settings` puts them
    for_one_column: tuple[str, ...] = ()  # those that change nothing when there are several columns
    shared: tuple[str, ...] = (*WILD, "standardize", "leverage")  # besides target and alpha
    differences: tuple[Difference, ...] = ()
    paper: Mapping[str, Any] = field(default_factory=dict)  # own and shared options, as in the paper
    draws_by_row: bool = True  # whether its draws give each row a multiplier, or shuffle the rows
    rivals: int = 1  # about how many draws tie as its most extreme: one for each distinct test within it
    classical: bool = False
    assumes_constant_variance: bool = False
    # (option, value) -> the fields that are otherwise under that choice, such as `null`
    variants: Mapping[tuple[str, Any], Mapping[str, Any]] = field(default_factory=dict)

    def under(self, options: Mapping[str, Any]) -> "Entry":
        """The entry as it stands with these options, or with a result's settings."""
        entry, chosen = self, self.defaults | dict(options)
        for (name, value), changes in self.variants.items():
            if chosen.get(name) == value:
                entry = replace(entry, **changes)
        return entry

    @property
    def usual_name(self) -> str:
        return self.default_name or self.short

    @property
    def function(self) -> Callable[..., Any]:
        return getattr(import_module(f"mdh_core.inference.{self.module}"), self.name)

    @property
    def uses_draws(self) -> bool:
        return "draws" in self.shared

    @property
    def joins_tests(self) -> bool:
        """Whether it is the verdict, whose statistic only ranks those of its members."""
        return self.rivals > 1

    @property
    def shows_predictability(self) -> bool:
        """Whether a rejection shows that the target can be predicted, however the volatility behaves."""
        return self.null.allows_clustering and not self.assumes_constant_variance

    @property
    def defaults(self) -> dict[str, Any]:
        return {option.name: option.default for option in self.options}

    @property
    def own_options(self) -> tuple[Option, ...]:
        """Its `options`, less those that belong to its model."""
        return tuple(option for option in self.options if option.name not in self.of_model)

    @property
    def shared_options(self) -> tuple[Option, ...]:
        """The shared options that can change this test's answer."""
        names = {"alpha", *self.shared, *(["target"] if self.scope.variance else [])}
        return tuple(option for option in SHARED_OPTIONS if option.name in names)

    def option(self, name: str) -> Option:
        """One of the test's own options, or a shared one."""
        known = {option.name: option for option in (*self.options, *SHARED_OPTIONS)}
        if name not in known:
            raise InputError(f"{self.name} has no option {name!r}. It takes: {', '.join(known)}.")
        return known[name]

    def unavailable(
        self,
        y: Any,
        model: Model | Fit | str | None = None,
        target: str = "mean",
        options: Mapping[str, Any] | None = None,
    ) -> str | None:
        """Why the test does not apply to this data, model and target."""
        values = np.asarray(y, dtype=float)
        values = values[:, None] if values.ndim == 1 else values
        options = self.defaults | dict(options or {})
        return self.scope.objection(Request(values, as_model(model or self.default_model), target, options))

    def seconds(
        self,
        rows: int,
        columns: int = 1,
        *,
        options: Mapping[str, Any] | None = None,
        model: Model | Fit | str | None = None,
        fitted: bool = False,
    ) -> float:
        """Processor time to fit `model`, unless it is `fitted`, and test it. Good to a factor of three."""
        model, options = as_model(model or self.default_model), self.defaults | dict(options or {})
        draws = options.get("draws", self.option("draws").default) if self.uses_draws else 0
        testing = self.cost(Load(rows, columns, draws, options)) + model.redraw_seconds(rows, columns, draws)
        return testing if fitted else testing + model.fit_seconds(rows)
