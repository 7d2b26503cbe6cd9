"""Makes a function that takes `**shared` into a public test or profile, with `help()` that tells all."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any

from mdh_core.inference.catalogue import REFERENCES, TESTS
from mdh_core.inference.catalogue.options import EXOG, KERNEL, SHARED_OPTIONS, Option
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
    such as {kernel} or {wang2022} stands for that option or reference. A test in the catalogue gets its
    entry's references unless it lists its own.
    """
    public: Any = computation(function)
    public.__signature__ = _signature(function)
    public.__doc__ = _filled(_with_shared(_with_references(function)))
    return public


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    """Without annotations, which would bury the keywords; the docstring gives the types."""
    own = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in own if one.kind is not one.VAR_KEYWORD]
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=getattr(Options, name))
        for name in KEYWORDS
    ]
    return inspect.Signature([*bare, *shared])


def _with_shared(docstring: str) -> str:
    opening, returns, rest = docstring.partition("\n\nReturns\n-------\n")
    summary, _, own = opening.partition(f"\n\n{_HEADING}")
    shared = [_MODEL, *map(_described, SHARED_OPTIONS), _PROGRESS]
    entries = [_entry(*_SERIES), *filter(None, [own]), *(_entry(*option) for option in shared)]
    return f"{summary}\n\n{_HEADING}" + "\n".join(entries) + returns + rest


def _with_references(function: Callable[..., Any]) -> str:
    docstring, entry = inspect.getdoc(function) or "", TESTS.get(function.__name__)
    if entry is None or _REFERENCES in docstring:
        return docstring
    cited = "".join(f"{{{work.key}}}\n" for work in entry.references)
    return docstring.replace("Examples\n---", f"{_REFERENCES}{cited}\nExamples\n---")


def _filled(docstring: str) -> str:
    texts = {option.name: _entry(*_described(option)) for option in (KERNEL, EXOG)}

    def text(match: re.Match[str]) -> str:
        return texts.get(match[1]) or textwrap.fill(REFERENCES[match[1]].text, 104, subsequent_indent="    ")

    return re.sub(r"^\{(\w+)\}$", text, docstring, flags=re.MULTILINE)


def _described(option: Option) -> tuple[str, str]:
    kind = _TYPES.get(option.kind) or "{" + ", ".join(map(repr, option.choices)) + "}"
    return f"{option.name} : {kind}, default {option.default!r}", option.help


def _entry(heading: str, text: str) -> str:
    return f"{heading}\n{textwrap.indent(textwrap.fill(text, 100), '    ')}"
