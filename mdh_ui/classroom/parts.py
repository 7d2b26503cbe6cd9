"""What a lesson is, and the controls, figures and words that several of them use."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdh_core.figures.theme import BLUE, new_figure
from mdh_core.formatting import stated_pvalue
from mdh_core.studies.lessons.counting import ALPHA, Tally
from mdh_core.studies.lessons.samples import CANDIDATES
from mdh_core.studies.power.figures import rate_bars
from mdh_ui.jobs import compute

Value = TypeVar("Value")


@dataclass(frozen=True)
class Lesson:
    title: str  # links name a lesson by it, so it never changes
    question: str
    story: str
    show: Callable[[DeltaGenerator], None]  # draws the pictures, and its controls in the container given
    remember: str


def slider(label: str, options: Any, value: Any, key: str) -> Any:
    return st.select_slider(label, options, value, key=f"lesson.{key}", persist_state="session")


def count(name: str) -> int:
    return st.session_state.get(f"lesson.{name}", 0)


def add(name: str, step: int = 1) -> None:
    st.session_state[f"lesson.{name}"] = count(name) + step


def fresh_seed(label: str, lesson: str, typical_by: str) -> int | None:
    """None, for a typical sample, until a button is pressed. A whole class stays in step."""
    about = (
        f"The first sample is a typical one: the middle one of many, by {typical_by}. Later ones are random."
    )
    st.button(label, icon=":material/casino:", on_click=add, args=(f"{lesson}.seed",), help=about)
    presses = count(f"{lesson}.seed")
    return CANDIDATES + presses if presses else None


def simulated(experiment: Callable[..., Value], *, reports: bool = False, **options: Any) -> Value | None:
    """The experiment's outcome, shared by all visitors. `reports` says that it takes `progress`."""
    return compute(
        ("lesson", experiment.__name__, *options.items()),
        lambda progress: experiment(**options, **({"progress": progress} if reports else {})),
        label="Simulating",
        public=True,
    )


def series_line(y: np.ndarray, *, height: int) -> go.Figure:
    line = go.Scatter(x=np.arange(1, len(y) + 1), y=y, line={"color": BLUE, "width": 1.3}, hoverinfo="skip")
    return new_figure(x="Day", height=height).add_trace(line)


def alarm_bars(tallies: Mapping[str, Tally], *, most: float, height: int) -> go.Figure:
    """False-alarm rates on an axis that reaches at least `most`, so that it stays still as a slider moves."""
    low, high = np.transpose([tally.interval for tally in tallies.values()])
    rates = np.array([tally.rate for tally in tallies.values()])
    figure = rate_bars(list(tallies), rates, low, high, alpha=ALPHA, marked=low > ALPHA, most=most)
    return figure.update_layout(height=height, xaxis_title_text="False alarms")


def stated(pvalue: float) -> str:
    return stated_pvalue(pvalue).replace(" ", "\N{NO-BREAK SPACE}")
