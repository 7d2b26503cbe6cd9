"""What `compare` returns."""

import math
from dataclasses import dataclass

import pandas as pd

from mdh_core.data.phrases import count
from mdh_core.figures import Panel
from mdh_core.studies.compare.figures import comparison_panel
from mdh_core.studies.printing import Printable
from mdh_core.studies.trial import Method


@dataclass(frozen=True)
class Row:
    """One model's p-values, NaN where it has none, and the reasons and warnings that go with them."""

    model: str
    label: str
    pvalues: tuple[float, ...]
    notes: tuple[str, ...]
    methods: tuple[Method, ...] = ()


@dataclass(frozen=True, repr=False)
class Comparison(Printable):
    """What `compare` returns. It prints as a table, and `plot()` gives a Plotly figure.

    Attributes
    ----------
    pvalues : DataFrame
        Models down, by their spellings and any outside columns, and tests across.
        A † marks a test that assumes a constant variance.
    table : DataFrame
        `pvalues`, and a last column of notes: why a cell is NaN, or what to beware of.
    headings, draws : tuple
        Each test's name, and the bootstrap draws behind it: 0 for a test that uses none.
    alpha : float
        The significance level.
    conclusion, notes, warnings
        How to read the table, and the rows' notes.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> found = mdh.compare(mdh.simulate("arch", n=200), models="ar(1)", max_m=3, draws=99)
    >>> found.headings
    ('M = 1', 'M = 2', 'M = 3')
    """

    rows: tuple[Row, ...]
    headings: tuple[str, ...]
    draws: tuple[int, ...]
    alpha: float
    by_lag: bool
    has_daggers: bool = False  # whether some test assumes a constant variance
    predicted: str = "the mean"  # completes "the past predicts ..."
    untested: int = 0  # models that a stopped comparison did not reach

    title = "Comparison of models"

    @property
    def headline(self) -> str:
        """Which models no cell of their row rejects. It speaks only of those that were tested."""
        tested = [row for row in self.rows if not all(map(math.isnan, row.pvalues))]
        kept = [row.label for row in tested if not any(pvalue <= self.alpha for pvalue in row.pvalues)]
        planned = len(self.rows) + self.untested
        by, by_some = (
            (" at any M", " at some M")
            if self.by_lag
            else (" by any of these tests", " by at least one test")
        )
        if len(self.headings) == 1 and not self.by_lag:
            by = by_some = ""
        among = "" if len(tested) == planned else " that was tested"
        if not tested:
            found = "No model could be tested. The notes say why."
        elif not kept:
            found = f"Every model{among} is rejected{by_some}."
        elif len(kept) == len(tested):
            found = f"No model{among} is rejected{by}."
        else:
            found = f"Not rejected{by}: {'; '.join(kept)}."
        if self.untested:
            return f"Stopped after {len(self.rows):,} of {count(planned, 'model')}. {found}"
        return found

    @property
    def conclusion(self) -> str:
        return (
            f"{self.headline} A p-value at or below {self.alpha:g} says that the past predicts "
            f"{self.predicted} beyond what the model captures."
        )

    def panel(self) -> Panel:
        pvalues = self.pvalues.set_axis([row.label for row in self.rows])
        return comparison_panel(pvalues, self.draws, self.alpha, by_lag=self.by_lag)

    @property
    def notes(self) -> tuple[str, ...]:
        unadjusted = "The p-values are not adjusted for the number of models and tests."
        dagger = "† Assumes a constant variance, and rejects too often when volatility clusters."
        return (unadjusted, dagger) if self.has_daggers else (unadjusted,)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(f"{row.model}: {' '.join(row.notes)}" for row in self.rows if row.notes)

    @property
    def methods(self) -> tuple[Method, ...]:
        return tuple(dict.fromkeys(method for row in self.rows for method in row.methods))

    @property
    def pvalues(self) -> pd.DataFrame:
        index = pd.Index([row.model for row in self.rows], name="model")
        return pd.DataFrame([row.pvalues for row in self.rows], index, list(self.headings), dtype=float)

    @property
    def table(self) -> pd.DataFrame:
        """`pvalues`, and a last column of notes."""
        return self.pvalues.assign(note=[" ".join(row.notes) for row in self.rows])
