"""A study of weak-form efficiency: several series, periods, samplings and tests in one step."""

from mdh_core.studies.efficiency.result import Efficiency
from mdh_core.studies.efficiency.study import efficiency_study

__all__ = ["Efficiency", "efficiency_study"]
