"""Lesson 5: lag M, the kernel and the bandwidth."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BLUE, GREY, ORANGE, new_figure
from mdh_core.inference.catalogue.options import KERNEL
from mdh_core.studies.lessons.counting import ALPHA
from mdh_core.studies.lessons.hidden import BANDWIDTHS, HIDDEN_LAG, LAGS, Reach, by_bandwidth, by_lag
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, fresh_seed, simulated, slider, stated

HEIGHT = 126


def _teach(controls: DeltaGenerator) -> None:
    with controls:
        seed = fresh_seed("New sample", "reach", "the strength of its pattern")
    left, right = st.columns(2, gap="medium")
    with left:
        last = slider("**MDDM test:** lag M", LAGS, 2, "last")
        _outcome(simulated(by_lag, seed=seed), last, "Lag M")
    with right:
        with st.container(horizontal=True):
            bandwidth = slider("**MDD kernel test:** bandwidth", BANDWIDTHS, 4, "bandwidth")
            kernel = st.selectbox(
                "Kernel",
                KERNEL.choices,
                format_func=KERNEL.label_of,
                key="lesson.kernel",
                persist_state="session",
                width=160,
            )
        _outcome(simulated(by_bandwidth, kernel=kernel, seed=seed), bandwidth, "Bandwidth")
    st.caption("The large dot is your choice. Below the dashed line, the test rejects.")


def _outcome(reach: Reach | None, setting: int, name: str) -> None:
    if reach:
        with st.container(gap="xxsmall"):
            st.markdown(finding(reach, setting))
            show(weights(reach, setting), "", key=f"weights of {name}")
            show(pvalues(reach, setting, name), "")


def weights(reach: Reach, setting: int) -> go.Figure:
    shares = reach.shares(setting)[: len(LAGS)]
    figure = new_figure(x="Lag (days back)", y="Weight", height=HEIGHT, margin_t=4)
    figure.add_bar(
        x=LAGS,
        y=shares,
        marker_color=[ORANGE if lag == HIDDEN_LAG else BLUE for lag in LAGS],
        hovertemplate="Lag %{x}: %{y:.1%}<extra></extra>",
    )
    figure.add_annotation(
        x=HIDDEN_LAG,
        y=shares[HIDDEN_LAG - 1],
        text="The pattern",
        ax=45,
        ay=-30,
        arrowcolor=GREY,
        arrowhead=2,
    )
    return figure.update_xaxes(dtick=1).update_yaxes(tickformat=".0%", range=[0, max(0.7, shares.max())])


def pvalues(reach: Reach, setting: int, name: str) -> go.Figure:
    figure = new_figure(x=name, y="p-value", height=HEIGHT, margin_t=4)
    figure.add_scatter(
        x=list(map(str, reach.settings)),
        y=reach.pvalues,
        mode="lines+markers",
        line_color=GREY,
        marker={
            "color": np.where(reach.pvalues <= ALPHA, ORANGE, BLUE),
            "size": [18 if each == setting else 8 for each in reach.settings],
            "opacity": 1,
        },
        hovertemplate="p = %{y:.3f}<extra></extra>",
    )
    figure.add_hline(ALPHA, line={"color": GREY, "dash": "dash"})
    figure.update_yaxes(type="log", range=[-3.4, 0.4], tickvals=[0.001, ALPHA, 1])
    return figure.update_xaxes(type="category")


def finding(reach: Reach, setting: int) -> str:
    pvalue, share = reach.pvalue(setting), reach.shares(setting)[HIDDEN_LAG - 1]
    if share < 1e-12:
        outcome = "rejected, but by luck" if pvalue <= ALPHA else "missed"
        return f"**{stated(pvalue)}: {outcome}.** Lag {HIDDEN_LAG} gets no weight, so the test cannot see it."
    amount = f"{share:.0%}" if share >= 0.01 else "under 1%"
    if pvalue <= ALPHA:
        return f"**{stated(pvalue)}: found.** Lag {HIDDEN_LAG} gets {amount} of the weight."
    return (
        f"**{stated(pvalue)}: missed.** Lag {HIDDEN_LAG} gets {amount} of the weight, too little this time."
    )


LESSON = Lesson(
    "5. Lags and kernels",
    "What do lag M, the kernel and the bandwidth do?",
    f"In this series a big move tends to be followed by a fall **{HIDDEN_LAG} days later**. No other lag "
    "says anything. A test shares its attention among the lags. *Lag M* is the last one it looks at. A "
    "*kernel* fades them out, and the *bandwidth* says how slowly. Move the sliders until each test "
    "finds the pattern.",
    _teach,
    "A test sees only the lags that it gives weight to. Decide how far back to look before you see a "
    "p-value.",
)
