"""From a list of tickers to one table, whatever befalls some of them."""

import datetime as dt
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from mdh_core.data.phrases import listing, quoted
from mdh_core.data.table import Table
from mdh_core.data.yahoo import client
from mdh_core.data.yahoo.bars import PERIODS, Bars, finished_bars, join, oddities
from mdh_core.data.yahoo.failures import NoAnswer, YahooUnavailable
from mdh_core.data.yahoo.request import DAYS_KEPT, Day, check_ticker, date_range, parse_tickers
from mdh_core.errors import InputError

_CACHED_TICKERS = 128
_CACHE_SECONDS = 900
_SILENCES_OF_AN_OUTAGE = 3


@dataclass(frozen=True)
class _Request:
    """A key of the cache. `period` ages it, and an `outage` matters only if the cache has no answer."""

    ticker: str
    first: dt.date
    last: dt.date
    interval: str
    adjusted: bool
    session: Any
    period: int
    outage: InputError | None = field(compare=False)


def download_prices(
    tickers: str | Sequence[str],
    *,
    start: Day = None,
    end: Day = None,
    interval: str = "1d",
    adjusted: bool = True,
    session: Any = None,
    progress: Callable[[float], None] | None = None,
) -> Table:
    """Download prices from Yahoo Finance, in columns named like 'Close AAPL'.

    Parameters
    ----------
    tickers : str or sequence of str
        Up to 100 of Yahoo's symbols: a list, or text with spaces or commas between them.
    start, end : str or date, optional
        The first and last day, both included. By default, all that Yahoo keeps.
    interval : str
        "1d", "1wk", "1mo", "1h", "30m", "15m", "5m", "2m" or "1m". Weeks and months are built from days.
    adjusted : bool
        Allow for dividends, which Yahoo cannot do for intraday bars. All prices allow for splits.
    session : optional
        An HTTP session for yfinance to use during this call.
    progress : callable, optional
        Called with the share of the tickers that is done.

    Returns
    -------
    Table
        Finished bars only. A ticker that fails among good ones is named in `warnings` and `failures`.

    Raises
    ------
    InputError
        If no ticker could be downloaded.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> table = mdh.download_prices("AAPL MSFT", start="2020-01-01", interval="1wk")  # doctest: +SKIP
    """
    names = parse_tickers(tickers)
    first, last = date_range(start, end, interval)
    loaded: dict[str, Bars] = {}
    failures: dict[str, InputError] = {}
    outage: InputError | None = None
    silent: list[str] = []  # the latest tickers, if Yahoo has answered for none of them
    for done, name in enumerate(names, 1):
        period = int(time.time() // _CACHE_SECONDS)
        try:
            loaded[name] = _bars(
                _Request(name, first, last, interval, bool(adjusted), session, period, outage)
            )
            silent = []
        except NoAnswer as error:
            silent.append(name)
            failures[name] = InputError(f"Yahoo did not answer for {quoted(name)}. Try again later.")
            if len(silent) == min(_SILENCES_OF_AN_OUTAGE, len(names)):
                outage = YahooUnavailable(str(error))
                failures |= dict.fromkeys(silent, outage)
        except YahooUnavailable as error:
            failures[name] = outage = error
        except InputError as error:
            failures[name], silent = error, []
        if progress:
            progress(done / len(names))
    if not loaded:
        raise outage or InputError(" ".join(map(str, list(failures.values())[:5])))
    return _table(loaded, {name: str(error) for name, error in failures.items()}, interval, adjusted)


@lru_cache(maxsize=_CACHED_TICKERS)
def _bars(request: _Request) -> Bars:
    """One ticker's bars. The cache never holds a failure."""
    check_ticker(request.ticker)
    if request.outage:  # asking again would only prolong a rate limit
        raise request.outage
    # Yahoo's own weeks and months take a dividend a bar late, which makes returns look predictable.
    asked = "1d" if request.interval in PERIODS else request.interval
    reply = client.history(
        request.ticker, request.first, request.last, asked, request.adjusted, request.session
    )
    return finished_bars(reply, request.interval, request.last)


def _table(loaded: dict[str, Bars], reasons: dict[str, str], interval: str, adjusted: bool) -> Table:
    intraday = interval in DAYS_KEPT
    frame, clock = join(loaded, intraday=intraday)
    allowance = "splits and dividends" if adjusted and not intraday else "splits, but not dividends"
    notes = [f"Source: Yahoo Finance. Prices are adjusted for {allowance}.", clock]
    if period := PERIODS.get(interval):
        notes.append(
            f"Each bar is built from the days of one {period.name} and dated by its {period.first_day}. "
            "The first and last may be incomplete."
        )
    if trading := [name for name, bars in loaded.items() if bars.was_unfinished]:
        notes.append(f"Left out the latest bar of {listing(trading)}, which is not finished.")
    warnings = [
        f"Left out {listing(name for name in reasons if reasons[name] == reason)}. {reason}"
        for reason in dict.fromkeys(reasons.values())
    ]
    for name, bars in loaded.items():
        warnings += oddities(name, frame[f"Close {name}"].dropna(), bars.currency)
    tickers = {f"{part} {name}": name for part in client.FIELDS for name in loaded}
    return Table(
        frame,
        frame.columns[0],
        tuple(notes),
        tuple(warnings),
        failures=tuple(reasons.items()),
        markets=tickers,
    )
