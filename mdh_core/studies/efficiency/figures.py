"""The overview of an efficiency study."""

import numpy as np

from mdh_core.figures.panel import Panel, panel
from mdh_core.figures.theme import literal, new_figure
from mdh_core.inference.result import format_pvalue, stated_pvalue
from mdh_core.studies.efficiency import Efficiency

_TILES = ("#f0a872", "#d3d9e0", "#eceff2")  # opaque, so that dark text serves a dark page too
_INK = "#1b2430"
_ROOMY_PERIODS = 4  # up to here a tile has room for words


@panel.register
def _overview(study: Efficiency) -> Panel:
    """Each tile is a bar, which a click can select. Its `customdata` is the position of its cell."""
    rows, overview = study.rows_of(study.lead.name), study.overview
    periods, outcomes = list(overview.columns), study.outcomes
    down, across = np.divmod(np.arange(len(rows)), len(periods))
    figure = new_figure(height=70 + 40 * len(overview), barmode="overlay", showlegend=True, dragmode=False)
    for outcome, colour in zip(study.outcome_words, _TILES, strict=True):
        places = np.flatnonzero([word == outcome for word in outcomes])
        pvalues = rows["adjusted_pvalue"][places]
        stated = [outcome if np.isnan(p) else f"{outcome} ({stated_pvalue(p)})" for p in pvalues]
        brief = ["–" if np.isnan(p) else format_pvalue(p) for p in pvalues]
        names = [literal(study.name_of(study.cells[place]), most=120) for place in places]
        figure.add_bar(
            name=outcome,
            orientation="h",
            base=(across[places] - 0.49).tolist(),
            x=[0.98] * len(places),
            y=down[places].tolist(),
            width=0.9,
            marker={"color": colour, "line": {"width": 0}},
            customdata=places.tolist(),
            text=[literal(text) for text in (stated if len(periods) <= _ROOMY_PERIODS else brief)],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": _INK},
            hovertext=[f"{name}<br>{literal(text)}" for name, text in zip(names, stated, strict=True)],
            hovertemplate="%{hovertext}<extra></extra>",
        )
    several = overview.index.get_level_values("sampling").nunique() > 1
    labels = [literal(name, most=32) + (f", {how}" if several else "") for name, how in overview.index]
    figure.update_xaxes(
        side="top", tickvals=list(range(len(periods))), ticktext=periods, range=[-0.5, len(periods) - 0.5]
    )
    figure.update_yaxes(
        tickvals=list(range(len(labels))), ticktext=labels, range=[len(labels) - 0.5, -0.5], showgrid=False
    )
    figure.update_xaxes(fixedrange=True).update_yaxes(fixedrange=True, zeroline=False)
    figure.update_layout(legend={"y": 0, "yanchor": "top"}, showlegend=len(periods) > _ROOMY_PERIODS)
    caption = f"Each p-value is adjusted for the number of cases. Orange: at or below {study.design.alpha:g}."
    return Panel(f"{study.lead.title} by series and period", figure, caption)
