"""The pictures of results that do not yet define `panel`."""

from contextlib import suppress
from importlib import import_module

from mdh_core.figures import Panel, panel
from mdh_core.figures.bootstrap import draws_panel, level_panel
from mdh_core.figures.profiles import frequency_panel, lag_panel
from mdh_core.figures.tabled import correlogram_panel, ratios_panel
from mdh_core.inference.classical.tabled import Correlogram, RatioResult
from mdh_core.inference.modulus import FrequencyProfile
from mdh_core.inference.profiles import LagProfile
from mdh_core.inference.result import Result, Verdict

import_module("mdh_core.figures.diagnosis")
for _study in ("compare", "efficiency", "forecasts", "power", "rolling", "screen"):
    with suppress(ModuleNotFoundError):
        import_module(f"mdh_core.studies.{_study}.figures")


@panel.register
def of_draws(self: Result) -> Panel:
    if not len(self.draws):
        return level_panel(self.pvalue, self.alpha)
    name = "Smallest p-value of the tests" if isinstance(self, Verdict) else "Statistic"
    return draws_panel(self.statistic, self.draws, self.tail.extremity(self.draws), self.pvalue, name)


@panel.register
def _lags(self: LagProfile) -> Panel:
    subject = self.settings.get("target", "mean")
    return lag_panel(
        self.name, subject, self.lags, self.values, self.band, self.joint_band, self.columns, self.notes
    )


@panel.register
def _frequencies(self: FrequencyProfile) -> Panel:
    return frequency_panel(self.table, self.flat)


@panel.register
def _ratios(self: RatioResult) -> Panel:
    return ratios_panel(self.table, self.alpha)


@panel.register
def _correlogram(self: Correlogram) -> Panel:
    return correlogram_panel(self.table, self.alpha)
