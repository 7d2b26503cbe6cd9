"""Plotly figures, drawn from plain numbers. A result hands its own to them in its `panel` method."""

from mdh_core.figures.panel import Panel, Plottable
from mdh_core.figures.pvalues import lag_pvalue_panel
from mdh_core.figures.series import fit_panels, series_figure, series_panel, thin

__all__ = [
    "Panel",
    "Plottable",
    "fit_panels",
    "lag_pvalue_panel",
    "series_figure",
    "series_panel",
    "thin",
]
