"""Values from a saved analysis or a link, checked against the types of a dataclass."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import MISSING, fields
from typing import Any, TypeVar, get_type_hints

import msgspec
from msgspec import inspect

from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import Option
from mdh_core.studies.settings import Settings

Part = TypeVar("Part")

_OPTION = str | bool | int | float | tuple[int | float, ...] | None
_LARGEST = 2**53  # what a browser's numbers can hold
_MOST_ITEMS, _LONGEST_TEXT = 10_000, 2_000_000  # room for a few sentences on each column of the widest file
_WORDS = {
    inspect.IntType: "a whole number",
    inspect.FloatType: "a number",
    inspect.StrType: "text",
    inspect.BoolType: "true or false",
    inspect.NoneType: "empty",
    inspect.DictType: "a set of named values",
}


def as_part(values: Any, what: str) -> dict[str, Any]:
    if not isinstance(values, dict):
        raise InputError(f"The part that holds the {what} is missing.")
    return values


def built(cls: type[Part], values: Any, what: str) -> Part:
    """An instance of the dataclass `cls`. Messages call it the `what`."""
    return cls(**checked(cls, values, what))


def checked(cls: Any, values: Any, what: str, names: Collection[str] | None = None) -> dict[str, Any]:
    """`values` as keywords of the dataclass `cls`, or of those of its fields that `names` lists."""
    values, types = as_part(values, what), get_type_hints(cls, include_extras=True)
    known = {part.name: part for part in fields(cls) if names is None or part.name in names}
    for name, part in known.items():
        if name not in values and part.default is MISSING and part.default_factory is MISSING:
            raise InputError(f"{quoted(name)} is missing from the {what}.")
    if unknown := [name for name in values if name not in known]:
        raise InputError(f"{quoted(unknown[0])} has no place in the {what}.")
    return {name: converted(value, types[name], name, what) for name, value in values.items()}


def converted(value: Any, hint: Any, name: str, what: str, *, from_text: bool = False) -> Any:
    refusal = f"{quoted(name)} in the {what} cannot be"
    try:
        result = msgspec.convert(value, hint, strict=not from_text)
    except (msgspec.ValidationError, OverflowError, UnicodeError):
        wanted = _wanted(inspect.type_info(hint))
        raise InputError(f"{refusal} {quoted(value)}. It must be {wanted}.") from None
    if _length(result) > _LONGEST_TEXT or (isinstance(result, tuple | dict) and len(result) > _MOST_ITEMS):
        raise InputError(f"{refusal} longer than {_MOST_ITEMS:,} items or {_LONGEST_TEXT:,} characters.")
    if not _in_range(result):
        raise InputError(f"{refusal} {quoted(value)}, which is out of range.")
    return result


def options_from(values: Mapping[str, Any], option_named: Callable[[str], Option]) -> dict[str, Any]:
    return {
        name: option_named(name).parse(option_named(name).format(converted(value, _OPTION, name, "options")))
        for name, value in values.items()
    }


def settings_from(values: Any) -> Settings:
    given = checked(Settings, values, "settings")
    for name, value in given.get("options", {}).items():
        converted(value, _OPTION, name, "settings")
    settings = Settings(**given)
    return settings.with_options(**options_from(settings.options, settings.entry.option))


def _length(value: Any) -> int:
    """In characters, with one for each item. A `list` holds data, which have limits of their own."""
    if isinstance(value, tuple | dict):
        return len(value) + sum(map(_length, value.items() if isinstance(value, dict) else value))
    return len(value) if isinstance(value, str) else 0


def _in_range(value: Any) -> bool:
    if isinstance(value, tuple | dict):
        return all(map(_in_range, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, int | float) or abs(value) < _LARGEST


def _wanted(kind: inspect.Type) -> str:
    match kind:
        case inspect.UnionType(types):
            return " or ".join(map(_wanted, types))
        case inspect.LiteralType(values):
            return " or ".join(map(quoted, values))
        case inspect.IntType(ge=int(least), le=int(most)):
            return f"a whole number from {least:,} to {most:,}"
        case inspect.IntType(ge=int(least)):
            return f"a whole number, {least} or more"
        case inspect.TupleType(item_types):
            return f"a list of {', then '.join(map(_wanted, item_types))}"
        case inspect.CollectionType(item_type, max_length=int(most)):
            return f"a list of up to {most:,} items, each {_wanted(item_type)}"
        case inspect.CollectionType(item_type) if not isinstance(item_type, inspect.AnyType):
            return f"a list, each item of it {_wanted(item_type)}"
    return _WORDS.get(type(kind), "a list")
