"""Lesson 4: trying many tests."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BAND, ORANGE, new_figure
from mdh_core.studies.lessons.counting import ALPHA, BATCH, Search, Tally, many_tests
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, add, alarm_bars, count, simulated, slider

MOST_BATCHES, USUAL = 20, 5
HEIGHT = 280


def _teach(controls: DeltaGenerator) -> None:
    wanted = 1 + count("batches")
    with controls:
        choice = st.container()
        more = f"Add {BATCH} series"
        st.button(
            more, icon=":material/add:", on_click=add, args=("batches",), disabled=wanted >= MOST_BATCHES
        )
    batches: list[Search] = []
    with controls.container():  # for a progress bar, so that the pictures keep their place
        while len(batches) < wanted and (batch := simulated(many_tests, reports=True, seed=len(batches))):
            batches.append(batch)
    if batches:
        search = Search.of_all(batches)
        with choice:
            tried = slider("Tests tried", range(1, search.pvalues.shape[1] + 1), USUAL, "tried")
        left, right = st.columns([3, 2], gap="medium")
        with left:
            caption = f"The latest {BATCH} series, side by side. Orange marks a false alarm."
            show(grid(search, tried), caption, title="Which test rejects which series")
        with right:
            caption = "The dashed line is the promised 5%. Whiskers show the margin of error."
            show(rates(search, tried), caption, title="False alarms add up")
        st.markdown(finding(search, tried))


def grid(search: Search, tried: int) -> go.Figure:
    """A column for each of the latest series and a row for each test, marked where it rejects."""
    rows = {
        **{title.removesuffix(" test"): column for title, column in search.pvalues.iloc[:, :tried].items()},
        "<b>Any of these</b>": search.smallest(tried),
        "<b>The check</b>": search.joined,
    }
    pvalues = np.array(list(rows.values()))[:, -BATCH:]
    cells = go.Heatmap(
        x=np.arange(1, len(search.joined) + 1)[-BATCH:],
        y=list(rows),
        z=(pvalues <= ALPHA).astype(int),
        customdata=pvalues,
        zmin=0,
        zmax=1,
        colorscale=[BAND, ORANGE],
        showscale=False,
        ygap=4,
        hovertemplate="Series %{x}: p = %{customdata:.3f}<extra></extra>",
    )
    figure = new_figure(x="Series", height=HEIGHT).add_trace(cells)
    return figure.update_yaxes(autorange="reversed", showgrid=False)


def rates(search: Search, tried: int) -> go.Figure:
    tallies = {"One test" if k == 1 else f"Best of {k}": search.alarms(k) for k in (1, min(2, tried), tried)}
    return alarm_bars(tallies | {"The check": Tally.rejections(search.joined)}, most=0.25, height=HEIGHT)


def finding(search: Search, tried: int) -> str:
    one, best, joined = search.alarms(1), search.alarms(tried), Tally.rejections(search.joined)
    text = f"One test wrongly rejects **{one.rate:.0%}** of these {one.total:,} series."
    if tried > 1:
        text += f" Keeping the smallest p-value of {tried} tests rejects **{best.rate:.0%}**."
    tests = search.pvalues.shape[1]
    text += f" The check, which uses all {tests} and allows for that, rejects **{joined.rate:.0%}**."
    if joined.too_many or (tried >= USUAL and not best.too_many):
        text += " So few series leave much to luck: add more."
    return text


LESSON = Lesson(
    "4. Many tests",
    "What is wrong with trying tests until one rejects?",
    "Every series here is pure noise, so every rejection is a false alarm. Each test rejects about 5% of "
    "the series, but not the same ones. The *check* asks how small the best of its p-values gets by "
    "luck, and judges yours against that.",
    _teach,
    "Every extra test is another chance of a false alarm. Choose one in advance, or use the check.",
)
