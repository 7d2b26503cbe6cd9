"""What several lessons draw and say."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from mdh_core.present.figures.rates import rate_bars
from mdh_core.present.theme import BLUE, new_figure
from mdh_core.studies.lessons.tally import ALPHA, Tally


def series_line(y: np.ndarray, *, height: int) -> go.Figure:
    line = go.Scatter(x=np.arange(1, len(y) + 1), y=y, line={"color": BLUE, "width": 1.3}, hoverinfo="skip")
    return new_figure(x="Day", height=height).add_trace(line)


def alarm_bars(tallies: Mapping[str, Tally], *, most: float, height: int) -> go.Figure:
    """False-alarm rates on an axis that reaches at least `most`, so that it stays still as a slider moves."""
    low, high = np.transpose([tally.interval for tally in tallies.values()])
    rates = np.array([tally.rate for tally in tallies.values()])
    figure = rate_bars(list(tallies), rates, low, high, alpha=ALPHA, marked=low > ALPHA, most=most)
    return figure.update_layout(height=height, xaxis_title_text="False alarms")


def stated(pvalue: float) -> str:
    return f"p\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{pvalue:.3f}"
