"""A mean for each season, with the seasons read from the dates or counted off in rows."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.errors import InputError
from mdh_core.models.base import spell
from mdh_core.models.mean import Mean, Terms
from mdh_core.models.sample import Data, Sample
from mdh_core.spacing import spacing_of

LONGEST_PERIOD = 366
_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
# The name of each value of `calendar_numbers`.
CALENDARS = {
    "month": dict(enumerate(_MONTHS.split(), 1)),
    "quarter": {number: f"quarter {number}" for number in range(1, 5)},
    "weekday": dict(enumerate(_WEEKDAYS.split())),
    "hour": {hour: f"hour {hour}" for hour in range(24)},
}
_COARSER = {"week": "month", "time of day": "hour"}  # than the rows, which would make too many seasons


@dataclass(frozen=True, eq=False)
class Seasonal(Mean):
    """A mean for each season. Joined to another mean, as in `Seasonal(12) + AR(1)`, an intercept for each.

    Parameters
    ----------
    period : int or {"month", "quarter", "weekday", "hour"}, optional
        A word takes the seasons from the dates. A number, up to 366, is the rows in one cycle; where that is
        the dates' own cycle, as 12 is for monthly data, a missing date shifts no season. By default the dates
        decide.
    regressors : array, Series or DataFrame, optional
        As for `AR`.

    References
    ----------
    Ghysels, E. and Osborn, D. R. (2001). The Econometric Analysis of Seasonal Time Series. Cambridge
    University Press.

    Examples
    --------
    >>> import mdh_core as mdh, pandas as pd
    >>> y = pd.Series(mdh.simulate("ar1", n=200, seed=1), pd.bdate_range("2024-01-01", periods=200))
    >>> fit = (mdh.Seasonal("weekday") + mdh.AR(1)).fit(y)
    >>> fit.label, list(fit.estimates.index[-3:])
    ('AR(1) with a mean for each weekday', ['Thursday', 'Friday', 'lag 1'])
    """

    period: int | str | None = None
    regressors: Data | None = field(default=None, repr=False)

    family = "seasonal"
    title = "Seasonal means"
    noun = "seasonal means"
    presets = ("seasonal(12)", "seasonal(12)+ar(1)")
    several_columns = True

    def __post_init__(self) -> None:
        if isinstance(self.period, str):
            self._settle(period=checks.one_of("season", self.period.lower(), CALENDARS))
        elif self.period is not None:
            self._settle(period=checks.whole_number("The period", self.period, 2, LONGEST_PERIOD))

    @property
    def spelling(self) -> str:
        return spell("seasonal", *filter(None, [self.period]))

    def name(self, columns: int) -> str:
        if isinstance(self.period, int):
            return f"{self.period} seasonal means"
        return f"a mean for each {self.period or 'season'}"

    def terms(self, sample: Sample) -> Terms:
        spacing = spacing_of(sample.index)
        period = self.period or natural_seasons(sample.index)
        if period == spacing.period and spacing.season in CALENDARS:
            period = spacing.season
        if not isinstance(period, int):
            return Terms(seasons=_by_calendar(sample.index, period))
        sample.require_rows(2 * period, f"a mean for each of {period} seasons")
        by_steps = not period % spacing.period if spacing.period else spacing.words == "undated"
        places = spacing.seasons(period) if by_steps else np.arange(sample.rows) % period
        return Terms(seasons=pd.Categorical.from_codes(places, [f"season {n + 1}" for n in range(period)]))

    @property
    def forecast_caveats(self) -> tuple[str, ...]:
        calendar = (
            "The model knows the season and the average does not, so any gain may be the calendar's alone."
        )
        return (*super().forecast_caveats, calendar)


def natural_seasons(index: pd.Index) -> int | str | None:
    """The `period` of `Seasonal` that these dates suggest, if any."""
    spacing = spacing_of(index)
    season = _COARSER.get(spacing.season or "", spacing.season)
    return season if season in CALENDARS else spacing.period


def calendar_numbers(index: pd.Index, season: str) -> pd.Index:
    """Each row's month, quarter, weekday or hour. Empty if there are no dates."""
    return pd.Index(getattr(index, "day_of_week" if season == "weekday" else season, []))


def _by_calendar(index: pd.Index, season: str | None) -> pd.Categorical:
    if season is None or not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or index.hasnans:
        raise InputError(
            "The seasons cannot be read from the dates, since there are none or they show no cycle. Give the "
            "number of rows in one cycle, as in seasonal(12)."
        )
    names = CALENDARS[season]
    seasons = pd.Categorical.from_codes(calendar_numbers(index, season) - min(names), list(names.values()))
    if seasons.codes.min() == seasons.codes.max():
        raise InputError(
            f"Every row falls in the same {season}, so there are no seasons. Choose another cycle."
        )
    return seasons
