"""Rejection rates: on simulated processes, and on series like the user's own."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Self

from mdh_core.inference.catalogue import find_test
from mdh_core.models import parse_model
from mdh_core.studies import checking, code, methods
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.findings import CaptionedTable, Findings
from mdh_core.studies.power.rates import Rates, last
from mdh_core.studies.power.sensitivity import DEPENDENCE, Sensitivity, default_strengths, running_sensitivity
from mdh_core.studies.power.study import running_rejection_rates
from mdh_core.studies.power.tables import rates_table
from mdh_core.studies.processes import find_process, simulate
from mdh_core.studies.subject import Subject
from mdh_core.threads import Progress

if TYPE_CHECKING:
    from mdh_core.figures import Panel

_OF_THE_STUDY = ("draws", "alpha", "seed")


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerStudy(Analysis[Rates]):
    kind = "power"
    page = "Size and power"
    labels: ClassVar[Mapping[str, str]] = {"n": "Length", "vary": "Varied", "alpha": "Significance level"}
    has_data = False
    settings_used = ()

    processes: dict[str, dict[str, int | float]]
    tests: tuple[str, ...] = ("verdict",)
    n: tuple[int, ...] = (200,)
    replications: int = 200
    model: str | None = None
    vary: tuple[str, tuple[int | float, ...]] | None = None
    draws: int = 199
    alpha: float = 0.05
    seed: int = 0

    def __post_init__(self) -> None:
        parse_model(self.model or "constant")
        for name in self.processes:
            find_process(name)
        for name in self.tests:
            find_test(name)

    @classmethod
    def from_study(cls, study: Any, **common: Any) -> Self:
        """A file may give one length alone, and processes without parameters."""
        study = dict(checking.as_part(study, "study"))
        if isinstance(study.get("n"), int):
            study["n"] = [study["n"]]
        if isinstance(study.get("processes"), list):
            study["processes"] = {str(name): {} for name in study["processes"]}
        return super().from_study(study, **common)

    def obstacles(self) -> dict[str, str]:
        """The tests that do not apply to one of the processes, with the reason."""
        found: dict[str, str] = {}
        for name, parameters in self.processes.items():
            y = simulate(name, n=max(self.n), seed=self.seed, **parameters)
            for test in self.tests:
                if reason := find_test(test).unavailable(y, self.model):
                    found.setdefault(test, reason)
        return found

    def start(self, progress: Progress | None = None) -> Generator[Rates, None, None]:
        """The rates so far, a few times a second."""
        keywords: dict[str, Any] = self.study | {"model": parse_model(self.model) if self.model else None}
        return running_rejection_rates(**keywords, progress=progress)

    def run(self, progress: Progress | None = None) -> Rates:
        return last(self.start(progress))

    def seconds(self) -> float:
        each_step = sum(
            find_test(test).seconds(
                n, find_process(name).columns, options={"draws": self.draws}, model=self.model
            )
            for name in self.processes
            for n in self.n
            for test in self.tests
        )
        return self.replications * (len(self.vary[1]) if self.vary else 1) * each_step

    def findings(self, outcome: Rates) -> Findings:
        return Findings(outcome.conclusion, outcome.table, outcome.notes, methods=outcome.methods)

    def tables(self, outcome: Rates) -> Iterator[CaptionedTable]:
        yield CaptionedTable("Rejection rates", rates_table(outcome))

    def subject(self, outcome: Rates) -> Subject:
        processes = methods.few((find_process(name).title for name in self.processes), "processes")
        lengths = f"{methods.few(map(str, self.n), 'numbers of')} rows"
        return replace(super().subject(outcome), series=processes, source="simulated", period=lengths)

    def panels(self, outcome: Rates) -> list["Panel"]:
        from mdh_core.studies.power.figures import rate_panels

        return rate_panels(outcome)

    def method_sentences(self, outcome: Rates) -> Iterator[str]:
        model = f" to the residuals of the model {methods.model_words(self.model)}" if self.model else ""
        yield (
            f"We simulated {self.replications:,} series for each process and length, applied the "
            f"tests{model}, and counted rejections. Intervals are Wilson's, at 95%."
        )
        yield from methods.tests(outcome.methods)

    def code(self) -> Iterator[str]:
        model = {"model": code.model(self.model)} if self.model else {}
        yield code.call("return mdh.rejection_rates", [], code.literals(self.study) | model)


@dataclass(frozen=True, eq=False, kw_only=True)
class SensitivityStudy(Analysis[Sensitivity]):
    """The shocks take their sizes from the model's residuals, and the model is fitted to each new series."""

    kind = "sensitivity"
    page = PowerStudy.page
    script_imports = ("functools",)

    replications: int

    def __post_init__(self) -> None:
        self._refuse_extra_columns()

    def obstacle(self) -> str | None:
        if len(self.recipe.columns) > 1:
            return "This study takes one column at a time. Choose a single column."
        if parse_model(self.settings.model).non_negative:
            return "This study gives the shocks random signs, which the model does not allow. Choose another."
        if self.all_options["target"] == "variance":
            return "This study plants patterns in the mean. Choose to check the mean."
        return None

    def start(self, progress: Progress | None = None) -> Generator[Sensitivity, None, None]:
        """The rates so far, a few times a second."""
        call = self.bind()
        return running_sensitivity(
            call.model.fit(call.y).residuals,
            {self.settings.entry.short: partial(call.function, model=call.model, **call.keywords)},
            replications=self.replications,
            progress=progress,
            **{name: value for name, value in call.keywords.items() if name in _OF_THE_STUDY},
        )

    def run(self, progress: Progress | None = None) -> Sensitivity:
        return last(self.start(progress))

    def seconds(self) -> float:
        rows = len(self.bind().y)
        series = self.replications * len(DEPENDENCE) * len(default_strengths(rows))
        return series * self.test_seconds(rows)

    def findings(self, outcome: Sensitivity) -> Findings:
        return Findings(outcome.conclusion, outcome.table, outcome.notes, methods=outcome.methods)

    def tables(self, outcome: Sensitivity) -> Iterator[CaptionedTable]:
        yield CaptionedTable("How often planted dependence is found", rates_table(outcome))

    def subject(self, outcome: Sensitivity) -> Subject:
        return replace(super().subject(outcome), model=methods.model_words(self.settings.model))

    def panels(self, outcome: Sensitivity) -> list["Panel"]:
        from mdh_core.studies.power.figures import sensitivity_panels

        return sensitivity_panels(outcome)

    def method_sentences(self, outcome: Sensitivity) -> Iterator[str]:
        yield (
            f"We gave random signs to the residuals of the model {self.subject(outcome).model}, fitted to "
            f"{self.series_words}, planted linear or threshold dependence of several strengths at lag 1, and "
            f"counted rejections in {self.replications:,} such series at each strength."
        )
        yield from methods.tests(outcome.methods, self.settings)

    def code(self) -> Iterator[str]:
        settings, keywords = self.settings, code.keywords(self.settings)
        yield from code.series(self.recipe, settings)
        yield f"model = {keywords['model']}"
        yield code.call("test = functools.partial", [f"mdh.{settings.test}"], keywords | {"model": "model"})
        given = ["model.fit(y).residuals", f"{{{settings.entry.short!r}: test}}"]
        shared = {name: keywords[name] for name in _OF_THE_STUDY if name in keywords}
        yield code.call("return mdh.sensitivity", given, code.literals(self.study) | shared)
