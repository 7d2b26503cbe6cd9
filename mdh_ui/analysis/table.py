"""A result's own table, such as the variance ratios by horizon, and its plot."""

import streamlit as st

from mdh_core.figures import panel
from mdh_core.inference.classical.tabled import Correlogram, RatioResult, TabledResult
from mdh_core.inference.result import Result
from mdh_ui import charts
from mdh_ui.text import plain

_MOST_ROWS = 24  # a longer table scrolls


def show_table(result: Result) -> None:
    with st.container():
        if not isinstance(result, TabledResult):
            return
        st.subheader(result.table_title, anchor=False)
        table = result.printed_table
        with st.container(height=480 if len(table) > _MOST_ROWS else "content", border=False):
            st.table(table.map(plain).to_dict("records"), border="horizontal", hide_header=False)
        st.caption(plain(result.table_note))
        if isinstance(result, RatioResult | Correlogram):
            charts.draw(panel, result)
