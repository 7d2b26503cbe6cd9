"""Lesson 3: false alarms under volatility clustering."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BLUE, GREY, ORANGE, new_figure
from mdh_core.studies.lessons.counting import TEXTBOOK_BAND, Alarms, false_alarms
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, alarm_bars, fresh_seed, series_line, simulated, slider

HEIGHT = 280


def _teach(controls: DeltaGenerator) -> None:
    with controls:
        clustering = slider("Clustering (0 is none)", (0.0, 0.2, 0.4, 0.6, 0.8, 0.95), 0.8, "clustering")
        seed = fresh_seed("New series", "false_alarms", "its largest move") or 0
    if alarms := simulated(false_alarms, reports=True, clustering=clustering, seed=seed):
        one, all_of_them, outcome = st.columns(3)
        with one:
            show(example(alarms), "Its average cannot be predicted.", title="One of the series")
        with all_of_them:
            caption = (
                f"Ljung-Box expects 5% beyond the dashed lines. Here {alarms.outside_band.rate:.0%} are."
            )
            show(correlations(alarms), caption, title="Correlations that arise by luck")
        with outcome:
            caption = "The dashed line is the promised 5%. Whiskers show the margin of error."
            show(rates(alarms), caption, title="How often each test rejects")
        st.markdown(finding(alarms))


def example(alarms: Alarms) -> go.Figure:
    return series_line(alarms.example, height=HEIGHT)


def correlations(alarms: Alarms) -> go.Figure:
    edges = TEXTBOOK_BAND / 3 * np.arange(-27, 28)  # from -1 to 1, with edges on the band
    middles = (edges[:-1] + edges[1:]) / 2
    top = max(0.45, 1.1 * np.abs(alarms.correlations).max())
    figure = new_figure(x="Correlation of today with yesterday", y="Series", height=HEIGHT, bargap=0.05)
    figure.add_bar(
        x=middles,
        y=np.histogram(alarms.correlations, edges)[0],
        marker_color=np.where(np.abs(middles) > TEXTBOOK_BAND, ORANGE, BLUE),
        hovertemplate="%{y} series<extra></extra>",
    )
    for edge in (-TEXTBOOK_BAND, TEXTBOOK_BAND):
        figure.add_vline(edge, line={"color": GREY, "dash": "dash", "width": 2})
    return figure.update_xaxes(range=[-top, top])


def rates(alarms: Alarms) -> go.Figure:
    return alarm_bars(dict(zip(("Ljung-Box", "MDDM"), alarms.tallies, strict=True)), most=0.6, height=HEIGHT)


def finding(alarms: Alarms) -> str:
    classical, robust = alarms.tallies
    text = (
        f"None of these {classical.total} series can be predicted, so a test at the 5% level should reject "
        f"about one in twenty. Ljung-Box rejects **{classical.rate:.0%}**"
        f"{', which is too many' if classical.too_many else ''}, and the robust MDDM test "
        f"**{robust.rate:.0%}**."
    )
    if robust.too_many:
        return f"{text} That is high for the robust test, as happens now and then: draw new series."
    if not classical.too_many:
        return f"{text} Neither is clearly above 5% here. Turn the clustering up."
    return text


LESSON = Lesson(
    "3. False alarms",
    "Why does Ljung-Box find patterns that are not there?",
    "In an *ARCH* series big moves come in clusters, but up and down stay equally likely. A few big "
    "neighbours then make a large correlation by luck. The classical Ljung-Box test does not expect "
    "that. The wild bootstrap behind MDDM does, because its draws keep the big moves where they are.",
    _teach,
    "When big moves come in clusters, as they do in markets, use a test that allows for it.",
)
