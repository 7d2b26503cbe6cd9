"""A result's own table, such as the variance ratios by horizon, and its plot."""

import streamlit as st

from mdh_core.inference.classical.tabled import Correlogram, RatioResult, TabledResult
from mdh_core.inference.result import Result
from mdh_core.studies.single.tables import own_table
from mdh_ui import charts, exhibits


def show_table(result: Result) -> None:
    with st.container():
        if isinstance(result, TabledResult):
            exhibits.show_table(own_table(result))
        if isinstance(result, RatioResult | Correlogram):
            charts.draw(result.panel)
