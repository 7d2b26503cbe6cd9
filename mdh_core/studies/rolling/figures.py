"""Figures of rolling windows: their p-values, and the size of the effect in each."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mdh_core.figures.panel import Panel, panel
from mdh_core.figures.pvalue_axis import pvalue_axis
from mdh_core.figures.series import positions, series_figure
from mdh_core.figures.theme import BLUE, GREY, ORANGE, styled
from mdh_core.inference.classical.normal import critical_value
from mdh_core.inference.effects import WINDOW_HORIZON
from mdh_core.studies.rolling.study import Rolling

_SHADE = "rgba(221, 107, 32, 0.2)"
_AROUND_BLUE = "rgba(47, 134, 201, 0.2)"
_MOST_POINTS = 1_000


@panel.register
def _rolling(study: Rolling) -> Panel:
    caption = f"Each point stands at the end of its window and tests the {study.window:,} rows up to there. "
    if study.scan is None:
        caption += "Points below the dashed line reject, and the shading marks where those windows end."
    elif not study.scan.line:
        caption += "Luck alone takes points below the dashed line. The stricter line needs more draws."
    else:
        caption += (
            "Luck alone takes points below the dashed line. Only those on or below the solid line count once "
            "all the windows are allowed for"
        )
        caption += (
            ", and their rows are shaded." if study.scan.pvalue <= study.alpha else ", and there are none."
        )
    return Panel("The series, and the p-value of each window", _over_time(study), caption)


def effects_panel(study: Rolling) -> Panel:
    """The first autocorrelation and the variance ratio through time."""
    effects = study.effects.iloc[:: -(-len(study.table) // _MOST_POINTS)]
    ends, z = positions(effects.index), critical_value(study.alpha)
    titles = ["Autocorrelation at lag 1", f"Variance ratio over {WINDOW_HORIZON} rows"]
    figure = make_subplots(rows=2, shared_xaxes=True, vertical_spacing=0.14, subplot_titles=titles)
    for row, (name, no_effect) in enumerate((("autocorrelation", 0), ("variance_ratio", 1)), start=1):
        values, margin = effects[name].to_numpy(), z * effects[f"{name}_se"].to_numpy()
        edge = {"x": ends, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
        traces = [
            go.Scatter(y=values - margin, **edge),
            go.Scatter(y=values + margin, fill="tonexty", fillcolor=_AROUND_BLUE, **edge),
            go.Scatter(
                x=ends,
                y=values,
                customdata=margin,
                mode="lines+markers" if len(ends) <= 60 else "lines",
                line={"color": BLUE},
                error_y={"array": margin} if len(ends) == 1 else None,
                hovertemplate="Window ending %{x}<br>%{y:.3f} ± %{customdata:.3f}<extra></extra>",
            ),
        ]
        figure.add_traces(traces, rows=row, cols=1)
        figure.add_hline(no_effect, line={"color": GREY, "dash": "dash", "width": 1.5}, row=row, col=1)
    _time_axis(styled(figure, height=380), study)
    figure.update_annotations(font_size=14, x=0, xanchor="left").update_layout(showlegend=False)
    column = "first column" if study.series.shape[1] > 1 else "series"
    caption = (
        f"Above the dashed line is momentum, and below it reversal, in the {column} itself before any model. "
        f"The {100 * (1 - study.alpha):g}% bands allow for changing volatility, but each is for one window: "
        "some will miss the line by chance."
    )
    return Panel("The size of the effect in each window", figure, caption)


def _over_time(study: Rolling) -> go.Figure:
    figure = make_subplots(rows=2, shared_xaxes=True, row_heights=[0.42, 0.58], vertical_spacing=0.05)
    table = study.table
    ends, pvalues = positions(table.index), table["pvalue"].to_numpy()
    for line in series_figure(study.series).data:
        figure.add_trace(
            line.update(showlegend=study.series.shape[1] > 1, hoverinfo="skip", hovertemplate=None)
        )
    joining = {"mode": "lines", "line": {"color": GREY, "width": 1}, "hoverinfo": "skip", "showlegend": False}
    figure.add_scatter(x=ends, y=pvalues, **joining, row=2, col=1)
    for name, rows, colour, symbol in _groups(study):
        figure.add_scatter(
            x=ends[rows],
            y=pvalues[rows],
            customdata=np.flatnonzero(rows).tolist(),  # a click gives the window's row in the table
            name=name,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 9 if len(table) <= 120 else 5},
            hovertemplate="Window ending %{x}<br>p = %{y:.3~g}<extra></extra>",
            row=2,
            col=1,
        )
    figure.add_hline(study.alpha, line={"color": GREY, "dash": "dash", "width": 1.5}, row=2, col=1)
    if study.scan and (strict := study.scan.line):
        figure.add_hline(strict, line={"color": ORANGE, "width": 1.5}, row=2, col=1)
        pvalues = np.append(pvalues, strict)
    figure.update_layout(shapes=[*figure.layout.shapes, *_shading(study)])
    _time_axis(styled(figure, height=460), study)
    figure.update_yaxes(title_text="Tested series", row=1)
    figure.update_yaxes(title_text="p-value (log scale)", **pvalue_axis(pvalues, study.alpha), row=2)
    return figure


def _groups(study: Rolling) -> list[tuple[str, np.ndarray, str, str]]:
    """The name, windows, colour and symbol of each kind of point."""
    alone = study.table["rejected"].to_numpy()
    others = ("Not rejected", ~alone, BLUE, "circle")
    if study.scan is None:
        return [("Rejected", alone, ORANGE, "diamond"), others]
    jointly = study.table["rejected_jointly"].to_numpy()
    return [
        ("Rejected, allowing for all windows", jointly, ORANGE, "diamond"),
        ("Rejected only on its own", alone & ~jointly, BLUE, "diamond-open"),
        others,
    ]


def _time_axis(figure: go.Figure, study: Rolling) -> None:
    dated = isinstance(study.series.index, pd.DatetimeIndex)
    first, last = positions(study.series.index)[[0, -1]]  # the same in both figures, so that they line up
    margin = 0.01 * (last - first)
    figure.update_xaxes(type="date" if dated else "linear", range=[first - margin, last + margin])
    figure.update_layout(margin_l=72)
    figure.update_xaxes(title_text=None if dated else "Row", row=2)


def _shading(study: Rolling) -> list[dict[str, object]]:
    """A box over both panels for each run of rejections: over their rows if joint, else where they end."""
    index, starts = study.series.index, study.step * np.arange(len(study.table))
    last_rows = starts + study.window - 1
    if study.scan:
        chosen = study.table["rejected_jointly"].to_numpy()
        firsts, lasts = starts[chosen], last_rows[chosen]
        gaps = firsts[1:] > lasts[:-1] + 1
        firsts, lasts = np.r_[firsts[:1], firsts[1:][gaps]], np.r_[lasts[:-1][gaps], lasts[-1:]]
    else:
        half = min(study.step, study.window) / 2
        edges = np.diff(np.concatenate([[0], study.table["rejected"].to_numpy(int), [0]]))
        firsts, lasts = last_rows[edges[:-1] == 1] - half, last_rows[edges[1:] == -1] + half
    lefts, rights = (np.interp(rows, np.arange(len(index)), positions(index)) for rows in (firsts, lasts))
    box = {"type": "rect", "xref": "x2", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    box |= {"fillcolor": _SHADE, "line": {"width": 0}}
    return [
        box | {"x0": left, "x1": right} for left, right in zip(lefts.tolist(), rights.tolist(), strict=True)
    ]
