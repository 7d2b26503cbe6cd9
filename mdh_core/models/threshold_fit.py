"""A fitted threshold model, and how it redraws its marks."""

from dataclasses import dataclass, replace
from functools import cached_property

from mdh_core.arrays import Floats, Integers, root_mean_square
from mdh_core.models.base import Fit
from mdh_core.models.sample import Sample
from mdh_core.models.schemes import Scheme, undo_shrinkage
from mdh_core.models.shuffling import Shuffler
from mdh_core.models.threshold_search import ThresholdSearch


@dataclass(frozen=True, eq=False)
class SearchAgain:
    """Each draw adds its shocks to the fitted values, and searches for the thresholds afresh."""

    observed: Floats
    gradient: Floats
    search: ThresholdSearch
    fitted: Floats  # this and `shocks` are in the units of the search
    shocks: Floats
    units: Floats

    def redraw(self, multipliers: Floats) -> Floats:
        return self._refit(self.shocks[:, :, None] * multipliers[:, None, :])

    def reshuffle(self, orders: Integers) -> Floats:
        return self._refit(self._shuffled(orders))

    @cached_property
    def _shuffled(self) -> Shuffler:
        return Shuffler.of(self.shocks)

    def _refit(self, marks: Floats) -> Floats:
        marks += self.fitted[:, :, None]
        self.search.refit(marks)
        marks *= self.units[:, None]
        return marks

    def divided_by(self, scale: Floats) -> "SearchAgain":
        return replace(self, observed=self.observed / scale, units=self.units / scale)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ThresholdFit(Fit):
    thresholds: tuple[float, ...]
    intercept: bool
    search: ThresholdSearch | None  # None when the thresholds were given

    def _mean_scheme(self, standardize: bool, leverage: bool) -> Scheme:
        if self.search is None or self.split:
            return super()._mean_scheme(standardize, leverage)
        series, units = search_units(self.sample, self.intercept)
        shocks = undo_shrinkage(self.errors, self.basis) if leverage else self.errors
        fitted = series[self.start :] - self.errors / units
        return SearchAgain(self.errors, self.basis, self.search, fitted, shocks / units, units)


def search_units(sample: Sample, intercept: bool) -> tuple[Floats, Floats]:
    """The series as the search sees it, where every column counts alike, and the scale of each."""
    centred = sample.values - intercept * sample.values.mean(axis=0)
    units = root_mean_square(centred)
    return centred / units, units
