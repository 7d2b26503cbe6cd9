"""A whole analysis as the parts of a document, and as one HTML file that needs no network and prints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from typing import Any, TypeVar

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.source import Source
from mdh_core.data.table import digest_of
from mdh_core.inference.catalogue import Reference
from mdh_core.present.export.findings import CaptionedTable, Findings
from mdh_core.present.export.methods import words
from mdh_core.present.export.readable import Readable
from mdh_core.present.figures import Panel
from mdh_core.present.kinds.analysis import AboutData, Analysis
from mdh_core.version import __version__

Outcome = TypeVar("Outcome")

MOST_ROWS = 2_000  # about fifty printed pages


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """What a writer of any format needs. All text is plain, and the writer escapes it."""

    title: str
    data: AboutData | None
    origin: str
    digest: str
    findings: Findings
    warnings: tuple[str, ...]  # of the data and of the findings
    causes: tuple[str, ...]
    tables: tuple[CaptionedTable, ...]
    panels: tuple[Panel, ...]
    paragraph: str
    settings: tuple[tuple[str, str], ...]
    references: tuple[Reference, ...]

    @classmethod
    def of(
        cls, analysis: Analysis[Outcome], outcome: Outcome, panels: Iterable[Panel] | None = None
    ) -> "Report":
        """`panels` are the plots of a page, in place of the kind's own."""
        findings, data = analysis.findings(outcome), analysis.about_data()
        return cls(
            title=analysis.page,
            data=data if analysis.has_data else None,
            origin=_origin(analysis.source),
            digest=digest_of(analysis.used_frame)[:16],
            findings=findings,
            warnings=tuple(dict.fromkeys(data.warnings + findings.warnings)),
            causes=analysis.causes(outcome),
            tables=tuple(analysis.tables(outcome)),
            panels=tuple(analysis.panels(outcome) if panels is None else panels),
            paragraph=" ".join([*analysis.method_sentences(outcome), _closing(analysis)]),
            settings=tuple(_settings(analysis, findings)),
            references=tuple(sorted(analysis.references(outcome), key=lambda w: (w.authors, w.year))),
        )

    def html(self) -> str:
        """Every piece of text is escaped, and the page may fetch nothing."""
        template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
        environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
        return environment.from_string(template).render(
            vars(self),
            version=__version__,
            today=date.today().isoformat(),
            readable=Readable.of,
            most_rows=MOST_ROWS,
            as_json=plotly.io.to_json,
            plotly=get_plotlyjs(),
        )


def _origin(source: Source) -> str:
    if source.kind == "example" and source.name in EXAMPLES:
        return f"{EXAMPLES[source.name].title} ({EXAMPLES[source.name].credit})"
    kinds = {"file": "The file", "yahoo": "Yahoo Finance:", "simulated": "Simulated:", "saved": "Saved data:"}
    return f"{kinds[source.kind]} {source.name}" if source.kind in kinds else "Pasted data"


def _closing(analysis: Analysis[Any]) -> str:
    options = analysis.all_options
    return (
        f"The level was {100 * options['alpha']:g}%. "
        f"The computations used MDH Lab {__version__} with seed {options['seed']}."
    )


def _settings(analysis: Analysis[Any], findings: Findings) -> Iterator[tuple[str, str]]:
    """Every setting by its label, with the value that an automatic choice took."""
    settings, given, labels = analysis.settings, analysis.all_options, analysis.labels
    named = {
        "test": ("Test", settings.entry.title),
        "model": ("Model", findings.methods[0].model if findings.methods else settings.model),
        "exog": ("Other predictors", settings.exog),
        "regressors": ("Regressors", settings.regressors),
        "threshold_variable": ("Threshold variable", settings.threshold_variable),
    }
    for name, (label, value) in named.items():
        if value and name in analysis.settings_used:
            yield label, words(value)
    for name in analysis.study_fields():
        if (value := analysis.study.get(name)) is not None:
            yield labels.get(name, name.capitalize()), labels.get(words(value), words(value))
    if "options" in analysis.settings_used:
        options = [*settings.entry.own_options, *settings.entry.shared_options]
    else:
        options = [option for name, option in analysis.options_taken.items() if name in given]
    for option in options:
        value, used = given.get(option.name), findings.used.get(option.name)
        if option.name == "exog" or (option.name == "memory" and given["multiplier"] != "dependent"):
            continue
        text = option.blank if value is None else option.labels.get(value, words(value))
        if value in (None, "auto") and used is not None:
            text += f": {option.labels.get(used, words(used))}"
        yield option.label, text
    yield "Version", f"MDH Lab {__version__}"
