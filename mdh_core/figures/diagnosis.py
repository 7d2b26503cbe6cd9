"""The shape of the dependence behind a rejection."""

import pandas as pd

from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import BAND, BLUE, GREY, ORANGE, literal, new_figure


def binned_panel(bins: pd.DataFrame, columns: tuple[str, str], lag: int, predictor: str, marks: str) -> Panel:
    """`predictor` names what the rows are grouped by, if that is not the value `lag` rows earlier."""
    present, past = (literal(name, most=24) for name in columns)
    x = f"{predictor}, standardised" if predictor else f"{past}, {lag} row{'s' * (lag > 1)} earlier"
    y = marks if present == past else f"{marks} of {present}"
    figure = new_figure(x=x, y=y, height=300, showlegend=False, margin_t=8)
    quiet = {"x": bins["past"], "mode": "lines", "line_width": 0, "hoverinfo": "skip"}
    figure.add_scatter(y=bins["lower"], **quiet)
    figure.add_scatter(y=bins["upper"], fill="tonexty", fillcolor=BAND, **quiet)
    excludes_zero = (bins["lower"] > 0) | (bins["upper"] < 0)
    figure.add_scatter(
        x=bins["past"],
        y=bins["mean"],
        mode="lines+markers",
        line={"color": BLUE, "width": 2},
        marker={"size": 9, "color": [ORANGE if away else BLUE for away in excludes_zero]},
        customdata=bins["rows"],
        hovertemplate="Past value %{x:.4g}<br>Mean %{y:.4g}<br>%{customdata:,} rows<extra></extra>",
    )
    figure.update_yaxes(zeroline=True, zerolinecolor=GREY, zerolinewidth=1.5)
    caption = (
        "Rows are grouped by their past value. With nothing to predict, the band would cover zero nearly "
        "everywhere. A slope is a linear pattern, and a bend a nonlinear one."
    )
    return Panel(f"What follows a past value ({predictor.lower() or f'lag {lag}'})", figure, caption)
