"""The figures of an efficiency study: its overview, its series and their variance ratios."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mdh_core.figures import Panel, series_figure
from mdh_core.figures.series import positions
from mdh_core.figures.tabled import add_ratios, ratios_caption
from mdh_core.figures.theme import GREY, literal, new_figure, styled
from mdh_core.formatting import format_pvalue, stated_pvalue

_TILES = ("#f0a872", "#d3d9e0", "#eceff2")  # opaque, so that dark text serves a dark page too
_INK = "#1b2430"
_GUIDE = {"color": GREY, "dash": "dash", "width": 1.2}
_ROOMY_PERIODS = 4  # up to here a tile has room for words


def overview_panel(rows: pd.DataFrame, words: Sequence[str], test: str, alpha: float) -> Panel:
    """Each tile is a bar, which a click can select. Its `customdata` is the position of its cell."""
    periods, outcomes = list(rows["period"].unique()), rows["outcome"]
    series = rows.iloc[:: len(periods)]
    down, across = np.divmod(np.arange(len(rows)), len(periods))
    each = 52 if rows["own_dates"].any() and len(periods) <= _ROOMY_PERIODS else 40
    figure = new_figure(height=85 + each * len(series), barmode="overlay", showlegend=True, dragmode=False)
    for outcome, colour in zip(words, _TILES, strict=True):
        places = np.flatnonzero([word == outcome for word in outcomes])
        pvalues = rows["adjusted_pvalue"][places]
        stated = [outcome if np.isnan(p) else f"{outcome} ({stated_pvalue(p)})" for p in pvalues]
        brief = ["–" if np.isnan(p) else format_pvalue(p) for p in pvalues]
        names = [literal(name, most=120) for name in rows["name"][places]]
        dates = rows["own_dates"][places]
        roomy = [literal(text) + (own and f"<br>{own}") for text, own in zip(stated, dates, strict=True)]
        figure.add_bar(
            name=outcome,
            orientation="h",
            base=(across[places] - 0.49).tolist(),
            x=[0.98] * len(places),
            y=down[places].tolist(),
            width=0.9,
            marker={"color": colour, "line": {"width": 0}},
            customdata=places.tolist(),
            text=roomy if len(periods) <= _ROOMY_PERIODS else list(map(literal, brief)),
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": _INK},
            hovertext=[f"{name}<br>{literal(text)}" for name, text in zip(names, stated, strict=True)],
            hovertemplate="%{hovertext}<extra></extra>",
        )
    several = series["sampling"].nunique() > 1
    labels = [
        literal(name, most=32) + (f", {how}" if several else "")
        for name, how in series[["series", "sampling"]].to_numpy()
    ]
    figure.update_xaxes(
        side="top",
        tickvals=list(range(len(periods))),
        ticktext=[period.replace(" to ", " to<br>") for period in periods],
        tickangle=0 if len(periods) <= _ROOMY_PERIODS else None,
        range=[-0.5, len(periods) - 0.5],
    )
    figure.update_yaxes(
        tickvals=list(range(len(labels))), ticktext=labels, range=[len(labels) - 0.5, -0.5], showgrid=False
    )
    figure.update_xaxes(fixedrange=True).update_yaxes(fixedrange=True, zeroline=False)
    figure.update_layout(legend={"y": 0, "yanchor": "top"}, showlegend=len(periods) > _ROOMY_PERIODS)
    caption = f"Each p-value is adjusted for the number of cases. Orange: at or below {alpha:g}."
    return Panel(f"{test} by series and period", figure, caption)


def series_panel(series: Mapping[str, pd.DataFrame], breaks: Sequence[Any]) -> Panel:
    """One strip for each series, with a line where each later period opens."""
    figure = make_subplots(len(series), shared_xaxes=True, subplot_titles=list(map(literal, series)))
    for row, values in enumerate(series.values(), start=1):
        figure.add_traces(series_figure(values).data, rows=row, cols=1)
        for place in positions(pd.Index(breaks)) if len(breaks) else ():
            figure.add_vline(place, line=_GUIDE, row=row, col=1)
    dated = isinstance(next(iter(series.values())).index, pd.DatetimeIndex)
    _small_multiples(figure, 60 + 115 * len(series)).update_xaxes(type="date" if dated else "linear")
    caption = "The values that were tested." + " A dashed line opens a new period." * bool(len(breaks))
    return Panel("The series", figure, caption)


def ratios_panel(tables: Mapping[str, pd.DataFrame], across: int, alpha: float) -> Panel:
    """Each table has a `ratio` between `lower` and `upper` for each horizon, and may be empty."""
    down = -(-len(tables) // across)
    titles = [literal(name, most=90 // across) for name in tables]
    figure = make_subplots(
        down, across, shared_yaxes=True, subplot_titles=titles, vertical_spacing=0.34 / down
    )
    for number, table in enumerate(tables.values()):
        if not table.empty:
            add_ratios(figure, table, row=number // across + 1, col=number % across + 1)
    _small_multiples(figure, 70 + 150 * down).update_xaxes(title_text="Horizon, in rows", row=down)
    caption = f"{ratios_caption(alpha)} The band allows for changing volatility."
    return Panel("Variance ratios", figure, caption)


def _small_multiples(figure: go.Figure, height: int) -> go.Figure:
    return (
        styled(figure, height=height)
        .update_annotations(font_size=13)
        .update_layout(showlegend=False, margin_t=28)
    )
