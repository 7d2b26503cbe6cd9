"""Lesson 8: look at enough windows and one will reject."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.pvalues import pvalue_axis
from mdh_core.figures.theme import BLUE, GREY, ORANGE, new_figure
from mdh_core.studies.lessons.counting import ALPHA, MOST_WINDOWS, SERIES, Scans, joint_line, many_windows
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, alarm_bars, fresh_seed, simulated, slider

HEIGHT = 290


def _teach(controls: DeltaGenerator) -> None:
    with controls:
        windows = slider("Years", (1, 2, 5, 10, 20, MOST_WINDOWS), 20, "years")
        seed = fresh_seed("Another series", "many_windows", "its smallest p-value")
    if scans := simulated(many_windows):
        shown = scans.typical(windows) if seed is None else seed % SERIES
        left, right = st.columns([3, 2], gap="medium")
        with left:
            show(years(scans.pvalues[shown, :windows]), "", title="One series: the p-value of each year")
        with right:
            show(rates(scans, windows), "", title=f"{SERIES} series: how many raise an alarm")
        st.markdown(finding(scans, windows))


def years(pvalues: np.ndarray) -> go.Figure:
    strict, rejected = joint_line(len(pvalues)), pvalues <= ALPHA
    figure = new_figure(x="Year", height=HEIGHT, margin_t=4).add_scatter(
        x=np.arange(1, len(pvalues) + 1),
        y=pvalues,
        mode="markers",
        marker={
            "color": np.where(rejected, ORANGE, BLUE),
            "symbol": np.where(rejected, "diamond", "circle"),
            "size": 10,
        },
        hovertemplate="Year %{x}: p = %{y:.3f}<extra></extra>",
    )
    figure.add_hline(ALPHA, line={"color": GREY, "dash": "dash", "width": 1.5})
    figure.add_hline(strict, line={"color": ORANGE, "width": 1.5})
    figure.update_xaxes(range=[0.4, len(pvalues) + 0.6], dtick=1 if len(pvalues) <= 10 else 5)
    return figure.update_yaxes(**pvalue_axis(np.append(pvalues, 0.001), ALPHA))


def rates(scans: Scans, windows: int) -> go.Figure:
    alone, together = scans.alarms(windows), scans.alarms(windows, joint_line(windows))
    tallies = {"Each year alone": alone, "Allowing for all": together}
    return alarm_bars(tallies, most=1, height=HEIGHT).update_layout(margin_t=4)


def finding(scans: Scans, windows: int) -> str:
    line = joint_line(windows)
    naive, joint = scans.alarms(windows).rate, scans.alarms(windows, line).rate
    if windows == 1:
        return (
            f"With one year the two lines are the same, and luck crosses them in **{naive:.0%}** of series."
        )
    return (
        f"Nothing here is predictable, yet in **{naive:.0%}** of series some year falls below the dashed 5% "
        f"line. The solid line, at {line:.2g}, allows for all {windows} years: only **{joint:.0%}** cross it."
    )


LESSON = Lesson(
    "8. Many windows",
    "Was the market predictable in that one year?",
    "Every series here is pure noise. We cut it into years and test each year alone, as a study of a "
    "market's changing efficiency might.",
    _teach,
    "Look at enough windows and one will reject. Ask for one p-value for them all, as Over time does.",
)
