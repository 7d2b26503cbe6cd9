"""Plotly's axes, shapes and annotations in matplotlib's terms."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker, transforms
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from mdh_core.arrays import Floats
from mdh_core.figures.theme import GREY

Spec = dict[str, Any]  # a part of a Plotly figure

POINTS = 0.6  # in one of its pixels
_DASHES = {
    "dash": "--",
    "dot": ":",
    "dashdot": "-.",
    "longdash": (0, (8, 3)),
    "longdashdot": (0, (8, 2, 1, 2)),
}
_DAY = 86_400_000  # milliseconds


def text_of(text: object) -> str:
    """Plotly's markup as plain text."""
    return html.unescape(re.sub("<[^>]*>", "", str(text).replace("<br>", "\n")))


def colour_of(colour: Any) -> Any:
    if not isinstance(colour, str):
        return None if colour is None else [colour_of(one) for one in colour]
    if not colour.startswith("rgb"):
        return colour
    red, green, blue, *opacity = map(float, re.findall(r"[\d.]+", colour))
    return (red / 255, green / 255, blue / 255, *opacity)


def line_style(line: Spec) -> Spec:
    width, dash = POINTS * line.get("width", 2), _DASHES.get(line.get("dash", ""), "-")
    return {"color": colour_of(line.get("color")), "linewidth": width, "linestyle": dash}


@dataclass
class Axis:
    """One axis, which learns from its values whether it holds dates or names."""

    key: str  # such as "x2"
    spec: Spec
    dated: bool = False
    names: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, key: str, layout: Spec) -> "Axis":
        spec = layout.get(f"{key[0]}axis{key[1:]}", {})
        return cls(key, spec, spec.get("type") == "date")

    @property
    def domain(self) -> tuple[float, ...]:
        return tuple(self.spec.get("domain", (0, 1)))

    def places(self, values: Any) -> Floats:
        given = pd.Series(np.ravel(values)).infer_objects()
        if given.dtype.kind in "biuf":
            return given.to_numpy(float) / (_DAY if self.dated else 1)
        if self.dated or given.dtype.kind == "M":
            self.dated = True
            return dates.date2num(pd.to_datetime(given).to_numpy())
        return np.array([self.names.setdefault(name, len(self.names)) for name in given], float)

    def place(self, value: Any) -> float:
        """Of a range's end or an annotation, which Plotly gives as a power of ten on a log axis."""
        return 10.0**value if self.spec.get("type") == "log" else self.places(value)[0]

    def apply(self, axes: Any) -> None:
        spec, letter = self.spec, self.key[0]
        axis = getattr(axes, f"{letter}axis")
        if spec.get("type") == "log":
            axes.set(**{f"{letter}scale": "log"})
            axis.set_minor_locator(ticker.NullLocator())
        low, high = getattr(axes, f"get_{letter}lim")()
        if spec.get("rangemode") == "tozero":
            low, high = min(low, 0), max(high, 0)
        low, high = map(self.place, spec["range"]) if "range" in spec else (low, high)
        self._set_ticks(axis)
        axes.set(**{f"{letter}lim": (high, low) if spec.get("autorange") == "reversed" else (low, high)})
        axis.set_label_text(text_of(spec.get("title", {}).get("text", "")))
        axis.set_visible(spec.get("visible", True))
        if spec.get("showticklabels") is False:
            axis.set_tick_params(label1On=False)
        if spec.get("side") == "top":
            axis.tick_top()
        if spec.get("showgrid", letter == "y"):
            axis.grid(color="0.9", linewidth=0.5)
        if spec.get("zeroline"):
            (axes.axhline if letter == "y" else axes.axvline)(0, color=GREY, linewidth=0.8)

    def _set_ticks(self, axis: Any) -> None:
        spec = self.spec
        if "ticktext" in spec:
            axis.set_ticks(self.places(spec["tickvals"]), list(map(text_of, spec["ticktext"])))
        elif self.names:
            axis.set_ticks(list(self.names.values()), list(map(text_of, self.names)))
        elif self.dated:
            axis.set_major_locator(locator := dates.AutoDateLocator())
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))
        else:
            self._set_number_ticks(axis)
        labels = [label.get_text() for label in axis.get_ticklabels()]
        if self.key[0] == "x" and ("ticktext" in spec or self.names) and sum(map(len, labels)) > 90:
            axis.set_tick_params(labelrotation=30)

    def _set_number_ticks(self, axis: Any) -> None:
        spec = self.spec
        if "tickvals" in spec:
            axis.set_ticks(self.places(spec["tickvals"]))
        elif spec.get("type") != "log":
            axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer="dtick" in spec))
        if spec.get("tickformat", "").endswith("%"):
            axis.set_major_formatter(lambda value, _: f"{100 * value:zg}%")
        elif spec.get("type") == "log" or "ticksuffix" in spec:
            axis.set_major_formatter(lambda value, _: f"{value:zg}{spec.get('ticksuffix', '')}")


@dataclass
class Plot:
    """One pair of axes, and the traces on it."""

    axes: Any
    x: Axis
    y: Axis
    traces: list[Spec]
    legend: dict[str, Any] = field(default_factory=dict)

    def holds(self, mark: Spec) -> bool:
        refs = (mark.get(f"{letter}ref", letter).removesuffix(" domain") for letter in "xy")
        return all(ref in ("paper", axis.key) for ref, axis in zip(refs, (self.x, self.y), strict=True))

    def distance_to(self, note: Spec) -> float:
        """From its top left corner, along whichever directions the note is placed on the paper."""
        corner = {"x": self.x.domain[0], "y": self.y.domain[1]}
        return sum(abs(note[way] - at) for way, at in corner.items() if note.get(f"{way}ref") == "paper")

    def add_shape(self, shape: Spec) -> None:
        if not self.holds(shape):
            return
        (x0, x1), (y0, y1) = (
            axis.places(ends) if _in_data(shape, way) else ends
            for way, axis in (("x", self.x), ("y", self.y))
            for ends in [[shape[f"{way}0"], shape[f"{way}1"]]]
        )
        common = {"transform": self._transform(shape), "zorder": 0.8 if shape.get("layer") == "below" else 4}
        if shape.get("type") == "rect":
            fill = {"facecolor": colour_of(shape.get("fillcolor", "none")), "alpha": shape.get("opacity")}
            self.axes.add_artist(Rectangle((x0, y0), x1 - x0, y1 - y0, linewidth=0, **fill, **common))
        else:
            style = line_style({"color": GREY} | shape.get("line", {}))
            self.axes.add_artist(Line2D([x0, x1], [y0, y1], **style, **common))
        reach = [_in_data(shape, "x"), _in_data(shape, "y")]
        self.axes.update_datalim([(x0, y0), (x1, y1)], *reach)

    def add_annotation(self, note: Spec) -> None:
        text = text_of(note.get("text", ""))
        if note.get("xref") == note.get("yref") == "paper":  # the title of a subplot
            self.axes.set_title(text, loc="left")
            return
        x, y = (
            axis.place(note[way]) if _in_data(note, way) else note[way]
            for way, axis in (("x", self.x), ("y", self.y))
        )
        at_the_end = not _in_data(note, "x") and x == 1
        across = note.get("xanchor", "right" if at_the_end else "center")
        up = note.get("yanchor", "center").replace("middle", "center")
        self.axes.text(x, y, text, transform=self._transform(note), ha=across, va=up, size=9)

    def finish(self) -> None:
        self.axes.margins(x=0.015)
        self.x.apply(self.axes)
        self.y.apply(self.axes)

    def _transform(self, mark: Spec) -> Any:
        ways = (self.axes.transData if _in_data(mark, way) else self.axes.transAxes for way in "xy")
        return transforms.blended_transform_factory(*ways)


def plots_of(figure: Figure, layout: Spec, traces: list[Spec]) -> list[Plot]:
    """A plot for each pair of axes in use, in the grid that Plotly would give them."""
    pairs: dict[tuple[str, str], list[Spec]] = {}
    for trace in traces:
        pairs.setdefault((trace.get("xaxis", "x"), trace.get("yaxis", "y")), []).append(trace)
    plots = [
        Plot(None, Axis.of(x, layout), Axis.of(y, layout), own)
        for (x, y), own in (pairs or {("x", "y"): []}).items()
    ]

    def cell(axis: Axis) -> tuple[float, ...]:
        if "grid" in layout:
            return (number := int(axis.key[1:] or 1), number + 1)
        return axis.domain if axis.key[0] == "x" else (-axis.domain[1], -axis.domain[0])

    rows, columns = sorted({cell(plot.y) for plot in plots}), sorted({cell(plot.x) for plot in plots})
    grid = figure.add_gridspec(len(rows), len(columns), height_ratios=[end - start for start, end in rows])
    first: dict[str, Any] = {}  # of the axes that share a range
    for plot in plots:
        ranges = {f"share{axis.key[0]}": axis.spec.get("matches") or axis.key for axis in (plot.x, plot.y)}
        linked = {way: first.get(key) for way, key in ranges.items()}
        plot.axes = figure.add_subplot(grid[rows.index(cell(plot.y)), columns.index(cell(plot.x))], **linked)
        first = dict.fromkeys(ranges.values(), plot.axes) | first
    return plots


def _in_data(mark: Spec, way: str) -> bool:
    return not mark.get(f"{way}ref", way).endswith(("paper", "domain"))
