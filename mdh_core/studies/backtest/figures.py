"""A series with its value at risk, and the count of exceptions as it grew."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.figures.panel import Panel
from mdh_core.figures.series import positions, series_figure, thin
from mdh_core.figures.theme import BAND, BLUE, GREY, ORANGE


def exceptions_panel(rows: pd.DataFrame) -> Panel:
    figure = series_figure(rows["series"].rename("Series"), height=300)
    figure.update_traces(opacity=0.7)
    if "limit" in rows:
        _add_line(figure, rows["limit"], name="VaR", line={"color": GREY, "width": 2})
    hits = thin(rows["series"][rows["exception"]])
    marker = {"color": ORANGE, "size": 7}
    figure.add_scatter(x=positions(hits.index), y=hits, mode="markers", marker=marker, name="Exception")
    figure.update_layout(showlegend=True, margin_t=28)
    caption = "Each dot is an exception. Those of a sound VaR are scattered, in storms and calm spells alike."
    return Panel("The series and its exceptions", figure, caption)


def count_panel(exceptions: pd.Series, level: float, alpha: float) -> Panel:
    from scipy.stats import binom  # slow to import

    so_far = exceptions.cumsum()
    figure = series_figure(so_far.rename("Exceptions"), y="Exceptions so far", height=260)
    figure.update_traces(line={"color": BLUE, "width": 2, "shape": "hv"})
    seen = np.unique(np.linspace(1, len(exceptions), 400).astype(int))
    at = so_far.index[seen - 1]
    low, high = (pd.Series(ends, at) for ends in binom.interval(1 - alpha, seen, level))
    _add_line(figure, low, line={"width": 0}, showlegend=False, hoverinfo="skip")
    _add_line(
        figure, high, line={"width": 0}, fill="tonexty", fillcolor=BAND, name="Chance", hoverinfo="skip"
    )
    _add_line(figure, pd.Series(level * seen, at), name="Expected", line={"color": GREY, "dash": "dash"})
    figure.update_layout(showlegend=True, margin_t=28, legend_traceorder="normal")
    caption = (
        f"A sound VaR follows the dashed line, and at any one time is inside the band in "
        f"{100 * (1 - alpha):g}% of samples. A steep step is a bunch."
    )
    return Panel("The count of exceptions", figure, caption)


def _add_line(figure: go.Figure, values: pd.Series, **style: object) -> None:
    points = thin(values)
    figure.add_scatter(x=positions(points.index), y=points.to_numpy(), mode="lines", **style)
