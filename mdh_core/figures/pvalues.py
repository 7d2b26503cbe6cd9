"""P-values on a logarithmic axis, against the significance level."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import BLUE, GREY, ORANGE, new_figure
from mdh_core.formatting import format_pvalue, level

_TICKS = (1e-5, 1e-4, 0.001, 0.01, 0.1, 1)


def pvalue_axis(pvalues: np.ndarray, alpha: float) -> dict[str, object]:
    """The layout of an axis for these p-values, with a tick at the level."""
    least = min(np.nanmin(pvalues, initial=1, where=pvalues > 0), alpha / 5)
    decades = math.ceil(-math.log10(least))
    ticks = [10.0**-power for power in range(0, decades + 1, -(-decades // 6))]
    ticks = [alpha, *(tick for tick in ticks if abs(math.log10(tick / alpha)) > 0.09 * decades + 0.05)]
    return {
        "type": "log",
        "range": [math.log10(least) - 0.2, 0.15],
        "tickvals": ticks,
        "ticktext": [f"{tick:g}" for tick in ticks],
    }


def pvalue_figure(x: str, alpha: float, smallest: float, *, height: int = 280) -> go.Figure:
    """Empty axes for p-values down to `smallest`, with the region that rejects shaded."""
    bottom = min(smallest, alpha) / 1.6
    figure = new_figure(x=x, y="p-value", height=height, margin_t=8)
    figure.update_yaxes(
        type="log",
        range=[math.log10(bottom), 0.12],
        tickvals=_TICKS,
        ticktext=[f"{tick:.5f}".rstrip("0").rstrip(".") for tick in _TICKS],
    )
    across = {"xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    figure.add_shape(type="rect", y0=bottom, y1=alpha, fillcolor=ORANGE, opacity=0.08, line_width=0, **across)
    figure.add_shape(
        type="line", y0=alpha, y1=alpha, line={"color": GREY, "dash": "dash", "width": 1.5}, **across
    )
    return figure.add_annotation(
        text=level(alpha), xref="paper", x=1, y=math.log10(alpha), yanchor="bottom", showarrow=False
    )


def lag_pvalue_panel(pvalues: pd.Series, alpha: float, draws: int) -> Panel:
    """The MDDM test's p-value for each largest lag M, as `pvalues_by_lag` gives it."""
    figure = pvalue_figure("Largest lag M", alpha, 1 / (draws + 1))
    figure.add_scatter(
        x=pvalues.index,
        y=pvalues,
        mode="lines+markers",
        line={"color": GREY, "width": 1.5},
        marker={"size": 9, "color": [ORANGE if p <= alpha else BLUE for p in pvalues]},
        text=[format_pvalue(p, draws) for p in pvalues],
        hovertemplate="M = %{x}: %{text}<extra></extra>",
    )
    figure.update_xaxes(dtick=1 if len(pvalues) <= 12 else None)
    caption = (
        "The MDDM test rejects below the dashed line. A finding that holds for most M is firmer than one "
        "that needs a particular M."
    )
    return Panel("P-value against lag M", figure, caption)
