"""What `rolling` returns."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from mdh_core.data.phrases import count
from mdh_core.figures import Panel
from mdh_core.inference.effects import effects_by_window
from mdh_core.studies.printing import Printable
from mdh_core.studies.rolling import figures, spells
from mdh_core.studies.rolling.scan import Scan
from mdh_core.studies.rolling.windows import Windows
from mdh_core.studies.trial import Method


@dataclass(frozen=True, eq=False, repr=False)
class Rolling(Printable):
    """What `rolling` returns. It prints as a table, and `plot()` gives a Plotly figure.

    Attributes
    ----------
    table : DataFrame
        A row for each window, under the label of its last row (`end`). The columns are `start`, `nobs`,
        `statistic`, `pvalue`, `rejected`, `seed` (which repeats that window's test) and `note` (why a window
        has no p-value, or what to beware of). A joint scan adds `adjusted_pvalue` and `rejected_jointly`,
        which allow for all the windows, and its `seed` is the scan's.
    pvalue : float or None
        For the whole scan: the least `adjusted_pvalue`. None without `joint`, or if the test has none.
    effects : DataFrame
        By window, the first column's `autocorrelation` at lag 1 and its `variance_ratio` over 5 rows, each
        with a standard error (`_se`) that allows for changing volatility.
    spells : DataFrame
        After a joint rejection, the estimated `start` and `end` of each predictable stretch.
    series : DataFrame
        The rows that were used.
    window, step, alpha
        As they were given.
    share_rejected : float
        Among the windows that have a p-value. Chance alone gives `alpha`, on average.
    title, conclusion : str
        The test's name, and the outcome in words.
    notes, warnings : tuple of str
        How to read it, and what to beware of.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> study = mdh.rolling(mdh.simulate("ar1", n=300, phi=0.6), window=150, step=150, test="portmanteau")
    >>> study.share_rejected
    1.0
    """

    table: pd.DataFrame
    series: pd.DataFrame
    window: int
    step: int
    alpha: float
    title: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    methods: tuple[Method, ...] = ()
    scan: Scan | None = None
    to_end: bool = False
    spell_rows: tuple[range, ...] = ()

    @cached_property
    def windows(self) -> Windows:
        return Windows(len(self.series), self.window, self.step, self.to_end)

    @property
    def pvalue(self) -> float | None:
        """For the whole scan: the least `adjusted_pvalue`. None without `joint`, or if the test has none."""
        return self.scan.pvalue if self.scan else None

    @cached_property
    def effects(self) -> pd.DataFrame:
        """By window, the first autocorrelation and the variance ratio, with their standard errors."""
        values = self.series.iloc[:, 0].to_numpy()
        return effects_by_window(values, self.windows.starts.tolist(), self.window).set_axis(self.table.index)

    @property
    def spells(self) -> pd.DataFrame:
        """After a joint rejection, the estimated `start` and `end` of each predictable stretch."""
        index = self.series.index
        return pd.DataFrame(
            [index[[rows[0], rows[-1]]] for rows in self.spell_rows], columns=["start", "end"]
        )

    @property
    def about_spells(self) -> str:
        if not self.spell_rows:
            return ""
        if len(self.spell_rows[0]) == len(self.series):
            return "The evidence runs from the first window to the last."
        *others, last = (f"from {spells.in_words(self.series.index, rows)}" for rows in self.spell_rows[:4])
        more = len(self.spell_rows) - len(others) - 1
        where = ", ".join([*others, last]) + f", and in {count(more, 'later stretch', 'later stretches')}" * (
            more > 0
        )
        if others and not more:
            where = f"{', '.join(others)} and {last}"
        return f"The evidence is strongest {where}. These dates are estimates."

    def panel(self) -> Panel:
        line = self.scan.line if self.scan else None
        return figures.scan_panel(self.table, self.series, self.windows, self.alpha, line, self.spell_rows)

    @property
    def share_rejected(self) -> float:
        """Among the windows that have a p-value. Chance alone gives `alpha`, on average."""
        return float(self.table["rejected"].sum() / self.table["pvalue"].count())

    @property
    def headline(self) -> str:
        if self.scan is None:
            return f"The test rejects in {self._tally}."
        whole = self.windows.tested_rows == self.windows.rows and self.table["pvalue"].notna().all()
        return self.scan.headline(self.methods[0], "period" if whole else "window that was tested")

    @property
    def against_chance(self) -> str:
        if self.scan:
            return f"Taken one at a time, the test rejects in {self._tally}. {self.scan.against_chance}"
        return f"Chance alone would give about {100 * self.alpha:g}%."

    @property
    def conclusion(self) -> str:
        return " ".join(filter(None, [self.headline, self.about_spells, self.against_chance]))

    @property
    def _tally(self) -> str:
        tested = count(int(self.table["pvalue"].count()), "window")
        return f"{self.table['rejected'].sum():,} of {tested} ({round(100 * self.share_rejected, 1):g}%)"
