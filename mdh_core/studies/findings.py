"""What an analysis found, in one shape whatever its kind: the input of every page and export."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import pandas as pd

from mdh_core.studies.trial import Method


@dataclass(frozen=True, eq=False)
class Findings:
    """`table` holds the unrounded numbers that a saved file and a CSV keep. Its index means nothing.

    A report opens its results with `conclusion`, puts `notes` under its first table, and gathers `warnings`
    among its cautions.
    """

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
    def shown_table(self) -> pd.DataFrame:
        """`table` for people. A verdict's statistic is left out, since it would be taken for its p-value."""
        hidden = self._of_verdicts
        if not hidden.any():
            return self.table
        if hidden.all():
            return self.table.drop(columns="statistic")
        return self.table.assign(statistic=self.table["statistic"].mask(hidden))

    @property
    def raw_notes(self) -> tuple[str, ...]:
        """The notes, and what a reader of `table` must know besides."""
        if self._of_verdicts.any():
            return (*self.notes, "The verdict's statistic is the smallest p-value among its tests.")
        return self.notes

    @property
    def _of_verdicts(self) -> pd.Series:
        """The rows whose statistic is a verdict's. A `test` column tells them from other tests' rows."""
        names = [name for one in self.methods if one.members for name in (one.test, one.title)]
        if "statistic" in self.table and "test" in self.table:
            return self.table["test"].isin(names)
        return pd.Series(bool(names) and "statistic" in self.table, self.table.index)


@dataclass(frozen=True, eq=False)
class CaptionedTable:
    """One table of a report, with what must be read beside it. The index of `frame` means nothing.

    `frame` holds numbers, which are rounded evenly by column, or text made with `mdh_core.formatting`. The
    analysis's subject completes the caption.
    """

    caption: str
    frame: pd.DataFrame
    notes: tuple[str, ...] = ()  # in small type: what the headings mean
    warnings: tuple[str, ...] = ()
    _: KW_ONLY
    finding: str = ""  # the sentence under it, which says what these numbers show
    pvalues: tuple[str, ...] = ()  # the columns that hold p-values, if their names do not say so
    decimals: Mapping[str, int] = field(default_factory=dict)  # by column, where the usual rounding is wrong
    stars: Mapping[str, str] = field(default_factory=dict)  # column -> its p-values' column, then not shown
    groups: int = 0  # leading columns that name a group of rows: fill every row, and writers drop repeats
    test: str | None = None  # the test that its caption names, if not the analysis's; "" for none
    appendix: bool = False  # a long listing, which a report puts last


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of a report's question or methods. To cite a work, write its `short` in the text."""

    text: str  # plain, so it may hold users' names
    heading: str = ""  # run in at its start
    formula: str = ""  # LaTeX, displayed after the text
    symbols: str = ""  # what the formula leaves unsaid, with $maths$. Never put a user's text here
