"""The colours and the base layout of every figure.

Backgrounds are transparent and colours are mid-tones, so one figure serves a light page, a dark page and a
report. Blue against orange stays distinct under every common kind of colour blindness.
"""

from __future__ import annotations

import html
from typing import Any

import plotly.graph_objects as go

BLUE = "#2f86c9"  # the data
ORANGE = "#dd6b20"  # whatever is significant
GREY = "#86909c"  # what chance alone gives
BAND = "rgba(134, 144, 156, 0.25)"
GRID = "rgba(134, 144, 156, 0.18)"
CLEAR = "rgba(0, 0, 0, 0)"
# For telling lines apart, so it has neither the orange nor the grey.
PALETTE = (
    BLUE,
    "#b8960c",
    "#c573a5",
    "#12a07c",
    "#56b4e9",
    "#8a7fd1",
    "#7a9a35",
    "#d1495b",
    "#a8714a",
    "#5f9ea0",
)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")

_AXIS = {"gridcolor": GRID, "linecolor": GREY, "zerolinecolor": BAND, "automargin": True}
TICKS: dict[str, Any] = {"tickfont": {"size": 13}}  # Streamlit would override it in a template
_TEMPLATE = {
    "layout": {
        "colorway": PALETTE,
        "font": {"family": "'Source Sans', system-ui, sans-serif", "size": 14},
        "xaxis": _AXIS | {"showgrid": False, "zeroline": False},
        "yaxis": _AXIS,
    }
}
_LAYOUT: dict[str, Any] = {
    "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
    "font": {"size": 14},
    "paper_bgcolor": CLEAR,
    "plot_bgcolor": CLEAR,
    "legend": {
        "orientation": "h",
        "x": 0,
        "y": 1.02,
        "yanchor": "bottom",
        "bgcolor": CLEAR,
        "font": {"size": 13},
    },
    "modebar": {"bgcolor": CLEAR, "color": GREY, "activecolor": BLUE},
}


def new_figure(*, x: str = "", y: str = "", height: int = 300, **layout: Any) -> go.Figure:
    """An empty figure in the house style, with `x` and `y` as the titles of its axes."""
    return go.Figure(layout=_layout(x, y, height) | layout)


def quick_figure(
    traces: list[dict[str, Any]], *, x: str = "", y: str = "", height: int, **layout: Any
) -> go.Figure:
    """`new_figure` with its traces and no legend, for the plots that every visitor waits for.

    Plotly's check of each property is skipped, which makes it five times quicker. So shorthands such as
    `margin_t` mean nothing, here or in later edits. `go.Figure(figure)` gives an ordinary, checked copy.
    """
    whole: dict[str, Any] = _layout(x, y, height) | {
        "showlegend": False,
        "margin": _LAYOUT["margin"] | {"t": 8},
    }
    for name, value in layout.items():
        whole[name] = whole.get(name, {}) | value if isinstance(value, dict) else value
    return go.Figure({"data": traces, "layout": whole}, _validate=False)


def _layout(x: str, y: str, height: int) -> dict[str, Any]:
    axes = {
        f"{axis}axis": TICKS | ({"title": {"text": title}} if title else {})
        for axis, title in (("x", x), ("y", y))
    }
    return _LAYOUT | axes | {"template": _TEMPLATE, "height": height}


def styled(figure: go.Figure, *, height: int = 300) -> go.Figure:
    """Give the house style to a figure made elsewhere, such as by `make_subplots`."""
    figure.layout.template = _TEMPLATE
    return figure.update_layout(_LAYOUT, height=height).update_xaxes(TICKS).update_yaxes(TICKS)


def literal(text: object, *, most: int = 60) -> str:
    """A user's name for a label or a hover. Plotly would read <tags>, $maths$ and %{fields} in it."""
    line = " ".join(str(text).split())
    line = line if len(line) <= most else line[: most - 1] + "…"
    return html.escape(line, quote=False).replace("$", "&#36;").replace("%", "&#37;")
