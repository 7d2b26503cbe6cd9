"""Figures of rolling windows: their p-values, and the size of the effect in each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mdh_core.figures.panel import Panel
from mdh_core.figures.pvalues import pvalue_axis
from mdh_core.figures.series import positions, series_figure
from mdh_core.figures.theme import BLUE, GREY, ORANGE, styled
from mdh_core.inference.asymptotics import critical_value
from mdh_core.inference.effects import WINDOW_HORIZON
from mdh_core.studies.rolling.windows import Windows

_SHADE = "rgba(221, 107, 32, 0.2)"
_AROUND_BLUE = "rgba(47, 134, 201, 0.2)"
_MOST_POINTS = 1_000


def scan_panel(
    table: pd.DataFrame,
    series: pd.DataFrame,
    windows: Windows,
    alpha: float,
    line: float | None,
    spells: Sequence[range],
) -> Panel:
    """`line` is the p-value that counts in a joint scan, and None in any other."""
    caption = (
        f"Each point stands at the end of its window and tests the {windows.length:,} rows up to there. "
    )
    if line is None:
        caption += "Points below the dashed line reject, and the shading marks where those windows end."
        half = min(windows.step, windows.length) / 2
        edges = np.diff(np.r_[0, table["rejected"].to_numpy(int), 0])
        shaded = np.c_[windows.last_rows[edges[:-1] == 1] - half, windows.last_rows[edges[1:] == -1] + half]
    else:
        caption += "Luck alone takes points below the dashed line. "
        if not line:
            caption += "The stricter line needs more draws."
        else:
            caption += "Only those on or below the solid line count once all the windows are allowed for"
            caption += (
                ". The shading estimates where the pattern lies." if spells else ", and there are none."
            )
        shaded = np.array([(rows[0], rows[-1]) for rows in spells])
    figure = _over_time(table, series, alpha, line)
    figure.update_layout(shapes=[*figure.layout.shapes, *_shading(series.index, shaded)])
    return Panel("The series, and the p-value of each window", figure, caption)


def effects_panel(effects: pd.DataFrame, series: pd.DataFrame, alpha: float) -> Panel:
    """The first autocorrelation and the variance ratio through time."""
    effects = effects.iloc[:: -(-len(effects) // _MOST_POINTS)]
    ends, z = positions(effects.index), critical_value(alpha)
    titles = ["Autocorrelation at lag 1", f"Variance ratio over {WINDOW_HORIZON} rows"]
    figure = make_subplots(rows=2, shared_xaxes=True, vertical_spacing=0.14, subplot_titles=titles)
    for row, (name, no_effect) in enumerate((("autocorrelation", 0), ("variance_ratio", 1)), start=1):
        values, margin = effects[name].to_numpy(), z * effects[f"{name}_se"].to_numpy()
        edge = {"x": ends, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
        traces = [
            go.Scatter(y=values - margin, **edge),
            go.Scatter(y=values + margin, fill="tonexty", fillcolor=_AROUND_BLUE, **edge),
            go.Scatter(
                x=ends,
                y=values,
                customdata=margin,
                mode="lines+markers" if len(ends) <= 60 else "lines",
                line={"color": BLUE},
                error_y={"array": margin} if len(ends) == 1 else None,
                hovertemplate="Window ending %{x}<br>%{y:.3f} ± %{customdata:.3f}<extra></extra>",
            ),
        ]
        figure.add_traces(traces, rows=row, cols=1)
        figure.add_hline(no_effect, line={"color": GREY, "dash": "dash", "width": 1.5}, row=row, col=1)
    _time_axis(styled(figure, height=380), series)
    figure.update_annotations(font_size=14, x=0, xanchor="left").update_layout(showlegend=False)
    column = "first column" if series.shape[1] > 1 else "series"
    caption = (
        f"Above the dashed line is momentum, and below it reversal, in the {column} itself before any model. "
        f"The {100 * (1 - alpha):g}% bands allow for changing volatility, but each is for one window: "
        "some will miss the line by chance."
    )
    return Panel("The size of the effect in each window", figure, caption)


def _over_time(table: pd.DataFrame, series: pd.DataFrame, alpha: float, strict: float | None) -> go.Figure:
    figure = make_subplots(rows=2, shared_xaxes=True, row_heights=[0.42, 0.58], vertical_spacing=0.05)
    ends, pvalues = positions(table.index), table["pvalue"].to_numpy()
    for line in series_figure(series).data:
        figure.add_trace(line.update(showlegend=series.shape[1] > 1, hoverinfo="skip", hovertemplate=None))
    joining = {"mode": "lines", "line": {"color": GREY, "width": 1}, "hoverinfo": "skip", "showlegend": False}
    figure.add_scatter(x=ends, y=pvalues, **joining, row=2, col=1)
    for name, rows, colour, symbol in _groups(table):
        figure.add_scatter(
            x=ends[rows],
            y=pvalues[rows],
            customdata=np.flatnonzero(rows).tolist(),  # a click gives the window's row in the table
            name=name,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 9 if len(table) <= 120 else 5},
            hovertemplate="Window ending %{x}<br>p = %{y:.3~g}<extra></extra>",
            row=2,
            col=1,
        )
    figure.add_hline(alpha, line={"color": GREY, "dash": "dash", "width": 1.5}, row=2, col=1)
    if strict:
        figure.add_hline(strict, line={"color": ORANGE, "width": 1.5}, row=2, col=1)
        pvalues = np.append(pvalues, strict)
    _time_axis(styled(figure, height=460), series)
    figure.update_yaxes(title_text="Tested series", row=1)
    figure.update_yaxes(title_text="p-value (log scale)", **pvalue_axis(pvalues, alpha), row=2)
    return figure


def _groups(table: pd.DataFrame) -> list[tuple[str, np.ndarray, str, str]]:
    """The name, windows, colour and symbol of each kind of point."""
    alone = table["rejected"].to_numpy()
    others = ("Not rejected", ~alone, BLUE, "circle")
    if "rejected_jointly" not in table:
        return [("Rejected", alone, ORANGE, "diamond"), others]
    jointly = table["rejected_jointly"].to_numpy()
    return [
        ("Rejected, allowing for all windows", jointly, ORANGE, "diamond"),
        ("Rejected only on its own", alone & ~jointly, BLUE, "diamond-open"),
        others,
    ]


def _time_axis(figure: go.Figure, series: pd.DataFrame) -> None:
    dated = isinstance(series.index, pd.DatetimeIndex)
    first, last = positions(series.index)[[0, -1]]  # the same in both figures, so that they line up
    margin = 0.01 * (last - first)
    figure.update_xaxes(type="date" if dated else "linear", range=[first - margin, last + margin])
    figure.update_layout(margin_l=72)
    figure.update_xaxes(title_text=None if dated else "Row", row=2)


def _shading(index: pd.Index, bounds: np.ndarray) -> list[dict[str, object]]:
    """A box over both panels from each first row to each last."""
    box = {"type": "rect", "xref": "x2", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    box |= {"fillcolor": _SHADE, "line": {"width": 0}}
    places = np.interp(bounds, np.arange(len(index)), positions(index))
    return [box | {"x0": left, "x1": right} for left, right in places.tolist()]
