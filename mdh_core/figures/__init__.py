"""Plotly figures, for the pages, the reports and notebooks."""

from mdh_core.figures import diagnosis, profiles, tabled  # noqa: F401 (they register)
from mdh_core.figures.bootstrap import draws_panel
from mdh_core.figures.panel import Panel, panel, plot
from mdh_core.figures.pvalues import lag_pvalue_panel
from mdh_core.figures.series import fit_panels, series_figure, series_panel, thin
from mdh_core.studies.compare import figures as _compare  # noqa: F401
from mdh_core.studies.efficiency import figures as _efficiency  # noqa: F401
from mdh_core.studies.forecasts import figures as _forecasts  # noqa: F401
from mdh_core.studies.power import figures as _power  # noqa: F401
from mdh_core.studies.rolling import figures as _rolling  # noqa: F401
from mdh_core.studies.screen import figures as _screen  # noqa: F401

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
