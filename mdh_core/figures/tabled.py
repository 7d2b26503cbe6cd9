"""The variance ratios by horizon and the correlogram, each against its band."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import BAND, BLUE, GREY, ORANGE, new_figure

_MOST_TICKS = 12
_EDGE = {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip", "zorder": -1}


def ratios_panel(table: pd.DataFrame, alpha: float) -> Panel:
    """`table` has a `ratio` between `lower` and `upper` for each horizon."""
    figure = new_figure(x="Horizon, in rows", y="Variance ratio", height=280, showlegend=False, margin_t=8)
    add_ratios(figure, table)
    if len(table) < _MOST_TICKS:
        figure.update_xaxes(tickvals=np.append(1, table.index))
    return Panel("The ratios against chance", figure, ratios_caption(alpha))


def add_ratios(figure: go.Figure, table: pd.DataFrame, **place: int) -> None:
    """`place` is the `row` and `col` of a subplot."""
    # Over one row the ratio is 1 by definition, which gives even a lone horizon a line and a band.
    x, ratio, lower, upper = (
        np.append(1, values) for values in (table.index, table["ratio"], table["lower"], table["upper"])
    )
    figure.add_scatter(x=x, y=lower, **_EDGE, **place)
    figure.add_scatter(x=x, y=upper, fill="tonexty", fillcolor=BAND, **_EDGE, **place)
    figure.add_hline(1, line={"color": GREY, "dash": "dash", "width": 1.5}, **place)
    figure.add_scatter(
        x=x, y=ratio, mode="lines", line={"color": BLUE, "width": 2}, hoverinfo="skip", **place
    )
    figure.add_scatter(
        x=x[1:],
        y=ratio[1:],
        mode="markers",
        marker={"size": 8 if place else 10, "color": _colours(table, "ratio")},
        hovertemplate="Horizon %{x}: %{y:.3f}<extra></extra>",
        **place,
    )


def ratios_caption(alpha: float) -> str:
    return (
        f"At any one horizon, chance keeps the ratio inside the grey band {_often(alpha)}. "
        "Above the band is momentum, and below it reversal."
    )


def correlogram_panel(table: pd.DataFrame, alpha: float) -> Panel:
    """`table` has an `acf` between `lower` and `upper` for each lag."""
    lags = table.index.to_numpy()
    edges = np.column_stack([lags - 0.5, lags + 0.5]).ravel()
    figure = new_figure(x="Lag", y="Autocorrelation", height=280, showlegend=False, margin_t=8)
    figure.add_scatter(x=edges, y=np.repeat(table["lower"].to_numpy(), 2), **_EDGE)
    figure.add_scatter(
        x=edges, y=np.repeat(table["upper"].to_numpy(), 2), fill="tonexty", fillcolor=BAND, **_EDGE
    )
    figure.add_bar(
        x=lags,
        y=table["acf"].to_numpy(),
        width=0.55,
        marker={"color": _colours(table, "acf"), "line": {"width": 0}},
        hovertemplate="Lag %{x}: %{y:.3f}<extra></extra>",
    )
    if len(lags) <= _MOST_TICKS:
        figure.update_xaxes(dtick=1)
    caption = (
        f"At any one lag, chance keeps the bar inside the grey band {_often(alpha)}, even when "
        "volatility changes. Among many lags, expect a few to stray."
    )
    return Panel("The autocorrelations against chance", figure, caption)


def _colours(table: pd.DataFrame, column: str) -> list[str]:
    return np.where(table[column].between(table["lower"], table["upper"]), BLUE, ORANGE).tolist()


def _often(alpha: float) -> str:
    return f"about {100 * (1 - alpha):g}% of the time"
