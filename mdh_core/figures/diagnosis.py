"""The shape of the dependence behind a rejection."""

from mdh_core.figures.panel import Panel, panel
from mdh_core.figures.theme import BAND, BLUE, GREY, ORANGE, literal, new_figure
from mdh_core.inference.diagnosis import Diagnosis


@panel.register
def _binned_mean(diagnosis: Diagnosis) -> Panel:
    bins = diagnosis.binned
    present, past = (literal(name, most=24) for name in diagnosis.columns)
    rows = "1 row" if diagnosis.binned_lag == 1 else f"{diagnosis.binned_lag} rows"
    y = "Mean residual" if present == past else f"Mean residual of {present}"
    figure = new_figure(x=f"{past}, {rows} earlier", y=y, height=300, showlegend=False, margin_t=8)
    quiet = {"x": bins["past"], "mode": "lines", "line_width": 0, "hoverinfo": "skip"}
    figure.add_scatter(y=bins["lower"], **quiet)
    figure.add_scatter(y=bins["upper"], fill="tonexty", fillcolor=BAND, **quiet)
    apart = (bins["lower"] > 0) | (bins["upper"] < 0)
    figure.add_scatter(
        x=bins["past"],
        y=bins["mean"],
        mode="lines+markers",
        line={"color": BLUE, "width": 2},
        marker={"size": 9, "color": [ORANGE if away else BLUE for away in apart]},
        customdata=bins["rows"],
        hovertemplate="Past value %{x:.4g}<br>Mean %{y:.4g}<br>%{customdata:,} rows<extra></extra>",
    )
    figure.update_yaxes(zeroline=True, zerolinecolor=GREY, zerolinewidth=1.5)
    caption = (
        "Rows are grouped by their past value. With nothing to predict, the band would cover zero nearly "
        "everywhere. A slope is a linear pattern, and a bend a nonlinear one."
    )
    return Panel(f"What follows a past value (lag {diagnosis.binned_lag})", figure, caption)
