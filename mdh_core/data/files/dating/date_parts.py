"""Dates from arrays of years, months, days and so on. NaN marks a part that a row lacks."""

import calendar
import datetime as dt

import numpy as np

from mdh_core.data.options import ReadContext

Parts = dict[str, np.ndarray]

NO_DATE = np.datetime64("NaT", "us")


def assemble(parts: Parts) -> np.ndarray:
    """Dates, NaT where the parts make none. A period is its first day."""
    year = full_years(parts["year"])
    if "month" in parts or not {"quarter", "half"} & parts.keys():
        month = parts.get("month", np.ones(len(year)))
    else:
        month = 3 * parts["quarter"] - 2 if "quarter" in parts else 6 * parts["half"] - 5
    day = parts.get("day", np.ones(len(year)))
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    months = np.where(valid, 12 * (year - 1970) + month - 1, 0).astype("M8[M]")
    dates = months + np.where(valid, day - 1, 0).astype("m8[D]")
    valid &= dates.astype("M8[M]") == months
    if "yearday" in parts and "day" not in parts:
        valid &= parts["yearday"] >= 1
        dates = months.astype("M8[Y]") + np.where(valid, parts["yearday"] - 1, 0).astype("m8[D]")
    elif "week" in parts and not {"month", "day"} & parts.keys():  # ISO week 1 holds the 4th of January
        valid &= (parts["week"] >= 1) & (parts["week"] <= 53)
        first_monday = np.busday_offset(dates + np.timedelta64(3, "D"), 0, roll="backward", weekmask="Mon")
        dates = first_monday + np.where(valid, 7 * (parts["week"] - 1), 0).astype("m8[D]")
    return np.where(valid, dates.astype("M8[us]") + clock_time(parts), NO_DATE)


def clock_time(parts: Parts) -> np.ndarray:
    """The time since midnight, NaT where the clock shows none."""
    hour, minute, second = (np.nan_to_num(parts.get(part, 0.0)) for part in ("hour", "minute", "second"))
    second = second + np.nan_to_num(parts.get("millisecond", 0.0)) / 1000
    if "afternoon" in parts:
        hour = np.where(np.isnan(parts["afternoon"]), hour, hour % 12 + 12 * parts["afternoon"])
    valid = (hour <= 24) & (minute < 60) & (second < 61)
    microseconds = np.where(valid, np.round((3600 * hour + 60 * minute + second) * 1e6), 0)
    return np.where(valid, microseconds.astype("m8[us]"), np.timedelta64("NaT", "us"))


def full_years(years: np.ndarray) -> np.ndarray:
    """Give two-digit years their century: the latest that keeps them in sequence and out of the future."""
    short = years < 100
    if not short.any():
        return years
    latest = dt.date.today().year + 1
    counted = np.unwrap(years[short], period=100)
    steps = np.diff(counted)
    full = years.copy()
    if (steps >= 0).all() or (steps <= 0).all():
        full[short] = counted + 100 * ((latest - counted.max()) // 100)
    else:
        full[short] += 100 * ((latest - years[short]) // 100)
    return full


def fiscal_shift(months: np.ndarray, first: int, names_start: bool, context: ReadContext) -> np.ndarray:
    """What to add to a year that starts in the month `first`, for the calendar year of each month.

    Unless it `names_start`, as 2014-15 does, such a year is taken for the one that holds most of its months.
    """
    names_start = names_start or first <= 7
    context.assume(
        f"The years run from {calendar.month_name[first]} to {calendar.month_name[first - 1]}, and were "
        f"taken to be named after the calendar year in which they {'begin' if names_start else 'end'}."
    )
    return (months < first).astype(int) - (not names_start)


def turns_in(dates: np.ndarray) -> int:
    """How many steps go against the general direction of the rows."""
    steps = np.diff(dates[~np.isnat(dates)].astype(np.int64))
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def unevenness_of(dates: np.ndarray) -> float:
    """The mean gap between days over a typical short one: 1 for months, 1.4 for weekdays."""
    gaps = np.diff(np.unique(dates[~np.isnat(dates)].astype("M8[D]")).astype(np.int64))
    return float(gaps.mean() / np.quantile(gaps, 0.25, method="lower")) if len(gaps) > 1 else 1.0
