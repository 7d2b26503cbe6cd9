"""The kinds of analysis. Pages, commands, links, reports and saved files all work from these classes."""

from typing import Any

from mdh_core.studies.analysis import Analysis
from mdh_core.studies.compare.analysis import CompareStudy
from mdh_core.studies.efficiency.analysis import EfficiencyStudy
from mdh_core.studies.forecasts.analysis import ForecastStudy
from mdh_core.studies.power.analysis import PowerStudy, SensitivityStudy
from mdh_core.studies.rolling.analysis import RollingStudy
from mdh_core.studies.rows import RowStudy
from mdh_core.studies.screen.analysis import ScreenStudy
from mdh_core.studies.single.analysis import SingleTest

_CLASSES: tuple[type[Analysis[Any]], ...] = (
    SingleTest,
    ForecastStudy,
    CompareStudy,
    RollingStudy,
    ScreenStudy,
    EfficiencyStudy,
    PowerStudy,
    SensitivityStudy,
)
KINDS = {cls.kind: cls for cls in _CLASSES}

__all__ = [
    "KINDS",
    "Analysis",
    "CompareStudy",
    "EfficiencyStudy",
    "ForecastStudy",
    "PowerStudy",
    "RollingStudy",
    "RowStudy",
    "ScreenStudy",
    "SensitivityStudy",
    "SingleTest",
]
