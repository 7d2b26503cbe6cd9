"""Forecasts from a model, or from a column of the table, against a benchmark."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal

import pandas as pd
from msgspec import Meta

from mdh_core import checks
from mdh_core.data.content import RETURNS, guess_content
from mdh_core.data.phrases import count, quoted, when
from mdh_core.data.transforms import Transform, transform, transform_named
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.hypothesis.hypothesis import LONGEST_HORIZON
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option, Reference
from mdh_core.inference.catalogue.entry import fit_seconds
from mdh_core.inference.causes import suspected_causes
from mdh_core.studies import code, methods
from mdh_core.studies.alignment import dated_rows, other_column
from mdh_core.studies.analysis import MODEL_SETTINGS, Analysis
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.forecasts import exhibits
from mdh_core.studies.forecasts.benchmark import NO_CHANGE, ZERO
from mdh_core.studies.forecasts.check import forecast_check
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.forecasts.trading import units_of
from mdh_core.studies.subject import Subject
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress

BENCHMARKS = {"mean": "The plain average", NO_CHANGE: "No change", ZERO: "Zero"}
_FITS_IN_A_WALK = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class ForecastStudy(Analysis[ForecastCheck]):
    kind = "forecast"
    page = "Test a series"
    title = "A check of forecasts"
    labels: ClassVar[Mapping[str, str]] = {
        "training": "Training rows",
        "forecasts": "Column of forecasts",
        "untransformed": "It forecasts the column before its transform",
        "horizon": "Rows ahead",
        **dict.fromkeys(("hindsight", "benchmark", "benchmark_column"), ""),  # the methods give them
    }
    settings_used = MODEL_SETTINGS
    options_taken: ClassVar[Mapping[str, Option]] = {
        option.name: option for option in SHARED_OPTIONS if option.name in ("alpha", "draws", "seed")
    }
    script_ending = ("print(result)", 'print("p-value:", result.pvalue)')

    training: Annotated[int, Meta(ge=1)] | None = None
    forecasts: str | None = None  # a column, which takes the place of the model
    untransformed: bool | None = None  # it holds prices, say, where returns are tested; None guesses
    hindsight: bool = False
    horizon: int = 1
    benchmark: Literal["mean", "no_change", "zero"] = "mean"
    benchmark_column: str | None = None  # other forecasts, which take the place of `benchmark`

    def __post_init__(self) -> None:
        checks.whole_number("The horizon", self.horizon, 1, LONGEST_HORIZON)

    @property
    def extra_columns(self) -> tuple[str, ...]:
        of_model = self.settings.extra_columns if self.forecasts is None else ()
        return (*of_model, *self._columns.values())

    def run(self, progress: Progress | None = None) -> ForecastCheck:
        call, given = self.bind(), {role: self._read(name) for role, name in self._columns.items()}
        y: pd.DataFrame | pd.Series = call.y
        if self._spans_horizon:
            y = self._read(self.recipe.columns[0]).reindex(y.index).dropna()
        model = call.model if self.forecasts is None else None
        check = forecast_check(y, model, progress=progress, **self._keywords | given)
        return replace(check, notes=(*self.readings(), *check.notes))

    def seconds(self) -> float:
        call = self.bind()
        if self.forecasts is None:
            return _FITS_IN_A_WALK * fit_seconds(call.model, len(call.y))
        return TESTS["verdict"].seconds(len(call.y), options=dict(self.options))

    def findings(self, outcome: ForecastCheck) -> Findings:
        conclusion = " ".join([outcome.conclusion, *outcome.further_findings])
        table = pd.DataFrame([self._figures(outcome)])
        return Findings(conclusion, table, outcome.warnings, outcome.notes, printout=str(outcome))

    def question(self, outcome: ForecastCheck) -> Iterator[str | Paragraph]:
        return exhibits.question(outcome, self._forecast_series)

    def tables(self, outcome: ForecastCheck) -> Iterator[CaptionedTable]:
        return exhibits.tables(outcome)

    def panels(self, outcome: ForecastCheck) -> Iterator[Panel]:
        return exhibits.panels(outcome)

    def subject(self, outcome: ForecastCheck) -> Subject:
        model = outcome.label if self.forecasts is None else f"forecasts in {self.forecasts}"
        return replace(super().subject(outcome), test=outcome.test, model=model)

    def causes(self, outcome: ForecastCheck) -> tuple[str, ...]:
        if not outcome.rejected or self.horizon > 1:
            return ()
        return suspected_causes(self.bind().y.iloc[:, 0], transform=self.recipe.transform, source=self.source)

    def references(self, outcome: ForecastCheck) -> set[Reference]:
        return methods.works_behind([Method.of(outcome.errors)] if outcome.errors else [])

    def headline(self, outcome: ForecastCheck) -> dict[str, Any]:
        figures = self._figures(outcome) | {"suspected_horizon": outcome.suspected_horizon}
        if found := outcome.optimality:
            figures["error_tests"] = found.table.reset_index().to_dict("records")
            figures["mincer_zarnowitz"] = found.mincer_zarnowitz.to_dict("index")
        return figures | {"rows": dated_rows(outcome.table).to_dict("records")}

    def method_sentences(self, outcome: ForecastCheck) -> Iterator[str | Paragraph]:
        first, last = (when(label) for label in outcome.table.index[[0, -1]])
        yield (
            f"We compared {count(outcome.nobs, 'forecast')} of {self._forecast_series}, from {first} to "
            f"{last} and each made {count(self.horizon, 'row')} ahead, with {outcome.benchmark}."
        )
        yield from self.readings()
        if self.forecasts is None:
            yield (
                f"The model ({outcome.label}) was fitted to the first {count(outcome.training, 'row')}, and "
                f"again to all earlier rows {outcome.refits}."
            )
        if self.hindsight:
            yield "The model had been picked after looking at the whole series."
        yield from exhibits.method_paragraphs(outcome)

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        given = {"model": code.keywords(self.settings)["model"]} if self.forecasts is None else {}
        read = "implied({!r})" if self.converts else "table[{!r}]"
        if self.converts:
            before = f"table[{self.recipe.columns[0]!r}].dropna().shift({self.horizon})"
            yield "def implied(name):  # its values, transformed from the last one known when they were made"
            yield f"{code.INDENT}before = {before}{'.bfill()' * (self.horizon == 1)}"
            yield f"{code.INDENT}pairs = before.to_frame('before').assign(value=table[name]).dropna()"
            made = f"mdh.transform(pairs.T, {self.recipe.transform!r})"
            yield f"{code.INDENT}return {made}.iloc[-1].rename(name)"
        if self._spans_horizon:
            yield f"y = {read.format(self.recipe.columns[0])}.reindex(y.index).dropna()"
        columns = {role: read.format(name) for role, name in self._columns.items()}
        yield code.call("return mdh.forecast_check", ["y"], given | code.literals(self._keywords) | columns)

    @cached_property
    def converts(self) -> bool:
        """Whether the forecasts need the series' transform. If nobody says, what they lie nearer decides."""
        if self.recipe.transform == "none" or not self._columns:
            return False
        if self.untransformed is not None:
            return self.untransformed
        given = other_column(self.frame, self.recipe, next(iter(self._columns.values()))).median()
        raw, tested = self.frame[self.recipe.columns[0]].median(), self.bind().y.iloc[:, 0].median()
        return bool(abs(given - raw) < abs(given - tested))

    @property
    def _columns(self) -> dict[str, str]:
        """The columns of forecasts, by the keyword that each goes to."""
        named = {"forecasts": self.forecasts, "benchmark": self.benchmark_column}
        return {role: name for role, name in named.items() if name is not None}

    @property
    def _step(self) -> Transform:
        return transform_named(self.recipe.transform)

    @property
    def _spans_horizon(self) -> bool:
        """A price forecast made h rows ahead implies a return over those h rows, and is judged by it."""
        return self.converts and self.horizon > 1 and self._step.uses_previous

    @property
    def _forecast_series(self) -> str:
        span = f" over {self.horizon} rows" if self._spans_horizon else ""
        return f"the {self.transform_words} of {self.recipe.columns[0]}{span}"

    @property
    def _keywords(self) -> dict[str, Any]:
        own = {"training": self.training, "returns": self._units(), "hindsight": self.hindsight}
        no_change_is_zero = self.benchmark == NO_CHANGE and self._step.takes_changes
        own |= {"horizon": self.horizon, "benchmark": ZERO if no_change_is_zero else self.benchmark}
        return own | {name: self.all_options[name] for name in self.options_taken}

    def _units(self) -> str | None:
        if self.recipe.transform in ("log_return", "simple_return"):
            return "decimal"
        column = self.frame[self.recipe.columns[0]]
        content = self.recipe.content or guess_content(column)
        if self.recipe.transform != "none" or content not in RETURNS:
            return None
        return {"returns": "decimal", "percent_returns": "percent"}.get(content) or units_of(column)

    def _read(self, name: str) -> pd.Series:
        """A column of forecasts, or the series' own, in the units in which it is judged."""
        series, step = self.frame[self.recipe.columns[0]], self._step
        is_forecast = name in self._columns.values()
        column = other_column(self.frame, self.recipe, name) if is_forecast else series
        if not self.converts:
            return column
        if step.seasonal or (self._spans_horizon and self.forecasts is None):
            raise InputError(
                f"{quoted(name)} forecasts {quoted(series.name)} itself, which cannot be turned into these "
                f"{step.phrase}. Choose no transform, and compare with “no change”."
            )
        if not self.frame.index.is_unique:
            raise InputError(f"Some dates repeat, so {quoted(name)} cannot be matched. Keep one row a date.")
        before = series.dropna().shift(self.horizon)
        before = before.bfill() if self.horizon == 1 else before
        pairs = before.to_frame("before").assign(value=column).dropna()
        if step.needs_positive and (pairs <= 0).any(axis=None):
            raise InputError(
                f"{quoted(name)} or the series has values of zero or less, so it has no "
                f"{step.phrase}. If it already forecasts the {step.phrase}, say so."
            )
        return transform(pairs.T, self.recipe.transform).iloc[-1].rename(name)

    def readings(self) -> Iterator[str]:
        series, words = quoted(self.recipe.columns[0]), self.transform_words
        span = f" over {self.horizon} rows" if self._spans_horizon else ""
        for name in map(quoted, self._columns.values()):
            if self.converts:
                yield (
                    f"{name} was read as forecasts of {series} itself, and turned into the {words}{span} "
                    "that they imply."
                )
            else:
                yield f"{name} was read as forecasts of the {words} of {series}, on the same row."

    @staticmethod
    def _figures(outcome: ForecastCheck) -> dict[str, Any]:
        figures = {name: getattr(outcome, name) for name in ("test", "r2", "statistic", "pvalue", "rejected")}
        figures |= dict(zip(("r2_low", "r2_high"), outcome.interval, strict=True))
        figures |= {"training": outcome.training, "nobs": outcome.nobs}
        if outcome.errors:
            figures["errors_pvalue"] = outcome.errors.pvalue
        if outcome.trading:
            own = outcome.trading.forecasts
            figures |= {
                "signs_right": own.right,
                "signs_right_by_drift": outcome.trading.drift.right,
                "trades": own.trades,
                "break_even_cost": own.break_even,
            }
        return figures
