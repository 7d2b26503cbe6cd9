"""Several series, periods and tests, with the tables of a thesis."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

import pandas as pd
from msgspec import Meta

from mdh_core.data.phrases import count
from mdh_core.data.prepare import prepare, span_of
from mdh_core.figures import Panel
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option, Reference
from mdh_core.inference.classical.ratios import HORIZONS
from mdh_core.inference.limits import MAX_DRAWS
from mdh_core.inference.multiple_testing import ADJUSTMENTS, check_adjustment
from mdh_core.inference.options import Options
from mdh_core.studies import code, methods
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.efficiency import Efficiency, efficiency_study
from mdh_core.studies.efficiency.cells import RATIOS, StudyCell
from mdh_core.studies.efficiency.figures import ratios_panel, series_panel
from mdh_core.studies.efficiency.study import USUAL_TESTS, cells_of, names_of
from mdh_core.studies.efficiency.tables import EfficiencyTables
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.screen.analysis import ADJUSTMENT_SOURCES
from mdh_core.studies.settings import Settings
from mdh_core.studies.single.analysis import SingleTest
from mdh_core.studies.subject import Subject
from mdh_core.threads import Progress

_ROWS_IN = {"weekly": 5, "monthly": 21}
_SERIES_IN_A_FIGURE, _MOST_DRAWN, _PERIODS_ACROSS = 5, 20, 4
_DESCRIBING_SECONDS = 2e-5  # for each row
_SOURCES = (
    Reference(
        "jarque1987",
        "Jarque, C. M. and Bera, A. K.",
        1987,
        "A test for normality of observations and regression residuals",
        "International Statistical Review",
        "55",
        "163-172",
    ),
    Reference(
        "engle1982",
        "Engle, R. F.",
        1982,
        "Autoregressive conditional heteroscedasticity with estimates of the variance of United Kingdom "
        "inflation",
        "Econometrica",
        "50",
        "987-1007",
    ),
    Reference(
        "dickey1979",
        "Dickey, D. A. and Fuller, W. A.",
        1979,
        "Distribution of the estimators for autoregressive time series with a unit root",
        "Journal of the American Statistical Association",
        "74",
        "427-431",
    ),
    Reference(
        "kwiatkowski1992",
        "Kwiatkowski, D. and Phillips, P. C. B. and Schmidt, P. and Shin, Y.",
        1992,
        "Testing the null hypothesis of stationarity against the alternative of a unit root",
        "Journal of Econometrics",
        "54",
        "159-178",
    ),
)
_NEWEY_WEST = Reference(
    "newey1987",
    "Newey, W. K. and West, K. D.",
    1987,
    "A simple, positive semi-definite, heteroskedasticity and autocorrelation consistent covariance matrix",
    "Econometrica",
    "55",
    "703-708",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class EfficiencyStudy(Analysis[Efficiency]):
    kind = "efficiency"
    page = "Efficiency study"
    title = "A study of weak-form market efficiency"
    labels: ClassVar[Mapping[str, str]] = {
        "adjust": "Adjustment",
        "lags": "Lags of Q",
        "debiased": "Ratios corrected for bias",
        **ADJUSTMENTS,
    }
    each_column = True
    settings_used = ()
    options_taken: ClassVar[Mapping[str, Option]] = {
        option.name: option for option in SHARED_OPTIONS if option.name in ("alpha", "seed")
    }

    breaks: tuple[str | int, ...] = ()
    samplings: tuple[str, ...] = ()
    tests: tuple[str, ...] = USUAL_TESTS
    lags: Annotated[int, Meta(ge=1)] = 10
    horizons: tuple[int, ...] = HORIZONS
    adjust: str = "holm"
    draws: Annotated[int, Meta(ge=1, le=MAX_DRAWS)] | None = None
    debiased: bool = False

    def __post_init__(self) -> None:
        check_adjustment(self.adjust)
        object.__setattr__(self, "tests", names_of(self.tests))

    def run(self, progress: Progress | None = None) -> Efficiency:
        outcome = efficiency_study(self.frame, recipe=self.recipe, progress=progress, **self._keywords)
        return outcome.explaining(dict(self.failures), self.markets)

    @property
    def _keywords(self) -> dict[str, Any]:
        return self.study | {"whole_sample": True}

    def cells(self) -> list[StudyCell]:
        recipes = [self.recipe.for_column(name) for name in self.recipe.columns]
        return cells_of(self.frame, recipes, self.breaks, self.samplings)

    def seconds(self) -> float:
        dates = {name: column.dropna().index for name, column in self.used_frame.items()}
        lengths = Counter(
            len(dates[cell.series][span_of(dates[cell.series], cell.recipe)])
            // _ROWS_IN.get(cell.sampling, 1)
            for cell in self.cells()
        )
        options = {"wide": True, "draws": self.draws or Options.draws}
        passes = 2 if self.breaks else 1  # the whole sample is tested too
        return passes * sum(
            times
            * (_DESCRIBING_SECONDS * rows + sum(TESTS[t].seconds(rows, options=options) for t in self.tests))
            for rows, times in lengths.items()
            if rows
        )

    def findings(self, outcome: Efficiency) -> Findings:
        table = outcome.table
        if table["start"].dtype.kind == "i":  # people count rows from 1
            table = table.assign(start=table["start"] + 1, end=table["end"] + 1)
        return Findings(outcome.conclusion, table, outcome.warnings, outcome.notes, methods=outcome.methods)

    def tables(self, outcome: Efficiency) -> Iterator[CaptionedTable]:
        yield from EfficiencyTables(outcome)

    def panels(self, outcome: Efficiency) -> Iterator[Panel]:
        """The overview, then the first few series and their variance ratios, a page of each at a time."""
        yield outcome.panel()
        whole, periods = outcome.whole_sample or outcome, len(outcome.overview.columns)
        drawn = [cell for cell in whole.cells if cell.rows][:_MOST_DRAWN]
        breaks = [cell.span[0] for cell in outcome.cells[1:periods]]
        split = 1 < periods < _PERIODS_ACROSS
        for first in range(0, len(drawn), _SERIES_IN_A_FIGURE):
            page = drawn[first : first + _SERIES_IN_A_FIGURE]
            yield series_panel(
                {whole.name_of(cell): prepare(self.frame, cell.recipe).frame for cell in page}, breaks
            )
            ratios: dict[str, pd.DataFrame] = {}
            for cell in page:
                name, start = whole.name_of(cell), whole.cells.index(cell) * periods
                parts = outcome.cells[start : start + periods] if split else ()
                names = ("before", "after") if periods == 2 else (f"period {n + 1}" for n in range(periods))
                cases = {name: cell} | {
                    f"{name}, {word}": part for word, part in zip(names, parts, strict=False)
                }
                ratios |= {title: case.tables.get(RATIOS, pd.DataFrame()) for title, case in cases.items()}
            yield ratios_panel(ratios, periods + 1 if split else min(len(page), 3), outcome.design.alpha)

    def question(self, outcome: Efficiency) -> Iterator[str | Paragraph]:
        subject, changed = self.subject(outcome), len(outcome.overview.columns) > 1
        yield (
            f"We ask whether the {subject.transform} of {subject.series} can be predicted from their own past"
            f"{', and whether that changed between periods' * changed}."
        )
        yield methods.WEAK_FORM
        yield from methods.hypotheses(outcome.methods[:1])

    def subject(self, outcome: Efficiency) -> Subject:
        only = self.samplings[0] if len(self.samplings) == 1 else "none"
        sampled = replace(self, recipe=replace(self.recipe, sampling=only)) if self.samplings else self
        return replace(Analysis.subject(sampled, outcome), test=outcome.lead.title, model="")

    def causes(self, outcome: Efficiency) -> tuple[str, ...]:
        return outcome.causes

    def one_cell(self, outcome: Efficiency, position: int) -> SingleTest:
        """The single test that gave one cell of the overview, and so the same p-value before adjustment."""
        cell, test = outcome.cells[position], outcome.lead.name
        options = outcome.design.keywords(test)
        if draws := cell.trials[test].draws:
            options["draws"] = draws
        return SingleTest(
            source=self.source,
            frame=self.frame,
            markets=self.markets,
            notes=self.notes,
            warnings=self.warnings,
            recipe=cell.recipe,
            settings=Settings(test, options=options),
        )

    def method_sentences(self, outcome: Efficiency) -> Iterator[str | Paragraph]:
        periods, subject = list(outcome.overview.columns), self.subject(outcome)
        sampled = f", with {methods.words(self.samplings)} sampling" if len(self.samplings) > 1 else ""
        yield f"We tested the {subject.transform} of {subject.series}, each on its own dates{sampled}."
        if len(periods) > 1:
            named = "; ".join(periods) if len(periods) <= 4 else f"from {periods[0]} to {periods[-1]}"
            yield (
                f"The series were then split into {count(len(periods), 'period')} ({named}), and tested "
                "whole as well."
            )
        normal, arch, adf, kpss = (work.short for work in _SOURCES)
        yield (
            f"We tested normality as in {normal}, a constant variance as in {arch}, and unit roots as in "
            f"{adf} and {kpss}."
        )
        usual = self.draws or Options.draws
        yield from methods.tests([replace(one, draws=min(one.draws, usual)) for one in outcome.methods])
        yield from outcome.about_draws
        source = ADJUSTMENT_SOURCES[self.adjust].short
        yield f"Each test's p-values were adjusted for the number of series and periods as in {source}."
        if len(periods) > 1:
            yield (
                "Neighbouring periods were compared by the difference in the first autocorrelation and in "
                f"the variance ratio at horizon {outcome.design.horizon}. The variance of each estimate was "
                f"the larger of a heteroskedasticity-consistent one and that of {_NEWEY_WEST.short}, and for "
                "the ratio included its squared small-sample bias."
            )

    def references(self, outcome: Efficiency) -> set[Reference]:
        compared = [_NEWEY_WEST] if len(outcome.differences) else []
        return super().references(outcome) | {*_SOURCES, *compared, ADJUSTMENT_SOURCES[self.adjust]}

    def code(self) -> Iterator[str]:
        yield code.recipe("recipe", self.recipe)
        yield code.call(
            "return mdh.efficiency_study", ["table"], {"recipe": "recipe"} | code.literals(self._keywords)
        )
