"""What the catalogue knows about one test."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mdh_core.errors import InputError
from mdh_core.hypothesis import MEAN, TARGETS, Hypothesis, Target
from mdh_core.inference.catalogue.nulls import UNPREDICTABLE, Null
from mdh_core.inference.catalogue.options import SHARED_OPTIONS, Option
from mdh_core.inference.catalogue.references import Reference
from mdh_core.inference.catalogue.scope import Request, Scope
from mdh_core.models import Fit, Model, as_model

WILD = ("draws", "multiplier", "memory", "seed")
AS_PRINTED = {"standardize": False, "leverage": False}
_NANOSECOND = 1e-9
_SET_UP_SECONDS = 0.002
_USUAL_LAGS = 20
_DENSE_PRODUCT = 0.1  # nanoseconds for each pair of rows, column and draw


@dataclass(frozen=True)
class Cost:
    """A test's nanoseconds for each `cell` of its rows, columns and draws, and for each `pair` of rows.

    They are rough, and only tell a page when to wait for a click.
    """

    cell: float = 15.0
    pair: float = 0.0

    def seconds(self, rows: int, columns: int, draws: int, options: Mapping[str, Any]) -> float:
        lags = options.get("lags", 1)
        lag_count = min(rows, lags if isinstance(lags, int) else np.size(lags))
        cells = float(rows) * columns * (draws + 1)
        nanoseconds = self.cell * cells * max(1, lag_count / _USUAL_LAGS) + self.pair * float(rows) ** 2
        if columns > 1 or options.get("form") == "joint":  # distances between vectors cannot be sorted
            nanoseconds += _DENSE_PRODUCT * cells * rows
        return _SET_UP_SECONDS + _NANOSECOND * nanoseconds


def fit_seconds(model: Model, rows: int) -> float:
    return 0.025 + 2e-5 * rows if model.searched else 1e-6 * rows


@dataclass(frozen=True)
class Difference:
    """One way in which we depart from, or agree with, a paper or another package."""

    source: str
    text: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    function: Callable[..., Any] = field(default=type(None), repr=False)  # set by `catalogued`
    title: str
    short: str  # for a table heading or a legend
    detects: str
    assumptions: tuple[str, ...]
    formula: str  # LaTeX
    symbols: str  # Markdown with $maths$: what the formula leaves unsaid
    references: tuple[Reference, ...]
    default_name: str = ""  # if it goes by another name than `short` when its options are left alone
    cost: Cost = field(default_factory=Cost)
    null: Null = UNPREDICTABLE
    scope: Scope = field(default_factory=Scope)
    default_model: str = "constant"  # what the function fits when it is given no model
    options: tuple[Option, ...] = ()
    of_model: tuple[str, ...] = ()  # those `options` that are fields of its model, where `Settings` puts them
    for_one_column: tuple[str, ...] = ()  # those that change nothing when there are several columns
    shared: tuple[str, ...] = (*WILD, "standardize", "leverage")  # besides alpha, and those of `scope`
    differences: tuple[Difference, ...] = ()
    paper: Mapping[str, Any] = field(default_factory=dict)  # own and shared options, as in the paper
    draws_by_row: bool = True  # whether its draws give each row a multiplier, or shuffle the rows
    joins_tests: bool = False  # its statistic only ranks those of its members
    ties: int = 1  # how many draws can tie with data that beat them all: see `draws_needed`
    usual_ties: int | None = None  # if fewer do as a rule, because its members are correlated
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
    def name(self) -> str:
        return self.function.__name__

    @property
    def uses_draws(self) -> bool:
        return "draws" in self.shared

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
        names = {"alpha", *self.shared, *["horizon"] * self.scope.horizon}
        if len(targets := self.scope.target_names) > 1:
            names.update(*(TARGETS[name]().options for name in targets))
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
        asked: Hypothesis | Model | Fit | str | None = None,
        target: Target | str = MEAN,
        options: Mapping[str, Any] | None = None,
    ) -> str | None:
        """Why the test does not apply to this data and hypothesis, or to this model, target and options."""
        values = np.asarray(y, dtype=float)
        values = values[:, None] if values.ndim == 1 else values
        options = self.defaults | dict(options or {})
        if not isinstance(asked, Hypothesis):
            exog = options.get("exog")
            model, jointly = as_model(asked or self.default_model), exog is not None and len(exog) > 0
            asked = Hypothesis.of(model, options | {"target": target}, jointly=jointly)
        if asked.predictors and ("exog" if asked.jointly else "predictors") not in self.defaults:
            return "It does not test other columns in this way. The check takes predictors."
        return self.scope.objection(Request(values, asked, options))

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
        return self.cost.seconds(rows, columns, draws, options) + (0 if fitted else fit_seconds(model, rows))
