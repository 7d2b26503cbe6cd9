"""Weekly and monthly series from finer ones."""

import numpy as np
import pandas as pd

from mdh_core.data.phrases import at, quoted
from mdh_core.errors import InputError

SAMPLINGS = {"none": "Every row", "daily": "Daily", "weekly": "Weekly", "monthly": "Monthly"}
PERIOD_NAMES = {"daily": "day", "weekly": "week", "monthly": "month"}
_PERIODS = {"daily": "D", "weekly": "W-SUN", "monthly": "M"}


def sample(frame: pd.DataFrame, sampling: str, contents: list[str]) -> pd.DataFrame:
    """One row for each period that has data, dated by its last observation.

    A level keeps its last value, log returns add up and simple returns compound. A period in which a column
    has no value stays missing.
    """
    if not isinstance(frame.index, pd.DatetimeIndex):
        raise InputError(f"{SAMPLINGS[sampling]} sampling needs dates, and these data have none.")
    periods = frame.index.tz_localize(None).to_period(_PERIODS[sampling]).asi8
    columns = {name: _combine(frame[name], periods, kind) for name, kind in zip(frame, contents, strict=True)}
    return pd.DataFrame(columns).set_axis(frame.index[~pd.Index(periods).duplicated(keep="last")])


def _combine(column: pd.Series, periods: np.ndarray, content: str) -> pd.Series:
    if content == "log_returns":
        return column.groupby(periods).sum(min_count=1)
    if content in ("prices", "level"):
        return column.groupby(periods).last()
    whole = 100 if content == "percent_returns" else 1
    if column.min() < -whole:
        raise InputError(
            f"{quoted(column.name)} is {column.min():g} {at(column.idxmin())}, a loss of over 100%, "
            "which cannot be compounded. Say that the column holds log returns or a level."
        )
    return whole * ((1 + column / whole).groupby(periods).prod(min_count=1) - 1)


def sampling_note(sampling: str, contents: list[str]) -> str:
    period = PERIOD_NAMES[sampling]
    rules = {
        "log_returns": f"added up the returns within each {period}",
        "returns": f"compounded the returns (read as decimals) within each {period}",
        "percent_returns": f"compounded the returns (read as percent) within each {period}",
    }
    done = dict.fromkeys(rules.get(content, f"kept the last value of each {period}") for content in contents)
    return f"{' and '.join(done).capitalize()}. The first and last {period} may be incomplete."
