"""A stand-in for Yahoo's servers, so that the real yfinance code runs and nothing leaves the machine."""

import json
from urllib.parse import parse_qs, unquote, urlsplit

import numpy as np
import pandas as pd
import pytest
import requests

ZONES = {
    "AAA": "America/New_York",
    "BBB": "America/New_York",
    "^CCC": "Asia/Tokyo",
    "NEW": "America/New_York",
    "DDD.L": "Europe/London",
}


def close_on(day):
    return np.round(100 + 10 * np.sin(day.day_of_year**2), 2)


class StandIn(requests.adapters.BaseAdapter):
    """Set `trouble` to an exception to raise, or a status and a body to answer with.

    `troubles` does the same for single tickers, and `edits` maps a ticker to a change of its reply.
    """

    def __init__(self):
        super().__init__()
        self.trouble, self.asked = None, []
        self.troubles, self.edits, self.intervals = {}, {}, set()
        self.listed, self.close = pd.Timestamp("2023-01-01"), close_on
        self.session = requests.Session()
        self.session.trust_env = False
        for scheme in ("https://", "http://"):
            self.session.mount(scheme, self)

    def send(self, request, **_):
        url = urlsplit(request.url)
        ticker = unquote(url.path.rpartition("/")[2]) if "/chart/" in url.path else None
        self.asked += [ticker] if ticker else []
        trouble = self.troubles.get(ticker, self.trouble)
        if isinstance(trouble, Exception):
            raise trouble
        if trouble:
            status, body = trouble
        elif ticker:
            query = {name: values[0] for name, values in parse_qs(url.query).items()}
            self.intervals.add(query["interval"])
            status, body = _chart(self, ticker, query)
        elif "getcrumb" in url.path:
            status, body = 200, "crumb"
        else:  # the service of quotes, which yfinance tries when it finds no time zone
            status, body = 401, '{"finance": {"result": null, "error": {"code": "Unauthorized"}}}'
        response = requests.Response()
        response.status_code, response._content = status, body.encode()
        response.url, response.request, response.encoding = request.url, request, "utf-8"
        return response

    def close(self):
        pass


def refusal(description):
    return json.dumps({"chart": {"result": None, "error": {"code": "Error", "description": description}}})


def _chart(yahoo, ticker, query):
    if ticker not in ZONES:
        return 404, refusal("No data found, symbol may be delisted")
    if ticker == "NEW" and "period1" in query:
        return 400, refusal("Data doesn't exist for startDate = 1, endDate = 2")
    zone, now = ZONES[ticker], pd.Timestamp.now("UTC").timestamp()
    start, stop = (
        pd.Timestamp(int(query.get(end, now)), unit="s", tz="UTC") for end in ("period1", "period2")
    )
    if (stop - start).days > 36_525:
        return 422, refusal(
            "Only 100 years worth of day granularity data are allowed to be fetched per request."
        )
    days = pd.date_range(max(start.date(), yahoo.listed.date()), stop.date())
    days = days[days.day_of_week < 5]
    hours = [9.5] if query["interval"] == "1d" else [9.5, 10.5]
    stamps = pd.DatetimeIndex(np.add.outer(days.values, pd.to_timedelta(hours, "h").values).ravel())
    stamps = stamps.tz_localize(zone)
    stamps = stamps[(stamps >= start) & (stamps < stop)]
    close = np.asarray(yahoo.close(stamps), float).tolist()
    opens = (days[-800:] + pd.Timedelta(hours=9.5)).tz_localize(zone).as_unit("s").asi8.tolist() or [0]
    sessions = [{"timezone": "X", "start": at, "end": at + 23_400, "gmtoffset": 0} for at in opens]
    meta = {
        "currency": "USD",
        "symbol": ticker,
        "instrumentType": "EQUITY",
        "exchangeTimezoneName": zone,
        "regularMarketTime": int(now),
        "priceHint": 2,
        "validRanges": ["1d", "max"],
        "currentTradingPeriod": dict.fromkeys(["pre", "regular", "post"], sessions[-1]),
        "tradingPeriods": [[session] for session in sessions],
    }
    quote = dict.fromkeys(["open", "high", "low", "close"], close) | {"volume": [1000] * len(close)}
    indicators = {"quote": [quote], "adjclose": [{"adjclose": [value / 2 for value in close]}]}
    result = {
        "meta": meta,
        "timestamp": stamps.as_unit("s").asi8.tolist(),
        "indicators": indicators,
    }
    if ticker in yahoo.edits:
        yahoo.edits[ticker](result)
    return 200, json.dumps({"chart": {"result": [result], "error": None}})


@pytest.fixture
def yahoo(tmp_path_factory):
    """A fresh stand-in, with yfinance's files of time zones and cookies kept out of the user's home."""
    import yfinance

    yfinance.set_tz_cache_location(str(tmp_path_factory.getbasetemp() / "yfinance"))
    return StandIn()
