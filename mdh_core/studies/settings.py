"""A choice of test, model and options as plain values, and the call that it stands for.

Pages, commands, links, scripts and saved analyses all go through `Settings`, so they give the same numbers.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, listing
from mdh_core.data.prepare import Prepared, Recipe, prepare
from mdh_core.data.transforms import transform_named
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import SHARED_OPTIONS, Entry, find_test
from mdh_core.models import Constant, parse_model


@dataclass(frozen=True)
class Settings:
    """`Settings(**json.loads(json.dumps(asdict(settings))))` gives it back, and its repr is a stable key.

    `test` names a test function and `model` is a model's short spelling. `options` holds the test's own and
    shared keywords; those that describe its model, as `form` does for the MEM test, move into `model`.
    `exog`, `regressors` and `threshold_variable` name further columns of the table, which
    get `extra_transform` or, by default, the transform of the tested series.
    """

    test: str = "verdict"
    model: str = "constant"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    exog: tuple[str, ...] = ()
    regressors: tuple[str, ...] = ()
    threshold_variable: str | None = None
    extra_transform: str | None = None

    def __post_init__(self) -> None:
        entry = find_test(self.test)
        known = [option.name for option in (*entry.options, *SHARED_OPTIONS)]
        given = [*self.options, *(["exog"] if self.exog else [])]
        if unknown := [name for name in given if name not in known]:
            raise InputError(
                f"{entry.name} has no option {listing(unknown)}. Its options are {', '.join(known)}."
            )
        if "exog" in self.options:
            raise InputError("Name the conditioning columns in `exog`, not among the options.")
        if self.extra_transform is not None:
            transform_named(self.extra_transform)
        model, options = parse_model(self.model), dict(self.options)
        if model == Constant():  # which also stands for "no model given"
            model = parse_model(entry.default_model)
        if model.family in entry.scope.models:
            shape = {name: options.pop(name) for name in entry.of_model if name in options}
            model = replace(model, **shape)  # type: ignore[type-var]
        tidy = {
            "test": entry.name,
            "model": model.spelling,
            "options": {name: _plain(value) for name, value in sorted(options.items())},
            "exog": _names(self.exog),
            "regressors": _names(self.regressors),
        }
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    @property
    def entry(self) -> Entry:
        """The test's entry in the catalogue, as it stands with these options."""
        return find_test(self.test).under(self.options)

    @property
    def extra_columns(self) -> tuple[str, ...]:
        """The columns that the test or the model reads beside the tested series."""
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
        return options

    def with_options(self, **options: Any) -> "Settings":
        """A copy with these options added or changed."""
        return replace(self, options={**self.options, **options})

    def extra_recipe(self, recipe: Recipe) -> Recipe:
        """How to prepare `extra_columns` beside a series prepared by `recipe`."""
        transform = self.extra_transform or recipe.transform
        return replace(recipe, columns=self.extra_columns, transform=transform, content=None)

    def bind(self, frame: pd.DataFrame, recipe: Recipe, prepared: Prepared | None = None) -> "Call":
        """Prepare the series from a table's `frame`, and make the model and keywords that go with it.

        `prepared` is `prepare(frame, recipe)`, if the caller has it already.
        """
        prepared = prepared or prepare(frame, recipe)
        model = parse_model(self.model)
        keywords = dict(self.options)
        if self.extra_columns:
            extra = prepare(frame, self.extra_recipe(recipe))
            prepared = _on_shared_dates(prepared, extra)
            columns = extra.frame[extra.frame.index.isin(prepared.frame.index)]
            if len(columns) != len(prepared.frame):
                raise InputError("Some dates repeat, so the columns cannot be matched. Keep one row a date.")
            if self.exog:
                keywords["exog"] = columns[list(self.exog)]
            if self.regressors:
                model = _attach(model, "regressors", columns[list(self.regressors)], "an AR model")
            if self.threshold_variable is not None:
                model = _attach(model, "variable", columns[self.threshold_variable], "a threshold model")
        return Call(prepared, self.entry.function, model, keywords)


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


def _attach(model: Any, name: str, data: Any, owner: str) -> Any:
    if name not in {part.name for part in fields(model)}:
        what = "Regressors need" if name == "regressors" else "A threshold variable needs"
        raise InputError(f"{what} {owner}, and the model is {model.spelling}. Change one or the other.")
    return replace(model, **{name: data})


def _names(names: Any) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple | range | np.ndarray):
        return tuple(_plain(item) for item in value)
    return value.item() if isinstance(value, np.generic) else value
