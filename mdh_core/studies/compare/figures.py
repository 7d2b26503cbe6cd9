"""The p-values of several models."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd

from mdh_core.figures.panel import Panel
from mdh_core.figures.pvalues import pvalue_figure
from mdh_core.figures.theme import DASHES, PALETTE, literal
from mdh_core.formatting import format_pvalue

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "cross")
_LOWEST = 1e-5  # an asymptotic p-value can be 1e-300, which would squash all the others
_SPREAD = 0.4  # models with the same p-value would hide one another


def comparison_panel(pvalues: pd.DataFrame, draws: Sequence[int], alpha: float, *, by_lag: bool) -> Panel:
    """`pvalues` has the models down. `draws` are those behind each column."""
    shown = pvalues.clip(lower=_LOWEST).to_numpy()
    smallest = np.nanmin(shown, initial=0.001)
    figure = pvalue_figure("Largest lag M" if by_lag else "", alpha, smallest, height=360)
    places = np.arange(1, pvalues.shape[1] + 1)
    shifts = _SPREAD * ((np.arange(len(shown)) + 0.5) / len(shown) - 0.5)
    styles = zip(cycle(PALETTE), cycle(DASHES), cycle(_SYMBOLS))
    for (label, row), values, shift, (colour, dash, symbol) in zip(
        pvalues.iterrows(), shown, shifts, styles, strict=False
    ):
        cells = zip(pvalues, row, draws, strict=True)
        figure.add_scatter(
            x=places + shift,
            y=values,
            name=literal(label),
            showlegend=not np.isnan(values).all(),
            mode="lines+markers" if by_lag else "markers",
            line={"color": colour, "dash": dash, "width": 1.5},
            marker={"symbol": symbol, "size": 10, "color": colour},
            text=[f"{heading}: {format_pvalue(pvalue, made)}" for heading, pvalue, made in cells],
            hovertemplate="%{text}",
        )
    names = places if by_lag else list(pvalues)
    figure.update_xaxes(tickvals=places, ticktext=names, range=[0.5, len(places) + 0.5])
    figure.update_layout(showlegend=True, margin_t=28)
    caption = "A model is rejected below the dashed line. Above it, the test finds nothing amiss."
    return Panel("P-values by model", figure, caption)
