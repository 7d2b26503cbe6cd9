"""The tables of one test, each with the sentence that says what it shows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, in_a_sentence
from mdh_core.formatting import even_decimals, level, stated_pvalue
from mdh_core.inference.classical.tabled import Correlogram, RatioResult, TabledResult
from mdh_core.inference.result import Result
from mdh_core.models import Fit
from mdh_core.studies.findings import CaptionedTable

_NUMBERS = ("statistic", "pvalue", "adjusted_pvalue", "asymptotic_pvalue")


def numbers_of(result: Result) -> pd.DataFrame:
    """A row for the test, and one for each that it joins."""
    results = [result, *result.members]
    columns = {name: np.array([getattr(one, name) for one in results], float) for name in _NUMBERS}
    return pd.DataFrame(
        {"test": [one.title for one in results], **columns, "nobs": [one.nobs for one in results]}
    )


def main_table(result: Result, shown: pd.DataFrame) -> CaptionedTable:
    notes = [f"Null hypothesis: {result.null}"]
    stated = stated_pvalue(result.pvalue, len(result.draws))
    outcome = "rejected" if result.rejected else "not rejected"
    finding = f"The null hypothesis is {outcome} at the {level(result.alpha)} ({stated})."
    if result.members:
        shown = shown.drop(columns="asymptotic_pvalue")  # the draws alone decide
        notes.append("An adjusted p-value allows for all the tests that were tried.")
        rejecting = [one.title for one in result.members if (one.adjusted_pvalue or 1) <= result.alpha]
        if rejecting:
            finding += f" After adjustment, the evidence comes from: {'; '.join(rejecting)}."
    elif not len(result.draws):
        shown = shown.drop(columns="asymptotic_pvalue")  # it is the p-value
    return CaptionedTable("Results", shown, tuple(notes), finding=finding)


def own_table(result: TabledResult) -> CaptionedTable:
    """By horizon, by lag or by dimension."""
    table = result.table
    frame = table.drop(columns=["lower", "upper"], errors="ignore").reset_index()
    pvalues = tuple(result.headings[name] for name in frame if name.startswith("pvalue"))
    noun = str(table.index.name)
    if isinstance(result, RatioResult | Correlogram):
        column = "ratio" if isinstance(result, RatioResult) else "acf"
        outside = table.index[~table[column].between(table["lower"], table["upper"])]
        side, where = ("outside", _some(outside, noun)) if len(outside) else ("inside", f"every {noun}")
        finding = f"Taken one at a time, the {result.headings[column].lower()} lies {side} its "
        finding += f"{100 * (1 - result.alpha):g}% band at {where}."
    elif pvalues and len(table) > 1:
        small = table.index[table.filter(like="pvalue").iloc[:, 0] <= result.alpha]
        finding = f"Taken one at a time, the p-value is at or below {result.alpha:g} at {_some(small, noun)}."
    else:
        finding = result.headline
    return CaptionedTable(
        result.table_title,
        frame.rename(columns=result.headings),
        (result.table_note,),
        finding=finding,
        pvalues=pvalues,
    )


def estimates_table(fit: Fit) -> CaptionedTable:
    """A parameter on a bound, or a threshold, has no standard error."""
    frame = fit.estimates.set_axis(["estimate", "std_error"], axis=1).rename_axis("parameter").reset_index()
    frame["Ratio"] = frame["estimate"] / frame["std_error"].where(frame["std_error"] > 0)
    shared = even_decimals([*frame["estimate"], *frame["std_error"]], in_many_units=True)
    decimals = {"Ratio": 2} | ({} if shared is None else {"estimate": shared, "std_error": shared})
    far = frame["parameter"][frame["Ratio"].abs() > 2]
    finding = "No estimate lies more than two standard errors from zero."
    if len(far):
        which = in_a_sentence(f"“{name}”" for name in far) if len(far) <= 8 else count(len(far), "parameter")
        finding = f"The estimate lies more than two standard errors from zero for {which}."
    rows = "the first half of the rows" if fit.split else count(fit.nobs, "row")
    equation = "; ".join(fit.equation.splitlines()).replace("; where", ", where").rstrip(".")
    notes = (f"Estimated on {rows}: {equation}.", "The standard errors allow for a changing variance.")
    return CaptionedTable("Estimates of the model", frame, notes, finding=finding, decimals=decimals, test="")


def _some(labels: Sequence[object], noun: str) -> str:
    if not len(labels):
        return f"no {noun}"
    return (
        f"{noun}{'s' * (len(labels) > 1)} {in_a_sentence(labels)}"
        if len(labels) <= 10
        else count(len(labels), noun)
    )
