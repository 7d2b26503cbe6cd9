"""The question and the methods of a report. Written from the results, they say what was really run."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from mdh_core.data.phrases import in_a_sentence
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.catalogue import REFERENCES, Reference
from mdh_core.inference.draws import in_words
from mdh_core.models import Model
from mdh_core.models.spelling import as_model
from mdh_core.studies.findings import Paragraph
from mdh_core.studies.settings import Settings
from mdh_core.studies.trial import Method

WEAK_FORM = (
    f"A market is weak-form efficient, in the sense of {REFERENCES['fama1970'].short}, if past prices do not "
    "help to forecast its returns. With a constant expected return, that makes returns less their mean a "
    "martingale difference sequence."
)
_NOTATION = Paragraph(
    "",
    symbols="Below, $n$ is the number of residuals $e_t$, $a_t$ is the value to be predicted (the mark), and "
    "$z_{t-j}$ is what was observed $j$ rows earlier. Lag $j$ has $n_j$ such pairs. A kernel $k$ with "
    "bandwidth $p$ weighs the lags.",
)
_NO_HELP = Paragraph(
    "The null hypothesis is that what the series' own past leaves unexplained is a martingale difference "
    "with respect to each predictor. Prediction in this sense is no proof of cause.",
    formula=r"H_0: \quad E(e_t \mid x_{t-1}, x_{t-2}, \dots) = 0",
    symbols="Here $x_t$ is a predictor, and $e_t$ is the series less its forecast from its own past.",
)


def question(series: str, methods: Sequence[Method]) -> Iterator[str]:
    """`series` is such as "the log returns of Close"."""
    if methods and not any(method.entry.null.allows_clustering for method in methods):
        subject = f"the residuals of a model of {series}" if methods[0].modelled else series
        yield f"We ask whether {methods[0].entry.null.claim(subject)}."
        return
    asked = methods[0].asked if methods else Hypothesis()
    source = "the past of the series"
    if names := in_a_sentence(asked.predictors):
        source = (
            f"the past of the series and of {names}, taken together,"
            if asked.jointly
            else f"the past of {names}"
        )
    models = few((method.model_name for method in methods if method.modelled), "models")
    beyond = f", beyond what is captured by a model ({models})" if models else ""
    if names and not asked.jointly:
        beyond = ", beyond what the series' own past does"
    yield f"We ask whether {source} helps to predict the {asked.target} of {series}{asked.ahead}{beyond}."


def hypotheses(methods: Sequence[Method]) -> Iterator[Paragraph]:
    """The martingale difference hypothesis, as these tests put it."""
    strict = [method for method in methods if not method.entry.null.allows_clustering]
    for at, asked in enumerate(dict.fromkeys(method.asked for method in methods if method not in strict)):
        if asked.predictors and not asked.jointly:
            yield _NO_HELP
            continue
        past, others = f"I_{{t-{asked.horizon}}}", " and of the other columns" if asked.predictors else ""
        marks = asked.target.marks_words.format("the errors")
        marks += "" if asked.target.is_location else ", less their mean,"
        claim = "form a martingale difference sequence: nothing in the past helps to predict them"
        if asked.horizon > 1:
            claim = f"cannot be predicted{asked.ahead}: the martingale difference hypothesis at that horizon"
        symbols = (
            f"Here the error $e_t$ is the series less the mean that the model gives it, and ${past}$ holds "
            f"the values of the series{others} up to row $t - {asked.horizon}$."
        )
        yield Paragraph(
            f"{'A further' if at else 'The'} null hypothesis is that {marks} {claim}.",
            formula=rf"H_0: \quad {asked.target.condition.replace('PAST', past)}",
            symbols=f"{'' if at else symbols} {asked.target.symbols}".strip(),
        )
    if strict:
        yield Paragraph(
            f"A test of independence ({few((method.title for method in strict), 'tests')}) has a stricter "
            "null than the martingale difference hypothesis, under which the past is no help in forecasting "
            "the next value, but may foretell its volatility."
        )


def one_test(series: str, settings: Settings, methods: Sequence[Method]) -> Iterator[str | Paragraph]:
    """What was tested, and how. A test may fit another model than was asked for, as Tsay's does."""
    first = methods[0]
    name = first.model_name
    model = f"the model {name}" if name[0].isupper() else f"a model ({name})"
    fitted = f"the residuals of {model}, fitted to {series}"
    tested = first.asked.target.marks_words.format(series if first.model == "constant" else fitted)
    yield f"We tested {tested}."
    yield from tests(methods, settings)


def tests(methods: Sequence[Method], settings: Settings | None = None) -> Iterator[str | Paragraph]:
    """A paragraph for each test, with its source, null hypothesis and formula, and one on the draws."""
    by_title = {method.title: method for method in methods}
    if any(not method.entry.classical for method in methods):
        yield _NOTATION
    defined: set[str] = set()
    for title, method in by_title.items():
        nulls = list(dict.fromkeys(other.null for other in methods if other.title == title))
        null = f"Its null hypothesis is: “{nulls[0]}”"
        if len(nulls) > 1:
            null = f"Its null hypothesis depends on the fit; two of them are “{nulls[0]}” and “{nulls[1]}”"
        yield from _definition(method, title, f"{null} {_choices(settings)}".strip(), defined)
        for member in method.members:
            if member.test != method.test and member.entry.formula not in defined:
                yield from _definition(member, member.entry.title, "", defined)
    if drawn := [method for method in methods if method.draws]:
        yield Paragraph(" ".join(_draws(drawn)), "Bootstrap")


def _choices(settings: Settings | None) -> str:
    """The main options, such as "Its lag M was 6 and its kernel was Bartlett.", for a single test."""
    if settings is None:
        return ""
    given = settings.all_options
    said = [
        f"its {one.label[0].lower()}{one.label[1:]} was {one.labels.get(value, words(value))}"
        for one in settings.entry.own_options
        if one.name in ("lags", "kernel", "bandwidth") and (value := given.get(one.name))
    ]
    return f"I{in_a_sentence(said)[1:]}." if said else ""


def _definition(method: Method, title: str, more: str, defined: set[str]) -> Iterator[Paragraph]:
    """A formula is given once, and joins `defined`."""
    entry = method.entry
    detects = entry.detects.partition(". ")[0].rstrip(".")
    sentences = [f"It detects {detects[0].lower()}{detects[1:]}.", more]
    if method.members:
        sentences.append(
            f"It runs {len(method.members)} tests on the same bootstrap draws "
            f"({'; '.join(member.title for member in method.members)}), and ranks their smallest p-value "
            "among the draws' smallest."
        )
    if entry.assumes_constant_variance:
        sentences.append("It assumes a constant variance.")
    text = " ".join(
        filter(None, [*sentences, f"See {in_a_sentence(work.short for work in entry.references)}."])
    )
    if entry.formula in defined:
        yield Paragraph(text, title)
        return
    defined.add(entry.formula)
    first, *later = map(_for_print, entry.symbols.split("\n\n"))
    yield Paragraph(text, title, entry.formula, first)
    # The manual's account goes on to other variants, or to members that are defined nowhere else.
    if any(member.test == method.test for member in method.members):
        yield from (Paragraph("", symbols=symbols) for symbols in later)


def _for_print(markdown: str) -> str:
    """Less the sentences about `keywords`, and with quotation marks for italics."""
    sentences = re.split(r"(?<=\.) (?=[A-Z$*`])", markdown)
    return re.sub(r"\*([^*$]+)\*", r"“\1”", " ".join(one for one in sentences if "`" not in one))


def works_behind(methods: Sequence[Method]) -> set[Reference]:
    every = [one for method in methods for one in (method, *method.members)]
    return {work for method in every for work in method.entry.references}


def model_words(model: Model | str, columns: int = 1) -> str:
    """A comparison keeps a row for a spelling that names no model, and that one stays as it was typed."""
    try:
        return as_model(model).in_words(columns)
    except InputError:
        return str(model)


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


def _draws(methods: Sequence[Method]) -> Iterator[str]:
    schemes = [
        in_words(multiplier) if multiplier else "resamples the shocks"
        for multiplier in dict.fromkeys(method.multiplier for method in methods)
    ]
    yield f"The p-values rest on {methods[0].draws:,} draws of a scheme that {schemes[0]}."
    for scheme in schemes[1:]:
        yield f"Where the test or the sample called for it, they rest instead on a scheme that {scheme}."
    if any(method.split for method in methods):
        yield "With sample splitting the model was estimated on the first half, and not again in the draws."
