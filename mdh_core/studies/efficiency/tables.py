"""The tables of an efficiency study, as a thesis prints them: rounded, and fit for an upright page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.classical.common import CONSTANT_VARIANCE
from mdh_core.inference.result import format_pvalue
from mdh_core.studies.efficiency import Efficiency
from mdh_core.studies.efficiency.cells import StudyCell
from mdh_core.studies.findings import CaptionedTable
from mdh_core.studies.screen.study import ADJUSTMENTS

Row = dict[str, Any]

_PERIODS_ACROSS = 5
_SHOWN_LAGS = 4
_STARS = "*, ** and *** mark a p-value at or below 0.10, 0.05 and 0.01."
_UNADJUSTED = "These p-values are not adjusted for the number of series and periods."


@dataclass(frozen=True)
class EfficiencyTables:
    study: Efficiency

    def __iter__(self) -> Iterator[CaptionedTable]:
        return (table for tables in self.by_topic().values() for table in tables)

    def by_topic(self) -> dict[str, list[CaptionedTable]]:
        tests = self.study.design.tests
        special = {
            "portmanteau_test": ("Autocorrelations", self._autocorrelations),
            "variance_ratio_test": ("Variance ratios", self._ratios),
            "runs_test": ("Runs", self._runs),
        }
        topics = {
            "Overview": list(self._overview()),
            "Descriptive": [self._descriptive()],
            "Unit roots": [self._unit_roots()],
        }
        topics |= {topic: [make()] for test, (topic, make) in special.items() if test in tests}
        if others := [self._plain(test) for test in tests if test not in (*special, "verdict")]:
            topics["Other tests"] = others
        if "verdict" in tests:
            topics["Verdicts"] = [self._plain("verdict")]
        if len(self.study.differences):
            topics["Changes"] = [self._differences()]
        if len(self.study.disagreements):
            topics["Disagreements"] = [self._disagreements()]
        return {topic: [self._keyed(table) for table in tables] for topic, tables in topics.items()}

    @cached_property
    def _short_periods(self) -> dict[str, str]:
        """Two dates in every row would turn the page on its side, so a note gives them."""
        periods = list(self.study.overview.columns)
        if all(period.isdecimal() for period in periods):
            return {}
        names = ("Before", "After") if len(periods) == 2 else map(str, range(1, len(periods) + 1))
        return dict(zip(periods, names, strict=True))

    def _keyed(self, table: CaptionedTable) -> CaptionedTable:
        if not self._short_periods or "Period" not in table.frame:
            return table
        key = "; ".join(f"{short} is {period}" for period, short in self._short_periods.items())
        frame = table.frame.replace({"Period": self._short_periods})
        return replace(table, frame=frame, notes=(f"Periods: {key}.", *table.notes))

    def _overview(self) -> Iterator[CaptionedTable]:
        study, rows = self.study, dict[tuple[str, str], Row]()
        pvalues = study.rows_of(study.lead.name)["adjusted_pvalue"]
        for cell, outcome, pvalue in zip(study.cells, study.outcomes, pvalues, strict=True):
            labels = self._labels(cell.labels, period=False)
            row = rows.setdefault((cell.series, cell.sampling), labels)
            row[cell.period] = outcome if pd.isna(pvalue) else f"{outcome} ({_p(pvalue)})"
        frame, periods = pd.DataFrame(rows.values()), list(study.overview.columns)
        note = f"In brackets, the p-value with the {ADJUSTMENTS[study.adjust]} adjustment for all the cases."
        for first in range(0, len(periods), _PERIODS_ACROSS):
            shown = [name for name in frame if name not in periods] + periods[first : first + _PERIODS_ACROSS]
            caption = "Overview, continued" if first else "Overview"
            yield CaptionedTable(caption, frame[shown], (self._null(study.lead.name), note))

    def _descriptive(self) -> CaptionedTable:
        rows = [
            self._labels(row)
            | {"Rows": f"{row['count']:,}"}
            | {"Mean": _sized(row["mean"]), "SD": _sized(row["std"])}
            | {"Min": _sized(row["min"]), "Max": _sized(row["max"])}
            | {"Skew": _fixed(row["skewness"], 2), "Kurtosis": _fixed(row["kurtosis"], 2)}
            | {"JB": _starred(row, "jarque_bera"), "ARCH": _starred(row, "arch_lm")}
            for row in self.study.descriptives.to_dict("records")
        ]
        notes = (
            "SD is the standard deviation. The kurtosis of a normal law is 3. JB is the Jarque-Bera "
            "statistic, whose null hypothesis is normality. ARCH is Engle's LM statistic with 5 lags, "
            f"whose null hypothesis is a constant variance. {_STARS}",
        )
        return CaptionedTable("Descriptive statistics", pd.DataFrame(rows), notes, self._gaps(), test="")

    def _unit_roots(self) -> CaptionedTable:
        headings = {"level_adf": "ADF, level", "level_kpss": "KPSS, level", "adf": "ADF", "kpss": "KPSS"}
        rows = []
        for found in self.study.descriptives.to_dict("records"):
            rows.append(row := self._labels(found))
            for name, heading in headings.items():
                lags = "" if pd.isna(found[name]) else f" [{found[f'{name}_lags']:.0f}]"
                row[heading] = _starred(found, name, 3) + lags
        notes = (
            "The null hypothesis of the augmented Dickey-Fuller test (ADF) is a unit root, and that of KPSS "
            "is stationarity. The last two columns test the series itself, and the first two its running "
            "sum, which for log returns is the log price. Each test has a constant and no trend. Lags are in "
            f"brackets: by AIC for ADF, and by the rule of Hobijn, Franses and Ooms for KPSS. {_STARS}",
            "A unit root in the level does not show that returns are unpredictable.",
        )
        return CaptionedTable("Unit roots", pd.DataFrame(rows), notes, self._gaps(), test="ADF and KPSS")

    def _autocorrelations(self) -> CaptionedTable:
        lags, rows = self.study.design.lags, []
        for cell in self.study.cells:
            rows.append(row := self._labels(cell.labels))
            if (table := cell.tables.get("portmanteau_test")) is not None:
                for lag, one in table[:_SHOWN_LAGS].iterrows():
                    row[f"Lag {lag}"] = _fixed(one["acf"]) + ("*" if abs(one["acf"]) > one["upper"] else "")
                last = table.iloc[-1]
                row |= {"Ljung-Box Q": _fixed(last["statistic"], 2), "p-value": _p(last["pvalue"])}
                if "statistic_robust" in table:
                    row["Robust Q"] = _fixed(last["statistic_robust"], 2)
                    row["Robust p"] = _p(last["pvalue_robust"])
        notes = (
            f"The null hypothesis of each Q is no autocorrelation at lags 1 to {lags}. Ljung-Box assumes a "
            "constant variance, and rejects far too often when volatility clusters; the robust Q does not. "
            f"* marks a lag outside its robust {self._confidence} band. {_UNADJUSTED}",
        )
        made = self._of_test("Autocorrelations", "portmanteau_test", rows, notes)
        warnings = self.study.remarks("portmanteau_test", known=CONSTANT_VARIANCE)
        return replace(made, warnings=warnings, test="Ljung-Box and robust Q")

    def _ratios(self) -> CaptionedTable:
        rows = []
        for cell in self.study.cells:
            row, trial = self._labels(cell.labels), cell.trials["variance_ratio_test"]
            if trial.failed:
                rows.append(row)
                continue
            joint = {"Joint z": _fixed(trial.statistic), "Joint p": _p(trial.pvalue)}
            for horizon, one in cell.tables["variance_ratio_test"].iterrows():
                figures = {"Horizon": str(horizon), "Ratio": _fixed(one["ratio"])}
                figures |= {"Plain z": _fixed(one["z"]), "p-value": _p(one["pvalue"])}
                figures |= {"Robust z": _fixed(one["z_robust"]), "Robust p": _p(one["pvalue_robust"])}
                rows.append(row | figures | joint)
                row, joint = dict.fromkeys(row, ""), dict.fromkeys(joint, "")
        notes = (
            "The null hypothesis is no autocorrelation, so that each ratio is 1. Above 1 means momentum, and "
            "below 1 reversal. The plain z assumes a constant variance, and the robust z does not. The "
            "joint z is the largest absolute robust z, with a bootstrap p-value for all the horizons. "
            + _UNADJUSTED,
        )
        return self._of_test("Variance ratios", "variance_ratio_test", rows, notes)

    def _runs(self) -> CaptionedTable:
        rows = []
        for cell in self.study.cells:
            rows.append(row := self._labels(cell.labels))
            if (table := cell.tables.get("runs_test")) is not None:
                one = table.iloc[0]
                row |= {name.capitalize(): _fixed(one[name], 0) for name in ("above", "below", "runs")}
                row |= {"Expected": _fixed(one["expected"], 1), "z": _fixed(one["z"])}
                row["p-value"] = _p(one["pvalue"])
        notes = (
            "The null hypothesis is independence. A run is a stretch of values on one side of the median, "
            "and values equal to it are left out. A negative z means too few runs, which is momentum, and a "
            f"positive z reversal. {_UNADJUSTED}",
        )
        return self._of_test("Runs", "runs_test", rows, notes)

    def _plain(self, test: str) -> CaptionedTable:
        rows, found = [], self.study.rows_of(test).to_dict("records")
        for one, outcome in zip(found, self.study.outcomes, strict=True):
            rows.append(row := self._labels(one) | {"Rows": f"{one['nobs']:,}"})
            if TESTS[test].joins_tests:
                row["Draws"] = f"{one['draws']:,}" if one["draws"] else "–"
            else:
                row["Statistic"] = _sized(one["statistic"], 4)
            row |= {"p-value": _p(one["pvalue"]), "Adjusted p": _p(one["adjusted_pvalue"])}
            if TESTS[test].joins_tests:
                row["Verdict"] = outcome
        notes = (f"{self._null(test)} {self._adjusted('this table')} The seed is {self.study.design.seed}.",)
        return self._of_test("Verdicts" if TESTS[test].joins_tests else TESTS[test].title, test, rows, notes)

    def _differences(self) -> CaptionedTable:
        rows = [
            self._labels(row, period=False)
            | {"Period": row["later"], "Measure": row["measure"]}
            | {"Before": _fixed(row["before"]), "After": _fixed(row["after"])}
            | {"Change": _fixed(row["difference"]), "SE": _fixed(row["std_error"])}
            | {"p-value": _p(row["pvalue"]), "Adjusted p": _p(row["adjusted_pvalue"]), "note": row["note"]}
            for row in self.study.differences.to_dict("records")
        ]
        notes = (
            "Each row compares a period with the one before it. The null hypothesis is that the measure is "
            "the same in both. The standard error (SE) allows for changing volatility, and the p-value is "
            f"two-sided, from the change over its SE. {self._adjusted('this table')}",
        )
        return CaptionedTable("Changes between periods", pd.DataFrame(rows), notes, test="Robust z")

    def _disagreements(self) -> CaptionedTable:
        found = self.study.disagreements
        rows = [
            self._labels(row)
            | {"Test": TESTS[row["test"]].usual_name}
            | {"p-value": _p(row["pvalue"]), "Verdict, adjusted p": _p(row["verdict_adjusted_pvalue"])}
            | {"Likely reason": row["reason"]}
            for row in found.to_dict("records")
        ]
        reasons = dict(zip(found["reason"], found["explanation"], strict=True))
        notes = tuple(f"{reason}: {text[0].lower()}{text[1:]}" for reason, text in reasons.items())
        return CaptionedTable("Where a test and the verdict disagree", pd.DataFrame(rows), notes, test="")

    def _of_test(
        self, caption: str, test: str, rows: Sequence[Row], notes: tuple[str, ...]
    ) -> CaptionedTable:
        frame = pd.DataFrame(rows).fillna("–")
        return CaptionedTable(caption, frame, notes, self.study.remarks(test), test=TESTS[test].title)

    def _labels(self, row: Mapping[Any, Any], *, period: bool = True) -> Row:
        """A period or sampling that all rows share is left to the caption."""
        names = [name for name in self.study.telling_labels if period or name != "period"]
        return {name.capitalize(): row[name] for name in names}

    def _gaps(self) -> tuple[str, ...]:
        def gap(cell: StudyCell) -> str:
            return cell.description.get("note", "") if cell.rows else cell.trials[self.study.lead.name].note

        return self.study.grouped((cell, gap(cell)) for cell in self.study.cells)

    def _null(self, test: str) -> str:
        return f"The null hypothesis is that {TESTS[test].null.claim('the values')}."

    def _adjusted(self, over: str) -> str:
        return f"The adjusted p allows for all the rows of {over} ({ADJUSTMENTS[self.study.adjust]})."

    @property
    def _confidence(self) -> str:
        return f"{100 * (1 - self.study.design.alpha):g}%"


def _p(pvalue: float) -> str:
    return "–" if pd.isna(pvalue) else format_pvalue(pvalue)


def _fixed(value: float, decimals: int = 3) -> str:
    return "–" if pd.isna(value) else f"{value:z,.{decimals}f}"


def _sized(value: float, digits: int = 3) -> str:
    """Significant digits, for a figure in the data's own units."""
    if pd.isna(value) or value == 0 or not 1e-6 <= abs(value) < 1e9:
        return "–" if pd.isna(value) else f"{value:.{digits}g}"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return _fixed(value, max(digits - 1 - exponent, 0))


def _starred(row: Mapping[Any, Any], name: str, decimals: int = 1) -> str:
    stars = sum(row[f"{name}_pvalue"] <= level for level in (0.1, 0.05, 0.01))
    return _fixed(row[name], decimals) + "*" * stars
