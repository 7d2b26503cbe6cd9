"""What `backtest` returns, and how it is put into words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count
from mdh_core.figures import Panel
from mdh_core.formatting import format_table, level, stated_pvalue
from mdh_core.inference.result import is_borderline
from mdh_core.studies.backtest.figures import count_panel, exceptions_panel
from mdh_core.studies.backtest.reading import confidence
from mdh_core.studies.backtest.statistics import BASEL_LEVEL, BASEL_ROWS, Timing, traffic_light
from mdh_core.studies.printing import Printable

_FEW_EXPECTED = 10
_TITLES = {
    "kupiec": "Kupiec (unconditional coverage)",
    "christoffersen": "Christoffersen (conditional coverage)",
    "dynamic_quantile": "Dynamic quantile",
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Backtest(Printable):
    """How a value at risk fared. It prints as a table, and `plot()` draws the series with its exceptions.

    Attributes
    ----------
    pvalue : float
        Twice the smaller of `count_pvalue` and `timing_pvalue`, and at most 1.
    rejected : bool
        Whether `pvalue` is at most `alpha`.
    exceptions, expected : int, float
        How many rows went past the VaR, and how many should have.
    count_pvalue, timing_pvalue : float
        Of the exact binomial test, and of the permutation test of when they came (NaN with fewer than two).
    table : DataFrame
        `statistic`, `df` and `pvalue`, in the rows `kupiec`, `christoffersen` and `dynamic_quantile`.
    zone : {"green", "yellow", "red", None}
        Basel's traffic light for the last 250 rows. It exists only for a 99% VaR.
    rows : DataFrame
        For each row tested, `exception` and, where given, the `series` and its `limit`.
    level : float
        The chance of an exception that the VaR claims, such as 0.01.
    conclusion : str
        The answer: its `headline`, then its `qualifier`.
    reading : str
        What the column and its level were taken to mean.
    notes, warnings : tuple of str
        What was assumed, and what bears on trust in the answer.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> result = mdh.backtest([0] * 250)
    >>> result.exceptions, result.expected, result.zone, result.rejected
    (0, 2.5, 'green', False)
    """

    rows: pd.DataFrame
    table: pd.DataFrame
    label: str  # such as "the 99% VaR in 'Limit'"
    reading: str
    level: float
    alpha: float
    draws: int
    count_pvalue: float
    timing: Timing | None
    signals: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def nobs(self) -> int:
        return len(self.rows)

    @property
    def exceptions(self) -> int:
        return int(self.rows["exception"].sum())

    @property
    def expected(self) -> float:
        return round(self.level * self.nobs, 9)

    @property
    def timing_pvalue(self) -> float:
        return self.timing.pvalue if self.timing else np.nan

    @property
    def pvalue(self) -> float:
        return min(1.0, 2 * float(np.fmin(self.count_pvalue, self.timing_pvalue)))

    @property
    def rejected(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def zone(self) -> str | None:
        return traffic_light(self._hits[-BASEL_ROWS:]) if self.level == BASEL_LEVEL else None

    @property
    def title(self) -> str:
        return f"Backtest of {self.label}"

    @property
    def null(self) -> str:
        return f"On every row the chance of an exception is {100 * self.level:g}%, whatever came before."

    @property
    def headline(self) -> str:
        expected = (
            f"{self.expected:,.1f}".removesuffix(".0") if self.expected >= 1 else f"{self.expected:.2g}"
        )
        seen = f"{self.exceptions:,}" if self.exceptions else "none"
        tally = f"{seen} where {expected} {'was' if expected == '1' else 'were'} expected"
        shown = stated_pvalue(self.pvalue)
        amount = "many" if self.exceptions > self.expected else "few"
        when = "came in bunches" if self.timing and self.timing.bunched else "could be foreseen"
        if self._count_fails and self._timing_fails:
            return f"Too {amount} exceptions, {tally}, and they {when} ({shown})."
        if self._count_fails:
            return f"Too {amount} exceptions: {tally} ({shown})."
        if self._timing_fails:
            return f"The exceptions {when} ({shown}), though their number could be right: {tally}."
        if not self.exceptions:
            return f"No exceptions, {tally.removeprefix('none ')}: that could be luck ({shown})."
        faults = "too many, too few, bunched or foreseeable" if self.timing else "too many or too few"
        return f"No evidence that the exceptions were {faults}: {tally} ({shown})."

    @property
    def qualifier(self) -> str:
        return " ".join(self._qualifiers())

    @property
    def conclusion(self) -> str:
        return f"{self.headline} {self.qualifier}".strip()

    @property
    def about_zone(self) -> str:
        """Basel's traffic light in a sentence, or nothing at other levels than 99%."""
        if self.zone is None:
            return ""
        last = self._hits[-BASEL_ROWS:]
        seen = f"Basel's traffic light is {self.zone}, with {count(int(last.sum()), 'exception')} in"
        if self.nobs < BASEL_ROWS:
            return (
                f"{seen} {self.nobs:,} rows. Its zones are set for {BASEL_ROWS}, and were adjusted to these."
            )
        recent = f"{seen} the last {BASEL_ROWS} rows (yellow starts at 5, and red at 10)."
        whole = traffic_light(self._hits)
        return recent if whole == self.zone else f"{recent} Over all {self.nobs:,} rows it would be {whole}."

    @property
    def tests(self) -> pd.DataFrame:
        """The two tests behind the answer, and then `table`, each under its name in words."""
        own = {"How many (exact binomial)": self.count_pvalue}
        own |= {"When (permutation)": self.timing.pvalue} if self.timing else {}
        both = pd.concat([pd.DataFrame({"pvalue": own}), self.table.rename(index=_TITLES)])
        return both[list(self.table)].astype({"df": "Int64"}).rename_axis("test").reset_index()

    @property
    def about_tests(self) -> str:
        failed = [
            _TITLES[name].partition(" (")[0] for name in self.table.index[self.table["pvalue"] <= self.alpha]
        ]
        outcome = "rejects" if self.rejected else "does not reject"
        own = f"The backtest {outcome} the VaR at the {level(self.alpha)}"
        if len(failed) in (0, len(self.table)):
            link = "and" if bool(failed) == self.rejected else "but"
            others = "all three classical tests reject" if failed else "no classical test rejects"
            return f"{own}, {link} {others} it."
        return f"{own}. Of the classical tests, {' and '.join(failed)} reject{'' if failed[1:] else 's'} it."

    @property
    def zones(self) -> pd.DataFrame:
        """Basel's traffic light for the last 250 rows and, if there are more, for all of them."""
        spans = {f"Last {BASEL_ROWS}": self._hits[-BASEL_ROWS:]} if self.nobs > BASEL_ROWS else {}
        spans[f"All {self.nobs:,}"] = self._hits
        rows = [(name, int(h.sum()), BASEL_LEVEL * len(h), traffic_light(h)) for name, h in spans.items()]
        return pd.DataFrame(rows, columns=["Rows", "Exceptions", "Expected", "Zone"])

    def panel(self) -> Panel:
        if "series" in self.rows:
            return exceptions_panel(self.rows)
        return count_panel(self.rows["exception"], self.level, self.alpha)

    @property
    def _hits(self) -> np.ndarray:
        return self.rows["exception"].to_numpy(float)

    @property
    def _count_fails(self) -> bool:
        return 2 * self.count_pvalue <= self.alpha

    @property
    def _timing_fails(self) -> bool:
        return 2 * self.timing_pvalue <= self.alpha

    def _qualifiers(self) -> list[str]:
        said = []
        if self._count_fails:
            rate, side = self.exceptions / self.nobs, "under" if self.exceptions > self.expected else "over"
            said.append(
                f"A {confidence(self.level)} VaR should be exceeded on {100 * self.level:g}% of the rows, "
                f"and this one was on {100 * rate:.3g}%: it {side}states the risk."
            )
        if self.timing and self._timing_fails:
            said.append(f"They came more often {self.timing.pattern}, which a sound VaR would allow for.")
        if self.exceptions == 1:
            said.append("One exception is too few to test their timing.")
        if not self._count_fails and is_borderline(self.timing_pvalue, self.alpha / 2, self.draws):
            said.append(f"This is borderline: more draws could put it on either side of {self.alpha:g}.")
        if not self.rejected and self.expected < _FEW_EXPECTED:
            said.append("With so few exceptions to expect, only a VaR that is far out would be caught.")
        return said

    def _shown(self) -> pd.DataFrame:
        return format_table(self.tests.set_index("test").rename_axis(None))

    def _remarks(self) -> list[str]:
        return [*filter(None, [self.about_zone, self.reading]), *super()._remarks()]
