"""What every kind of analysis has: its data, their preparation, and the questions that exports ask of it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Generic, Self, TypeVar

import pandas as pd

from mdh_core.data.content import is_surely_a_price
from mdh_core.data.examples import EXAMPLES
from mdh_core.data.phrases import in_a_sentence, quoted, when
from mdh_core.data.prepare import Recipe, prepare, propose, span_of
from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.data.transforms import transform_named
from mdh_core.errors import InputError
from mdh_core.figures import Panel, Plottable
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.catalogue import SHARED_OPTIONS, Option, Reference
from mdh_core.studies import checking, methods
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.settings import Call, Settings
from mdh_core.studies.subject import Subject
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress

Outcome = TypeVar("Outcome")

ALL_SETTINGS = tuple(part.name for part in fields(Settings))
MODEL_SETTINGS = ("model", "regressors", "threshold_variable", "extra_transform")


@dataclass(frozen=True)
class AboutData:
    """What was tested, and how it came from the source."""

    description: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis(ABC, Generic[Outcome]):
    """Everything that decides a result. A subclass is a kind, and the fields that it adds are its *study*.

    Saved files and links hold the study, and check it against the fields' types. So give a new field a
    default, with which older files keep their meaning.

    `tables` and `panels` are the one list of exhibits that its page, its command and a reopened file show.
    A report runs: `question`, data, `method_sentences`, the conclusion, `tables`, `panels`, cautions,
    references, and an appendix of the settings. Only the works that its text cites are listed.
    """

    kind: ClassVar[str]  # its name in a saved file
    page: ClassVar[str]  # the title of its page
    title: ClassVar[str] = ""  # of its report, if that of its page would not do for a paper
    labels: ClassVar[
        Mapping[str, str]
    ] = {}  # a report's words for its study's names and values; "" omits one
    has_data: ClassVar[bool] = True
    each_column: ClassVar[bool] = False  # every column is a series of its own, on its own dates
    settings_used: ClassVar[tuple[str, ...]] = ALL_SETTINGS  # or MODEL_SETTINGS, or none
    options_taken: ClassVar[Mapping[str, Option]] = {}  # what `options` may hold
    script_imports: ClassVar[tuple[str, ...]] = ()
    script_ending: ClassVar[tuple[str, ...]] = ("print(result.table.to_string())",)

    source: Source = field(default_factory=lambda: Source("simulated", ""))
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)  # before `recipe` is applied
    notes: tuple[str, ...] = ()  # from reading the table, as are the next two
    warnings: tuple[str, ...] = ()
    failures: tuple[tuple[str, str], ...] = ()  # tickers that did not load, with the reasons
    markets: Mapping[str, str] = field(default_factory=dict)  # what to call a column, if not by its name
    recipe: Recipe = field(default_factory=lambda: Recipe(()))
    settings: Settings = field(default_factory=Settings)
    options: Mapping[str, Any] = field(default_factory=dict)  # for a kind that runs several tests

    @abstractmethod
    def run(self, progress: Progress | None = None) -> Outcome:
        """The result of the kind's public function."""

    @abstractmethod
    def seconds(self) -> float:
        """Roughly the processor time of `run`."""

    @abstractmethod
    def findings(self, outcome: Outcome) -> Findings:
        """The conclusion and the numbers. It is called often, so it computes little."""

    @abstractmethod
    def method_sentences(self, outcome: Outcome) -> Iterator[str | Paragraph]:
        """What was done, in the past tense. Sentences that follow each other make one paragraph."""

    @abstractmethod
    def code(self) -> Iterator[str]:
        """The statements of the script's `analyse(table)`, which returns what `run` does."""

    def question(self, outcome: Outcome) -> Iterator[str | Paragraph]:
        """What the report asks, and its hypothesis."""
        used = self.findings(outcome).methods
        if self.has_data:
            yield from methods.question(self.series_words, used)
            if self._is_about_a_market(used):
                yield methods.WEAK_FORM
        yield from methods.hypotheses(used)

    def tables(self, outcome: Outcome) -> Iterator[CaptionedTable]:
        """The main one first."""
        findings = self.findings(outcome)
        yield CaptionedTable("Results", findings.shown_table, finding=findings.conclusion)

    def subject(self, outcome: Outcome) -> Subject:
        """What its captions and file names say that it is about."""
        used = self.findings(outcome).methods
        models = [method.model_name for method in used]
        if not used and "model" in self.settings_used:
            models = [self.settings.hypothesis.model.in_words(self.width)]
        return Subject(
            series=methods.few(self._series_names, "series"),
            transform=self.transform_words if self.has_data else "",
            period=self._period() if self.has_data else "",
            test=methods.few((method.title for method in used), "tests"),
            model=methods.few(models, "models"),
            question=_question_words(used[0].asked) if used else "",
            source=self._source_words(),
        )

    def panels(self, outcome: Outcome) -> Iterable[Panel]:
        """The figures, in order."""
        return [outcome.panel()] if isinstance(outcome, Plottable) else []

    def causes(self, outcome: Outcome) -> tuple[str, ...]:
        """Signs that the way the data were built, as by averaging, may decide the answer."""
        return ()

    def references(self, outcome: Outcome) -> set[Reference]:
        """The works that its text may cite, besides the catalogue's."""
        return methods.works_behind(self.findings(outcome).methods)

    def headline(self, outcome: Outcome) -> dict[str, Any]:
        """The figures that a command's JSON gives beside the table."""
        return {}

    @classmethod
    def study_fields(cls) -> tuple[str, ...]:
        return tuple(part.name for part in fields(cls)[len(fields(Analysis)) :])

    @classmethod
    def from_study(cls, study: Any, **common: Any) -> Self:
        """The inverse of `study`, for values from outside. `common` are fields that all kinds have."""
        given = checking.as_part(study, "study")
        options = {name: value for name, value in given.items() if name in cls.options_taken}
        own = {name: value for name, value in given.items() if name not in options}
        return cls(
            **checking.checked(cls, own, "study", cls.study_fields()),
            options=checking.options_from(options, cls.options_taken.__getitem__),
            **common,
        )

    @property
    def study(self) -> dict[str, Any]:
        """The kind's own fields and its `options`: the keywords of its function."""
        return {name: getattr(self, name) for name in self.study_fields()} | dict(self.options)

    @property
    def all_options(self) -> dict[str, Any]:
        """The options of its tests, with the defaults spelt out."""
        defaults = {option.name: option.default for option in SHARED_OPTIONS}
        return defaults | (self.settings.all_options if "options" in self.settings_used else self.study)

    @property
    def extra_columns(self) -> tuple[str, ...]:
        """The columns that it reads beside the tested ones."""
        return self.settings.extra_columns

    @property
    def used_frame(self) -> pd.DataFrame:
        """Only the columns that the analysis reads. The rest of a user's file is not passed on."""
        names = dict.fromkeys((*self.recipe.columns, *self.extra_columns))
        return self.frame[[name for name in names if name in self.frame.columns]]

    @property
    def width(self) -> int:
        """The number of columns that are modelled together."""
        return 1 if self.each_column else max(1, len(self.recipe.columns))

    @property
    def transform_words(self) -> str:
        """Such as 'weekly log returns', or 'log returns or differences'."""
        kinds = dict.fromkeys(self.recipe.transform_of.values()) or [self.recipe.transform]
        *others, last = (transform_named(kind).phrase for kind in kinds)
        phrase = f"{', '.join(others)} or {last}" if others else last
        return phrase if self.recipe.sampling == "none" else f"{self.recipe.sampling} {phrase}"

    @property
    def series_words(self) -> str:
        """Such as 'the weekly log returns of Close'."""
        columns = self._series_names
        names = in_a_sentence(columns) if len(columns) <= 6 else f"{len(columns):,} series"
        return f"the {self.transform_words} of {names}"

    @property
    def _series_names(self) -> list[str]:
        """Among many, each series goes by its market."""
        markets = self.markets if self.each_column else {}
        return [markets.get(name, name) for name in self.recipe.columns]

    def bind(self) -> Call:
        return self.settings.bind(self.frame, self.recipe)

    def first_sample(self) -> pd.DataFrame:
        """The tested series or, where each column stands alone, the first that can be prepared."""
        if not self.each_column:
            return self.bind().y
        reason = InputError("Choose at least one column.")
        for name in self.recipe.columns:
            try:
                return prepare(self.frame, self.recipe.for_column(name)).frame
            except InputError as error:
                reason = error
        raise reason

    def about_data(self) -> AboutData:
        if not self.has_data:
            return AboutData("Simulated series")
        if not self.each_column:
            made = self.bind().prepared
            return AboutData(made.description, self.notes + made.notes, self.warnings + made.warnings)
        bounds = {"from": self.recipe.start, "to": self.recipe.end}
        dates = "".join(f", {word} {when(bound)}" for word, bound in bounds.items() if bound is not None)
        what = f"{self.transform_words.capitalize()} of {len(self.recipe.columns):,} series"
        return AboutData(f"{what}, each on its own dates{dates}", self.notes, self.warnings)

    def with_data(self, source: Source, table: Table, recipe: Recipe) -> Self:
        """Where each column stands alone, a ticker that did not load becomes an empty one, and gets a row."""
        failures = table.failures if self.each_column else ()
        empty = [ticker for ticker, _ in failures if ticker not in table.frame]
        return replace(
            self,
            source=source,
            frame=table.frame.reindex(columns=[*table.frame.columns, *empty]) if empty else table.frame,
            recipe=replace(recipe, columns=(*recipe.columns, *empty)),
            notes=table.notes,
            warnings=table.warnings,
            failures=failures,
            markets={name: label for name, label in table.labels.items() if name in recipe.columns},
        )

    def on_new_data(self, source: Source, table: Table) -> Self:
        """The same steps on another table, over all its dates."""
        if not self.has_data:
            raise InputError(f"A {self.page.lower()} study simulates its own data, so it takes no file.")
        recipe = replace(self.recipe, start=None, end=None)
        if not any(name in table.frame for name in recipe.columns):
            if recipe.transforms:
                recipe = replace(propose(table, each=True), sampling=recipe.sampling)
            elif self.each_column:
                recipe = replace(recipe, columns=table.series)
            elif len(recipe.columns) == 1:
                old, new = quoted(recipe.columns[0]), quoted(table.default_column)
                swap = f"The new data have no column {old}, so {new} is tested in its place."
                table = replace(table, warnings=(swap, *table.warnings))
                recipe = replace(recipe, columns=(table.default_column,))
        return self.with_data(source, table, recipe)

    def test_seconds(self, rows: int, columns: int = 1) -> float:
        """Roughly what the test and the model of `settings` cost on one sample."""
        settings = self.settings
        return settings.entry.seconds(rows, columns, options=settings.all_options, model=settings.model)

    def _is_about_a_market(self, used: Sequence[Method]) -> bool:
        """Whether these tests ask if the mean of a price's returns can be predicted from their own past."""
        kinds = self.recipe.transform_of or dict.fromkeys(self.recipe.columns, self.recipe.transform)
        returns = [name for name, kind in kinds.items() if kind in ("log_return", "simple_return")]
        return (
            any(one.entry.null.allows_clustering for one in used)
            and all(not one.modelled and one.asked == Hypothesis() for one in used)
            and any(is_surely_a_price(self.frame[name].dropna()) for name in returns if name in self.frame)
        )

    def _period(self) -> str:
        if self.each_column:
            index = self.used_frame.dropna(how="all").index
            index = index[span_of(index, self.recipe)]
        else:
            index = self.bind().y.index
        return f"{when(index[0])} to {when(index[-1])}" if len(index) else ""

    def _source_words(self) -> str:
        kind, name = self.source.kind, self.source.name
        if kind == "example" and name in EXAMPLES:
            return EXAMPLES[name].title
        if kind == "file":
            return name.rpartition(".")[0] or name
        return {"yahoo": name if name not in self.recipe.columns else "", "simulated": "simulated"}.get(
            kind, ""
        )

    def _refuse_extra_columns(self) -> None:
        if self.extra_columns:
            raise InputError("This study tests a series without further columns. Leave those out.")


def _question_words(asked: Hypothesis) -> str:
    """Nothing for the usual question."""
    words = []
    if replace(asked, predictors=(), jointly=False) != Hypothesis():
        words.append(f"Predicted: {asked.predicted}.")
    if asked.predictors:
        own = ", jointly with its own past" if asked.jointly else ""
        words.append(f"Predictors: {methods.few(asked.predictors, 'columns')}{own}.")
    return " ".join(words)
