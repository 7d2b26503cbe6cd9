"""Several models against several tests."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option
from mdh_core.studies import code, methods
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.compare.study import Comparison, check_model_count, column_named, compare, row_seconds
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.subject import Subject
from mdh_core.threads import Progress


@dataclass(frozen=True, eq=False, kw_only=True)
class CompareStudy(Analysis[Comparison]):
    kind = "compare"
    page = "Compare models"
    title = "A comparison of models"
    labels: ClassVar[Mapping[str, str]] = {"max_m": "Largest lag M"}
    settings_used = ()
    # Where two tests use a name differently, a comparison means the first's.
    options_taken: ClassVar[Mapping[str, Option]] = {
        option.name: option
        for entry in reversed(TESTS.values())
        for option in (*entry.options, *SHARED_OPTIONS)
        if not entry.classical and option.name not in ("exog", "predictors")
    }

    models: tuple[str, ...]
    tests: tuple[str, ...] = ("verdict",)
    max_m: int | None = None

    def __post_init__(self) -> None:
        check_model_count(len(self.models))
        for name in self.tests:
            column_named(name)

    @property
    def study(self) -> dict[str, Any]:
        unused = "max_m" if self.max_m is None else "tests"
        return {name: value for name, value in super().study.items() if name != unused}

    def run(self, progress: Progress | None = None) -> Comparison:
        return compare(self.bind().y, progress=progress, **self.study)

    def seconds(self) -> float:
        y = self.bind().y
        return sum(row_seconds(y, model, self.tests, self.max_m, self.options) for model in self.models)

    def findings(self, outcome: Comparison) -> Findings:
        table = outcome.table.reset_index().assign(model=[row.label for row in outcome.rows])
        return Findings(outcome.conclusion, table, (), outcome.notes, methods=outcome.methods)

    def tables(self, outcome: Comparison) -> Iterator[CaptionedTable]:
        table = self.findings(outcome).table
        yield CaptionedTable(
            "The p-value of each model", table, pvalues=outcome.headings, finding=outcome.headline
        )

    def subject(self, outcome: Comparison) -> Subject:
        return replace(
            super().subject(outcome), model=methods.few([row.label for row in outcome.rows], "models")
        )

    def question(self, outcome: Comparison) -> Iterator[str | Paragraph]:
        yield (
            f"We ask which models capture all that the past says about {outcome.predicted} of "
            f"{self.series_words}."
        )
        yield from methods.hypotheses(outcome.methods[:1])

    def method_sentences(self, outcome: Comparison) -> Iterator[str | Paragraph]:
        models = "; ".join(row.label for row in outcome.rows)
        yield f"We fitted each model ({models}) to {self.series_words}, and tested its residuals."
        yield from methods.tests(outcome.methods)

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        yield code.call("return mdh.compare", ["y"], code.literals(self.study))
