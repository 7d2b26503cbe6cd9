"""A choice of test, model and options as plain values, and the call that it stands for.

Pages, commands, links, scripts and saved analyses all go through `Settings`, so they give the same numbers.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, listing
from mdh_core.data.prepare import Prepared, Recipe, prepare, prepare_predictor, propose_for_predictor
from mdh_core.data.table import Table
from mdh_core.data.transforms import transform_named
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.catalogue import SHARED_OPTIONS, Entry, find_test
from mdh_core.inference.predictors.test import OWN_PAST
from mdh_core.models import Constant, Model, parse_model

_COLUMN_OPTIONS = ("exog", "predictors")


@dataclass(frozen=True)
class Settings:
    """`Settings(**json.loads(json.dumps(asdict(settings))))` gives it back, and its repr is a stable key.

    `test` names a test function and `model` is a model's short spelling. `options` holds the test's own and
    shared keywords; those that describe its model, as `form` does for the MEM test, move into `model`.
    `exog`, `regressors` and `threshold_variable` name further columns of the table, which
    get `extra_transform` or, by default, the transform of the tested series. Each of the `predictors` has a
    transform of its own, in `predictor_transforms` or else as `propose_for_predictor` finds it.
    """

    test: str = "verdict"
    model: str = "constant"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    exog: tuple[str, ...] = ()
    regressors: tuple[str, ...] = ()
    threshold_variable: str | None = None
    extra_transform: str | None = None
    predictors: tuple[str, ...] = ()
    predictor_transforms: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        entry = find_test(self.test)
        known = [option.name for option in (*entry.options, *SHARED_OPTIONS)]
        given = [*self.options, *(name for name in _COLUMN_OPTIONS if getattr(self, name))]
        if unknown := [name for name in given if name not in known]:
            raise InputError(
                f"{entry.name} has no option {listing(unknown)}. Its options are {', '.join(known)}."
            )
        for name, value in self.options.items():
            if name in _COLUMN_OPTIONS:
                raise InputError(f"Name the columns in `{name}`, not among the options.")
            entry.option(name).require_within_limit(value)
        predictors = _names(self.predictors)
        kinds = {name: kind for name, kind in self.predictor_transforms.items() if name in predictors}
        for kind in {self.extra_transform, *kinds.values()} - {None}:
            transform_named(str(kind))
        model, options = parse_model(self.model), dict(self.options)
        if model == Constant():  # which also stands for "no model given"
            model = OWN_PAST if predictors else parse_model(entry.default_model)
        if model.family in entry.scope.models:
            shape = {name: options.pop(name) for name in entry.of_model if name in options}
            model = replace(model, **shape)  # type: ignore[type-var]
        tidy = {
            "test": entry.name,
            "model": model.spelling,
            "options": {name: _plain(value) for name, value in sorted(options.items())},
            "exog": _names(self.exog),
            "regressors": _names(self.regressors),
            "predictors": predictors,
            "predictor_transforms": dict(sorted(kinds.items())),
        }
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    @property
    def entry(self) -> Entry:
        """The test's entry in the catalogue, as it stands with these options."""
        return find_test(self.test).under(self.options)

    @property
    def hypothesis(self) -> Hypothesis:
        """Its model knows its outside columns by name only. That of a result holds their values."""
        model = self._model_with(pd.DataFrame(columns=list(self.companions), dtype=float))
        return Hypothesis.of(model, self.options, self.exog or self.predictors, jointly=bool(self.exog))

    @property
    def extra_columns(self) -> tuple[str, ...]:
        """The columns that the test or the model reads beside the tested series."""
        return _names((*self.companions, *self.predictors))

    @property
    def companions(self) -> tuple[str, ...]:
        """Those of them that share one transform."""
        threshold = () if self.threshold_variable is None else (self.threshold_variable,)
        return _names((*self.exog, *self.regressors, *threshold))

    @property
    def all_options(self) -> dict[str, Any]:
        """`options` with the defaults spelt out, so that a later change of default cannot alter a result."""
        offered = (*self.entry.own_options, *self.entry.shared_options)
        defaults = {option.name: option.default for option in offered if option.default is not None}
        options = defaults | {name: value for name, value in self.options.items() if value is not None}
        if options.get("multiplier") != "dependent":
            options.pop("memory", None)
        # Only where they matter, so that other analyses are written as they always were.
        asked = Hypothesis.of(Constant(), options).options
        return {
            name: value
            for name, value in options.items()
            if name not in ("quantile", "horizon") or name in asked
        }

    def with_options(self, **options: Any) -> "Settings":
        """A copy with these options added or changed."""
        return replace(self, options={**self.options, **options})

    def extra_recipe(self, recipe: Recipe) -> Recipe:
        """How to prepare `companions` beside a series prepared by `recipe`."""
        transform = self.extra_transform or recipe.transform
        return replace(recipe, columns=self.companions, transform=transform, content=None)

    def transforms_of_predictors(self, frame: pd.DataFrame) -> dict[str, str]:
        return {
            name: self.predictor_transforms.get(name) or propose_for_predictor(Table(frame, name), name)
            for name in self.predictors
        }

    def bind(self, frame: pd.DataFrame, recipe: Recipe, prepared: Prepared | None = None) -> "Call":
        """Prepare the series from a table's `frame`, and make the model and keywords that go with it.

        `prepared` is `prepare(frame, recipe)`, if the caller has it already.
        """
        prepared = prepared or prepare(frame, recipe)
        if tested := [name for name in self.predictors if name in recipe.columns]:
            raise InputError(f"{listing(tested)} is the series itself, so it cannot be its own predictor.")
        companions = [prepare(frame, self.extra_recipe(recipe))] if self.companions else []
        kinds = self.transforms_of_predictors(frame)
        predictors = [prepare_predictor(frame, recipe, name, kind) for name, kind in kinds.items()]
        for extra in (*companions, *predictors):
            prepared = _on_shared_dates(prepared, extra)
        columns, keywords = _beside(prepared, companions), dict(self.options)
        if self.exog:
            keywords["exog"] = columns[list(self.exog)]
        if self.predictors:
            keywords["predictors"] = _beside(prepared, predictors)
        return Call(prepared, self.entry.function, self._model_with(columns), keywords)

    def _model_with(self, columns: pd.DataFrame) -> Model:
        return parse_model(self.model).with_columns(
            regressors=columns[list(self.regressors)] if self.regressors else None,
            variable=None if self.threshold_variable is None else columns[self.threshold_variable],
        )


@dataclass(frozen=True, eq=False)
class Call:
    """A test that is ready to run: `function(y, model=model, **keywords)`."""

    prepared: Prepared
    function: Callable[..., Any]
    model: Any
    keywords: dict[str, Any]

    @property
    def y(self) -> pd.DataFrame:
        """The tested series, on the dates that it shares with any further columns."""
        return self.prepared.frame

    @property
    def shared(self) -> dict[str, Any]:
        """The keywords that every test and profile takes, the model apart."""
        names = {option.name for option in SHARED_OPTIONS}
        return {name: value for name, value in self.keywords.items() if name in names}

    def run(self, *, fit: Any = None, progress: Callable[[float], None] | None = None) -> Any:
        """Run the test. `fit`, the model already fitted to `y`, saves fitting it again."""
        model = self.model if fit is None else fit
        return self.function(self.y, model=model, progress=progress, **self.keywords)


def _on_shared_dates(prepared: Prepared, extra: Prepared) -> Prepared:
    names = listing(extra.recipe.columns)
    shared = prepared.frame[prepared.frame.index.isin(extra.frame.index)]
    if shared.empty:
        raise InputError(f"The series has no dates in common with {names}. Choose other columns.")
    note = f"Also used the {transform_named(extra.recipe.transform).phrase} of {names}."
    if lost := len(prepared.frame) - len(shared):
        note += f" That leaves out {count(lost, 'row')} for which they have no value."
    return replace(
        prepared,
        frame=shared,
        notes=(*prepared.notes, note),
        warnings=tuple(dict.fromkeys(prepared.warnings + extra.warnings)),
        description=prepared.description + (f", {len(shared):,} of them used" if lost else ""),
    )


def _beside(prepared: Prepared, extras: list[Prepared]) -> pd.DataFrame:
    """Their columns, on the dates of the tested series."""
    dates = prepared.frame.index
    columns: dict[str, np.ndarray] = {}
    for extra in extras:
        rows = extra.frame[extra.frame.index.isin(dates)]
        if len(rows) != len(dates):
            raise InputError("Some dates repeat, so the columns cannot be matched. Keep one row a date.")
        columns |= {name: rows[name].to_numpy() for name in rows}
    return pd.DataFrame(columns, dates)


def _names(names: Any) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple | range | np.ndarray):
        return tuple(_plain(item) for item in value)
    return value.item() if isinstance(value, np.generic) else value
