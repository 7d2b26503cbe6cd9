"""A search for the simplest adequate model of one series, or of several jointly."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import pandas as pd

from mdh_core.data.phrases import count
from mdh_core.figures import Panel, fit_panels, series_panel
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option
from mdh_core.inference.search import ModelSearch, find_model
from mdh_core.inference.search.candidates import NEAR_TIE
from mdh_core.inference.search.result import Attempt
from mdh_core.inference.search.walk import BY_AIC, BY_BIC, MOST_VARIANCES
from mdh_core.studies import code, methods
from mdh_core.studies.analysis import MODEL_SETTINGS, Analysis
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.single.tables import estimates_table
from mdh_core.studies.subject import Subject
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress

_CHECKS_PER_SEARCH = 10  # its usual cost, fits included
_BEST_SHOWN = 6
_HEADINGS = {
    "model": "Model",
    "parameters": "Parameters",
    "bic": "BIC",
    "mean_pvalue": "p-value of the mean",
    "variance_pvalue": "p-value of the variance",
    "outcome": "Outcome",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class SearchStudy(Analysis[ModelSearch]):
    kind = "search"
    page = "Test a series"
    title = "A search for an adequate model"
    labels: ClassVar[Mapping[str, str]] = {"keep_mean": "The given mean stays if it passes"}
    settings_used = MODEL_SETTINGS
    options_taken: ClassVar[Mapping[str, Option]] = {
        option.name: option for option in SHARED_OPTIONS if option.name not in ("horizon", "standardize")
    }
    script_ending = ("print(result)",)

    keep_mean: bool = False

    def run(self, progress: Progress | None = None) -> ModelSearch:
        call = self.bind()
        return find_model(call.y, model=call.model, progress=progress, **self._keywords)

    def seconds(self) -> float:
        return _CHECKS_PER_SEARCH * TESTS["check"].seconds(*self.bind().y.shape, options=self.options)

    def findings(self, outcome: ModelSearch) -> Findings:
        checks = (outcome.chosen.mean, outcome.chosen.variance)
        return Findings(
            " ".join([outcome.conclusion, *outcome.left]),
            outcome.table,
            outcome.warnings,
            methods=tuple(Method.of(answer) for answer in checks if answer),
        )

    def tables(self, outcome: ModelSearch) -> Iterator[CaptionedTable]:
        same_rows = f"Lower BIC is better. It is taken on the same {count(outcome.rows, 'row')}"
        about = f"{same_rows}, with calm rows weighed more if the volatility changes."
        yield _table(
            "Means that were tried", outcome.means, about, f"{outcome.headline} {outcome.about_mean}"
        )
        if outcome.variances:
            about = f"{same_rows}. The mean is estimated again with each, and checked again if that passes."
            yield _table("Variances that were tried", outcome.variances, about, outcome.about_variance)
        if len(outcome.fit.estimates):
            yield replace(estimates_table(outcome.fit), caption=f"Estimates of the model ({outcome.name})")

    def panels(self, outcome: ModelSearch) -> list[Panel]:
        return [series_panel(self.bind().y), *([] if outcome.fit.is_raw else fit_panels(outcome.fit))]

    def subject(self, outcome: ModelSearch) -> Subject:
        return replace(super().subject(outcome), test="", model="")

    def headline(self, outcome: ModelSearch) -> dict[str, Any]:
        names = ("adequate", "mean_adequate", "variance_adequate", "left")
        return {"model": outcome.model.spelling} | {name: getattr(outcome, name) for name in names}

    def question(self, outcome: ModelSearch) -> Iterator[str | Paragraph]:
        yield (
            "We ask which is the simplest model that captures all that the past says about the mean and the "
            f"variance of {self.series_words}."
        )
        yield from methods.hypotheses(self.findings(outcome).methods)

    def method_sentences(self, outcome: ModelSearch) -> Iterator[str | Paragraph]:
        yield (
            f"We fitted {count(len(outcome.means), 'model')} of the mean, suggested by regressions on the "
            "lags and the seasons, and ranked them by Schwarz's criterion (BIC). Where the volatility "
            f"changes, all were scored with the same predicted scale for each row. Within {NEAR_TIE} points "
            "the simpler model came first, with a few points' allowance where BIC is known to mislead. "
            f"Leaving out explosive fits, we checked up to {BY_BIC} in that order and then up to {BY_AIC} "
            "larger ones by Akaike's criterion, and stopped at the first that passed."
        )
        if self.keep_mean:
            yield f"The mean of the given model ({self.bind().model.in_words(self.width)}) was checked first."
        if outcome.variances:
            yield (
                f"Under that mean we checked up to {MOST_VARIANCES} of a constant, ARCH, GARCH, GJR and "
                "EGARCH variance in the same way, the constant first if the sizes showed no clusters."
            )
        yield from methods.tests(self.findings(outcome).methods)

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        model = {"model": code.keywords(self.settings)["model"]}
        yield code.call("return mdh.find_model", ["y"], model | code.literals(self._keywords))

    @property
    def _keywords(self) -> dict[str, Any]:
        return {"keep_mean": self.keep_mean} | {name: self.all_options[name] for name in self.options_taken}


def _table(caption: str, attempts: tuple[Attempt, ...], about: str, finding: str) -> CaptionedTable:
    """The best few, and any other that was checked."""
    shown = [one for place, one in enumerate(attempts) if place < _BEST_SHOWN or one.mean or one.variance]
    names = [one.candidate.model.in_words(one.candidate.fit.sample.columns) for one in shown]
    frame = pd.DataFrame([one.row("") for one in shown]).assign(model=[n[0].upper() + n[1:] for n in names])
    frame = frame[list(_HEADINGS)].dropna(axis=1, how="all").rename(columns=_HEADINGS)
    if rest := len(attempts) - len(shown):
        about += f" Not shown: {count(rest, 'more model')} with a higher BIC, which went unchecked."
    pvalues = tuple(name for name in frame if name.startswith("p-value"))
    return CaptionedTable(
        caption, frame, (about,), finding=finding, pvalues=pvalues, decimals={"BIC": 1}, test=""
    )
