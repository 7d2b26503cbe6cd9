"""The labels, tables and sentences of a study of rejection rates."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import in_a_sentence
from mdh_core.studies.findings import CaptionedTable, Paragraph
from mdh_core.studies.power.figures import POWER, SIZE, name_of, varied
from mdh_core.studies.power.rates import Rates
from mdh_core.studies.power.sensitivity import Sensitivity
from mdh_core.studies.processes import PROCESSES
from mdh_core.studies.published.compare import Share, nearest_unrounded, shares_differ
from mdh_core.studies.published.experiments import Figure, published_figures
from mdh_core.studies.settings import Settings

_PERCENTS = {"rate": "Rate (%)", "low": "95% from", "high": "95% to"}
_MOST_IN_A_LABEL = 2


def labelled(tests: Sequence[Settings]) -> dict[str, Settings]:
    """A label names the question, and the options that tell a test from its other appearances."""
    found: dict[str, Settings] = {}
    for test in tests:
        copies = [other.all_options for other in tests if other.test == test.test]
        changed, own = _changed(test), test.all_options
        telling = [name for name in own if any(other.get(name) != own[name] for other in copies)]
        if len(copies) == 1:
            few = len(changed) <= _MOST_IN_A_LABEL
            telling = [name for name in changed if few or name in test.hypothesis.options]
        words = [_in_words(test, name) for name in telling if name in changed or own[name] is not False]
        name = test.entry.short if changed or words else test.entry.usual_name
        label = f"{name} ({', '.join(words)})" if words else name
        found[f"{label}, no. {len(found) + 1}" if found.get(label, test) != test else label] = test
    return found


def option_sentences(tests: Mapping[str, Settings]) -> Iterator[str]:
    for label, test in tests.items():
        if changed := _changed(test):
            yield f"{label} was run with: {'; '.join(_in_words(test, name, full=True) for name in changed)}."


def _changed(test: Settings) -> list[str]:
    return [name for name, value in test.options.items() if value != test.entry.option(name).default]


def _in_words(test: Settings, name: str, *, full: bool = False) -> str:
    option, value = test.entry.option(name), (test.all_options | dict(test.options))[name]
    label = _uncapitalised(option.label)
    if (name, value) == ("draws", 0):
        return "large-sample p-value"
    if option.kind == "flag":
        return label if value else f"{label} off"
    if option.kind == "choice":
        choice = option.label_of(value)
        return f"{label}: {choice}" if full else choice.partition(" (")[0]
    return f"{label} {value:g}" if isinstance(value, float) else f"{label} {option.format(value).rstrip(',')}"


def _uncapitalised(text: str) -> str:
    return text[0].lower() + text[1:] if text[1:2].islower() else text


def process_paragraph(name: str, parameters: Mapping[str, float], along: str | None) -> Paragraph:
    process = PROCESSES[name]
    values = [f"{key} = {value:g}" for key, value in process.settings(**parameters).items() if key != along]
    given = f" We set {in_a_sentence(values)}." if values else ""
    return Paragraph(process.description + given, heading=process.title, formula=process.formula)


@dataclass(frozen=True, eq=False)
class Published:
    """For each row of a study's table, the figure of the paper that has most of them."""

    figures: list[Figure | None]
    table: pd.DataFrame

    @classmethod
    def beside(cls, rates: Rates, processes: Mapping[str, Any], tests: Mapping[str, Settings]) -> "Published":
        along, found = varied(rates.table), []
        for row in rates.table.to_dict("records"):
            parameters = processes[row["process"]] | ({along: row[along]} if along else {})
            cell = (row["process"], parameters, row["n"], rates.alpha, tests[row["test"]])
            found.append({figure.paper: figure for figure in published_figures(*cell)})
        papers = Counter(paper for figures in found for paper in figures).most_common(1)
        return cls([figures.get(papers[0][0]) if papers else None for figures in found], rates.table)

    @property
    def rates(self) -> pd.Series:
        return pd.Series([float(one.printed) / 100 if one else np.nan for one in self.figures])

    @property
    def differs(self) -> list[bool]:
        """Whether the gap is more than chance in the two simulations would give."""
        return [
            one is not None
            and done > 0
            and shares_differ(
                Share(rate, done),
                Share(nearest_unrounded(one.printed, 100 * rate) / 100, one.table.paper.replications),
            )
            for one, rate, done in zip(
                self.figures, self.table["rate"], self.table["replications"], strict=True
            )
        ]

    @property
    def finding(self) -> str:
        if not (found := [one for one in self.figures if one]):
            return ""
        paper = found[0].table.source.partition(", Table")[0].partition(", supplement")[0]
        tables = dict.fromkeys(one.table.source.removeprefix(f"{paper}, ") for one in found)
        sources = f"{paper}, {in_a_sentence(tables)}"
        agreeing = len(found) - sum(self.differs)
        return f"{agreeing} of {len(found)} rates agree, to within chance, with those published in {sources}."


def rates_table(rates: Rates, published: Published) -> CaptionedTable:
    table, along = rates.table, varied(rates.table)
    shown = pd.DataFrame(
        {"Process": [PROCESSES[name].title for name in table["process"]], "Rows": table["n"]}
    )
    shown = shown.assign(**{along: table[along]} if along else {}, Test=table["test"].map(name_of))
    shown = shown.join(_counts(table))
    if published.finding:
        shown["Published (%)"] = 100 * published.rates
        gaps = zip(published.figures, published.differs, strict=True)
        shown["Agrees"] = [not differs if figure else None for figure, differs in gaps]
    finding = " ".join(filter(None, [*_ranges(rates), published.finding])) or rates.conclusion
    decimals = dict.fromkeys([*_PERCENTS.values(), "Published (%)"], 1)
    return CaptionedTable("Rejection rates", shown, finding=finding, decimals=decimals, groups=1)


def sensitivity_table(found: Sensitivity) -> CaptionedTable:
    table = found.table
    shown = pd.DataFrame({"Dependence": table["dependence"].str.capitalize(), "Strength": table["strength"]})
    shown = shown.assign(**{"Variance explained (%)": 100 * table["r_squared"]}).join(_counts(table))
    decimals = dict.fromkeys(_PERCENTS.values(), 1)
    caption = "How often planted dependence is found"
    return CaptionedTable(caption, shown, finding=found.conclusion, decimals=decimals, groups=1)


def _counts(table: pd.DataFrame) -> pd.DataFrame:
    counts = {"Replications": table["replications"]} | (
        {"Failed": table["failed"]} if table["failed"].any() else {}
    )
    return pd.DataFrame(counts).join(100 * table[list(_PERCENTS)].rename(columns=_PERCENTS))


def _ranges(rates: Rates) -> Iterator[str]:
    for measure, opening in ((SIZE, "The rate of false alarms"), (POWER, "The power")):
        found = rates.table.loc[rates.measures == measure, "rate"].dropna()
        if len(found):
            low, high = f"{found.min():.1%}", f"{found.max():.1%}"
            yield f"{opening} was {low}." if low == high else f"{opening} ran from {low} to {high}."
