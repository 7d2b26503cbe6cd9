"""How the data were read: a strip of facts beside the answer, and the file's first rows."""

import html
from collections.abc import Callable

import numpy as np
import pandas as pd
import streamlit as st

from mdh_core.data.phrases import listing
from mdh_core.data.reading import DATE, USED, MarkedRows, Reading
from mdh_core.errors import InputError
from mdh_core.figures.series import positions, thin
from mdh_core.figures.theme import PALETTE
from mdh_ui.sources.recipe import Chosen
from mdh_ui.text import plain

_WIDTH, _HEIGHT = 220, 44
_MOST_LINES = 3
_CELL = "padding:2px 10px;white-space:nowrap;max-width:16em;overflow:hidden;text-overflow:ellipsis;"
_MARKS = {
    USED: "background:rgba(47,134,201,.28);font-weight:700",
    DATE: "background:rgba(134,144,156,.2)",
    "": "opacity:.7",
}


def show_strip(
    chosen: Chosen, edit: Callable[[Chosen], None] | None = None, others: tuple[str, ...] = ()
) -> None:
    """For a visitor's own data. `edit` draws the controls for the column, the transform and the dates."""
    if chosen.source.kind in ("example", "simulated"):
        return
    reading = Reading(chosen.table, chosen.recipe, others)
    try:
        raw = reading.raw
    except InputError:  # the page says what is wrong with the columns or the dates
        return
    if raw.empty:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="reading-strip"):
        st.image(_sparkline(raw.iloc[:, :_MOST_LINES]), width=_WIDTH)
        low, high = (f"{value:,.6g}" for value in (raw.min().min(), raw.max().max()))
        with st.container(gap=None, width="content"):
            st.markdown(
                f":small[Read **{plain(listing(raw.columns, 2))}**, with values from {low} to {high}]"
            )
            st.markdown(f":small[{reading.span} · {reading.spacing} · {reading.share}]")
        if edit:
            with st.popover("Column, transform, dates", icon=":material/tune:"):
                edit(chosen)


def _sparkline(raw: pd.DataFrame) -> str:
    """Each column over its own range, and against time, so that a gap or a stray value stands out."""
    start, end = positions(raw.index[[0, -1]])
    lines = []
    for (_, column), colour in zip(raw.items(), PALETTE, strict=False):
        points = thin(column[np.isfinite(column)], 2 * _WIDTH)
        x = (_WIDTH - 2) * (positions(points.index) - start) / (end - start or 1) + 1
        y = (_HEIGHT - 4) * (points.max() - points) / (points.max() - points.min() or 1) + 2
        path = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        lines.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-linejoin="round"/>')
    size = f'width="{_WIDTH}" height="{_HEIGHT}" viewBox="0 0 {_WIDTH} {_HEIGHT}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(lines)}</svg>'


def show_first_rows(reading: Reading) -> None:
    for part in reading.first_rows():
        st.markdown(f"**The first rows of {plain(part.name or 'the file')}**")
        st.html(_table(part))
        is_marked = (part.marks == USED).any(axis=None)
        used = "Values that were used are **bold** on blue" if is_marked else "None of these values was used"
        dates = ", and cells that gave the dates are on grey" if (part.marks == DATE).any(axis=None) else ""
        cut = f" {part.cells.shape[1]} of its {part.width:,} columns are shown." * (
            part.width > part.cells.shape[1]
        )
        st.caption(f"{used}{dates}. The numbers on the left count the file's lines.{cut}")


def _table(part: MarkedRows) -> str:
    rows = []
    for (line, texts), marks in zip(part.cells.iterrows(), part.marks.to_numpy(), strict=True):
        cells = (
            f'<td style="{_CELL}{_MARKS[mark]}" data-mark="{mark}">{html.escape(text)}</td>'
            for text, mark in zip(texts, marks, strict=True)
        )
        rows.append(f'<tr><th style="{_CELL}opacity:.5;font-weight:400">{line}</th>{"".join(cells)}</tr>')
    return f'<div style="overflow-x:auto;font-size:.85rem"><table>{"".join(rows)}</table></div>'
