"""Forecasts from a model, or from a column of the table, against the running mean."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar

import pandas as pd
from msgspec import Meta

from mdh_core.data.content import RETURNS, guess_content
from mdh_core.data.phrases import count, listing, quoted, when
from mdh_core.data.transforms import transform, transform_named
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import REFERENCES, SHARED_OPTIONS, TESTS, Option, Reference
from mdh_core.inference.causes import suspected_causes
from mdh_core.studies import code, methods
from mdh_core.studies.analysis import MODEL_SETTINGS, Analysis
from mdh_core.studies.findings import CaptionedTable, Findings
from mdh_core.studies.forecasts.check import forecast_check, usual_training
from mdh_core.studies.forecasts.result import ForecastCheck
from mdh_core.studies.forecasts.trading import units_of
from mdh_core.studies.subject import Subject
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress


@dataclass(frozen=True, eq=False, kw_only=True)
class ForecastStudy(Analysis[ForecastCheck]):
    kind = "forecast"
    page = "Test a series"
    heading = "Could it have been used?"
    labels: ClassVar[Mapping[str, str]] = {
        "training": "Training rows",
        "forecasts": "Column of forecasts",
        "untransformed": "It forecasts the column before its transform",
        "hindsight": "Model picked after looking at the whole series",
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

    @property
    def extra_columns(self) -> tuple[str, ...]:
        return self.settings.extra_columns if self.forecasts is None else (self.forecasts,)

    def run(self, progress: Progress | None = None) -> ForecastCheck:
        call = self.bind()
        if self.forecasts is None:
            return forecast_check(call.y, call.model, progress=progress, **self._keywords)
        check = forecast_check(call.y, forecasts=self._supplied(), progress=progress, **self._keywords)
        return replace(check, notes=(self._reading(), *check.notes))

    def seconds(self) -> float:
        call = self.bind()
        rows = len(call.y)
        if self.forecasts is None:
            return call.model.walk_seconds(rows, self.training or usual_training(rows) or 1)
        return TESTS["verdict"].seconds(rows, options=dict(self.options))

    def findings(self, outcome: ForecastCheck) -> Findings:
        conclusion = " ".join([outcome.conclusion, *outcome.further_findings])
        table = pd.DataFrame([self._figures(outcome)])
        return Findings(conclusion, table, outcome.warnings, outcome.notes, printout=str(outcome))

    def tables(self, outcome: ForecastCheck) -> Iterator[CaptionedTable]:
        yield CaptionedTable(
            "Forecasts against the running mean", outcome.measures, (self.findings(outcome).conclusion,)
        )

    def subject(self, outcome: ForecastCheck) -> Subject:
        model = outcome.label if self.forecasts is None else f"forecasts in {self.forecasts}"
        return replace(super().subject(outcome), test=outcome.test, model=model)

    def causes(self, outcome: ForecastCheck) -> tuple[str, ...]:
        return suspected_causes(self.bind().y.iloc[:, 0])

    def references(self, outcome: ForecastCheck) -> set[Reference]:
        on_errors = [Method.of(outcome.errors)] if outcome.errors else []
        return {self._source, REFERENCES["newey1987"], *methods.works_behind(on_errors)}

    def headline(self, outcome: ForecastCheck) -> dict[str, Any]:
        return self._figures(outcome) | {"rows": by_row(outcome).to_dict("records")}

    def method_sentences(self, outcome: ForecastCheck) -> Iterator[str]:
        first, last = (when(label) for label in outcome.table.index[[0, -1]])
        series = f"the {self.transform_words} of {self.recipe.columns[0]}"
        yield (
            f"We compared {count(outcome.nobs, 'one-step forecast')} of {series}, from {first} to {last}, "
            "with the mean of all earlier rows."
        )
        if self.forecasts is None:
            yield (
                f"The model ({outcome.label}) was fitted to the first {count(outcome.training, 'row')}, and "
                f"again to all earlier rows {outcome.refits}."
            )
        else:
            yield self._reading()
        if self.hindsight:
            yield "The model had been picked after looking at the whole series."
        yield (
            f"We report the out-of-sample R², with an interval from the delta method and the standard error "
            f"of {REFERENCES['newey1987'].short}, and the one-sided test of {self._source.short}."
        )
        if outcome.errors:
            yield "We then tested the forecast errors."
            yield from methods.tests([Method.of(outcome.errors)])

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        if self.forecasts is None:
            given = {"model": code.keywords(self.settings)["model"]}
        elif self.converts:
            yield "# Each forecast is transformed as if it were the next value."
            yield f"before = table[{self.recipe.columns[0]!r}].dropna().shift().bfill()"
            yield f"pairs = before.to_frame().join(table[{self.forecasts!r}]).dropna()"
            given = {"forecasts": f"mdh.transform(pairs.T, {self.recipe.transform!r}).iloc[-1]"}
        else:
            given = {"forecasts": f"table[{self.forecasts!r}]"}
        yield code.call("return mdh.forecast_check", ["y"], given | code.literals(self._keywords))

    @cached_property
    def converts(self) -> bool:
        """Whether the forecasts need the series' transform. If nobody says, what they lie nearer decides."""
        if self.recipe.transform == "none":
            return False
        if self.untransformed is not None:
            return self.untransformed
        given = self._column().median()
        raw, tested = self.frame[self.recipe.columns[0]].median(), self.bind().y.iloc[:, 0].median()
        return bool(abs(given - raw) < abs(given - tested))

    @property
    def _keywords(self) -> dict[str, Any]:
        options = {name: self.all_options[name] for name in self.options_taken}
        return {"training": self.training, "returns": self._units(), "hindsight": self.hindsight} | options

    @property
    def _source(self) -> Reference:
        return REFERENCES["clark2007" if self.forecasts is None else "diebold1995"]

    def _units(self) -> str | None:
        if self.recipe.transform in ("log_return", "simple_return"):
            return "decimal"
        column = self.frame[self.recipe.columns[0]]
        content = self.recipe.content or guess_content(column)
        if self.recipe.transform != "none" or content not in RETURNS:
            return None
        return {"returns": "decimal", "percent_returns": "percent"}.get(content) or units_of(column)

    def _column(self) -> pd.Series:
        if self.forecasts not in self.frame or self.forecasts in self.recipe.columns:
            others = [name for name in self.frame if name not in self.recipe.columns]
            choice = f"Choose from {listing(others, 12)}." if others else "The table has only the series."
            raise InputError(f"No other column is called {quoted(self.forecasts)}. {choice}")
        if self.recipe.sampling != "none":
            raise InputError(
                f"Each forecast is for one row, so they cannot be made {self.recipe.sampling}. Use every row."
            )
        return self.frame[self.forecasts]

    def _supplied(self) -> pd.Series:
        column, step = self._column(), transform_named(self.recipe.transform)
        if not self.converts:
            return column
        if not self.frame.index.is_unique:
            raise InputError("Some dates repeat, so the forecasts cannot be matched. Keep one row a date.")
        before = self.frame[self.recipe.columns[0]].dropna().shift().bfill()
        pairs = before.to_frame().join(column).dropna()
        if step.needs_positive and (pairs <= 0).any(axis=None):
            raise InputError(
                f"{quoted(self.forecasts)} or the series has values of zero or less, so it has no "
                f"{step.phrase}. If it already forecasts the {step.phrase}, say so."
            )
        return transform(pairs.T, self.recipe.transform).iloc[-1]

    def _reading(self) -> str:
        name, series = quoted(self.forecasts), quoted(self.recipe.columns[0])
        if self.converts:
            return (
                f"{name} was read as forecasts of {series} itself, and turned into the "
                f"{self.transform_words} that they imply."
            )
        return f"{name} was read as forecasts of the {self.transform_words} of {series}, on the same row."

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


def by_row(check: ForecastCheck) -> pd.DataFrame:
    """Every forecast, with its date or its row counted from 1."""
    if isinstance(check.table.index, pd.DatetimeIndex):
        return check.table.rename_axis("date").reset_index()
    return check.table.set_axis(check.table.index + 1).rename_axis("row").reset_index()
