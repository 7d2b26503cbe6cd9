"""How far apart the rows of a series are, and the seasons that follow from that."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_DAY = 86_400  # seconds
_MONTH = 365.25 * _DAY / 12
_BY_MONTHS = {1: ("monthly", "month"), 3: ("quarterly", "quarter"), 6: ("half-yearly", "half-year")}


@dataclass(frozen=True, eq=False)
class Spacing:
    """`words` is such as 'monthly' or 'every 5 minutes'.

    `steps` counts each row on the calendar, so that a missing date leaves a hole. A cycle has `period` steps,
    each a `season` such as 'month'. Both are None if the dates suggest no cycle.
    """

    words: str
    steps: np.ndarray
    period: int | None = None
    season: str | None = None

    def seasons(self, period: int) -> np.ndarray:
        """Each row's place in a cycle of `period` steps. January, Monday and midnight are 0 in their own."""
        return self.steps % period


def spacing_of(index: pd.Index) -> Spacing:
    """The spacing that most rows keep, by the local clock."""
    rows = np.arange(len(index))
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        is_counted = isinstance(index, pd.RangeIndex) or index.dtype.kind in "iu"
        counts = index.to_numpy(dtype=np.int64) if is_counted else rows
        by_one = len(rows) > 1 and np.median(np.diff(counts)) == 1
        return Spacing("undated", counts if by_one else rows)
    dates = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index.tz_localize(None)
    gaps = np.abs(np.diff(dates.to_numpy()) / np.timedelta64(1, "s"))
    if not (gaps > 0).any() or dates.hasnans:
        return Spacing("irregular", rows)
    gap = float(np.quantile(gaps[gaps > 0], 0.5, method="lower"))
    if np.mean(np.abs(gaps - gap) <= 0.15 * gap) < 0.5:
        return Spacing("irregular", rows)
    if gap < 0.85 * _DAY:
        return _within_days(dates, gap)
    return _by_months(dates, round(gap / _MONTH)) if gap > 0.85 * _MONTH else _by_days(dates, gap)


def _within_days(dates: pd.DatetimeIndex, gap: float) -> Spacing:
    seconds = (dates.to_numpy() - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
    unit, size = next(
        (u, s) for u, s in (("hour", 3600), ("minute", 60), ("second", 1)) if s == 1 or not gap % s
    )
    words = f"every {gap / size:g} {unit}s" if gap != size else "hourly" if size == 3600 else f"every {unit}"
    steps = np.floor(seconds / gap + 1e-6).astype(np.int64)
    if gap < 60 or _DAY % gap:
        return Spacing(words, steps)
    return Spacing(words, steps, int(_DAY // gap), "hour" if gap == 3600 else "time of day")


def _by_days(dates: pd.DatetimeIndex, gap: float) -> Spacing:
    days, every = dates.to_numpy().astype("M8[D]"), round(gap / _DAY)
    since_monday = (days - np.datetime64("1970-01-05")).astype(np.int64)
    if every == 7:
        return Spacing("weekly", np.round((since_monday - since_monday[0]) / 7).astype(np.int64), 52, "week")
    if every > 1:
        return Spacing(f"every {every} days", np.arange(len(days)))
    open_on = np.bincount(since_monday % 7, minlength=7) > 0
    if open_on.sum() not in (5, 6) or len(days) < 10:
        return Spacing("daily", since_monday, 7, "weekday")
    steps = np.busday_count(np.datetime64("1970-01-05"), days, weekmask=open_on.tolist())
    return Spacing(f"daily, {open_on.sum()} days a week", steps, int(open_on.sum()), "weekday")


def _by_months(dates: pd.DatetimeIndex, every: int) -> Spacing:
    steps = (12 * dates.year + dates.month - 1).to_numpy(dtype=np.int64) // every
    if every in _BY_MONTHS:
        words, season = _BY_MONTHS[every]
        return Spacing(words, steps, 12 // every, season)
    if every % 12:
        return Spacing(f"every {every} months", steps)
    return Spacing("yearly" if every == 12 else f"every {every // 12} years", steps)
