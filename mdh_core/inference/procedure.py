"""Makes a function that takes `**shared` into a public test or profile, with `help()` that tells all."""

import functools
import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mdh_core.errors import InputError
from mdh_core.hypothesis import target_of
from mdh_core.hypothesis.hypothesis import checked_horizon
from mdh_core.inference.catalogue import REFERENCES, Entry, register
from mdh_core.inference.catalogue.options import EXOG, KERNEL, PREDICTORS, SHARED_OPTIONS, WEIGHTED, Option
from mdh_core.inference.options import KEYWORDS, Options
from mdh_core.threads import Arguments, Outcome, computation

_SERIES = (
    "y : array, Series or DataFrame",
    "Returns or another stationary series, oldest row first, with no missing values.",
)
_MODEL = (
    "model : Model, Fit or str, optional",
    'The model whose residuals are tested, such as AR(1) or "garch(1,1)", or a fit of the same series. '
    "The default, a constant mean, tests the series itself.",
)
_PROGRESS = (
    "progress : callable, optional",
    "Called with the fraction done. Raise from it to stop.",
)
_TYPES = {"flag": "bool", "integer": "int", "number": "float", "columns": "array or DataFrame"}
_REFERENCES = "References\n----------\n"
_HEADING = "Parameters\n----------\n"


def procedure(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """A `computation` whose signature and docstring gain `y` and the shared options.

    Write the docstring in numpydoc style, with only the function's own options under Parameters. A line
    such as {kernel} or {wang2022} stands for that option or reference.
    """
    public: Any = computation(function)
    public.__signature__ = _signature(function)
    public.__doc__ = _filled(_with_shared(inspect.getdoc(function) or ""))
    return public


def catalogued(entry: Entry) -> Callable[[Callable[Arguments, Outcome]], Callable[Arguments, Outcome]]:
    """A `procedure` that is a test. It joins the catalogue, and refuses what its `entry` does not offer.

    It gets the entry's references, unless its docstring lists its own.
    """

    def decorate(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
        @functools.wraps(function)
        def within_scope(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Outcome:
            for option in entry.options:
                option.require_within_limit(keywords.get(option.name))
            horizon = checked_horizon(keywords.get("horizon", 1))
            if reason := entry.scope.cannot_ask(target_of(keywords), horizon):
                raise InputError(f"The {entry.short} test cannot answer this. {reason} Use check.")
            return function(*arguments, **keywords)

        within_scope.__doc__ = _with_references(inspect.getdoc(function) or "", entry)
        public = procedure(within_scope)
        register(replace(entry, function=public))
        return public

    return decorate


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    """Without annotations, which would bury the keywords; the docstring gives the types."""
    own = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in own if one.kind is not one.VAR_KEYWORD]
    defaults = {name: getattr(Options, name, None) for name in KEYWORDS}
    defaults |= {option.name: option.default for option in SHARED_OPTIONS}
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=defaults[name]) for name in KEYWORDS
    ]
    return inspect.Signature([*bare, *shared])


def _with_shared(docstring: str) -> str:
    opening, returns, rest = docstring.partition("\n\nReturns\n-------\n")
    summary, _, own = opening.partition(f"\n\n{_HEADING}")
    shared = [_MODEL, *map(_described, SHARED_OPTIONS), _PROGRESS]
    entries = [_entry(*_SERIES), *filter(None, [own]), *(_entry(*option) for option in shared)]
    return f"{summary}\n\n{_HEADING}" + "\n".join(entries) + returns + rest


def _with_references(docstring: str, entry: Entry) -> str:
    if _REFERENCES in docstring:
        return docstring
    cited = "".join(f"{{{work.key}}}\n" for work in entry.references)
    return docstring.replace("Examples\n---", f"{_REFERENCES}{cited}\nExamples\n---")


def _filled(docstring: str) -> str:
    texts = {option.name: _entry(*_described(option)) for option in (KERNEL, EXOG, PREDICTORS, WEIGHTED)}

    def text(match: re.Match[str]) -> str:
        return texts.get(match[1]) or textwrap.fill(REFERENCES[match[1]].text, 104, subsequent_indent="    ")

    return re.sub(r"^\{(\w+)\}$", text, docstring, flags=re.MULTILINE)


def _described(option: Option) -> tuple[str, str]:
    kind = _TYPES.get(option.kind) or "{" + ", ".join(map(repr, option.choices)) + "}"
    return f"{option.name} : {kind}, default {option.default!r}", option.help


def _entry(heading: str, text: str) -> str:
    return f"{heading}\n{textwrap.indent(textwrap.fill(text, 100), '    ')}"
