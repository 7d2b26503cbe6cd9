"""Forecasts beside what happened, and their running gain over the benchmark."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mdh_core.figures.panel import Panel
from mdh_core.figures.series import MOST_POINTS, series_figure
from mdh_core.figures.theme import BLUE, GREY, new_figure
from mdh_core.studies.forecasts.optimality import Regression


def gain_panel(gain: pd.Series, benchmark: str) -> Panel:
    figure = series_figure(100 * gain, y="Gain so far", height=280)
    figure.update_traces(line_width=1.8, hovertemplate="%{x}<br>%{y:.3g}%<extra></extra>")
    figure.update_yaxes(
        ticksuffix="%", rangemode="tozero", zeroline=True, zerolinecolor=GREY, zerolinewidth=1.5
    )
    caption = (
        f"The line rises while the forecasts beat {benchmark}, and ends at their whole gain. A steady "
        "climb is a lasting pattern; a single jump is one lucky spell."
    )
    return Panel(f"The running gain over {benchmark}", figure, caption)


def forecasts_panel(table: pd.DataFrame) -> Panel:
    figure = series_figure(table[["actual", "forecast"]].rename(columns=str.capitalize), height=280)
    return Panel("The forecasts and what happened", figure, "Each forecast stands at the row that it is for.")


def regression_panel(regression: Regression) -> Panel:
    of, step = regression.of, -(-len(regression.actual) // MOST_POINTS)
    figure = new_figure(x=f"Forecast {of}", y=f"Actual {of}", height=280)
    x, y = regression.forecast[::step], regression.actual[::step]
    figure.add_scatter(
        x=x, y=y, mode="markers", marker={"color": BLUE, "size": 5}, opacity=0.5, showlegend=False
    )
    ends = np.array([x.min(), x.max()])
    fitted = regression.intercept + regression.slope * ends
    figure.add_scatter(x=ends, y=fitted, mode="lines", line={"color": BLUE, "width": 2.5}, name="Fitted")
    figure.add_scatter(x=ends, y=ends, mode="lines", line={"color": GREY, "dash": "dash"}, name="Ideal")
    caption = "The best forecasts scatter evenly about the dashed line, on which the forecast is the outcome."
    return Panel(f"The actual {of} against its forecast", figure, caption)
