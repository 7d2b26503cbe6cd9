"""A whole analysis as the parts of a document, and as one HTML file that needs no network and prints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from importlib.resources import files
from typing import Any, TypeVar

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from mdh_core.data.examples import EXAMPLES
from mdh_core.data.source import Source
from mdh_core.data.table import digest_of
from mdh_core.figures import Panel
from mdh_core.inference.catalogue import Reference
from mdh_core.inference.causes import CAUSES_HEADING
from mdh_core.report.exhibit import MOST_ROWS, Exhibit
from mdh_core.studies.analysis import AboutData, Analysis
from mdh_core.studies.compare.study import COLUMNS
from mdh_core.studies.findings import CaptionedTable, Findings
from mdh_core.studies.methods import model_words, words
from mdh_core.studies.subject import Subject
from mdh_core.version import __version__

Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """What a writer of any format needs. All text is plain, and the writer escapes it."""

    title: str
    subject: Subject
    file_stem: str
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
        """`panels` are the plots of a page, in place of the kind's own. A writer of tables needs none."""
        findings, data = analysis.findings(outcome), analysis.about_data()
        subject = analysis.subject(outcome)
        return cls(
            title=analysis.heading or analysis.page,
            subject=subject,
            file_stem=subject.file_stem(analysis.kind),
            data=data if analysis.has_data else None,
            origin=_origin(analysis.source),
            digest=digest_of(analysis.used_frame)[:16],
            findings=findings,
            warnings=tuple(dict.fromkeys(data.warnings + findings.warnings)),
            causes=analysis.causes(outcome),
            tables=tuple(analysis.tables(outcome)),
            panels=tuple(analysis.panels(outcome) if panels is None else panels),
            paragraph=" ".join(
                [
                    *(getattr(one, "text", one) for one in analysis.method_sentences(outcome)),
                    _closing(analysis),
                ]
            ),
            settings=tuple(_settings(analysis, findings, subject)),
            references=tuple(sorted(analysis.references(outcome), key=lambda w: (w.authors, w.year))),
        )

    @property
    def data_notes(self) -> tuple[str, ...]:
        """How the data were read and prepared. `origin` already gives an example's credit."""
        credits = {example.credit_note for example in EXAMPLES.values()}
        return tuple(note for note in self.data.notes if note not in credits) if self.data else ()

    def exhibits(self, most_rows: int | None = MOST_ROWS, *, apart: bool = False) -> list[Exhibit]:
        """The first table carries the analysis's notes and warnings. If they will be read `apart`, so that no
        other table or text is in sight, each carries the warnings, and the doubts about the data too."""
        shared = self.warnings + self.causes if apart else self.warnings
        exhibits = []
        for number, table in enumerate(self.tables, start=1):
            if number == 1:
                table = replace(table, notes=table.notes + self.findings.notes)
            if number == 1 or apart:
                table = replace(table, warnings=table.warnings + shared)
            exhibits.append(Exhibit.of(number, table, self.subject, most_rows))
        return exhibits

    def docx(self) -> bytes:
        """A Word document of all but the plots, which only a browser can draw."""
        from mdh_core.report.word import to_docx

        return to_docx(self)

    def html(self) -> str:
        """Every piece of text is escaped, and the page may fetch nothing."""
        template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
        environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
        return environment.from_string(template).render(
            vars(self),
            version=__version__,
            today=date.today().isoformat(),
            exhibits=self.exhibits(),
            causes_heading=CAUSES_HEADING,
            data_notes=self.data_notes,
            image_script=files(__package__).joinpath("image.js").read_text(encoding="utf-8"),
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


def _study_words(name: str, value: Any, analysis: Analysis[Any]) -> str:
    several = value if isinstance(value, tuple) else (value,)
    if name in ("model", "models"):
        value = [model_words(spelling, analysis.width) for spelling in several]
    elif name == "tests":
        value = [COLUMNS[test].name if test in COLUMNS else test for test in several]
    return analysis.labels.get(words(value), words(value))


def _settings(analysis: Analysis[Any], findings: Findings, subject: Subject) -> Iterator[tuple[str, str]]:
    """Every setting by its label, with the value that an automatic choice took."""
    settings, given, labels = analysis.settings, analysis.all_options, analysis.labels
    named = {
        "test": ("Test", settings.entry.title),
        "model": ("Model", subject.model),
        "exog": ("Other predictors", settings.exog),
        "regressors": ("Regressors", settings.regressors),
        "threshold_variable": ("Threshold variable", settings.threshold_variable),
    }
    for name, (label, value) in named.items():
        if value and name in analysis.settings_used:
            yield label, words(value)
    for name in analysis.study_fields():
        if (value := analysis.study.get(name)) not in (None, ()):
            yield labels.get(name, name.capitalize()), _study_words(name, value, analysis)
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
