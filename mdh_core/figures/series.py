"""Series against time, thinned so that any length draws at once."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import PALETTE, literal, quick_figure
from mdh_core.models import Fit

MOST_POINTS = 6_000  # several for each pixel of a wide screen
MOST_LINES = len(PALETTE)


def thin(series: pd.Series, most: int = MOST_POINTS) -> pd.Series:
    """At most `most` points: the ends, and the lowest and highest of each stretch, so no spike is lost."""
    if len(series) <= most:
        return series
    series = series.dropna()
    if len(series) <= most:
        return series
    values = series.to_numpy()
    width = -(-len(values) // (most // 2 - 1))
    stretches = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(stretches))
    kept = [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), [0, len(values) - 1]]
    return series.iloc[np.unique(np.concatenate(kept))]


def series_figure(data: pd.DataFrame | pd.Series, *, y: str = "", height: int = 240) -> go.Figure:
    """The first few columns as lines. `y` is the title of the vertical axis."""
    return go.Figure(_lines(pd.DataFrame(data), y, height))


def _lines(frame: pd.DataFrame, y: str, height: int) -> go.Figure:
    frame = frame.iloc[:, :MOST_LINES]
    several = frame.shape[1] > 1
    dated = isinstance(frame.index, pd.DatetimeIndex)
    traces = []
    for (name, column), colour in zip(frame.items(), PALETTE, strict=False):
        points = thin(column, _points_each(frame))
        traces.append(
            {
                "type": "scatter",
                "x": positions(points.index),
                "y": points.to_numpy(),
                "name": literal(name),
                "mode": "lines",
                "line": {"color": colour, "width": 1 if len(points) > 500 else 1.6},
                "opacity": 0.75 if several else 1,
                "hovertemplate": "%{x}<br>%{y:.5g}" + ("" if several else "<extra></extra>"),
            }
        )
    layout: dict[str, Any] = {"xaxis": {"type": "date"}} if dated else {"x": "Row"}
    layout |= {"showlegend": True, "margin": {"t": 28}} if several else {}
    return quick_figure(traces, y=literal(y), height=height, **layout)


def series_panel(frame: pd.DataFrame) -> Panel:
    """The tested series, with a word on whatever the plot leaves out."""
    caption = "The values that are tested, in order."
    if len(frame) > _points_each(frame):
        caption += " The plot keeps the highest and lowest of each short stretch; the tests use them all."
    if frame.shape[1] > MOST_LINES:
        caption += f" The first {MOST_LINES} of {frame.shape[1]} columns are drawn."
    return Panel(
        "The series", _lines(frame, str(frame.columns[0])[:24] if frame.shape[1] == 1 else "", 200), caption
    )


def fit_panels(fit: Fit) -> list[Panel]:
    """The residuals, and the fitted volatility if the model has one."""
    about = "What the model gets wrong on each date. The tests ask whether the past predicts these."
    panels = [Panel("Residuals", series_figure(fit.residuals, y="Residual"), about)]
    if fit.volatility is not None:
        figure = series_figure(fit.volatility, y="Standard deviation").update_yaxes(rangemode="tozero")
        about = "The standard deviation that the model expects on each date, given the past."
        panels.append(Panel("Fitted volatility", figure, about))
    return panels


def _points_each(frame: pd.DataFrame) -> int:
    return max(MOST_POINTS // frame.shape[1], 2_000)


def positions(index: pd.Index) -> Any:
    """Where rows go on a horizontal axis: at their dates, or at their numbers counted from 1."""
    if isinstance(index, pd.DatetimeIndex):  # as milliseconds, a third of the size of text
        return index.tz_localize(None).as_unit("ms").asi8.astype(float)
    return index.to_numpy() + 1 if pd.api.types.is_integer_dtype(index) else np.arange(1, len(index) + 1)
