"""The first page's plots. A plot's numbers are computed when it is first asked for."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from mdh_core.errors import InputError
from mdh_core.figures import Panel, series_panel
from mdh_core.figures.profiles import BANDS
from mdh_core.inference.classical.tabled import Correlogram, RatioResult, TabledResult
from mdh_core.inference.result import Result
from mdh_core.studies.single.plots import Maker
from mdh_core.studies.single.tables import own_table
from mdh_ui import charts, exhibits
from mdh_ui.analysis.work import Work
from mdh_ui.controls import widgets
from mdh_ui.frame import plain_errors
from mdh_ui.text import plain

_SERIES_HEIGHT, _PROFILE_HEIGHT = 95, 175  # so that the opening view fits a laptop's screen


def show_series(work: Work) -> None:
    charts.draw(series_panel, work.call.y)


def show_table(result: Result) -> None:
    """A result's own table, such as the variance ratios by horizon, and its plot."""
    with st.container():
        if isinstance(result, TabledResult):
            exhibits.show_table(own_table(result))
        if isinstance(result, RatioResult | Correlogram):
            charts.draw(result.panel)


def show_opening(work: Work, result: Result) -> None:
    """The series, the AMDCF beside the ADCF, and the spectral modulus."""
    columns = work.call.y.shape[1]
    with st.container(gap="xsmall", key="opening-plots"):
        if columns > 1:  # each profile is a grid of its own
            show_series(work)
            _show_grid(["amdcf", "adcf"], work, result, narrowest=170 * min(columns, 5))
        else:
            charts.draw(_series_strip, work)
            _show_grid(["amdcf", "adcf", "spectrum"], work, result, narrowest=250, height=_PROFILE_HEIGHT)
        st.caption(BANDS)


def show_firmness(work: Work, result: Result) -> None:
    """The statistic among its draws, and the p-value against lag M."""
    parts = {part.title: part for part in (result, *result.members)}
    grid = st.grid(2, min_column_width=340, gap="medium")
    with grid.cell():
        show_plot("bootstrap", work, parts.get(widgets.choices().get("shown-draws", ""), result))
        if len(parts) > 1:
            widgets.select("Show the draws of", "shown-draws", {title: title for title in parts})
    with grid.cell():
        show_plot("by_lag", work, result)


def show_every(work: Work, result: Result) -> None:
    st.subheader("Every plot", anchor=False)
    grid = st.grid(2, min_column_width=340 * min(work.call.y.shape[1], 2), gap="medium")
    with st.container():  # for the progress of whichever is being computed
        for make in work.plots(result).makers():
            with grid.cell():
                charts.draw(make)


def show_plot(name: str, work: Work, result: Result, *, height: int | None = None) -> None:
    with plain_errors():
        try:
            if make := work.plots(result).maker(name):
                charts.draw(_resized, make, height)
        except InputError as error:  # the test itself is fine, so this is no cause for alarm
            st.caption(f"**This plot is left out.** {plain(error)}")


def _show_grid(names: Sequence[str], work: Work, result: Result, *, narrowest: int, **more: Any) -> None:
    """Each has its place from the start, and the ADCF, which is the slowest, is drawn last."""
    grid = st.grid(len(names), min_column_width=narrowest, gap="small")
    cells = {name: grid.cell() for name in names}
    for name in sorted(names, key=lambda name: name == "adcf"):
        with cells[name]:
            show_plot(name, work, result, **more)


def _series_strip(work: Work) -> Panel:
    drawn = _resized(partial(series_panel, work.call.y), _SERIES_HEIGHT)
    drawn.figure.layout.xaxis.title = {"text": ""}  # at this height it would fall on the tick labels
    return drawn


def _resized(make: Maker, height: int | None) -> Panel:
    drawn = make()
    if height:
        drawn.figure.layout.height = height
        drawn.figure.layout.yaxis.title = {"text": ""}  # a small plot has no room for it
    return drawn
