"""How a file was read, in the few facts that show a wrong reading at a glance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, listing, when
from mdh_core.data.prepare import Recipe, select, span_of
from mdh_core.data.table import Excerpt, Table
from mdh_core.spacing import spacing_of

USED, DATE = "used", "date"
_COLUMNS_SHOWN = 12
_LONGEST_CELL = 24


@dataclass(frozen=True, eq=False)
class MarkedRows:
    """The first rows of one file or sheet. `marks` says of each cell whether it is `USED`, a `DATE` or ''."""

    name: str
    cells: pd.DataFrame
    marks: pd.DataFrame
    width: int  # before columns were left out to fit a screen


@dataclass(frozen=True, eq=False)
class Reading:
    """The columns and dates of `recipe` as they stand in `table`, before any sampling or transform."""

    table: Table
    recipe: Recipe
    others: tuple[str, ...] = ()  # further columns that the question uses, such as predictors

    @cached_property
    def raw(self) -> pd.DataFrame:
        """The rows in which a chosen column has a value."""
        chosen = select(self.table.frame, [name for name in self.recipe.columns if name in self.table.frame])
        return chosen.iloc[span_of(chosen.index, self.recipe)].dropna(how="all")

    @cached_property
    def _used(self) -> pd.DataFrame:
        frame = self.table.frame
        names = [name for name in dict.fromkeys((*self.raw.columns, *self.others)) if name in frame]
        return frame.loc[frame.index.isin(self.raw.index), names] if self.others else self.raw

    @property
    def span(self) -> str:
        return f"{when(self.raw.index[0])} to {when(self.raw.index[-1])}" if len(self.raw) else "no rows"

    @property
    def spacing(self) -> str:
        words = spacing_of(self.raw.index).words
        return {"undated": "no dates", "irregular": "unevenly spaced"}.get(words, words)

    @property
    def share(self) -> str:
        """Such as '574 of about 17,500 values used'."""
        used = int(self._used.count().sum())
        total = sum(part.values for part in self.table.excerpts) or int(self.table.frame.count().sum())
        if used >= total:
            return f"all {count(used, 'value')} used"
        rounded = round(total, 3 - len(str(total)))
        is_exact = rounded == total < 1000 or rounded <= used
        return f"{used:,} of {f'{total:,}' if is_exact else f'about {rounded:,}'} values used"

    @property
    def line(self) -> str:
        return f"Read {listing(self.raw.columns, 3)}: {self.span}, {self.spacing}, {self.share}."

    def first_rows(self, most: int = 3) -> list[MarkedRows]:
        """Of the files or sheets that the chosen columns came from."""
        parts = [part for part in self.table.excerpts if set(part.columns) & set(self.raw.columns)]
        return [self._marked(part) for part in parts[:most]]

    def _marked(self, excerpt: Excerpt) -> MarkedRows:
        marks = np.full(excerpt.cells.shape, "", dtype=object)
        for row, column in excerpt.dates:
            marks[row, column] = DATE
        index, span = self.table.frame.index, span_of(self.table.frame.index, self.recipe)
        for name in self._used.columns:
            for row, column, label in excerpt.columns.get(name, ()):
                if span.start <= min(index.searchsorted(label), len(index) - 1) < span.stop:
                    marks[row, column] = USED
        used = (marks == USED).any(axis=0).nonzero()[0][: _COLUMNS_SHOWN - 4].tolist()
        rest = [column for column in range(marks.shape[1]) if column not in used]
        shown = sorted(used + rest[: _COLUMNS_SHOWN - len(used)])
        cells = excerpt.cells.iloc[:, shown]
        kept = pd.DataFrame(marks[:, shown], cells.index, cells.columns)
        return MarkedRows(excerpt.name, cells, kept, marks.shape[1])

    def excerpt_lines(self) -> list[str]:
        """The first rows as plain text, each after its line number, with the used cells in brackets."""
        lines = []
        for part in self.first_rows():
            cells = part.cells.map(_printable)
            cells = cells.where(part.marks != USED, "[" + cells + "]")
            widths = cells.map(len).max()
            lines.append(
                f"First rows{f' of {part.name}' if part.name else ''}, with the used cells in brackets:"
            )
            for line, row in cells.iterrows():
                lines.append(f"{line:>5}  {'  '.join(map(str.ljust, row, widths))}".rstrip())
        return lines


def _printable(text: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 3]}..."
