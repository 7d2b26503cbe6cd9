"""Plotly's lines, points, bars and tiles in matplotlib's terms."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from mdh_core.arrays import Floats
from mdh_core.figures.theme import BAND, PALETTE
from mdh_core.report.printed.axes import POINTS, Plot, Spec, colour_of, line_style, text_of

_MARKERS = {"square": "s", "diamond": "D", "triangle-up": "^", "triangle-down": "v", "x": "X", "cross": "P"}
_SIDES = {"right": "left", "left": "right", "top": "bottom", "bottom": "top"}  # where the text is anchored


def draw_traces(plot: Plot, barmode: str) -> None:
    traces = [_as_bars(trace) if trace["type"] == "histogram" else trace for trace in plot.traces]
    bars = [trace for trace in traces if trace["type"] == "bar"]
    before: Any = 0.0  # the last line, to which the next may be filled
    stacked: Any = 0.0
    drawn_bars = 0
    for trace, colour in zip(traces, cycle(PALETTE)):
        if trace["type"] == "heatmap":
            _heatmap(plot, trace)
            continue
        x, y = _points(plot, trace)
        if not len(x):
            continue
        if trace["type"] == "bar":
            share = (drawn_bars, len(bars)) if barmode == "group" else (0, 1)
            handle, ends = _bars(plot, trace, x, y, colour, stacked, share)
            stacked, drawn_bars = ends if barmode == "stack" else 0.0, drawn_bars + 1
        else:
            handle, before = _scatter(plot, trace, x, y, colour, before), y
        _error_bars(plot, trace, x, y)
        if trace.get("name") and trace.get("showlegend", True) and handle:
            plot.legend[trace["name"]] = handle


def _points(plot: Plot, trace: Spec) -> tuple[Floats, Floats]:
    y = plot.y.places(trace.get("y", ()))
    return plot.x.places(trace.get("x", np.arange(len(y)))), y


def _scatter(plot: Plot, trace: Spec, x: Floats, y: Floats, colour: str, before: Any) -> tuple[Any, ...]:
    axes, mode, alpha = plot.axes, trace.get("mode", "lines"), trace.get("opacity")
    line = {"color": trace.get("marker", {}).get("color", colour) if "line" not in trace else colour}
    line = {"color": line["color"] if isinstance(line["color"], str) else colour} | trace.get("line", {})
    drawn = []
    if fill := trace.get("fill"):
        look = {
            "color": colour_of(trace.get("fillcolor", BAND)),
            "linewidth": 0,
            "alpha": alpha,
            "zorder": 0.9,
        }
        if fill == "toself":
            drawn += axes.fill(x, y, **look)
        else:
            drawn.append(axes.fill_between(x, y, before if fill == "tonexty" else 0, **look))
    if "lines" in mode and line.get("width") != 0:
        steps = {"hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}.get(line.get("shape"), "default")
        drawn += axes.plot(x, y, alpha=alpha, drawstyle=steps, **line_style(line))
    if "markers" in mode:
        marker = trace.get("marker", {})
        symbol, edge = str(marker.get("symbol", "circle")), colour_of(marker.get("color", line["color"]))
        look = {"edgecolors": edge, "facecolors": "none" if symbol.endswith("-open") else edge}
        shape = _MARKERS.get(symbol.removesuffix("-open"), "o")
        size = (POINTS * np.asarray(marker.get("size", 6)) * (0.7 if shape == "D" else 0.85)) ** 2
        drawn.append(axes.scatter(x, y, size, marker=shape, linewidths=0.7, alpha=alpha, zorder=3, **look))
    if "text" in mode:
        up, across = (
            _SIDES.get(side, "center") for side in trace.get("textposition", "middle center").split()
        )
        lift = (0, {"bottom": 6, "top": -6}.get(up, 0))
        for text, *point in zip(trace["text"], x, y, strict=True):
            axes.annotate(text_of(text), point, lift, textcoords="offset points", ha=across, va=up, size=9)
    return tuple(drawn)


def _bars(
    plot: Plot, trace: Spec, x: Floats, y: Floats, colour: str, stacked: Any, share: tuple[int, int]
) -> tuple[Any, Floats]:
    """`share` is its place among the traces that stand side by side, and their number."""
    lying = trace.get("orientation") == "h"
    places, lengths = (y, x) if lying else (x, y)
    gap = np.diff(np.unique(places)).min(initial=np.inf)
    width = np.asarray(trace.get("width", 0.8 * (gap if np.isfinite(gap) else 1) / share[1]))
    base = np.asarray(trace.get("base", stacked), float)
    drawn = (plot.axes.barh if lying else plot.axes.bar)(
        places + width * (share[0] - (share[1] - 1) / 2),
        lengths,
        width,
        base,
        color=colour_of(trace.get("marker", {}).get("color", colour)),
        alpha=trace.get("opacity"),
        zorder=2,
    )
    for bar in drawn if np.any(base) else ():  # or the axis would end exactly where a stacked bar does
        bar.sticky_edges.x[:] = bar.sticky_edges.y[:] = []
    if "text" in trace and trace.get("textposition") != "none":
        where = "center" if trace.get("textposition") == "inside" else "edge"
        plot.axes.bar_label(drawn, list(map(text_of, trace["text"])), label_type=where, size=8.5)
    return drawn, base + lengths


def _error_bars(plot: Plot, trace: Spec, x: Floats, y: Floats) -> None:
    for way in "xy":
        if "array" in (error := trace.get(f"error_{way}", {})):
            reach = np.nan_to_num(np.array([error.get("arrayminus", error["array"]), error["array"]], float))
            look = {"fmt": "none", "ecolor": "0.3", "elinewidth": 0.8, "capsize": 2, "zorder": 3}
            plot.axes.errorbar(x, y, **{f"{way}err": reach.clip(0)}, **look)


def _as_bars(histogram: Spec) -> Spec:
    values = np.asarray(histogram["x"], float)
    bins = histogram.get("nbinsx", "auto")
    heights, edges = np.histogram(values[np.isfinite(values)], bins, density="histnorm" in histogram)
    return histogram | {
        "type": "bar",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": heights,
        "width": np.diff(edges),
    }


def _heatmap(plot: Plot, trace: Spec) -> None:
    values = np.array(trace["z"], float)
    x = plot.x.places(trace.get("x", np.arange(values.shape[1])))
    y = plot.y.places(trace.get("y", np.arange(len(values))))
    stops = [
        (at, colour_of(colour)) for at, colour in trace.get("colorscale", [(0, "white"), (1, PALETTE[0])])
    ]
    scale = {"vmin": trace.get("zmin"), "vmax": trace.get("zmax")}
    tiles = plot.axes.pcolormesh(x, y, values, cmap=LinearSegmentedColormap.from_list("", stops), **scale)
    if trace.get("showscale", True):
        plot.axes.figure.colorbar(tiles, ax=plot.axes)
    if "texttemplate" in trace and "text" in trace:
        for (row, column), text in np.ndenumerate(np.array(trace["text"], object)):
            plot.axes.text(x[column], y[row], text_of(text), ha="center", va="center", size=8.5)
