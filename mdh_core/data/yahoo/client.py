"""Every call into yfinance. Its settings belong to the whole process, so they are borrowed and put back."""

import datetime as dt
import itertools
import logging
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mdh_core.data.yahoo import failures
from mdh_core.errors import InputError

FIELDS = ["Close", "Open", "High", "Low", "Volume"]

_LONGEST_SPAN = dt.timedelta(99 * 365)  # some symbols refuse more than 100 years of days
_LONGEST_CLOSURE = dt.timedelta(180)
_DAY = dt.timedelta(1)
_TIMEOUT_SECONDS = 15
_RENAMED = (AttributeError, ImportError)  # what a use of yfinance's internals may meet in a later version

_log = logging.getLogger(__name__)
_turn = threading.Lock()
_attempts = itertools.count()


@dataclass(frozen=True, eq=False)
class Reply:
    """Bars in the exchange's time zone. `closing` ends its current or latest day of trading."""

    ticker: str
    frame: pd.DataFrame
    currency: str | None
    closing: pd.Timestamp | None


def history(ticker: str, first: dt.date, last: dt.date, interval: str, adjusted: bool, session: Any) -> Reply:
    """The bars from `first` to `last`, or an InputError that says whose trouble it is."""

    def span(start: dt.date, end: dt.date) -> Reply:
        try:
            return _fetch(ticker, start, end, session, interval=interval, auto_adjust=adjusted)
        except InputError:
            raise
        except Exception as error:
            _log.warning("The download of %s failed: %r", ticker, error)
            _log.debug("Where it failed:", exc_info=True)
            raise failures.explained(error, ticker) from error

    start = max(first, last - _LONGEST_SPAN)
    reply = span(start, last)
    if first < start and reply.frame.index[0].date() < start + _LONGEST_CLOSURE:
        with suppress(failures.NoPrices):
            earlier = history(ticker, first, start - _DAY, interval, adjusted, session)
            return Reply(ticker, pd.concat([earlier.frame, reply.frame]), reply.currency, reply.closing)
    return reply


def _fetch(ticker: str, first: dt.date, last: dt.date, session: Any, **options: Any) -> Reply:
    with _turn, _raising(), _session_put_back(session):
        try:
            return _ask(ticker, first, last, session, options)
        except Exception as error:
            if not failures.is_of_cache(error):
                raise
            _log.warning("yfinance's cache cannot be read, so %s is fetched without it: %r", ticker, error)
        with _without_caches():
            return _ask(ticker, first, last, session, options)


def _ask(ticker: str, first: dt.date, last: dt.date, session: Any, options: dict[str, Any]) -> Reply:
    import yfinance

    # yfinance keeps replies, failed ones too, under a key that includes the timeout. A new one asks afresh.
    timeout = _TIMEOUT_SECONDS + next(_attempts) * 1e-9
    prices = yfinance.Ticker(ticker, session=session)
    with _chart_statuses() as statuses:
        try:
            end = last + _DAY  # Yahoo leaves the end out
            bars = prices.history(start=str(first), end=str(end), actions=False, timeout=timeout, **options)
        except Exception as error:
            raise failures.refusal(statuses) or _root_cause(error, prices, timeout) from None
    if not bars.empty:
        bars = bars.loc[(bars.index.date <= last) & bars["Close"].notna(), FIELDS]
    if bars.empty:
        raise failures.NoPrices.of(ticker)
    currency = closing = None
    with suppress(AttributeError, LookupError, TypeError, ValueError):  # the prices stand without these
        about = prices.get_history_metadata()
        currency = about.get("currency")
        closing = pd.Timestamp(about["currentTradingPeriod"]["regular"]["end"]).tz_convert(bars.index.tz)
    return Reply(ticker, bars.astype(float), currency, closing)


def _root_cause(error: Exception, prices: Any, timeout: float) -> Exception:
    """yfinance first looks up the time zone, and hides why that failed. A dateless request needs none.

    The first two failed look-ups of a process go on to a second service, whose refusal says nothing either.
    """
    for _ in range(3):
        if not failures.is_of_time_zone(error):
            break
        try:
            prices.history(period="5d", timeout=timeout)
        except Exception as cause:
            error = cause
        else:
            break
    return error


@contextmanager
def _set(owner: Any, name: str, value: Any) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)


@contextmanager
def _raising() -> Iterator[None]:
    """By default yfinance turns every failure into an empty frame."""
    import yfinance

    with ExitStack() as borrowed:
        with suppress(*_RENAMED):
            borrowed.enter_context(_set(yfinance.config.debug, "hide_exceptions", False))
        yield


@contextmanager
def _chart_statuses() -> Iterator[list[int]]:
    """The status of each reply with prices. yfinance reports a refusal as a range that has none."""
    statuses: list[int] = []
    with ExitStack() as borrowed:
        with suppress(*_RENAMED):
            from yfinance.data import YfData

            send = YfData().get

            def get(url: str, *arguments: Any, **keywords: Any) -> Any:
                reply = send(url, *arguments, **keywords)
                if "/chart/" in url:
                    statuses.append(reply.status_code)
                return reply

            borrowed.enter_context(_set(YfData(), "get", get))
        yield statuses


@contextmanager
def _session_put_back(session: Any) -> Iterator[None]:
    """A session that is given to one ticker would otherwise serve all later ones, the caller's too."""
    with ExitStack() as borrowed:
        with suppress(*_RENAMED):
            from yfinance.data import YfData

            if session is not None:
                borrowed.enter_context(_set(YfData(), "_session", session))
        yield


@contextmanager
def _without_caches() -> Iterator[None]:
    """Do without the files of time zones and cookies, as yfinance does when it cannot write them."""
    with ExitStack() as borrowed:
        with suppress(*_RENAMED):
            from yfinance import cache

            for store in (cache.get_tz_cache, cache.get_cookie_cache, cache.get_isin_cache):
                borrowed.enter_context(_set(store(), "dummy", True))
        yield
