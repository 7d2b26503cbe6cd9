"""Whose trouble a failed download is: the ticker's, this computer's or Yahoo's.

yfinance's exceptions are known by name, so that nothing breaks when one is moved or dropped.
"""

import re

from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError

_DOWN = "Yahoo Finance is down, or sent something other than prices. Try again later."
_OFFLINE = "There is no connection to Yahoo Finance. Check the network or proxy, and try again."
_SERVER_FAULT = re.compile(r"status_code|currently down|internal|server error|unavailable|gateway")


class YahooUnavailable(InputError):
    """A failure of the service or the connection, which would meet any other ticker too."""


class NoAnswer(InputError):
    """A server's error or a long wait. The message is that of an outage, which other tickers may disprove."""


class NoPrices(InputError):
    """The ticker is known, and the range of dates holds nothing."""

    @classmethod
    def of(cls, ticker: str) -> "NoPrices":
        return cls(f"Yahoo has no prices for {quoted(ticker)} between those dates. Choose a wider range.")


def refusal(statuses: list[int]) -> InputError | None:
    """`statuses` are those of the replies with prices. The service of quotes refuses for other reasons."""
    if statuses[-1:] not in ([401], [403]):
        return None
    return YahooUnavailable(
        f"Yahoo refused access to its prices (error {statuses[-1]}, unauthorized). The ticker and the dates "
        "are not the cause. Try again later or from another network. If it lasts, update yfinance."
    )


def explained(error: Exception, ticker: str) -> InputError:
    said, status = str(error).lower(), _status(error)
    if _is(error, "RateLimit") or status == 429:
        return YahooUnavailable(
            "Yahoo's rate limit was reached: too many requests. Wait a few minutes and try again."
        )
    if is_of_cache(error):
        return YahooUnavailable(
            "yfinance's cache on this computer is damaged or locked. Delete the folder py-yfinance in your "
            "user's cache folder, and start again."
        )
    if status in (401, 404) or re.search("no timezone|symbol may be delisted|invalid isin", said):
        return InputError(
            f"Yahoo does not know the ticker {quoted(ticker)}, or it is delisted. Check its spelling on "
            "Yahoo Finance: outside the US it needs a suffix, as in SAP.DE."
        )
    if status or _is(error, "JSONDecodeError") or (_is(error, "YF") and _SERVER_FAULT.search(said)):
        return NoAnswer(_DOWN)
    if isinstance(error, OSError):  # as are the errors of both HTTP clients
        return NoAnswer(_OFFLINE) if _is(error, "Timeout|Incomplete|Chunked") else YahooUnavailable(_OFFLINE)
    reason = getattr(error, "yahoo_reason", None)
    if "no price data" in said or "data doesn't exist" in said:
        return NoPrices.of(ticker)
    if reason and "days" in said:
        return InputError(f"That range is too long for intraday bars. Shorten it. Yahoo says: {reason}")
    if reason:
        return InputError(f"Yahoo refused the request for {quoted(ticker)}. It says: {reason}")
    return InputError(
        f"Yahoo's reply for {quoted(ticker)} could not be read ({type(error).__name__}: {quoted(error)}). "
        "Try other dates. If every ticker fails in this way, update the yfinance package."
    )


def is_of_time_zone(error: Exception) -> bool:
    """Whether yfinance failed in looking up the exchange's time zone, its only step that raises a status."""
    return _is(error, "TzMissing") or _status(error) not in (None, 429)


def is_of_cache(error: Exception) -> bool:
    """Whether the trouble is in the SQLite files in which yfinance keeps time zones and cookies."""
    return type(error).__module__.partition(".")[0] in ("peewee", "sqlite3")


def _is(error: Exception, names: str) -> bool:
    return any(re.search(names, kind.__name__) for kind in type(error).__mro__)


def _status(error: Exception) -> int | None:
    """libcurl attaches a response to a lost connection too, with a status of 0 or of the headers it got."""
    status = getattr(getattr(error, "response", None), "status_code", None)
    return status if status and status >= 400 else None
