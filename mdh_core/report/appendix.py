"""What a reader needs in order to repeat an analysis, in words."""

import re
from collections.abc import Iterator
from typing import Any

from mdh_core.inference.catalogue import TESTS, Option
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.compare.study import COLUMNS
from mdh_core.studies.findings import Findings
from mdh_core.studies.methods import model_words, words
from mdh_core.studies.subject import Subject
from mdh_core.version import __version__

# A reader's notes on how a file is laid out, which say nothing of its values.
_OF_THE_LAYOUT = re.compile(
    r"separated by|Read the text as|decimal mark|start on line|Dates come from|from the archive|no headings"
    r"|Passed over|below the table|row numbers, codes|turned on its side|now oldest first"
)
_TERSE = re.compile(r"^(Took|Left|Also|Kept|Read|Dropped|Sorted|Converted|Joined|Found|Used|Made|Combined)\b")
_SAID_ELSEWHERE = ("exog", "predictors", "target", "quantile", "horizon", "seed", "alpha", "wide")
_SHARED_FLAGS = {
    "standardize": ("The data were used in their own units.", "The data were standardised before testing."),
    "leverage": ("The draws made no correction for leverage.", "The draws corrected residuals for leverage."),
}


def sentences(analysis: Analysis[Any], findings: Findings) -> Iterator[str]:
    given = analysis.all_options
    yield f"The computations used MDH Lab {__version__}, and its random numbers had the seed {given['seed']}."
    for option in _options(analysis):
        if option.name in _SHARED_FLAGS and any(method.draws for method in findings.methods):
            yield _SHARED_FLAGS[option.name][bool(given[option.name])]
    if analysis.source.kind in ("file", "paste", "saved"):
        yield from (in_full(note) for note in analysis.notes if not _OF_THE_LAYOUT.search(note))


def in_full(note: str) -> str:
    """A note such as "Took log returns." as a sentence of a paper."""
    return _TERSE.sub(lambda verb: f"We {verb[0].lower()}", note)


def settings(analysis: Analysis[Any], findings: Findings, subject: Subject) -> Iterator[tuple[str, str]]:
    """Each by its label, with the value that an automatic choice took."""
    chosen, given = analysis.settings, analysis.all_options
    for label, text in (("Test", chosen.entry.title), ("Model", subject.model)):
        if text and label.lower() in analysis.settings_used:
            yield label, text
    for name in analysis.study_fields():
        label, value = (
            analysis.labels.get(name, name.replace("_", " ").capitalize()),
            analysis.study.get(name),
        )
        if label and value not in (None, (), {}):
            yield label, _study_words(name, value, analysis)
    for option in _options(analysis):
        value, used = given.get(option.name), findings.used.get(option.name)
        unused = value is False or (option.name == "memory" and given["multiplier"] != "dependent")
        unused |= value is None and option.blank in ("", "None")
        if unused or option.name in (*_SAID_ELSEWHERE, *_SHARED_FLAGS):
            continue
        text = option.blank if value is None else option.labels.get(value, words(value))
        if value is None and used is not None:
            text += f" ({option.labels.get(used, words(used))})"
        yield option.label, text


def _options(analysis: Analysis[Any]) -> list[Option]:
    if "options" in analysis.settings_used:
        return [*analysis.settings.entry.own_options, *analysis.settings.entry.shared_options]
    return [option for name, option in analysis.options_taken.items() if name in analysis.all_options]


def _study_words(name: str, value: Any, analysis: Analysis[Any]) -> str:
    several = value if isinstance(value, tuple) else (value,)
    if name in ("model", "models"):
        return "; ".join(model_words(spelling, analysis.width) for spelling in several)
    if name == "tests":
        titles = {key: entry.title for key, entry in TESTS.items()} | {
            key: one.name for key, one in COLUMNS.items()
        }
        return "; ".join(titles.get(test, test) for test in map(words, several))
    return analysis.labels.get(words(value), words(value))
