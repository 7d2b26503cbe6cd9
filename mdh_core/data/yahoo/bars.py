"""From Yahoo's bars to finished ones of the interval asked for, side by side, and their known faults."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mdh_core.data.phrases import at, count, quoted, when
from mdh_core.data.yahoo.client import FIELDS, Reply
from mdh_core.data.yahoo.request import DAYS_KEPT
from mdh_core.errors import InputError

# By Yahoo's codes for the currency, and by the suffix of the exchange.
_UNITS = {
    ("GBp", "GBX", "GBP", ".L"): "pence and pounds",
    ("ZAc", "ZAR", ".JO"): "cents and rand",
    ("ILA", "ILS", ".TA"): "agorot and shekels",
}
_ORDINARY_MOVE = np.log(1.5)  # what the price itself may do in the bar of the switch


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


def oddities(ticker: str, close: pd.Series, currency: str | None) -> Iterator[str]:
    positive = close[close > 0]
    units = next(
        (name for codes, name in _UNITS.items() if currency in codes or ticker.endswith(codes[-1])), None
    )
    moves = np.abs(np.diff(np.log(positive.to_numpy())))
    switches = np.flatnonzero(np.abs(moves - np.log(100)) < _ORDINARY_MOVE)
    if units and len(switches):
        before, after = positive.iloc[switches[0] : switches[0] + 2]
        yield (
            f"Yahoo seems to switch between {units} in {quoted(ticker)}: the price goes from {before:g} to "
            f"{after:g} {at(positive.index[switches[0] + 1])} ({count(len(switches), 'such jump')} in all). "
            "A false return of that size can decide a test. "
            f"Choose dates without one, such as those after {when(positive.index[switches[-1] + 1])}."
        )
    if len(low := close[close <= 0]):
        yield (
            f"{quoted(ticker)} closes at {low.iloc[0]:g} {at(low.index[0])} ({count(len(low), 'bar')} at or "
            "below zero in all). Such a price has no log return, so test the differences of the prices. "
            f"For log returns, download only the dates after {when(low.index[-1])}."
        )
