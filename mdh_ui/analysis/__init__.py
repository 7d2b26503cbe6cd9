"""The first page's account of one test, from the answer down to the downloads."""

from mdh_ui.analysis.forecasts import restore_forecasts
from mdh_ui.analysis.layout import show
from mdh_ui.analysis.opening import get_ready

__all__ = ["get_ready", "restore_forecasts", "show"]
