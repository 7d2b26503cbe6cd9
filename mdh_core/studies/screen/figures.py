"""The figure of a screen."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.figures.panel import Panel
from mdh_core.figures.pvalues import pvalue_axis
from mdh_core.figures.theme import BLUE, GREY, ORANGE, literal, new_figure

MOST_SERIES = 40


def screen_panel(results: pd.DataFrame, alpha: float) -> Panel:
    caption = "A series is rejected when its adjusted p-value, the diamond, lies left of the dashed line."
    if results["pvalue"].count() > MOST_SERIES:
        caption += f" The {MOST_SERIES} smallest are shown."
    return Panel("The p-value of each series", _across_series(results, alpha), caption)


def _across_series(results: pd.DataFrame, alpha: float) -> go.Figure:
    table = results.dropna(subset="pvalue").sort_values("pvalue", kind="stable").head(MOST_SERIES)
    in_table = results.reset_index(drop=True)["pvalue"].dropna().sort_values(kind="stable").index
    rows, names = np.arange(len(table)), [literal(name, most=24) for name in table.index]
    figure = new_figure(x="p-value (log scale)", height=130 + 26 * len(table))
    gaps = np.column_stack([table["pvalue"], table["adjusted_pvalue"], np.full(len(table), np.nan)])
    figure.add_scatter(
        x=gaps.ravel(),
        y=rows.repeat(3),
        mode="lines",
        line={"color": GREY, "width": 1},
        hoverinfo="skip",
        showlegend=False,
    )
    rejected = table["rejected"].to_numpy()
    for name, column, chosen, marker in (
        ("On its own", "pvalue", rows, {"color": GREY, "symbol": "circle-open"}),
        ("Adjusted", "adjusted_pvalue", rows[~rejected], {"color": BLUE, "symbol": "diamond"}),
        ("Adjusted, rejected", "adjusted_pvalue", rows[rejected], {"color": ORANGE, "symbol": "diamond"}),
    ):
        figure.add_scatter(
            x=table[column].to_numpy()[chosen],
            y=chosen,
            customdata=in_table[chosen].tolist(),
            text=[names[row] for row in chosen],
            name=name,
            mode="markers",
            marker=marker | {"size": 11},
            hovertemplate="%{text}<br>p = %{x:.3~g}",
        )
    figure.add_vline(alpha, line={"color": GREY, "dash": "dash", "width": 1.5})
    figure.update_xaxes(**pvalue_axis(table["pvalue"].to_numpy(), alpha))
    return figure.update_yaxes(tickvals=rows, ticktext=names, range=[len(table) - 0.4, -0.6], zeroline=False)
