"""The sentences of a methods paragraph. Written from the results, they say what was really run."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import REFERENCES, Entry, Reference
from mdh_core.inference.draws import in_words
from mdh_core.models import parse_model
from mdh_core.studies.findings import Paragraph
from mdh_core.studies.settings import Settings
from mdh_core.studies.trial import Method


def hypotheses(methods: Sequence[Method]) -> Iterator[str | Paragraph]:
    """The null hypotheses of these tests."""
    for null in dict.fromkeys(method.null for method in methods):
        yield f"The null hypothesis is: “{null}”"


def one_test(series: str, settings: Settings, methods: Sequence[Method], columns: int = 1) -> Iterator[str]:
    """What was tested, and how. A test may fit another model than was asked for, as Tsay's does."""
    model = methods[0].model
    fitted = f"the residuals of the model {model_words(model, columns)}, fitted to {series}"
    subject = series if model == "constant" else fitted
    against = f", against the past of the series and of {words(settings.exog)}" if settings.exog else ""
    yield f"We tested {subject}{against}."
    yield from tests(methods, settings)


def tests(methods: Sequence[Method], settings: Settings | None = None) -> Iterator[str]:
    """Each test with its source and its null hypothesis, any options in `settings`, and the draws."""
    before: list[str] = []
    for title, method in {method.title: method for method in methods}.items():
        yield _used(method)
        nulls = list(dict.fromkeys(other.null for other in methods if other.title == title))
        if nulls == before:
            yield "Its null hypothesis was the same."
        elif len(nulls) == 1:
            yield f"Its null hypothesis was: “{nulls[0]}”"
        else:
            yield f"Its null hypothesis depended on the fit; two of them were “{nulls[0]}” and “{nulls[1]}”"
        before = nulls
    if settings:
        options = settings.all_options
        if own := [f"{name} = {words(options[name])}" for name in settings.entry.defaults if name in options]:
            yield f"We set {'; '.join(own)}."
    yield from _draws([method for method in methods if method.draws])


def works_behind(methods: Sequence[Method]) -> set[Reference]:
    works = {work for method in methods for work in method.entry.references}
    if any(method.multiplier == "mammen" for method in methods):
        works.add(REFERENCES["mammen1993"])
    return works


def model_words(spelling: str, columns: int = 1) -> str:
    """A comparison keeps a row for a spelling that names no model, and that one stays as it was typed."""
    try:
        return parse_model(spelling).in_words(columns)
    except InputError:
        return spelling


def few(names: Iterable[str], plural: str) -> str:
    """The distinct names or, where they would swamp a caption, their number."""
    distinct = list(dict.fromkeys(names))
    between = "; " if any(", " in name for name in distinct) else ", "
    return between.join(distinct) if len(distinct) <= 6 else f"{len(distinct):,} {plural}"


def words(value: Any) -> str:
    """A setting's value as people write it."""
    if isinstance(value, Mapping):
        return "; ".join(f"{name}: {words(inner)}" if inner != {} else name for name, inner in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(words, value))
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _used(method: Method) -> str:
    entry = method.entry
    cited = "; ".join(work.short for work in entry.references)
    if method.members:
        return (
            f"We ran {len(method.members)} tests on the same bootstrap draws ({'; '.join(method.members)}) "
            "and joined them into one p-value, by ranking their smallest p-value among the draws' smallest; "
            f"see {cited}."
        )
    caution = ", which assumes a constant variance" if entry.assumes_constant_variance else ""
    return f"We used {_in_a_sentence(method.title, entry)}{caution}; see {cited}."


def _in_a_sentence(title: str, entry: Entry) -> str:
    first = title.split()[0]
    if "'" in first:
        return title
    is_name = not first[1:].islower() or any(first in work.authors for work in entry.references)
    return f"the {title}" if is_name else f"the {title[0].lower()}{title[1:]}"


def _draws(methods: Sequence[Method]) -> Iterator[str]:
    if not methods:
        return
    schemes = [
        in_words(multiplier) if multiplier else "resamples the shocks"
        for multiplier in dict.fromkeys(method.multiplier for method in methods)
    ]
    yield f"Bootstrap p-values rest on {methods[0].draws:,} draws of a scheme that {schemes[0]}."
    for scheme in schemes[1:]:
        yield f"Where the test or the sample called for it, they rest instead on a scheme that {scheme}."
    if any(method.split for method in methods):
        yield "With sample splitting the model was estimated on the first half, and not again in the draws."
