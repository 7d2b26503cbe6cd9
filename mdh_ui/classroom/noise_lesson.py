"""Lesson 1: three kinds of noise."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from plotly.subplots import make_subplots
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BAND, BLUE, ORANGE, styled
from mdh_core.studies.lessons.samples import STRICT_ALPHA, Specimen, crossings, three_series
from mdh_ui.charts import show
from mdh_ui.classroom.parts import Lesson, fresh_seed, simulated, slider

NAMES = {
    "iid_normal": ("Independent", "The past says nothing at all."),
    "stochastic_volatility": (
        "Martingale difference",
        "The past predicts the size of a move, not its average.",
    ),
    "nonlinear_ma": ("Merely uncorrelated", "A big move, up or down, tends to be followed by a fall."),
}
HEIGHT = 295
PLOTS = ("ACF", "ADCF", "AMDCF")
_QUESTIONS = ("correlation?", "any dependence?", "a predictable mean?")


def _teach(controls: DeltaGenerator) -> None:
    with controls:
        n = slider("Days in each series", (100, 200, 500, 1000, 2000), 1000, "rows")
        seed = fresh_seed("New samples", "three_series", "its largest correlation")
    if specimens := simulated(three_series, n=n, seed=seed):
        for column, specimen in zip(st.columns(3), specimens, strict=True):
            with column:
                name, about = NAMES[specimen.process]
                show(figure(specimen), about, title=name)
        st.markdown(f"{finding(specimens)} Chance crosses each band in about {STRICT_ALPHA:.0%} of samples.")


def figure(specimen: Specimen) -> go.Figure:
    titles = [
        f"{plot}: {question} <b>{'Found' if found else 'None seen'}</b>"
        for plot, question, found in zip(PLOTS, _QUESTIONS, specimen.found, strict=True)
    ]
    drawn = styled(make_subplots(rows=4, subplot_titles=["", *titles], vertical_spacing=0.115), height=HEIGHT)
    drawn.add_scatter(y=specimen.y, line={"color": BLUE, "width": 1}, hoverinfo="skip", row=1, col=1)
    for row, (plot, profile) in enumerate(zip(PLOTS, specimen.profiles, strict=True), start=2):
        floor = -profile.joint_band if plot == "ACF" else np.zeros_like(profile.joint_band)
        band = go.Bar(
            x=profile.lags, y=profile.joint_band - floor, base=floor, width=1, hoverinfo="skip",
            marker={"color": BAND, "line_width": 0},
        )  # fmt: skip
        bars = go.Bar(
            x=profile.lags,
            y=profile.values,
            width=0.35,
            marker_color=np.where(crossings(profile), ORANGE, BLUE),
            hovertemplate="Lag %{x}: %{y:.3f}<extra></extra>",
        )
        drawn.add_traces([band, bars], rows=row, cols=1)
        top = max(0.35, 1.05 * np.abs(profile.values).max(), 1.05 * profile.joint_band.max())
        drawn.update_yaxes(range=[-top if plot == "ACF" else 0, top], nticks=3, row=row)
        drawn.update_xaxes(showticklabels=row == 4, dtick=1, tickprefix="lag ", row=row)
    drawn.update_xaxes(showticklabels=False, row=1).update_annotations(font_size=14, x=0, xanchor="left")
    return drawn.update_layout(barmode="overlay", showlegend=False, margin_t=4)


def finding(specimens: tuple[Specimen, ...]) -> str:
    surprises = [
        f"the {plot} {'misses the pattern in' if truth else 'raises a false alarm on'} "
        f"the {NAMES[specimen.process][0].lower()} series"
        for specimen in specimens
        for plot, truth, found in zip(PLOTS, specimen.truth, specimen.found, strict=True)
        if truth != found
    ]
    if not surprises:
        return (
            "The ACF sees nothing in any of the three. The ADCF finds dependence in the second and the "
            "third, and the AMDCF shows that only the third has a predictable average."
        )
    return (
        f"In this sample {', and '.join(surprises)}. Samples can mislead, short ones most of all: "
        "draw new ones, or make them longer."
    )


LESSON = Lesson(
    "1. Three kinds of noise",
    "Independent, a martingale difference, or merely uncorrelated?",
    "A series is a *martingale difference* if its past cannot predict its average. That asks more than "
    "having no correlation, and less than independence. Each plot compares today with the value 1 "
    "to 5 days back (the *lag*). Orange bars pass the grey band of what chance alone gives.",
    _teach,
    "Uncorrelated does not mean unpredictable, and an unpredictable average does not mean independent.",
)
