"""The kinds of analysis, by their names in saved files. Each is found in its study's `analysis.py`."""

from importlib import import_module
from pathlib import Path
from typing import Any

from mdh_core import studies
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.compare.analysis import CompareStudy
from mdh_core.studies.efficiency.analysis import EfficiencyStudy
from mdh_core.studies.forecasts.analysis import ForecastStudy
from mdh_core.studies.power.analysis import PowerStudy, SensitivityStudy
from mdh_core.studies.rolling.analysis import RollingStudy
from mdh_core.studies.rows import RowStudy
from mdh_core.studies.screen.analysis import ScreenStudy
from mdh_core.studies.single.analysis import SingleTest


def discover() -> dict[str, type[Analysis[Any]]]:
    folders = sorted(
        file.parent.name for root in studies.__path__ for file in Path(root).glob("*/analysis.py")
    )
    modules = (import_module(f"{studies.__name__}.{folder}.analysis") for folder in folders)
    return {
        found.kind: found
        for module in modules
        for found in vars(module).values()
        if isinstance(found, type) and issubclass(found, Analysis) and "kind" in vars(found)
    }


KINDS = discover()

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
