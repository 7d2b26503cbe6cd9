"""Names and tables for rejection rates."""

from collections.abc import Mapping

import pandas as pd

from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.power.rates import Rates
from mdh_core.studies.processes import PROCESSES


def name_of(test: str) -> str:
    return TESTS[test].usual_name if test in TESTS else test


def definition(name: str, parameters: Mapping[str, float]) -> str:
    """A process in words and as a formula, in Markdown."""
    process = PROCESSES[name]
    values = ", ".join(f"{key} = {value:g}" for key, value in parameters.items())
    return f"{process.title}. {process.description}\n\n${process.formula}$" + (
        f", with {values}" if values else ""
    )


def axis_labels(process: str) -> dict[str, str]:
    """What a power curve can run along."""
    return {one.name: one.label for one in PROCESSES[process].parameters} | {"n": "Sample size"}


def rates_table(rates: Rates) -> pd.DataFrame:
    """The table with names for people, and without the columns that say nothing."""
    table = rates.table.assign(test=rates.table["test"].map(name_of))
    if "process" in table:
        table["process"] = [PROCESSES[name].title for name in table["process"]]
    return table if table["failed"].any() else table.drop(columns="failed")
