"""From Yahoo's bars to finished ones of the interval asked for, side by side."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from mdh_core.data.phrases import quoted
from mdh_core.data.yahoo.client import FIELDS, Reply
from mdh_core.data.yahoo.request import DAYS_KEPT
from mdh_core.errors import InputError


class LongBar(NamedTuple):
    name: str
    first_day: str
    frequency: str


PERIODS = {"1wk": LongBar("week", "Monday", "W-SUN"), "1mo": LongBar("month", "first day", "M")}
_RECENT_DAYS = 30


@dataclass(frozen=True, eq=False)
class Bars:
    """Intraday bars keep their time zone. Longer ones are stamped with the exchange's date alone."""

    frame: pd.DataFrame
    currency: str | None
    was_unfinished: bool


def clock() -> pd.Timestamp:
    return pd.Timestamp.now("UTC")


def finished_bars(reply: Reply, interval: str, last: dt.date) -> Bars:
    """Without a bar whose price may still change."""
    frame = reply.frame
    now = clock().tz_convert(frame.index.tz)
    has_closed = reply.closing is not None and reply.closing <= now and reply.closing.date() == now.date()
    open_day = pd.Timestamp(now.date() + dt.timedelta(has_closed))  # the first whose trading is not over
    days = frame.index.tz_localize(None).normalize()  # daily bars are at local midnight: never convert them
    finished = days < open_day
    if interval in DAYS_KEPT:
        finished |= frame.index + pd.Timedelta(interval.replace("m", "min")) <= now
    else:
        frame = frame.set_axis(days)
    if period := PERIODS.get(interval):
        frame = _combined(frame[~days.duplicated(keep="last")], period.frequency)
        ahead = pd.date_range(open_day, open_day + dt.timedelta(6))
        trades_next = ahead[ahead.day_of_week.isin(days[-_RECENT_DAYS:].day_of_week)][0]
        # A range that ends earlier cuts the last period short for good.
        finished = (frame.index < trades_next.to_period(period.frequency).start_time) | (last < now.date())
    if not finished.any():
        raise InputError(f"The only bar of {quoted(reply.ticker)} is not finished. Choose an earlier start.")
    return Bars(frame[finished], reply.currency, was_unfinished=not finished.all())


def _combined(days: pd.DataFrame, frequency: str) -> pd.DataFrame:
    rules = {"Close": "last", "Open": "first", "High": "max", "Low": "min", "Volume": "sum"}
    return days.groupby(days.index.to_period(frequency).start_time).agg(rules)


def join(loaded: dict[str, Bars], *, intraday: bool) -> tuple[pd.DataFrame, str]:
    """One column for each field and ticker, and a note on the clock that they share."""
    zones = {str(bars.frame.index.tz) for bars in loaded.values()}
    clock_repeats = any(not bars.frame.index.tz_localize(None).is_unique for bars in loaded.values())
    universal = intraday and (len(zones) > 1 or clock_repeats)
    frames = {}
    for name, bars in loaded.items():
        index = bars.frame.index.tz_convert(None) if universal else bars.frame.index.tz_localize(None)
        frames[name] = bars.frame.set_axis(index.as_unit("us"))[~index.duplicated(keep="last")]
    columns = {f"{field} {name}": frame[field] for field in FIELDS for name, frame in frames.items()}
    note = "Times are in UTC." if universal else "Dates and times are those of the exchange."
    return pd.concat(columns, axis=1, sort=True).rename_axis("Date"), note
