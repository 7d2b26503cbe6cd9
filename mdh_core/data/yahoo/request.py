"""What can be asked of Yahoo Finance: tickers, intervals and dates."""

import datetime as dt
import re
from collections.abc import Sequence

from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError

INTERVALS = {
    "1d": "Daily",
    "1wk": "Weekly",
    "1mo": "Monthly",
    "1h": "Hourly",
    "30m": "30 minutes",
    "15m": "15 minutes",
    "5m": "5 minutes",
    "2m": "2 minutes",
    "1m": "1 minute",
}
# How many days back Yahoo keeps intraday bars. It also serves 1-minute bars only 8 days at a time.
DAYS_KEPT = {"1h": 730, "30m": 60, "15m": 60, "5m": 60, "2m": 60, "1m": 30}
DAYS_OF_MINUTES = 8
MAX_TICKERS = 100

Day = str | dt.date | None


def parse_tickers(tickers: str | Sequence[str]) -> list[str]:
    """The distinct tickers, in capitals."""
    text = tickers if isinstance(tickers, str) else " ".join(map(str, tickers))
    names = list(dict.fromkeys(name.lstrip("$") for name in re.findall(r"[^\s,;]+", text.upper())))
    if not names:
        raise InputError("Type a ticker, such as AAPL, ^GSPC or EURUSD=X.")
    if len(names) > MAX_TICKERS:
        raise InputError(f"That is {len(names)} tickers. Ask for at most {MAX_TICKERS} at a time.")
    return names


def _day(value: Day, role: str) -> dt.date | None:
    try:
        return None if value is None else dt.date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError(f"The {role}, {quoted(value)}, is not a date. Write it like 2020-01-31.") from None


def date_range(start: Day, end: Day, interval: str) -> tuple[dt.date, dt.date]:
    """The first and last day to ask for, within what Yahoo keeps."""
    if interval not in tuple(INTERVALS):
        raise InputError(f"Unknown interval {quoted(interval)}. Choose one of: {', '.join(INTERVALS)}.")
    today = dt.date.today()
    # Asia is already trading tomorrow while it is still today in America.
    first, last = _day(start, "start"), min(_day(end, "end") or dt.date.max, today + dt.timedelta(1))
    if first and first > last:
        raise InputError(f"The start ({first}) is after the end, or in the future. Choose an earlier start.")
    if interval not in DAYS_KEPT:
        return max(first or dt.date.min, dt.date(1900, 1, 1)), last
    earliest = today - dt.timedelta(DAYS_KEPT[interval] - 2)  # a day's grace for the exchange's time zone
    longest = dt.timedelta(DAYS_OF_MINUTES - 1) if interval == "1m" else dt.timedelta(DAYS_KEPT[interval])
    first = first or max(earliest, last - longest)
    if min(first, last) < earliest:
        raise InputError(
            f"Yahoo keeps {interval} bars for the last {DAYS_KEPT[interval]} days only. "
            f"Start on {earliest} or later, or choose a longer interval."
        )
    if min(last, today) - first > longest:
        raise InputError(
            f"Yahoo gives at most {DAYS_OF_MINUTES} days of 1m bars at a time. "
            "Shorten the range, or choose a longer interval."
        )
    return first, min(last, first + longest)


def check_ticker(ticker: str) -> None:
    if not re.fullmatch(r"[A-Z0-9^][A-Z0-9.^=&_-]{0,24}", ticker):
        raise InputError(
            f"{quoted(ticker)} is not a ticker. Tickers look like AAPL, ^GSPC, SAP.DE or EURUSD=X."
        )
