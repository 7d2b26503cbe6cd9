"""A figure with its name and one line on how to read it."""

from __future__ import annotations

from functools import singledispatch
from importlib import import_module
from typing import Any, NamedTuple

import plotly.graph_objects as go


class Panel(NamedTuple):
    """`title` and `caption` are plain text. A report numbers the figure, and redraws it for print."""

    title: str
    figure: go.Figure
    caption: str


class Plottable:
    """A result that has a picture. It defines `panel`."""

    def panel(self) -> Panel:
        """Its usual picture."""
        import_module("mdh_core.studies.old_panels")
        return _registered(self)

    def plot(self) -> go.Figure:
        """A Plotly figure."""
        return plot(self)


@singledispatch
def _registered(outcome: Any) -> Panel:
    raise NotImplementedError


def panel(outcome: Any) -> Panel:
    return outcome.panel() if hasattr(outcome, "panel") else Plottable.panel(outcome)


panel.register = _registered.register  # type: ignore[attr-defined]


def plot(outcome: Any) -> go.Figure:
    title, figure, _ = panel(outcome)
    return go.Figure(figure).update_layout(title_text=title, margin_t=70, height=figure.layout.height + 80)
