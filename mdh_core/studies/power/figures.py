"""Figures of rejection rates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mdh_core.figures.panel import Panel, panel
from mdh_core.figures.theme import BLUE, DASHES, GREY, ORANGE, PALETTE, literal, new_figure
from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.power.rates import Rates
from mdh_core.studies.power.sensitivity import DEPENDENCE, GOOD_POWER, Sensitivity
from mdh_core.studies.power.tables import axis_labels, name_of
from mdh_core.studies.processes import PROCESSES

_PLANTED = {
    "linear": "Each value carries over this share of the last.",
    "threshold": "Each value carries over this share of the last one's size.",
}
_LEVEL = {"color": GREY, "dash": "dash", "width": 1.5}


@panel.register
def _rates(rates: Rates) -> Panel:
    caption = "The dashed line is the level. Whiskers and shading are 95% Monte Carlo intervals."
    panels = sensitivity_panels(rates) if isinstance(rates, Sensitivity) else rate_panels(rates)
    return Panel(rates.title, _stacked(panels), caption)


def rate_panels(rates: Rates) -> list[Panel]:
    """Curves along the parameter or the length that varies, and bars if neither does."""
    table = rates.table
    varied = list(table.loc[:, "n":"martingale"])[1:-1]  # a varied parameter stands between these two
    if varied:
        return _curve_panels(rates, varied[0])
    return _curve_panels(rates, "n") if table["n"].nunique() > 1 else _bar_panels(rates)


def rate_bars(
    labels: Sequence[str], rates: Any, low: Any, high: Any, *, alpha: float, marked: Any, most: float = 1.0
) -> go.Figure:
    """A bar for each rate with its interval. `marked` bars are orange."""
    figure = new_figure(x="Rejection rate", height=95 + 38 * len(labels), showlegend=False)
    figure.add_bar(
        y=labels,
        x=rates,
        orientation="h",
        marker={"color": np.where(marked, ORANGE, BLUE)},
        error_x={"array": high - rates, "arrayminus": rates - low, "color": GREY},
        customdata=np.column_stack([low, high]),
        hovertemplate="%{x:.1%} (%{customdata[0]:.1%} to %{customdata[1]:.1%})<extra></extra>",
    )
    texts = [f"  {rate:.0%}" if np.isfinite(rate) else "  no result" for rate in rates]
    ends = np.where(np.isfinite(rates), high, 0)
    figure.add_scatter(
        y=labels, x=ends, text=texts, mode="text", textposition="middle right", hoverinfo="skip"
    )
    top = max(most, ends.max())
    ticks = np.arange(0, 1.01, 0.5 if top > 0.8 else 0.2 if top > 0.3 else 0.1)
    figure.add_vline(alpha, line=_LEVEL).update_xaxes(range=[0, 1.25 * top], tickformat=".0%", tickvals=ticks)
    return figure.update_yaxes(range=[len(labels) - 0.5, -0.5], showgrid=False, ticksuffix=" ")


def rate_curves(table: pd.DataFrame, along: str, label: str, alpha: float) -> go.Figure:
    """A curve for each test, shaded over its Monte Carlo interval."""
    figure = new_figure(x=label, y="Rejection rate", height=380, showlegend=True, hovermode="x unified")
    for index, (test, curve) in enumerate(table.dropna(subset="rate").groupby("test", sort=False)):
        colour, x = PALETTE[index % len(PALETTE)], curve[along].to_numpy()
        figure.add_scatter(
            x=np.append(x, x[::-1]),
            y=np.append(curve["high"], curve["low"].to_numpy()[::-1]),
            mode="none",
            fill="toself",
            fillcolor=colour,
            opacity=0.15,
            hoverinfo="skip",
            legendgroup=test,
            showlegend=False,
        )
        figure.add_scatter(
            x=x,
            y=curve["rate"],
            mode="lines+markers",
            line={"color": colour, "dash": DASHES[index % len(DASHES)], "width": 2.5},
            name=literal(name_of(str(test))),
            legendgroup=test,
            hovertemplate="%{y:.1%}",
        )
    if table[along].max() <= 0:
        figure.update_xaxes(autorange="reversed")  # so that the effect still grows from left to right
    return figure.add_hline(alpha, line=_LEVEL).update_yaxes(range=[0, 1.03], tickformat=".0%")


def _bar_panels(rates: Rates) -> list[Panel]:
    """A panel for each process."""
    modelled = any(method.model != "constant" for method in rates.methods)
    panels = []
    for process, rows in rates.table.groupby("process", sort=False):
        martingale = bool(rows["martingale"].all())
        # A test of independence has a stricter null, which most martingale differences break.
        stricter = np.array(
            [test in TESTS and not TESTS[test].null.allows_clustering for test in rows["test"]]
        )
        stricter &= not str(process).startswith("iid")
        excess = martingale & (rows["low"] > rates.alpha).to_numpy() & ~stricter
        labels = [name_of(test) for test in rows["test"]]
        most = min(1.0, 5 * rates.alpha) if martingale else 1.0
        figure = rate_bars(
            labels, *rows[["rate", "low", "high"]].to_numpy().T, alpha=rates.alpha, marked=excess, most=most
        )
        if martingale:
            kind = "false alarms"
            caption = f"The mean cannot be predicted, so each rate should be near {100 * rates.alpha:g}%."
            if excess.any():
                caption += f" Clearly above it: {', '.join(np.array(labels)[excess])}."
            if stricter.any():
                names = ", ".join(np.array(labels)[stricter])
                caption += f" A test of independence ({names}) is right to reject clustering."
        elif modelled:
            kind = "false alarms or power"
            caption = "These are false alarms if the model describes this process, and power if it does not."
        else:
            kind, caption = "power", "The mean can be predicted, so higher is better."
        panels.append(Panel(f"{PROCESSES[str(process)].title}: {kind}", figure, caption))
    return panels


def _curve_panels(rates: Rates, along: str) -> list[Panel]:
    """A panel for each process, with the column `along` on the axis."""
    panels = []
    lengths = rates.table["n"].nunique() > 1 and along != "n"
    for (process, *n), rows in rates.table.groupby(["process", "n"] if lengths else ["process"], sort=False):
        title = PROCESSES[str(process)].title + (f", {n[0]:,} rows" if n else "")
        label = axis_labels(str(process))[along]
        level = f"should lie near the dashed {100 * rates.alpha:g}% line"
        null = rows.loc[rows["martingale"], along].unique()
        if rows["martingale"].all():
            caption = f"The mean cannot be predicted at any point, so a test of the mean {level}."
        elif len(null) == 1:
            caption = f"At {null[0]:g} the mean cannot be predicted, so a test of the mean {level}."
        else:
            caption = f"Where the model is right a curve {level}. Elsewhere, higher is better."
        panels.append(Panel(title, rate_curves(rows, along, label, rates.alpha), caption))
    return panels


def sensitivity_panels(study: Sensitivity) -> list[Panel]:
    panels = []
    for kind, rows in study.table.groupby("dependence", sort=False):
        title, caption = DEPENDENCE[str(kind)], _PLANTED[str(kind)]
        figure = rate_curves(rows, "strength", "Strength", study.alpha).update_layout(
            showlegend=False, height=320
        )
        figure.add_hline(GOOD_POWER, line=_LEVEL | {"dash": "dot"})
        panels.append(Panel(title, figure, f"{caption} The dotted line marks {GOOD_POWER:.0%} power."))
    return panels


def _stacked(panels: list[Panel]) -> go.Figure:
    """The panels one above another, with one legend."""
    heights = [one.figure.layout.height + 40 for one in panels]
    figure = make_subplots(
        len(panels),
        figure=new_figure(height=sum(heights), showlegend=True),
        row_heights=heights,
        subplot_titles=[one.title for one in panels],
        vertical_spacing=100 / sum(heights),
    )
    for row, (_, part, _) in enumerate(panels, start=1):
        for trace in part.data:
            named = row == 1 and trace.name is not None
            figure.add_trace(trace.update(showlegend=named), row, 1)
        for shape in part.layout.shapes:
            add = figure.add_hline if shape.y0 == shape.y1 else figure.add_vline
            add(shape.y0 if shape.y0 == shape.y1 else shape.x0, line=shape.line, row=row, col=1)
        figure.update_xaxes(part.layout.xaxis, row=row).update_yaxes(part.layout.yaxis, row=row)
    figure.update_xaxes(title_standoff=8)
    return figure.update_layout(legend={"y": -70 / sum(heights), "yanchor": "top"})
