"""One test of one series, or of several jointly."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from mdh_core.figures import Panel
from mdh_core.figures.profiles import BANDS
from mdh_core.inference.causes import causes_behind
from mdh_core.inference.classical.tabled import TabledResult
from mdh_core.inference.predictors import PredictorVerdict
from mdh_core.inference.result import Result
from mdh_core.studies import code, methods
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.single import predictors, tables
from mdh_core.studies.single.plots import Plots
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress

HINDSIGHT = "The model was picked after looking at these same data, which flatters its fit."


@dataclass(frozen=True, eq=False, kw_only=True)
class SingleTest(Analysis[Result]):
    kind = "test"
    page = "Test a series"
    title = "A test of predictability"
    labels: ClassVar[dict[str, str]] = {"hindsight": ""}
    script_ending = ("print(result)", 'print("p-value:", result.pvalue)')

    hindsight: bool = False  # its model was suggested by these data

    @property
    def study(self) -> dict[str, Any]:
        return {"hindsight": True} if self.hindsight else {}

    def run(self, progress: Progress | None = None) -> Result:
        return self.bind().run(progress=progress)

    def seconds(self) -> float:
        return self.test_seconds(*self.bind().y.shape)

    def findings(self, outcome: Result) -> Findings:
        return Findings(
            outcome.conclusion,
            predictors.numbers(outcome)
            if isinstance(outcome, PredictorVerdict)
            else tables.numbers_of(outcome),
            (*outcome.warnings, *[HINDSIGHT] * self.hindsight),
            tuple(note for note in outcome.notes if note not in outcome.warnings),
            methods=(Method.of(outcome),),
            used=outcome.settings,
            printout=str(outcome) + f"\n{HINDSIGHT}" * self.hindsight,
            about_plots=f"The figures follow. In those by lag or by frequency: {BANDS[0].lower()}{BANDS[1:]}",
        )

    def tables(self, outcome: Result) -> Iterator[CaptionedTable]:
        if isinstance(outcome, PredictorVerdict):
            yield from predictors.tables(outcome)
        else:
            yield tables.main_table(outcome, self.findings(outcome).shown_table)
        if isinstance(outcome, TabledResult):
            yield tables.own_table(outcome)
        if not outcome.fit.is_raw and len(outcome.fit.estimates):
            yield tables.estimates_table(outcome.fit)

    def panels(self, outcome: Result) -> list[Panel]:
        return Plots.for_report(self.source, self.settings, self.bind(), outcome)

    def causes(self, outcome: Result) -> tuple[str, ...]:
        if self.settings.predictors:
            return ()
        found = causes_behind(outcome, transform=self.recipe.transform, source=self.source)
        return tuple(cause.sentence for cause in found)

    def headline(self, outcome: Result) -> dict[str, Any]:
        names = ("test", "pvalue", "nobs", "statistic", "asymptotic_pvalue", "rejected", "null")
        figures = {name: getattr(outcome, name) for name in names} | {"used": outcome.settings}
        if isinstance(outcome, TabledResult):
            figures["details"] = outcome.table.reset_index().to_dict("records")
        return figures

    def method_sentences(self, outcome: Result) -> Iterator[str | Paragraph]:
        if isinstance(outcome, PredictorVerdict):
            yield f"We tested the residuals of the model {outcome.fit.label}, fitted to {self.series_words}."
            yield from predictors.method_sentences(outcome)
        else:
            yield from methods.one_test(self.series_words, self.settings, [Method.of(outcome)])

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings, self.frame)
        yield code.call(f"return mdh.{self.settings.test}", ["y"], code.keywords(self.settings))
