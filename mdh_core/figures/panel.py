"""A figure with its name and one line on how to read it, and the results that have one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import plotly.graph_objects as go


class Panel(NamedTuple):
    """`title` and `caption` are plain text. A report numbers the figure, and redraws it for print."""

    title: str
    figure: go.Figure
    caption: str


class Plottable(ABC):
    @abstractmethod
    def panel(self) -> Panel:
        """Its usual picture."""

    def plot(self) -> go.Figure:
        """A Plotly figure."""
        title, figure, _ = self.panel()
        return go.Figure(figure).update_layout(
            title_text=title, margin_t=70, height=figure.layout.height + 80
        )
