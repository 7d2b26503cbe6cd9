"""The first page's answer about other predictors: their table, their plots by lag, and the gain."""

import streamlit as st

from mdh_core.figures.profiles import BANDS
from mdh_core.inference.predictors import PredictorVerdict
from mdh_core.studies.single import predictors
from mdh_ui import charts, controls
from mdh_ui.analysis.work import Work
from mdh_ui.controls import widgets
from mdh_ui.exhibits import show_table
from mdh_ui.jobs import compute
from mdh_ui.text import plain

_PLOT_HEIGHT = 190
_SECONDS_PER_ROW = 2e-4


def show_predictors(work: Work, result: PredictorVerdict) -> None:
    """Of one predictor the plots come first, and of several the table."""
    several = len(result.table) > 1
    if several:
        show_table(predictors.main_table(result), titled=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = result.strongest
        if several:
            names = {one: one for one in result.table.sort_values("pvalue", kind="stable").index}
            name = widgets.select("Plot by lag", "shown-predictor", names, width=240)
        st.button(
            plain(f"Ask the other way: does {result.series} help to predict {name}?"),
            icon=":material/swap_horiz:",
            on_click=controls.swap_direction,
            args=(work.chosen, work.settings, name),
        )
    grid = st.grid(2, min_column_width=320, gap="small")
    for panel in result.lag_panels(name):
        panel.figure.layout.height = _PLOT_HEIGHT
        with grid.cell():
            charts.show_panel(panel)
    st.caption(BANDS)
    if not several:
        show_table(predictors.main_table(result), titled=False)


def show_gain(work: Work, result: PredictorVerdict) -> None:
    """Forecasts with a predictor against those from the series' own past."""
    gains = compute(
        ("gain", work.model_key, work.question),
        lambda _: predictors.gains(result),
        label="Forecasting",
        seconds=_SECONDS_PER_ROW * result.nobs,
        button="Make the forecasts",
    )
    if gains is not None:
        show_table(predictors.gain_table(result, gains), titled=False)
        for panel in predictors.gain_panels(gains):
            charts.show_panel(panel)
