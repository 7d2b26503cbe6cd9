"""Figures of rejection rates."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import BLUE, DASHES, GREY, ORANGE, PALETTE, literal, new_figure
from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.processes import PROCESSES

SIZE, POWER, EITHER = "false alarms", "power", "false alarms or power"
_LEVEL = {"color": GREY, "dash": "dash", "width": 1.5}
_PUBLISHED = {"symbol": "diamond", "size": 11, "color": PALETTE[1], "line": {"color": "white", "width": 1}}


def name_of(test: str) -> str:
    return TESTS[test].usual_name if test in TESTS else test


def rate_panels(table: pd.DataFrame, alpha: float) -> list[Panel]:
    """Curves along the parameter or the length that varies, and bars if neither does.

    `table` is that of `Rates`, with what each row `measures` and any `published` rate.
    """
    table = table.astype({"published": float})
    if along := varied(table) or ("n" if table["n"].nunique() > 1 else None):
        return _curve_panels(table, along, alpha)
    return [_bar_panel(rows, str(name), alpha) for name, rows in table.groupby("process", sort=False)]


def varied(table: pd.DataFrame) -> str | None:
    """A parameter that varies has its column between these two."""
    return next(iter(list(table.loc[:, "n":"martingale"])[1:-1]), None)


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
            name=literal(name_of(str(test)), most=90),
            legendgroup=test,
            hovertemplate="%{y:.1%}",
        )
    if table[along].max() <= 0:
        figure.update_xaxes(autorange="reversed")  # so that the effect still grows from left to right
    return figure.add_hline(alpha, line=_LEVEL).update_yaxes(range=[0, 1.03], tickformat=".0%")


def _bar_panel(rows: pd.DataFrame, process: str, alpha: float) -> Panel:
    labels = np.array([name_of(test) for test in rows["test"]])
    of_size = (rows["measures"] == SIZE).to_numpy()
    excess = of_size & (rows["low"] > alpha).to_numpy()
    is_low = of_size.all() or ((rows["measures"] != POWER).all() and rows["high"].max() < 7 * alpha)
    most = min(1.0, 5 * alpha) if is_low else 1.0
    shown = [literal(label, most=90).replace(" (", "<br>(") for label in labels]
    figure = rate_bars(
        shown, *rows[["rate", "low", "high"]].to_numpy().T, alpha=alpha, marked=excess, most=most
    )
    kind = rows["measures"].iloc[0] if rows["measures"].nunique() == 1 else EITHER
    near = f"should be near {100 * alpha:g}%"
    caption = {
        SIZE: f"The null hypothesis holds, so each rate {near}.",
        POWER: "There is a pattern to find, so higher is better.",
        EITHER: "These are false alarms where a test's null hypothesis holds, and power where it does not.",
    }[kind]
    if kind == EITHER and of_size.any():
        caption += f" It holds for {', '.join(labels[of_size])}, which {near}."
    if excess.any():
        caption += f" Clearly above it: {', '.join(labels[excess])}."
    if rows["published"].notna().any():
        _add_published(figure, x=rows["published"], y=shown)
        texts, ends = figure.data[1], np.fmax(rows["high"], rows["published"])
        papers = (f" ({rate:.0%})" if rate >= 0 else "" for rate in rows["published"])
        texts.update(x=ends, text=[own + paper for own, paper in zip(texts.text, papers, strict=True)])
        figure.update_xaxes(range=[0, 1.55 * max(most, ends.max())])
        caption += " Diamonds and brackets give the published rates."
    return Panel(f"{PROCESSES[process].title}: {kind}", figure, caption)


def _curve_panels(table: pd.DataFrame, along: str, alpha: float) -> list[Panel]:
    """A panel for each process, with the column `along` on the axis."""
    panels = []
    lengths = table["n"].nunique() > 1 and along != "n"
    for (name, *n), rows in table.groupby(["process", "n"] if lengths else ["process"], sort=False):
        process, level = PROCESSES[str(name)], f"should lie near the dashed {100 * alpha:g}% line"
        null = rows.loc[rows["martingale"], along].unique()
        if rows["martingale"].all():
            caption = f"The mean cannot be predicted at any point, so a test of the mean {level}."
        elif len(null) == 1:
            caption = f"At {null[0]:g} the mean cannot be predicted, so a test of the mean {level}."
        else:
            caption = f"Where its null hypothesis holds a curve {level}. Elsewhere, higher is better."
        figure = rate_curves(rows, along, process.axes[along], alpha)
        if rows["published"].notna().any():
            _add_published(figure, x=rows[along], y=rows["published"])
            caption += " Diamonds are the published rates."
        panels.append(Panel(process.title + (f", {n[0]:,} rows" if n else ""), figure, caption))
    return panels


def _add_published(figure: go.Figure, **points: Any) -> None:
    figure.add_scatter(**points, mode="markers", marker=_PUBLISHED, name="Published", hoverinfo="x+y+name")


def sensitivity_panel(rows: pd.DataFrame, title: str, caption: str, alpha: float, power: float) -> Panel:
    figure = rate_curves(rows, "strength", "Strength", alpha)
    figure.update_layout(showlegend=rows["test"].nunique() > 1, height=320)
    figure.add_hline(power, line=_LEVEL | {"dash": "dot"})
    return Panel(title, figure, f"{caption} The dotted line marks {power:.0%} power.")


def stacked(panels: list[Panel]) -> go.Figure:
    """The panels one above another, with one legend."""
    from plotly.subplots import make_subplots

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
