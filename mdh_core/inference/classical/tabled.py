"""Results that carry a table: by horizon, by lag or by dimension."""

from dataclasses import dataclass, fields
from typing import Self

import pandas as pd

from mdh_core.figures import Panel
from mdh_core.figures.tabled import correlogram_panel, ratios_panel
from mdh_core.formatting import format_table
from mdh_core.inference.result import Result

_HEADINGS = {
    "horizon": "Horizon",
    "lag": "Lag",
    "dimension": "Dimension",
    "cutoff": "Cutoff",
    "above": "Above",
    "below": "Below",
    "runs": "Runs",
    "expected": "Expected runs",
    "ratio": "Ratio",
    "acf": "Autocorrelation",
    "z": "z",
    "z_robust": "Robust z",
    "statistic_robust": "Robust Q",
    "statistic_ljung_box": "Ljung-Box Q",
    "pvalue": "p-value",
    "pvalue_robust": "Robust p-value",
    "pvalue_ljung_box": "Ljung-Box p-value",
}
_BAND_EDGES = ["lower", "upper"]
SKEWED_NOTE = "The values are strongly skewed, so the robust figures and the band can mislead."


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class TabledResult(Result):
    """`table_title` and `table_note` are its caption, and `headings` name its columns in words.

    The columns `lower` and `upper`, if present, hold the band within which chance keeps the first column.
    """

    table: pd.DataFrame
    table_title: str
    table_note: str
    headings: dict[str, str]

    @classmethod
    def of(cls, result: Result, table: pd.DataFrame, title: str, note: str, **headings: str) -> Self:
        plain = {part.name: getattr(result, part.name) for part in fields(result)}
        return cls(**plain, table=table, table_title=title, table_note=note, headings=_HEADINGS | headings)

    @property
    def printed_table(self) -> pd.DataFrame:
        """The table as people read it: rounded text under headings in words, with no index."""
        shown = self.table.drop(columns=_BAND_EDGES, errors="ignore").reset_index()
        return format_table(shown).replace("", "–").rename(columns=self.headings)

    def __repr__(self) -> str:
        table = self.printed_table.to_string(index=False)
        return "\n".join([super().__repr__(), "", self.table_title, table, self.table_note])

    def _repr_html_(self) -> str:
        return f"{super()._repr_html_()}{self.printed_table.to_html(index=False)}<p>{self.table_note}</p>"


class RatioResult(TabledResult):
    """Its table has a variance `ratio` for each horizon."""

    def panel(self) -> Panel:
        return ratios_panel(self.table, self.alpha)


class Correlogram(TabledResult):
    """Its table has the `acf` of one series for each lag."""

    def panel(self) -> Panel:
        return correlogram_panel(self.table, self.alpha)


def with_direction(result: Result, momentum: bool, evidence: str) -> Result:
    """Say which way a rejection points. Without one, the direction is chance."""
    if not result.rejected:
        return result
    pattern = "momentum (moves tend to continue)" if momentum else "reversal (moves tend to be undone)"
    return result.qualified(f"The pattern is {pattern}: {evidence}.")
