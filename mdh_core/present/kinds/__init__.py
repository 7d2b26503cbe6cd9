"""The kinds of analysis. Pages, commands, links, reports and saved files all work from these classes."""

from typing import Any

from mdh_core.present.kinds.analysis import Analysis
from mdh_core.present.kinds.compare import CompareStudy
from mdh_core.present.kinds.efficiency import EfficiencyStudy
from mdh_core.present.kinds.forecast import ForecastStudy
from mdh_core.present.kinds.power import PowerStudy, SensitivityStudy
from mdh_core.present.kinds.rolling import RollingStudy
from mdh_core.present.kinds.rows import RowStudy
from mdh_core.present.kinds.screen import ScreenStudy
from mdh_core.present.kinds.single import SingleTest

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
