"""A backtest of one column of the table against another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar

import pandas as pd
from msgspec import Meta

from mdh_core.data.phrases import count, when
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.inference.catalogue import REFERENCES, SHARED_OPTIONS, Option
from mdh_core.studies import code
from mdh_core.studies.alignment import dated_rows, other_column
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.backtest.figures import count_panel
from mdh_core.studies.backtest.reading import USUAL_LEVEL, holds_exceptions, is_in_percent
from mdh_core.studies.backtest.result import Backtest
from mdh_core.studies.backtest.statistics import DQ_LAGS
from mdh_core.studies.backtest.study import backtest
from mdh_core.studies.findings import CaptionedTable, Findings, Paragraph
from mdh_core.studies.subject import Subject
from mdh_core.threads import Progress


@dataclass(frozen=True, eq=False, kw_only=True)
class BacktestStudy(Analysis[Backtest]):
    kind = "backtest"
    page = "Test a series"
    title = "Backtest of a value at risk"
    labels: ClassVar[Mapping[str, str]] = {
        "var": "Column of the VaR or its exceptions",
        "level": "Chance of an exception",
        **dict.fromkeys(("convention", "next_row"), ""),  # the methods say what was taken
    }
    settings_used = ()
    options_taken: ClassVar[Mapping[str, Option]] = {
        option.name: option for option in SHARED_OPTIONS if option.name in ("alpha", "draws", "seed")
    }
    script_ending = ("print(result)", 'print("p-value:", result.pvalue)')

    var: str | None = None  # a column; None if the tested column holds the exceptions
    level: Annotated[float, Meta(gt=0, lt=0.5)] = USUAL_LEVEL
    convention: str = "auto"
    next_row: bool = False

    @property
    def extra_columns(self) -> tuple[str, ...]:
        return () if self.var is None else (self.var,)

    def run(self, progress: Progress | None = None) -> Backtest:
        if len(self.recipe.columns) > 1:
            raise InputError("A backtest takes one column of returns, or of profit and loss. Choose one.")
        var = None if self.var is None else other_column(self.frame, self.recipe, self.var)
        if var is not None:
            var = (var.shift() if self.next_row else var) / (100 if self._in_percent else 1)
        result = backtest(self.bind().y, var, progress=progress, **self._keywords)
        also = ["It was read in percent."] * self._in_percent
        also += ["Each value was moved to the row after its own."] * (self.next_row and var is not None)
        return replace(result, reading=" ".join([result.reading, *also]))

    def seconds(self) -> float:
        return self.all_options["draws"] * (2e-5 + 4e-8 * self.level * len(self.frame))

    def findings(self, outcome: Backtest) -> Findings:
        whole = pd.DataFrame({"test": ["Backtest"], "pvalue": [outcome.pvalue]})
        table = pd.concat([outcome.tests.astype({"df": float}), whole], ignore_index=True)
        return Findings(outcome.conclusion, table, outcome.warnings, outcome.notes, printout=str(outcome))

    def question(self, outcome: Backtest) -> Iterator[str | Paragraph]:
        yield f"We ask whether {outcome.label} is sound."
        yield "An exception is a row on which the loss goes past the value at risk (VaR)."
        yield Paragraph(
            f"The null hypothesis is: “{outcome.null}” The exceptions, less that chance, are then a "
            "martingale difference sequence.",
            formula=r"E(h_t - a \mid I_{t-1}) = 0",
            symbols="$h_t$ is 1 for an exception and else 0, $a$ is the chance that the VaR claims, and "
            "$I_{t-1}$ is all that was known before row $t$.",
        )

    def method_sentences(self, outcome: Backtest) -> Iterator[str | Paragraph]:
        first, last = (when(label) for label in outcome.rows.index[[0, -1]])
        yield f"We used {count(outcome.nobs, 'row')} of {self.series_words}, from {first} to {last}."
        yield outcome.reading
        yield "The number of exceptions was given the exact two-sided binomial test."
        if not outcome.timing:
            yield "There were too few to test their timing."
        yield "The backtest's p-value is twice the smaller of those for number and timing, and at most 1."
        if outcome.timing:
            yield Paragraph(
                f"We related the exceptions to {outcome.signals} signals known beforehand, scattered them "
                f"over the rows at random {outcome.draws:,} times, and ranked the signals' smallest p-value "
                f"among those of the draws, following {REFERENCES['westfall1993'].short}.",
                heading="Timing",
                formula=r"T(x) = \left| \sum_t (h_t - \bar h) x_t \right|",
                symbols="As far as the data allow, $x_t$ is the last exception; an exponential average of "
                "earlier ones (decay 0.9); the rank of the VaR, of the last value, and of its size; and two "
                "exponential averages of earlier sizes over their VaR (decays 0.8 and 0.95).",
            )
        yield Paragraph(
            f"The likelihood ratio of {REFERENCES['kupiec1995'].short} tests the rate of exceptions. "
            f"{REFERENCES['christoffersen1998'].short} adds the ratio for independence of consecutive rows. "
            "Both are referred to chi-square distributions.",
            heading="Coverage tests",
            formula=r"LR_{uc} = 2 \ln \frac{L(\bar h)}{L(a)}, \quad "
            r"LR_{cc} = LR_{uc} + 2 \ln \frac{L(p_0, p_1)}{L(p)}",
            symbols="$L$ is the Bernoulli likelihood at the rate given. From the second row on, "
            "$p_1$ is the rate of exceptions after an exception, $p_0$ that after any other row, and $p$ "
            "that of all.",
        )
        yield Paragraph(
            f"The test of {REFERENCES['engle2004'].short} regresses the exceptions on what was known "
            "beforehand, and refers this to a chi-square distribution.",
            heading="Dynamic quantile test",
            formula=r"DQ = \frac{\sum_t \hat u_t^2}{a (1 - a)}",
            symbols=r"$\hat u_t$ is the fitted value of $h_t - a$ from an intercept, the last "
            f"{DQ_LAGS} exceptions and, where given, the VaR and the last squared value.",
        )
        if outcome.zone:
            yield f"The traffic light is that of the {REFERENCES['basel1996'].short}."

    def tables(self, outcome: Backtest) -> Iterator[CaptionedTable]:
        names = {"test": "Test", "statistic": "Statistic", "df": "df", "pvalue": "p-value"}
        note = (
            f"The answer rests on {'the first two rows' if outcome.timing else 'the first row'}, and doubles "
            f"{'the smaller' if outcome.timing else 'its'} p-value. The others are for comparison: their "
            "large-sample p-values are rough when exceptions are few. df: degrees of freedom."
        )
        yield CaptionedTable(
            "Tests of the exceptions",
            outcome.tests.rename(columns=names),
            (note,),
            finding=outcome.about_tests,
            decimals={"Statistic": 2},
            test="",
        )
        if outcome.zone:
            yield CaptionedTable(
                "Basel's traffic light",
                outcome.zones,
                finding=outcome.about_zone,
                decimals={"Expected": 1},
                test="",
            )

    def panels(self, outcome: Backtest) -> Iterator[Panel]:
        yield outcome.panel()
        if "series" in outcome.rows:
            yield count_panel(outcome.rows["exception"], outcome.level, outcome.alpha)

    def subject(self, outcome: Backtest) -> Subject:
        return replace(super().subject(outcome), test="", model=outcome.label)

    def headline(self, outcome: Backtest) -> dict[str, Any]:
        names = ("pvalue", "rejected", "nobs", "level", "exceptions", "expected", "zone", "reading")
        dates = dated_rows(outcome.rows[outcome.rows["exception"]].drop(columns="exception"))
        return {name: getattr(outcome, name) for name in names} | {"exception_rows": dates.to_dict("records")}

    def code(self) -> Iterator[str]:
        yield from code.series(self.recipe, self.settings)
        var = f"table[{self.var!r}]" + ".shift()" * self.next_row + " / 100" * self._in_percent
        columns = ["y"] if self.var is None else ["y", var]
        yield code.call("return mdh.backtest", columns, code.literals(self._keywords))

    @property
    def _keywords(self) -> dict[str, Any]:
        options = {name: self.all_options[name] for name in self.options_taken}
        return {"level": self.level, "convention": self.convention} | options

    @cached_property
    def _in_percent(self) -> bool:
        """Returns made from prices are decimals, and a user has no way to make them percent."""
        if self.var is None or self.recipe.transform not in ("log_return", "simple_return"):
            return False
        var = other_column(self.frame, self.recipe, self.var).dropna().to_numpy()
        return len(var) > 0 and not holds_exceptions(var) and is_in_percent(var, self.bind().y.to_numpy())
