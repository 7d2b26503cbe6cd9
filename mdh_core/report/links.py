"""A link that restores an analysis. It holds no data. docs/exports.md lists its fields."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any, TypeVar, get_origin, get_type_hints
from urllib.parse import urlencode

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import quoted
from mdh_core.data.prepare import Recipe
from mdh_core.data.source import Source
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, find_test
from mdh_core.studies import checking
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.settings import Settings
from mdh_core.studies.single.analysis import SingleTest

Query = Mapping[str, Sequence[str]]
Kind = TypeVar("Kind", bound=Analysis[Any])

_YAHOO = {"tickers": None, "from": "start", "to": "end", "interval": "interval", "adjusted": "adjusted"}
_RECIPE = tuple(part.name for part in fields(Recipe))
_PRIVATE = ("file", "paste", "saved")  # only their owner can load them again
_BY_COLUMN = ("transforms", "predictor_transforms")  # repeated, each as transform:column
_LONGEST = 6_000  # characters; proxies refuse an address of 8 KB


def query_of(analysis: Analysis[Any]) -> str | None:
    """What follows the ? in the link, or None if others could not get the data."""
    return address_of(analysis) if analysis.source.kind in ("example", "yahoo") else None


def address_of(analysis: Analysis[Any], *, digest: str | None = None) -> str:
    """The same for any data. A file is named so that its owner can be asked for it, and known by `digest`."""
    source, settings, taken = analysis.source, analysis.settings, analysis.options_taken
    if not analysis.has_data:
        return ""
    is_other_question = analysis.page == SingleTest.page and analysis.kind != SingleTest.kind
    values: dict[str, Any] = {"analysis": analysis.kind if is_other_question else None}
    values |= asdict(analysis.recipe)
    for name, value in analysis.study.items():
        values[name] = taken[name].format(value) if name in taken else value
    values |= {name: getattr(settings, name) for name in analysis.settings_used}
    for name in _BY_COLUMN:
        values[name] = [f"{kind}:{column}" for column, kind in dict(values.get(name, ())).items()]
    if not values.get("hindsight"):
        values.pop("hindsight", None)
    for name, value in values.pop("options", {}).items():
        if value != (option := settings.entry.option(name)).default:
            values[name] = option.format(value)
    if source.kind == "yahoo":
        values |= {name: source.options.get(key) if key else source.name for name, key in _YAHOO.items()}
    elif source.kind != "example":
        options = json.dumps(source.options, separators=(",", ":")) if source.options else None
        values |= {"source": source.name, "source_options": options, "digest": digest}
    if values["sampling"] == "none":
        del values["sampling"]
    # Last, so that a link that was cut short is refused and never taken for a different analysis.
    values["data"] = source.name if source.kind == "example" else source.kind
    if len(query := _encoded(values)) > _LONGEST and values["data"] in _PRIVATE:
        return _encoded(values | {"columns": None, "transforms": None})  # the file's usual ones stand in
    return query


def kind_of(query: Query, kinds: Sequence[type[Kind]]) -> type[Kind]:
    """Of a page's kinds, the one that a link names, or whose own fields it has, or else the first."""
    first, *others = kinds
    if named := [kind for kind in kinds if kind.kind in query.get("analysis", ())]:
        return named[0]
    shared = _option_names() | ({*first.study_fields()} if "test" in query else set())
    for kind in others:
        if kind.has_data and ({*kind.study_fields()} - {*kind.options_taken} - shared) & {*query}:
            return kind
    return first


def _encoded(values: Mapping[str, Any]) -> str:
    return urlencode(
        {name: value for name, value in values.items() if value is not None}, doseq=True, safe="(),"
    )


def analysis_of(query: Query, kind: type[Kind]) -> Kind | None:
    """The analysis that a link asks for, without its table, or None if the query has none of our fields."""
    ours = {"data", *_YAHOO, *_RECIPE, *_settings_names(kind), *kind.study_fields(), *_option_names()}
    if ours.isdisjoint(query):
        return None
    try:
        return _analysis(query, kind)
    except InputError as error:
        raise InputError(f"This link is damaged, so its settings were not used. {error}") from None


def _analysis(query: Query, kind: type[Kind]) -> Kind:
    texts = {name: given[-1] for name, given in query.items()}
    source = _source(texts)
    pairs = {
        name: [text.partition(":")[::-2] for text in query[name]] for name in _BY_COLUMN if name in query
    }
    for name in pairs:
        if not all(":" in text for text in query[name]):
            raise InputError(f"{quoted(name)} must give a transform and a column, as in difference:Close.")
    given: dict[str, Any] = {**query, **pairs}
    if "predictor_transforms" in pairs:
        given["predictor_transforms"] = [dict(pairs["predictor_transforms"])]
    recipe, settings = _typed(given, Recipe, _RECIPE), _typed(given, Settings, _settings_names(kind))
    if source.kind == "example":
        example = EXAMPLES[source.name]
        usual = {"test": example.test, "model": example.model}
        settings = {name: value for name, value in usual.items() if name in kind.settings_used} | settings
        if "columns" not in recipe:
            recipe = asdict(example.recipe) | recipe
    elif source.kind in _PRIVATE:
        recipe.setdefault("columns", ())
    if settings.get("predictors") and "test" not in query:  # any other link that names none means the verdict
        settings["test"] = "check"
    if "options" in kind.settings_used:
        entry, names = find_test(settings.get("test", "verdict")), _option_names() - {*kind.study_fields()}
        settings["options"] = {name: entry.option(name).parse(texts[name]) for name in names & {*texts}}
    study = _typed(query, kind, kind.study_fields())
    study |= {name: option.parse(texts[name]) for name, option in kind.options_taken.items() if name in texts}
    return kind.from_study(
        study,
        source=source,
        recipe=checking.built(Recipe, recipe, "preparation"),
        settings=checking.settings_from(settings),
    )


def _typed(query: Query, cls: type, names: Sequence[str]) -> dict[str, Any]:
    """The query's values for some fields of a dataclass. A tuple's field is repeated in a link."""
    hints = get_type_hints(cls)
    texts = {
        name: query[name] if get_origin(hints[name]) is tuple else query[name][-1]
        for name in names
        if name in query
    }
    return {
        name: checking.converted(text, hints[name], name, "link", from_text=True)
        for name, text in texts.items()
    }


def _settings_names(kind: type[Analysis[Any]]) -> list[str]:
    return [name for name in kind.settings_used if name != "options"]


def _option_names() -> set[str]:
    options = (option for entry in TESTS.values() for option in (*entry.options, *SHARED_OPTIONS))
    return {option.name for option in options if option.kind != "columns"}


def _source_options(text: str) -> dict[str, Any]:
    try:
        options = json.loads(text)
    except (ValueError, RecursionError):
        options = None
    if not isinstance(options, dict) or not all(
        isinstance(one, str | int | float) for one in options.values()
    ):
        raise InputError("'source_options' must give a word or a number for each name, as JSON.")
    return options


def _source(texts: dict[str, Any]) -> Source:
    name = texts.get("data")
    if name in EXAMPLES:
        return Source("example", name)
    if name in (*_PRIVATE, "simulated"):
        return Source(name, texts.get("source", ""), _source_options(texts.get("source_options", "{}")))
    if name != "yahoo":
        cause = f"There is no example {quoted(name)}" if name else "It names no data"
        raise InputError(f"{cause}: perhaps it was cut short. Copy the whole link again.")
    if not texts.get("tickers"):
        raise InputError("It names no tickers.")
    options = {key: texts[name] for name, key in _YAHOO.items() if key and name in texts}
    if "adjusted" in options:
        if options["adjusted"].lower() not in ("true", "false"):
            raise InputError(f"'adjusted' must be true or false, not {quoted(options['adjusted'])}.")
        options["adjusted"] = options["adjusted"].lower() == "true"
    return Source("yahoo", texts["tickers"], options)
