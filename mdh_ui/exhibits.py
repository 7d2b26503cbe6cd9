"""An analysis's own tables and plots on a page, rounded and worded as in its report."""

import re

import pandas as pd
import streamlit as st

from mdh_core.report.readable import Readable
from mdh_core.studies.analysis import Analysis, Outcome
from mdh_core.studies.findings import CaptionedTable
from mdh_ui import charts
from mdh_ui.text import plain

_MOST_ROWS = 80  # a longer table scrolls


def show(analysis: Analysis[Outcome], outcome: Outcome) -> None:
    """Its whole list, for a page with no layout of its own."""
    for table in analysis.tables(outcome):
        show_table(table)
    for panel in analysis.panels(outcome):
        charts.show_panel(panel)


def show_table(table: CaptionedTable, *, titled: bool = True) -> None:
    """The table, its finding, its warnings and its notes."""
    grid = Readable.of(table)
    if titled:
        st.subheader(plain(table.caption), anchor=False)
    cells = [list(map(_cell, row)) for run in grid.in_groups() for row in run]
    with st.container(height=480 if len(cells) > _MOST_ROWS else "content", border=False):
        frame = pd.DataFrame(cells, columns=list(map(plain, grid.headings)))
        st.table(frame, border="horizontal", hide_header=False, hide_index=True)
    if len(cells) > _MOST_ROWS:
        st.caption(f"{len(cells):,} rows: scroll the table for the rest.")
    if table.finding:
        st.markdown(plain(table.finding))
    for warning in table.warnings:
        st.warning(plain(warning), icon=":material/warning:")
    if notes := [*grid.footnotes, *table.notes]:
        st.caption(plain(" ".join(notes)))


def _cell(text: str) -> str:
    """In a narrow column, "< 0.001" stays on one line."""
    return re.sub(r"^(\\[<>]) (?=\d)", "\\1\N{NO-BREAK SPACE}", plain(text))
