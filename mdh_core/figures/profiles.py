"""Dependence by lag and by frequency, against what chance alone gives."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.arrays import Floats, Integers
from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import BAND, BLUE, GREY, ORANGE, TICKS, literal, new_figure, quick_figure

MOST_COLUMNS = 5  # a larger grid cannot be read
BANDS = (
    "Chance alone keeps most of a plot inside the grey band, and seldom crosses the dashed line anywhere. "
    "Orange marks what does cross it."
)

_LAG_WORDS = {
    "AMDCF": (
        "AMDCF: is the {target} predictable?",
        "Martingale difference correlation. An orange bar is a lag that helps to predict the {target}.",
    ),
    "ADCF": (
        "ADCF: is there any dependence?",
        "Distance correlation. An orange bar is a lag with dependence of any kind, even in volatility alone.",
    ),
    "ACF": (
        "ACF: is there correlation?",
        "Ordinary autocorrelation. An orange bar is a lag with a straight-line relation.",
    ),
}
_LIMIT = {"color": GREY, "dash": "dash", "width": 1.5}
_PERIODS = {"0": "∞", "π/5": "10", "π/3": "6", "π/2": "4", "2π/3": "3", "π": "2"}


def lag_panel(
    name: str,
    subject: str,
    lags: Integers,
    values: Floats,
    band: Floats,
    joint_band: Floats,
    columns: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> Panel:
    """The AMDCF, ADCF or ACF, by `name`. `subject` completes "is the ... predictable?".

    For several columns the axes of the arrays are (lag, present column, past column).
    """
    title, caption = (words.format(target=subject) for words in _LAG_WORDS[name])
    caption = " ".join([caption, *notes])
    signed = name == "ACF"
    if values.ndim == 1:
        return Panel(title, lag_figure(lags, values, band, joint_band, signed=signed), caption)
    if len(columns) > MOST_COLUMNS:
        caption += f" The first {MOST_COLUMNS} of {len(columns)} columns are drawn."
    figure = _grid(lags, np.stack([values, band, joint_band]), columns, signed)
    return Panel(title, figure, f"{caption} Each row of plots sets one series against the past of all.")


def lag_figure(lags: Integers, values: Floats, band: Floats, joint: Floats, *, signed: bool) -> go.Figure:
    """Bars against a pointwise and a joint band, which lie on both sides of zero if the bars are `signed`."""
    ticks = {"dtick": 1} if len(lags) < 8 else {}
    return quick_figure(
        _lag_traces(lags, (values, band, joint), signed), x="Lag", y="Correlation", height=250, xaxis=ticks
    )


def _grid(lags: Integers, curves: Floats, columns: Sequence[str], signed: bool) -> go.Figure:
    names = [literal(name, most=18) for name in columns[:MOST_COLUMNS]]
    size = len(names)
    axes = ["", *map(str, range(2, size + 1))]
    grid = {"rows": size, "columns": size, "pattern": "coupled", "xgap": 0.08, "ygap": 0.12}
    figure = new_figure(height=60 + 130 * size, showlegend=False, margin_t=8, grid=grid)
    figure.add_traces(
        [
            trace | {"xaxis": f"x{axes[past]}", "yaxis": f"y{axes[now]}"}
            for now, past in product(range(size), repeat=2)
            for trace in _lag_traces(lags, curves[:, :, now, past], signed)
        ]
    )
    for axis, name in zip(axes, names, strict=True):
        figure.layout[f"xaxis{axis}"] = TICKS | {"title": {"text": f"Lag of {name}"}}
        figure.layout[f"yaxis{axis}"] = TICKS | {"title": {"text": name}, "matches": "y" if axis else None}
    return figure


def _lag_traces(lags: Integers, curves: Any, signed: bool) -> list[dict[str, Any]]:
    values, band, joint = curves
    signs = (1, -1) if signed else (1,)
    edges = np.column_stack([lags - 0.5, lags + 0.5]).ravel()
    step = {"type": "scatter", "mode": "lines", "x": edges, "hoverinfo": "skip"}
    shade = {"fill": "tozeroy", "fillcolor": BAND, "line": {"width": 0}, "zorder": -1}
    bars = {
        "type": "bar",
        "x": lags,
        "y": values,
        "width": 0.55,
        "marker": {"color": np.where(np.abs(values) > joint, ORANGE, BLUE).tolist(), "line": {"width": 0}},
        "customdata": np.column_stack([band, joint]),
        "hovertemplate": "Lag %{x}: %{y:.3f}<br>Band %{customdata[0]:.3f}<br>"
        "Joint band %{customdata[1]:.3f}<extra></extra>",
    }
    return [
        *(step | shade | {"y": sign * np.repeat(band, 2)} for sign in signs),
        bars,
        *(step | {"y": sign * np.repeat(joint, 2), "line": _LIMIT} for sign in signs),
    ]


def frequency_panel(table: pd.DataFrame, flat: float) -> Panel:
    """`table` has `values`, `band` and `joint_band` by frequency. With no dependence they lie at `flat`."""
    x = table.index.to_numpy()
    values, band, joint_band = (table[name].to_numpy() for name in ("values", "band", "joint_band"))
    with np.errstate(divide="ignore"):
        periods = [f"{period:.3g}" if np.isfinite(period) else "∞" for period in 2 * np.pi / x]
    quiet = {"type": "scatter", "x": x, "mode": "lines", "hoverinfo": "skip"}
    beyond = values > joint_band
    curve = {
        "type": "scatter",
        "x": x,
        "y": values,
        "mode": "lines",
        "line": {"color": BLUE, "width": 2.5},
        "customdata": periods,
        "hovertemplate": "Frequency %{x:.3f}<br>Period %{customdata}<br>Modulus %{y:.4g}<extra></extra>",
    }
    traces: list[dict[str, Any]] = [
        quiet | {"y": np.full_like(x, flat), "line": {"color": GREY, "width": 1}},
        quiet | {"y": band, "fill": "tonexty", "fillcolor": BAND, "line": {"width": 0}},
        quiet | {"y": joint_band, "line": _LIMIT},
        curve,
        quiet | {"x": x[beyond], "y": values[beyond], "mode": "markers", "marker": {"color": ORANGE}},
    ]
    axis = {
        "tickvals": [2 * np.pi / float(period.replace("∞", "inf")) for period in _PERIODS.values()],
        "ticktext": [f"{frequency}<br>{period}" for frequency, period in _PERIODS.items()],
        "tickangle": 0,
        "range": [-0.02, np.pi + 0.02],
    }
    figure = quick_figure(traces, x="Frequency, and period in rows", y="Modulus", height=280, xaxis=axis)
    caption = (
        "Flat if the past is no help. A peak above the dashed line is a predictable cycle of that period: "
        "slow drifts on the left, quick reversals on the right."
    )
    return Panel("Spectral modulus", figure, caption)
