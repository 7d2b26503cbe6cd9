"""What an analysis found, in one shape whatever its kind: the input of every export."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import pandas as pd

from mdh_core.studies.trial import Method


@dataclass(frozen=True, eq=False)
class Findings:
    """`table` holds the unrounded numbers that a saved file and a CSV keep. Its index means nothing."""

    conclusion: str
    table: pd.DataFrame
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _: KW_ONLY
    methods: tuple[Method, ...] = ()  # how the p-values came about
    used: Mapping[str, Any] = field(default_factory=dict)  # the values that automatic choices took
    printout: str = ""  # what a command prints, if not the tables
    about_plots: str = ""

    @property
    def raw_notes(self) -> tuple[str, ...]:
        """The notes, and what a reader of `table` must know besides."""
        if "statistic" in self.table and any(method.members for method in self.methods):
            return (*self.notes, "The verdict's statistic is the smallest p-value among its tests.")
        return self.notes


@dataclass(frozen=True, eq=False)
class CaptionedTable:
    """One table of a report, with what must be read beside it. The index of `frame` means nothing.

    `frame` holds numbers, or text that is already rounded. The analysis's subject completes the caption.
    """

    caption: str
    frame: pd.DataFrame
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _: KW_ONLY
    pvalues: tuple[str, ...] = ()  # the columns that hold p-values, if their names do not say so
    test: str | None = None  # the test that its caption names, if not the analysis's; "" for none
