"""Plotly figures, for the pages, the reports and notebooks."""

from mdh_core.present.figures import (  # noqa: F401 (they register)
    comparison,
    diagnosis,
    efficiency,
    forecasts,
    profiles,
    rates,
    rolling,
    studies,
    tabled,
)
from mdh_core.present.figures.bootstrap import draws_panel
from mdh_core.present.figures.panel import Panel, panel, plot
from mdh_core.present.figures.pvalues import lag_pvalue_panel
from mdh_core.present.figures.series import fit_panels, series_figure, series_panel, thin

__all__ = [
    "Panel",
    "draws_panel",
    "fit_panels",
    "lag_pvalue_panel",
    "panel",
    "plot",
    "series_figure",
    "series_panel",
    "thin",
]
