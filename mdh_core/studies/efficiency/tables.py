"""The tables of an efficiency study, as a thesis prints them: upright, and each with its finding."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, when
from mdh_core.formatting import format_column, stars
from mdh_core.inference.catalogue import REFERENCES, TESTS
from mdh_core.inference.classical.common import CONSTANT_VARIANCE
from mdh_core.inference.multiple_testing import ADJUSTMENTS
from mdh_core.studies.efficiency.cells import RATIOS, StudyCell
from mdh_core.studies.efficiency.layout import Layout, Row
from mdh_core.studies.findings import CaptionedTable

_SHOWN_LAGS = 4
_UNADJUSTED = "These p-values are not adjusted for the number of series and periods."


class EfficiencyTables(Layout):
    def __iter__(self) -> Iterator[CaptionedTable]:
        return (table for tables in self.by_topic().values() for table in tables)

    def by_topic(self) -> dict[str, list[CaptionedTable]]:
        tests = self.study.design.tests
        special = {
            "portmanteau_test": ("Autocorrelations", self._autocorrelations),
            RATIOS: ("Variance ratios", self._ratios),
            "runs_test": ("Runs", self._runs),
        }
        topics = {
            "Overview": [self._overview()],
            "Descriptive": [self._descriptive()],
            "Unit roots": [self._unit_roots()],
        }
        topics |= {topic: [make()] for test, (topic, make) in special.items() if test in tests}
        if others := [self._plain(test) for test in tests if test not in (*special, self.study.lead.name)]:
            topics["Other tests"] = others
        if len(self.study.differences):
            topics["Changes"] = [self._differences()]
        if len(self.study.disagreements):
            topics["Disagreements"] = [self._disagreements()]
        return topics

    def _overview(self) -> CaptionedTable:
        study = self.study

        def figures(cell: StudyCell) -> Iterator[Row]:
            found = self.results[cell][study.lead.name]
            dates = dict(zip(("From", "To"), map(when, cell.dates), strict=True)) if cell.rows else {}
            yield dates | {"Rows": f"{found['nobs']:,}"} | _pvalues(found) | {"Outcome": found["outcome"]}

        notes = (f"{self.null(study.lead.name)} {self.adjusted}",)
        finding = study.headline
        if study.whole_sample:
            finding = (
                f"By period: {_lowered(finding)} Over the whole sample: "
                f"{_lowered(study.whole_sample.headline)}"
            )
        return self.table("Overview", figures, notes, finding=finding, keyed=False)

    def _descriptive(self) -> CaptionedTable:
        headings = {"mean": "Mean", "std": "SD", "min": "Min", "max": "Max", "skewness": "Skew"}
        headings |= {"kurtosis": "Kurtosis", "jarque_bera": "JB", "arch_lm": "ARCH"}
        starred = {"JB": "jarque_bera_pvalue", "ARCH": "arch_lm_pvalue"}

        def figures(cell: StudyCell) -> Iterator[Row]:
            found = dict(cell.description)
            yield {
                headings.get(name, name): found.get(name, np.nan) for name in (*headings, *starred.values())
            }

        notes = (
            "SD is the standard deviation. The kurtosis of a normal law is 3. JB is the Jarque-Bera "
            "statistic, whose null hypothesis is normality. ARCH is the LM statistic with 5 lags, whose null "
            "hypothesis is a constant variance.",
        )
        spreads = [cell.description.get("std", np.nan) for cell in self.cells]
        normal, constant = (self.described(name) for name in starred.values())
        return self.table(
            "Descriptive statistics",
            figures,
            notes,
            warnings=self.gaps(),
            finding=f"{self.at_level} normality is rejected in {normal}, and a constant variance "
            f"in {constant}.",
            decimals=dict.fromkeys(("Mean", "SD", "Min", "Max"), _decimals_for(spreads))
            | {"Skew": 2, "Kurtosis": 2, "JB": 1, "ARCH": 1},
            stars=starred,
            test="",
        )

    def _unit_roots(self) -> CaptionedTable:
        headings = {"level_adf": "ADF, level", "level_kpss": "KPSS, level", "adf": "ADF", "kpss": "KPSS"}

        def figures(cell: StudyCell) -> Iterator[Row]:
            found = cell.description
            yield {
                heading: f"{_fixed(found[name])}{stars(found[f'{name}_pvalue'])} "
                f"[{found[f'{name}_lags']:.0f}]"
                for name, heading in headings.items()
                if pd.notna(found.get(name))
            }

        notes = (
            "The null hypothesis of the augmented Dickey-Fuller test (ADF) is a unit root, and that of KPSS "
            "is stationarity. The last two columns test the series itself, and the first two its running "
            "sum, which for log returns is the log price. Each test has a constant and no trend. Lags are in "
            f"brackets: by AIC for ADF, and by the rule of {REFERENCES['hobijn2004'].short} for KPSS.",
        )
        finding = (
            f"{self.at_level} a unit root is rejected for the series itself in "
            f"{self.described('adf_pvalue')}, "
            f"and for its level in {self.described('level_adf_pvalue')}. A unit root in the level does not "
            "show that returns are unpredictable."
        )
        return self.table(
            "Unit roots", figures, notes, warnings=self.gaps(), finding=finding, test="ADF and KPSS"
        )

    def _autocorrelations(self) -> CaptionedTable:
        def figures(cell: StudyCell) -> Iterator[Row]:
            if (table := cell.tables.get("portmanteau_test")) is None:
                return
            row: Row = {
                f"Lag {lag}": _fixed(one["acf"]) + ("†" if abs(one["acf"]) > one["upper"] else "")
                for lag, one in table[:_SHOWN_LAGS].iterrows()
            }
            headings = {"statistic": "Ljung-Box Q", "pvalue": "p-value"}
            headings |= {"statistic_robust": "Robust Q", "pvalue_robust": "Robust p"}
            yield row | {heading: table[name].iloc[-1] for name, heading in headings.items() if name in table}

        notes = (
            f"The null hypothesis of each Q is no autocorrelation at lags 1 to {self.study.design.lags}. "
            "Ljung-Box assumes a constant variance, and rejects far too often when volatility clusters; the "
            f"robust Q does not. † marks a lag outside its robust {100 * (1 - self.alpha):g}% band. "
            f"{_UNADJUSTED}",
        )
        made = self.of_test("Autocorrelations", "portmanteau_test", figures, notes, known=CONSTANT_VARIANCE)
        finding = f"{self.at_level} Ljung-Box rejects in {self.tally(made.frame.get('p-value', []))}"
        if "Robust p" in made.frame:
            finding += f", and the robust Q in {self.tally(made.frame['Robust p'])}"
        decimals = {"Ljung-Box Q": 2, "Robust Q": 2}
        return replace(made, finding=f"{finding}.", decimals=decimals, test="Ljung-Box and robust Q")

    def _ratios(self) -> CaptionedTable:
        headings = {"ratio": "Ratio", "z": "Plain z", "pvalue": "p-value"}
        headings |= {"z_robust": "Robust z", "pvalue_robust": "Robust p"}

        def figures(cell: StudyCell) -> Iterator[Row]:
            if (trial := cell.trials[RATIOS]).failed:
                return
            joint = {"Joint z": trial.statistic, "Joint p": trial.pvalue}
            for horizon, one in cell.tables[RATIOS].iterrows():
                yield {"Horizon": str(horizon)} | {headings[name]: one[name] for name in headings} | joint
                joint = {}

        bias = (
            "The ratios are corrected for small-sample bias, as in EViews and arch."
            if self.study.design.debiased
            else "The ratios are not corrected for small-sample bias. EViews and arch correct theirs "
            "by default, "
            "which makes them slightly larger."
        )
        notes = (
            "The null hypothesis is no autocorrelation, so that each ratio is 1. Above 1 means momentum, and "
            "below 1 reversal. The plain z assumes a constant variance, and the robust z does not. The "
            "joint z is the largest absolute robust z, with a bootstrap p-value for all the horizons. "
            f"{bias} {_UNADJUSTED}",
        )
        made = self.of_test("Variance ratios", RATIOS, figures, notes, name="the joint test")
        return replace(made, decimals={"Ratio": 3, "Plain z": 2, "Robust z": 2, "Joint z": 2})

    def _runs(self) -> CaptionedTable:
        def figures(cell: StudyCell) -> Iterator[Row]:
            for one in cell.tables.get("runs_test", pd.DataFrame()).to_dict("records"):
                counts = {
                    name.capitalize(): float(one[name]) for name in ("above", "below", "runs", "expected")
                }
                yield counts | {"z": one["z"], "p-value": one["pvalue"]}

        notes = (
            "The null hypothesis is independence. A run is a stretch of values on one side of the median, "
            "and values equal to it are left out. A negative z means too few runs, which is momentum, and a "
            f"positive z reversal. {_UNADJUSTED}",
        )
        made = self.of_test("Runs", "runs_test", figures, notes)
        return replace(made, decimals={"Above": 0, "Below": 0, "Runs": 0, "Expected": 1, "z": 2})

    def _plain(self, test: str) -> CaptionedTable:
        def figures(cell: StudyCell) -> Iterator[Row]:
            found = self.results[cell][test]
            yield ({} if TESTS[test].joins_tests else {"Statistic": found["statistic"]}) | _pvalues(found)

        return self.of_test(TESTS[test].title, test, figures, (f"{self.null(test)} {self.adjusted}",))

    def _differences(self) -> CaptionedTable:
        short, rows = self.short_periods, []
        for row in self.study.differences.to_dict("records"):
            labels = self.labels(row, period=False)
            if len(self.study.overview.columns) > 2:
                labels["Periods"] = " to ".join(
                    short.get(row[name], row[name]) for name in ("earlier", "later")
                )
            figures = {"Before": row["before"], "After": row["after"], "Change": row["difference"]}
            figures |= {"SE": row["std_error"]}
            rows.append(
                labels | {"Measure": row["measure"]} | figures | _pvalues(row) | {"note": row["note"]}
            )
        notes = (
            *self.key,
            "The null hypothesis is that the measure is the same in both periods. The standard error (SE) "
            "allows for changing volatility, and the p-value is two-sided, from the change over its SE. The "
            f"adjusted p allows for all the rows ({ADJUSTMENTS[self.study.adjust]})."
            + " The ratio here is not corrected for bias."
            * self.study.design.debiased,
        )
        return CaptionedTable(
            "Changes between periods",
            pd.DataFrame(rows),
            notes,
            finding=self.study.about_changes or "No two periods have enough rows to be compared.",
            decimals=dict.fromkeys(figures, 3),
            groups=len(labels),
            test="Robust z",
        )

    def _disagreements(self) -> CaptionedTable:
        found, lead = self.study.disagreements, self.study.lead.short
        rows = [
            self.labels(row)
            | {"Test": TESTS[row["test"]].usual_name, "p-value": row["pvalue"]}
            | {f"{lead}, adjusted p": row["verdict_adjusted_pvalue"], "Likely reason": row["reason"]}
            for row in found.to_dict("records")
        ]
        reasons = dict(zip(found["reason"], found["explanation"], strict=True))
        return CaptionedTable(
            "Where a test disagrees with the main one",
            pd.DataFrame(rows),
            (*self.key, *(f"{reason}: {_lowered(text)}" for reason, text in reasons.items())),
            finding=f"The other tests disagree with the overview {count(len(rows), 'time')}. The commonest "
            f"likely reason is “{found['reason'].mode()[0]}”.",
            groups=len(self.study.telling_labels),
            test="",
        )


def _pvalues(row: Any) -> Row:
    return {"p-value": row["pvalue"], "Adjusted p": row["adjusted_pvalue"]}


def _decimals_for(spreads: list[float]) -> int:
    """Three digits of the smallest standard deviation, for the figures in the data's own units."""
    smallest = min((spread for spread in spreads if spread > 0), default=1)
    return int(np.clip(2 - np.floor(np.log10(smallest)), 0, 10))


def _fixed(value: float) -> str:
    return format_column([value], decimals=3)[0]


def _lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
