"""Lesson 2: the wild bootstrap."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BLUE, GREY, ORANGE, new_figure
from mdh_core.formatting import format_pvalue
from mdh_core.studies.lessons.counting import ALPHA
from mdh_core.studies.lessons.samples import MOST_DRAWS, Tosses, coin_tosses
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, add, count, fresh_seed, slider

HEIGHT = 250
_BARS = 16


def _teach(controls: DeltaGenerator) -> None:
    with controls:
        slope = slider("True slope", (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6), 0.4, "slope")
        seed = fresh_seed("New sample", "coin_tosses", "its slope")
    draws = _draw_buttons(f"draws.{slope}.{seed}")  # new data start a new pile
    tosses = coin_tosses(slope=slope, draws=draws, seed=seed)
    data, draw, so_far = st.columns(3)
    with data:
        caption = "Today is measured from its average."
        show(scatter(tosses, 0), caption, title=f"The data: slope {tosses.slopes[0]:.2f}")
    with draw:
        caption = "Hollow points were flipped. Each keeps its size."
        show(scatter(tosses, draws), caption, title=f"Draw {draws}: slope {tosses.slopes[-1]:.2f}")
    with so_far:
        show(pile(tosses), "Orange draws are as steep as the data, up or down.", title="All the draws so far")
    st.markdown(finding(tosses))


def _draw_buttons(counter: str) -> int:
    draws = min(1 + count(counter), MOST_DRAWS)
    with st.container(horizontal=True, width="content", gap="xsmall"):
        st.button("Draw once", type="primary", on_click=add, args=(counter,), disabled=draws == MOST_DRAWS)
        for step in (10, 100):
            st.button(f"Draw {step}", on_click=add, args=(counter, step), disabled=draws == MOST_DRAWS)
        st.button("Start again", type="tertiary", on_click=add, args=(counter, -count(counter)))
    return draws


def scatter(tosses: Tosses, draw: int) -> go.Figure:
    """Today against yesterday in the data (draw 0) or in a draw, where flipped points are hollow."""
    top = 1.1 * np.abs(tosses.present).max()
    figure = new_figure(x="Yesterday", y="Today", height=HEIGHT, showlegend=False, yaxis_range=[-top, top])
    symbols = np.where(tosses.signs[draw] > 0, "circle", "circle-open")
    marker = {"color": BLUE, "size": 9, "symbol": symbols, "line": {"width": 1.5, "color": BLUE}}
    figure.add_scatter(x=tosses.past, y=tosses.points(draw), mode="markers", marker=marker, hoverinfo="skip")
    x, y = tosses.line(draw)
    colour = BLUE if draw == 0 else ORANGE if tosses.as_steep[draw - 1] else GREY
    return figure.add_scatter(x=x, y=y, mode="lines", line={"color": colour, "width": 4}, hoverinfo="skip")


def pile(tosses: Tosses) -> go.Figure:
    """The steepness of every draw so far. A bar's edge falls on the data's, so no bar mixes the two sides."""
    observed, steepness = abs(tosses.slopes[0]), np.abs(tosses.slopes[1:])
    top = max(0.5, 1.15 * np.abs(tosses.slopes).max())
    edges = observed + top / _BARS * np.arange(-_BARS, _BARS + 1)
    counts, _ = np.histogram(steepness, edges)
    figure = new_figure(x="Steepness of the line", y="Draws", height=HEIGHT, bargap=0.05)
    figure.add_bar(
        x=(edges[:-1] + edges[1:]) / 2,
        y=counts,
        marker_color=[GREY] * _BARS + [ORANGE] * _BARS,
        hovertemplate="%{y} draws<extra></extra>",
    )
    figure.add_vline(
        observed, line={"color": BLUE, "width": 3}, annotation_text="The data", annotation_position="top"
    )
    return figure.update_layout(xaxis_range=[0, top], yaxis_range=[0, max(5, 1.1 * counts.max())])


def finding(tosses: Tosses) -> str:
    steep, draws = int(tosses.as_steep.sum()), tosses.draws
    count = (
        f"Draws as steep as the data: {steep} of {draws}. Counting the data too, "
        f"**p = ({steep} + 1) / ({draws} + 1) = {format_pvalue(tosses.pvalue)}**."
    )
    if (draws + 1) * ALPHA < 1:
        return f"{count} Keep drawing: it takes 19 draws before p can fall to 0.05."
    if tosses.pvalue <= ALPHA:
        return f"{count} Chance seldom draws so steep a line, which is evidence of a pattern."
    return f"{count} Above 0.05, that is not evidence, though a real slope can hide in so few points."


LESSON = Lesson(
    "2. The bootstrap",
    "Where does a p-value come from?",
    "Plot today against yesterday and fit a line. Is it steeper than luck would make it? Toss a coin for "
    "each point, flip it upside down on tails, and fit the line again. That is one *draw* of the wild "
    "bootstrap: any slope it has is luck.",
    _teach,
    "A p-value is how often chance alone does at least as well as the data. "
    "It is not the chance that there is no pattern.",
)
