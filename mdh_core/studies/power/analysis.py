"""Rejection rates: on simulated processes, and on series like the user's own."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar, Self

from mdh_core.checks import whole_number
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.hypothesis import VARIANCE
from mdh_core.inference.catalogue import find_test
from mdh_core.inference.limits import MAX_DRAWS
from mdh_core.models import parse_model
from mdh_core.studies import checking, code, methods
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.power import exhibits
from mdh_core.studies.power.rates import Rates, last, require_few_rates
from mdh_core.studies.power.sensitivity import DEPENDENCE, Sensitivity, default_strengths, running_sensitivity
from mdh_core.studies.power.study import running_rejection_rates
from mdh_core.studies.processes import find_process, simulate
from mdh_core.studies.settings import Settings
from mdh_core.studies.subject import Subject
from mdh_core.threads import Progress

MOST_REPLICATIONS, MOST_ROWS, MOST_TESTS = 100_000, 100_000, 40
OF_THE_STUDY = ("draws", "alpha", "seed")


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerStudy(Analysis[Rates]):
    kind = "power"
    page = "Size and power"
    title = "Size and power of the tests"
    labels: ClassVar[Mapping[str, str]] = {
        "n": "Length",
        "vary": "Varied",
        "alpha": "Significance level",
        **dict.fromkeys(("processes", "tests", "test_options", "seed"), ""),  # the text gives them in words
    }
    has_data = False
    settings_used = ()
    script_imports = ("functools",)

    processes: dict[str, dict[str, int | float]]
    tests: tuple[str, ...] = ("verdict",)
    n: tuple[int, ...] = (200,)
    replications: int = 200
    model: str | None = None
    vary: tuple[str, tuple[int | float, ...]] | None = None
    draws: int = 199
    alpha: float = 0.05
    seed: int = 0
    test_options: tuple[dict[str, Any], ...] = ()  # for each of `tests` in turn, so one may appear twice

    def __post_init__(self) -> None:
        whole_number("The number of replications", self.replications, 1, MOST_REPLICATIONS)
        whole_number("The number of draws", self.draws, 0, MAX_DRAWS)
        whole_number("The number of tests", len(self.tests), 0, MOST_TESTS)
        require_few_rates(self._designs * len(self.tests))
        for rows in self.n:
            whole_number("Each sample size", rows, 1, MOST_ROWS)
        for name in self.processes:
            find_process(name)
        if self.test_options and len(self.test_options) != len(self.tests):
            raise InputError("The study must give options for each of its tests, or for none.")
        if any({"alpha", "seed"} & set(one.options) for one in self.chosen.values()):
            raise InputError("The level and the seed belong to the whole study, and not to one of its tests.")

    @classmethod
    def from_study(cls, study: Any, **common: Any) -> Self:
        """A file may give one length alone, and processes without parameters."""
        study = dict(checking.as_part(study, "study"))
        if isinstance(study.get("n"), int):
            study["n"] = [study["n"]]
        if isinstance(study.get("processes"), list):
            study["processes"] = {str(name): {} for name in study["processes"]}
        given = checking.checked(cls, study, "study", cls.study_fields())
        pairs = zip(given.get("tests", cls.tests), given.get("test_options", ()), strict=False)
        read = tuple(checking.options_from(options, find_test(test).option) for test, options in pairs)
        return super().from_study(study | {"test_options": read}, **common)

    @cached_property
    def chosen(self) -> dict[str, Settings]:
        """Each test with its options, by its label in the table."""
        options: tuple[dict[str, Any], ...] = self.test_options or ({},) * len(self.tests)
        each = [
            Settings(test, self.model or "constant", own)
            for test, own in zip(self.tests, options, strict=True)
        ]
        return exhibits.labelled(each) if any(options) else dict(zip(self.tests, each, strict=True))

    def applicable(self) -> tuple[Self, dict[str, str]]:
        """The study without the tests that do not apply to one of its processes, and the reason for each."""
        reasons: dict[str, str] = {}
        for name, parameters in self.processes.items():
            y = simulate(name, n=max(self.n), seed=self.seed, **parameters)
            for label, test in self.chosen.items():
                if reason := test.entry.unavailable(y, test.hypothesis, options=test.options):
                    reasons.setdefault(label, reason)
        kept = [test for label, test in self.chosen.items() if label not in reasons]
        options = tuple(dict(test.options) for test in kept)
        return replace(
            self, tests=tuple(test.test for test in kept), test_options=options * any(options)
        ), reasons

    def start(self, progress: Progress | None = None) -> Generator[Rates, None, None]:
        """The rates so far, a few times a second."""
        tests = {label: partial(test.entry.function, **test.options) for label, test in self.chosen.items()}
        model = parse_model(self.model) if self.model else None
        keywords: dict[str, Any] = self._keywords | {"tests": tests, "model": model}
        return running_rejection_rates(**keywords, progress=progress)

    def run(self, progress: Progress | None = None) -> Rates:
        return last(self.start(progress))

    def seconds(self) -> float:
        each_step = sum(
            test.entry.seconds(
                n, find_process(name).columns, options={"draws": self.draws, **test.options}, model=test.model
            )
            for name in self.processes
            for n in self.n
            for test in self.chosen.values()
        )
        return self.replications * (len(self.vary[1]) if self.vary else 1) * each_step

    def published(self, outcome: Rates) -> exhibits.Published:
        return exhibits.Published.beside(outcome, self.processes, self.chosen)

    def findings(self, outcome: Rates) -> Findings:
        return Findings(outcome.conclusion, outcome.table, outcome.notes, methods=outcome.methods)

    def question(self, outcome: Rates) -> Iterator[str | Paragraph]:
        yield "We ask how often each test rejects on simulated series, whose truth is known."
        yield "That is its size where its null hypothesis holds, and its power where it does not."
        yield from methods.hypotheses(outcome.methods)

    def tables(self, outcome: Rates) -> Iterator[CaptionedTable]:
        yield exhibits.rates_table(outcome, self.published(outcome))

    def panels(self, outcome: Rates) -> list[Panel]:
        return outcome.panels(self.published(outcome).rates)

    def subject(self, outcome: Rates) -> Subject:
        processes = methods.few((find_process(name).title for name in self.processes), "processes")
        lengths = f"{methods.few(map(str, self.n), 'numbers of')} rows"
        return replace(super().subject(outcome), series=processes, source="simulated", period=lengths)

    def method_sentences(self, outcome: Rates) -> Iterator[str | Paragraph]:
        model = f" to the residuals of the model {methods.model_words(self.model)}" if self.model else ""
        yield (
            f"We simulated {self.replications:,} series for each process and length, applied the "
            f"tests{model}, and counted rejections. Intervals are Wilson's, at 95%."
        )
        yield from exhibits.option_sentences(self.chosen)
        for name, parameters in self.processes.items():
            yield exhibits.process_paragraph(name, parameters, self.vary[0] if self.vary else None)
        yield from methods.tests(outcome.methods)

    def code(self) -> Iterator[str]:
        given = code.literals(self._keywords) | ({"model": code.model(self.model)} if self.model else {})
        if any(self.test_options):
            yield "tests = {}"
            for label, test in self.chosen.items():
                function = f"tests[{label!r}] = functools.partial"
                yield code.call(function, [f"mdh.{test.test}"], code.literals(test.options))
            given["tests"] = "tests"
        yield code.call("return mdh.rejection_rates", [], given)

    @property
    def _keywords(self) -> dict[str, Any]:
        return {name: value for name, value in self.study.items() if name != "test_options"}

    @property
    def _designs(self) -> int:
        return len(self.processes) * len(self.n) * (len(self.vary[1]) if self.vary else 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class SensitivityStudy(Analysis[Sensitivity]):
    """The shocks take their sizes from the model's residuals, and the model is fitted to each new series."""

    kind = "sensitivity"
    page = PowerStudy.page
    title = "What the test could have found"
    script_imports = ("functools",)

    replications: int

    def __post_init__(self) -> None:
        whole_number("The number of replications", self.replications, 1, MOST_REPLICATIONS)
        self._refuse_extra_columns()

    def obstacle(self) -> str | None:
        if len(self.recipe.columns) > 1:
            return "This study takes one column at a time. Choose a single column."
        if parse_model(self.settings.model).non_negative:
            return "This study gives the shocks random signs, which the model does not allow. Choose another."
        if (asked := self.settings.hypothesis).target == VARIANCE or asked.horizon > 1:
            return f"This study plants patterns in the mean 1 row ahead, and not in {asked.predicted}."
        return None

    def start(self, progress: Progress | None = None) -> Generator[Sensitivity, None, None]:
        """The rates so far, a few times a second."""
        call = self.bind()
        return running_sensitivity(
            call.model.fit(call.y).residuals,
            {self.settings.entry.short: partial(call.function, model=call.model, **call.keywords)},
            replications=self.replications,
            progress=progress,
            **{name: value for name, value in call.keywords.items() if name in OF_THE_STUDY},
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
        yield exhibits.sensitivity_table(outcome)

    def subject(self, outcome: Sensitivity) -> Subject:
        return replace(super().subject(outcome), model=methods.model_words(self.settings.model))

    def panels(self, outcome: Sensitivity) -> list[Panel]:
        return outcome.panels()

    def question(self, outcome: Sensitivity) -> Iterator[str | Paragraph]:
        yield f"We ask how strong a pattern in {self.series_words} would have to be for the test to find it."
        yield from methods.hypotheses(outcome.methods)

    def method_sentences(self, outcome: Sensitivity) -> Iterator[str | Paragraph]:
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
        shared = {name: keywords[name] for name in OF_THE_STUDY if name in keywords}
        yield code.call("return mdh.sensitivity", given, code.literals(self.study) | shared)
