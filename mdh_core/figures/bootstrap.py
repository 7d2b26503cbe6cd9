"""The statistic among its bootstrap draws."""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.figures.panel import Panel
from mdh_core.figures.theme import BLUE, GREY, ORANGE, new_figure
from mdh_core.formatting import format_pvalue

_BINS = 40
_FAR = 2.0  # a statistic this many ranges beyond the draws would squeeze them into one bar


def draws_panel(statistic: float, every: Floats, extremity: Floats, pvalue: float, name: str) -> Panel:
    """`every` draw has an `extremity`, by which the p-value ranks them. `name` titles the axis."""
    finite = np.isfinite(every)
    draws = every[finite]
    # Taking the number of extreme draws from the p-value keeps its treatment of ties.
    counted = round(pvalue * (len(every) + 1)) - 1 - (len(every) - len(draws))
    extreme = np.isin(np.arange(len(draws)), np.argsort(-extremity[finite])[: max(counted, 0)])
    edges = np.histogram_bin_edges(draws, min(_BINS, max(8, len(draws) // 5)))
    figure = new_figure(x=name, y="Draws", height=280, showlegend=False, barmode="stack")
    for values, colour in ((draws[extreme], ORANGE), (draws[~extreme], GREY)):
        figure.add_bar(
            x=(edges[1:] + edges[:-1]) / 2,
            y=np.histogram(values, edges)[0],
            width=0.92 * (edges[1] - edges[0]),
            marker={"color": colour, "line": {"width": 0}},
            hovertemplate="%{y} draws near %{x:.3g}<extra></extra>",
        )

    low, high = edges[0], edges[-1]
    mark = float(np.clip(statistic, low - _FAR * (high - low), high + _FAR * (high - low)))
    low, high = min(low, mark), max(high, mark)
    on_left = mark < (low + high) / 2
    figure.update_xaxes(range=[low - 0.03 * (high - low), high + 0.03 * (high - low)])
    figure.add_shape(
        type="line", x0=mark, x1=mark, y0=0, y1=1, yref="paper", line={"color": BLUE, "width": 3}
    )
    figure.add_annotation(
        text=f"The data: {statistic:.4g}{'' if mark == statistic else ', off the scale'}",
        x=mark,
        y=1,
        yref="paper",
        yanchor="bottom",
        xanchor="left" if on_left else "right",
        showarrow=False,
    )
    caption = (
        f"Each of the {len(every):,} draws is a copy of the data, remade so that the null hypothesis "
        f"holds. The p-value counts those at least as extreme as the data, in orange: {extreme.sum():,} here."
    )
    return Panel("Bootstrap distribution", figure, caption)


def level_panel(pvalue: float, alpha: float) -> Panel:
    """For a test that makes no draws."""
    floor = min(0.001, alpha / 10)
    figure = new_figure(x="p-value (log scale)", height=200, showlegend=False)
    figure.add_scatter(
        x=[max(pvalue, floor)],
        y=[0],
        mode="markers+text",
        text=[format_pvalue(pvalue)],
        textposition="top center",
        marker={"size": 14, "color": ORANGE if pvalue <= alpha else BLUE},
        hoverinfo="skip",
    )
    figure.add_vline(alpha, line={"color": GREY, "dash": "dash"})
    figure.update_xaxes(type="log", range=[np.log10(floor) - 0.3, 0.2], dtick=1).update_yaxes(visible=False)
    caption = (
        "This p-value comes from a formula, with no bootstrap draws. Left of the dashed line, it rejects."
    )
    return Panel("The p-value against the level", figure, caption)
