"""A whole analysis as the parts of a paper, in order. Word and HTML are both written from them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from importlib.resources import files
from itertools import groupby
from typing import Any, TypeVar

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from mdh_core.data.examples import EXAMPLES
from mdh_core.figures import Panel
from mdh_core.formatting import level
from mdh_core.inference.catalogue import REFERENCES, Reference
from mdh_core.inference.causes import CAUSES_HEADING
from mdh_core.report import appendix, equations
from mdh_core.report.readable import MOST_ROWS, Choices, Exhibit, Figure, Part
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.subject import Subject
from mdh_core.version import __version__

Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """What a writer of any format needs. All text is plain, and the writer escapes it."""

    title: str
    subject: Subject
    file_stem: str
    question: tuple[Paragraph, ...]
    data: tuple[Paragraph, ...]
    methods: tuple[Paragraph, ...]
    findings: Findings
    tables: tuple[CaptionedTable, ...]
    panels: tuple[Panel, ...]
    warnings: tuple[str, ...]  # of the data and of the findings
    causes: tuple[str, ...]
    works: tuple[Reference, ...]  # all that it might cite
    repeating: tuple[Paragraph, ...]
    settings: tuple[tuple[str, str], ...]

    @classmethod
    def of(
        cls, analysis: Analysis[Outcome], outcome: Outcome, panels: Iterable[Panel] | None = None
    ) -> "Report":
        """A writer of tables gives no `panels`, and saves computing the analysis's own."""
        findings, data = analysis.findings(outcome), analysis.about_data()
        subject = analysis.subject(outcome)
        first, *later = _paragraphs(analysis.method_sentences(outcome))
        alpha = analysis.all_options["alpha"]
        return cls(
            title=analysis.title or analysis.page,
            subject=subject,
            file_stem=subject.file_stem(analysis.kind),
            question=_paragraphs(analysis.question(outcome)),
            data=_paragraphs(_about_data(analysis)),
            methods=(replace(first, text=f"{first.text} Tests were made at the {level(alpha)}."), *later),
            findings=findings,
            tables=tuple(sorted(analysis.tables(outcome), key=lambda table: table.appendix)),
            panels=tuple(analysis.panels(outcome) if panels is None else panels),
            warnings=tuple(dict.fromkeys(data.warnings + findings.warnings)),
            causes=analysis.causes(outcome),
            works=(*analysis.references(outcome), *REFERENCES.values()),
            repeating=_paragraphs(appendix.sentences(analysis, findings)),
            settings=tuple(appendix.settings(analysis, findings, subject)),
        )

    def exhibits(self, most_rows: int | None = MOST_ROWS, *, apart: bool = False) -> list[Exhibit]:
        """The first table carries the analysis's notes. If they will be read `apart`, so that no other table
        or text is in sight, each carries the cautions too."""
        exhibits = []
        for number, table in enumerate(self.tables, start=1):
            if number == 1:
                table = replace(table, notes=table.notes + self.findings.notes)
            if apart:
                table = replace(table, warnings=table.warnings + self.warnings + self.causes)
            exhibits.append(Exhibit.of(number, table, self.subject, most_rows))
        return exhibits

    @property
    def paragraph(self) -> str:
        """The methods as plain text."""
        return " ".join(f"{one.heading} {one.text}".strip() for one in self.methods)

    @property
    def figures(self) -> list[Figure]:
        subject = str(replace(self.subject, test=""))
        return [Figure(number, panel, subject) for number, panel in enumerate(self.panels, start=1)]

    def sections(self) -> dict[str, list[Part]]:
        """By heading. One with nothing to say is left out."""
        exhibits = self.exhibits()
        in_front = sum(not table.appendix for table in self.tables)
        cautions = [Paragraph(text) for text in self.warnings]
        cautions += [Paragraph(text, "" if at else CAUSES_HEADING) for at, text in enumerate(self.causes)]
        opening = [self.findings.conclusion]
        if cautions:
            opening.append("These results are subject to the cautions that follow them.")
        opening += [f"{one.heading.partition('.')[0]} is in the appendix." for one in exhibits[in_front:][:1]]
        about_plots = _paragraphs([self.findings.about_plots] if self.panels else [])
        body: dict[str, list[Part]] = {
            "Question and hypothesis": [*self.question],
            "Data": [*self.data],
            "Methods": [*self.methods],
            "Results": [*_paragraphs(opening), *exhibits[:in_front], *about_plots, *self.figures],
            "Cautions": [*cautions],
        }
        last: list[Part] = [*self.repeating, Choices(self.settings), *exhibits[in_front:]]
        cited = _cited(self.works, [*(part for parts in body.values() for part in parts), *last])
        numbered = enumerate(((heading, parts) for heading, parts in body.items() if parts), start=1)
        sections = {f"{number}. {heading}": parts for number, (heading, parts) in numbered}
        if cited:
            sections["References"] = [*cited]
        return sections | {"Appendix": last}

    def docx(self) -> bytes:
        from mdh_core.report.word import to_docx

        return to_docx(self.title, str(self.subject), self.sections())

    def html(self) -> str:
        """One file that prints. Every piece of text is escaped, and the page may fetch nothing."""
        template, script = (
            files(__package__).joinpath(name).read_text("utf-8") for name in ("report.html", "image.js")
        )
        environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
        return environment.from_string(template).render(
            title=self.title,
            subject=self.subject,
            file_stem=self.file_stem,
            conclusion=self.findings.conclusion,
            sections=self.sections(),
            version=__version__,
            today=date.today().isoformat(),
            kind_of=lambda part: type(part).__name__,
            equations=equations,
            as_json=plotly.io.to_json,
            image_script=script,
            plotly=get_plotlyjs() if self.panels else "",
        )


def _paragraphs(texts: Iterable[str | Paragraph]) -> tuple[Paragraph, ...]:
    """Sentences that follow each other make one."""
    found: list[Any] = []
    for loose, run in groupby(filter(None, texts), lambda text: isinstance(text, str)):
        alike = list(run)
        found += [Paragraph(" ".join(map(str, alike)))] if loose else alike
    return tuple(found)


def _about_data(analysis: Analysis[Any]) -> Iterator[str]:
    if not analysis.has_data:
        return
    source, data = analysis.source, analysis.about_data()
    if source.kind == "example" and source.name in EXAMPLES:
        example = EXAMPLES[source.name]
        title, credit = example.title_for(analysis.recipe.columns), example.credit.rstrip(".")
        yield f"The data set is “{title}” ({credit})."
    elif source.kind == "file":
        yield f"The data come from the file{'s' if source.files else ''} {source.name}."
    elif source.kind == "yahoo":
        yield f"The data come from Yahoo Finance ({source.name})."
        yield from map(appendix.in_full, analysis.notes)
    elif source.kind == "simulated":
        yield f"The data were simulated ({source.name})."
    yield f"We used the {data.description[0].lower()}{data.description[1:]}."
    yield from map(appendix.in_full, data.notes[len(analysis.notes) :])


def _cited(works: Iterable[Reference], parts: Iterable[Part]) -> list[Reference]:
    """The longest names are tried first, so that "Lee and Shao (2018)" does not also cite Shao."""
    by_name = {work.short: work for work in works}
    names = "|".join(map(re.escape, sorted(by_name, key=len, reverse=True)))
    found = set(re.findall(names, " ".join(text for part in parts for text in _texts(part))))
    return sorted((by_name[name] for name in found), key=lambda work: (work.authors, work.year))


def _texts(part: Part) -> list[str]:
    match part:
        case Paragraph():
            return [part.heading, part.text, part.symbols]
        case Exhibit():
            return [part.title, *part.remarks]
        case Figure():
            return [part.caption]
    return []
