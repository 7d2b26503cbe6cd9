"""One test of one series, or of several jointly."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import mdh_core as mdh
from mdh_core.errors import InputError
from mdh_core.inference.causes import suspected_causes
from mdh_core.inference.classical.tabled import Correlogram, RatioResult, TabledResult
from mdh_core.inference.result import Result, Verdict
from mdh_core.studies import code, methods
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.findings import CaptionedTable, Findings
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress

if TYPE_CHECKING:
    from mdh_core.figures import Panel


@dataclass(frozen=True, eq=False, kw_only=True)
class SingleTest(Analysis[Result]):
    kind = "test"
    page = "Test a series"
    script_ending = ("print(result)", 'print("p-value:", result.pvalue)')

    def run(self, progress: Progress | None = None) -> Result:
        return self.bind().run(progress=progress)

    def seconds(self) -> float:
        return self.test_seconds(*self.bind().y.shape)

    def findings(self, outcome: Result) -> Findings:
        results = [outcome]
        notes = [note for note in outcome.notes if note not in outcome.warnings]
        if isinstance(outcome, Verdict):
            results += outcome.results
        numbers = ("statistic", "pvalue", "adjusted_pvalue", "asymptotic_pvalue")
        columns = {
            "test": [one.title for one in results],
            **{name: np.array([getattr(one, name) for one in results], float) for name in numbers},
            "nobs": [one.nobs for one in results],
        }
        return Findings(
            outcome.conclusion,
            pd.DataFrame(columns),
            outcome.warnings,
            tuple(notes),
            methods=(Method.of(outcome),),
            used=outcome.settings,
            printout=str(outcome),
            about_plots="By lag or frequency, the grey band is how far chance alone usually reaches at one "
            "of them. The dashed line allows for looking at them all.",
        )

    def tables(self, outcome: Result) -> Iterator[CaptionedTable]:
        table = self.findings(outcome).shown_table
        yield CaptionedTable("Results", table, (f"Null hypothesis: {outcome.null}",))
        if isinstance(outcome, TabledResult):
            yield CaptionedTable(outcome.table_title, outcome.printed_table, (outcome.table_note,))
        call, tested = self.bind(), outcome.settings["model"]
        if tested != "constant":
            model = call.model if tested == call.model.spelling else mdh.parse_model(tested)
            fit = model.fit(call.y, split=bool(outcome.settings.get("split")))
            if len(fit.estimates):
                estimates = fit.estimates.rename_axis("parameter").reset_index()
                yield CaptionedTable("Estimates of the model", estimates, test="")

    def panels(self, outcome: Result) -> Iterator["Panel"]:
        from mdh_core.figures import Panel, panel, series_figure
        from mdh_core.studies.old_panels import of_draws as draws_panel

        call = self.bind()
        yield Panel("The series", series_figure(call.y), "The values that were tested, in order.")
        if isinstance(outcome, RatioResult | Correlogram):
            yield panel(outcome)
        options = {name: value for name, value in call.shared.items() if (name, value) != ("draws", 0)}
        with suppress(InputError):
            fit = call.model.fit(call.y)
            for profile in (mdh.amdcf, mdh.adcf, mdh.acf, mdh.spectral_modulus):
                with suppress(InputError):  # not every plot suits every model or number of columns
                    yield panel(profile(call.y, model=fit, **options))
        if len(outcome.draws):
            yield draws_panel(outcome)

    def causes(self, outcome: Result) -> tuple[str, ...]:
        return suspected_causes(self.bind().y)

    def headline(self, outcome: Result) -> dict[str, Any]:
        names = ("test", "pvalue", "nobs", "statistic", "asymptotic_pvalue", "rejected", "null")
        figures = {name: getattr(outcome, name) for name in names} | {"used": outcome.settings}
        if isinstance(outcome, TabledResult):
            figures["details"] = outcome.table.reset_index().to_dict("records")
        return figures

    def method_sentences(self, outcome: Result) -> Iterator[str]:
        return methods.one_test(self.series_words, self.settings, [Method.of(outcome)], self.width)

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        yield code.call(f"return mdh.{self.settings.test}", ["y"], code.keywords(self.settings))
