"""The running gain of forecasts over the plain average."""

from mdh_core.figures.panel import Panel, panel
from mdh_core.figures.series import series_figure
from mdh_core.figures.theme import GREY
from mdh_core.studies.forecasts.result import ForecastCheck


@panel.register
def _running_gain(check: ForecastCheck) -> Panel:
    figure = series_figure(100 * check.table["gain"], y="Gain so far", height=280)
    figure.update_traces(line_width=1.8, hovertemplate="%{x}<br>%{y:.3g}%<extra></extra>")
    figure.update_yaxes(
        ticksuffix="%", rangemode="tozero", zeroline=True, zerolinecolor=GREY, zerolinewidth=1.5
    )
    caption = (
        "The line rises while the forecasts beat the plain average, and ends at their whole gain. A steady "
        "climb is a lasting pattern; a single jump is one lucky spell."
    )
    return Panel("The running gain over the plain average", figure, caption)
