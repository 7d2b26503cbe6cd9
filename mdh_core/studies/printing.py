"""What the results of studies share: a summary over a table, in a terminal or a notebook."""

import html
import textwrap
from typing import Any

import pandas as pd

from mdh_core.figures import Plottable
from mdh_core.formatting import format_column, format_table

SHOWN_ROWS = 30


class Printable(Plottable):
    """Readable printing and `.plot()` for a result that has a `title`, a `conclusion`, a `table`, `notes`
    and `warnings`."""

    def __repr__(self: Any) -> str:
        table = self._shown().to_string(max_rows=SHOWN_ROWS, min_rows=10, index=self._has_index)
        remarks = [textwrap.fill(remark, 100, subsequent_indent="  ") for remark in self._remarks()]
        return "\n".join([self.title, textwrap.fill(self.conclusion, 100), "", table, "", *remarks])

    def _repr_html_(self: Any) -> str:
        title, conclusion, *remarks = map(html.escape, [self.title, self.conclusion, *self._remarks()])
        table = self._shown().to_html(max_rows=SHOWN_ROWS, index=self._has_index)
        # The two classes stop notebooks from typesetting a name such as "$a$" as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{title}</b><br>{conclusion}</p>'
            f"{table}<p>{'<br>'.join(remarks)}</p></div>"
        )

    @property
    def _has_index(self: Any) -> bool:
        return self.table.index.name is not None

    def _shown(self: Any) -> pd.DataFrame:
        shown = self.table.drop(columns=["seed", "note"], errors="ignore")
        shown = format_table(shown).replace("", "-")
        if shown.index.nlevels == 1:
            shown.index = pd.Index(format_column(shown.index), name=shown.index.name)
        return shown

    def _remarks(self: Any) -> list[str]:
        return [*(f"Warning: {text}" for text in self.warnings), *(f"Note: {text}" for text in self.notes)]
