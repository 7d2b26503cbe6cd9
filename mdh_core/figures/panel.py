"""A figure with its name and one line on how to read it."""

from functools import singledispatch
from typing import Any, NamedTuple

import plotly.graph_objects as go

from mdh_core.errors import InputError


class Panel(NamedTuple):
    """`title` and `caption` are plain text."""

    title: str
    figure: go.Figure
    caption: str


@singledispatch
def panel(outcome: Any) -> Panel:
    """The usual picture of a result, a profile, a diagnosis or a comparison."""
    raise InputError(f"There is no plot for a {type(outcome).__name__}.")


def plot(outcome: Any) -> go.Figure:
    """The figure of `panel(outcome)`, with its title drawn in."""
    title, figure, _ = panel(outcome)
    return go.Figure(figure).update_layout(title_text=title, margin_t=70, height=figure.layout.height + 80)
