import contextlib
import datetime as dt

import numpy as np
import pandas as pd
import pytest
import requests
import stand_in_yahoo
from stand_in_yahoo import close_on, refusal

from mdh_core import propose
from mdh_core.data.yahoo import download_prices
from mdh_core.errors import InputError

yahoo = stand_in_yahoo.yahoo
RANGE = {"start": "2024-03-04", "end": "2024-03-15"}
DAYS = pd.bdate_range(*RANGE.values())


def days_ago(days):
    return dt.date.today() - dt.timedelta(days)


def test_the_range_includes_its_last_day_on_every_exchange(yahoo):
    table = download_prices("aaa, ^ccc", **RANGE, adjusted=False, session=yahoo.session)
    assert table.default_column == "Close AAA"
    assert list(table.frame.index) == list(DAYS)
    for column in ("Close AAA", "Close ^CCC"):
        np.testing.assert_allclose(table.frame[column], close_on(DAYS))


def test_prices_are_adjusted_by_default(yahoo):
    table = download_prices(["AAA"], **RANGE, session=yahoo.session)
    np.testing.assert_allclose(table.frame["Close AAA"], close_on(DAYS) / 2)


def test_with_no_start_the_whole_history_comes(yahoo):
    frame = download_prices("AAA", end="2023-06-30", session=yahoo.session).frame
    assert list(frame.index) == list(pd.bdate_range("2023-01-01", "2023-06-30"))


def test_intraday_bars_are_in_local_time_unless_exchanges_differ(yahoo):
    options = {"start": days_ago(12), "end": days_ago(3), "interval": "1h", "session": yahoo.session}
    assert set(download_prices("AAA", **options).frame.index.hour) == {9, 10}
    both = download_prices("AAA ^CCC", **options).frame
    assert set(both["Close ^CCC"].dropna().index.hour) == {0, 1}


def test_a_download_is_cached(yahoo):
    download_prices("AAA", **RANGE, session=yahoo.session)
    yahoo.asked.clear()
    download_prices("AAA BBB", **RANGE, session=yahoo.session)
    assert set(yahoo.asked) == {"BBB"}


def test_bad_tickers_among_good_ones_are_named(yahoo):
    table = download_prices("NOPE AAA NEW A/B", **RANGE, session=yahoo.session)
    assert table.default_column == "Close AAA"
    reasons = dict(table.failures)
    assert "does not know the ticker 'NOPE'" in reasons["NOPE"]
    assert "no prices for 'NEW' between those dates" in reasons["NEW"]
    assert "not a ticker" in reasons["A/B"]
    assert len(table.warnings) == 3


@pytest.mark.parametrize("before", ["nothing", "failed look-ups", "this ticker"])
@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ((429, "Too Many Requests"), "rate limit"),
        (requests.ConnectionError("no route"), "no connection"),
        (requests.Timeout("slow"), "no connection"),
        ((200, "<html>Will be right back</html>"), "is down"),
        ((503, "<html>Service Unavailable</html>"), "is down"),
        ((500, refusal("Internal Server Error")), "is down"),
        ((404, refusal("No data found, symbol may be delisted")), "does not know the ticker"),
        ((401, '{"finance":{"error":{"code":"Unauthorized"}}}'), "refused access"),
        ((403, "<html>Forbidden</html>"), "refused access"),
    ],
    ids=str,
)
def test_each_failure_has_its_message_and_a_retry_retries(yahoo, trouble, message, before, monkeypatch):
    from yfinance.cache import get_tz_cache

    # yfinance first asks for a ticker's time zone, and fails in other ways at that step.
    get_tz_cache().store("AAA", "America/New_York" if before == "this ticker" else None)
    monkeypatch.setattr("yfinance.base._tz_info_fetch_ctr", 0 if before == "nothing" else 2)
    yahoo.trouble = trouble
    with pytest.raises(InputError, match=message):
        download_prices("AAA", **RANGE, session=yahoo.session)
    yahoo.trouble = None
    assert len(download_prices("AAA", **RANGE, session=yahoo.session).frame) == 10


def test_a_rate_limit_stops_further_requests_and_keeps_what_is_loaded(yahoo):
    download_prices("AAA", **RANGE, session=yahoo.session)
    yahoo.trouble = 429, "Too Many Requests"
    table = download_prices("BBB ^CCC AAA", **RANGE, session=yahoo.session)
    assert [ticker for ticker, _ in table.failures] == ["BBB", "^CCC"]
    assert "^CCC" not in yahoo.asked


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"interval": "5m", "start": days_ago(90)}, "last 60 days"),
        ({"interval": "1h", "end": days_ago(800)}, "last 730 days"),
        ({"interval": "1m", "start": days_ago(20)}, "at most 8 days"),
        ({"interval": "3s"}, "Unknown interval"),
        ({"start": "2024-02-01", "end": "2024-01-01"}, "after the end"),
        ({"start": "last week"}, "not a date"),
        ({"tickers": " , "}, "Type a ticker"),
        ({"tickers": [f"T{i}" for i in range(101)]}, "at most 100"),
    ],
)
def test_impossible_requests_are_not_sent(yahoo, options, message):
    with pytest.raises(InputError, match=message):
        download_prices(**{"tickers": "AAA"} | options, session=yahoo.session)
    assert not yahoo.asked


@pytest.mark.parametrize(("interval", "frequency"), [("1wk", "W-SUN"), ("1mo", "M")])
def test_weeks_and_months_are_built_from_adjusted_days(yahoo, interval, frequency):
    options = {"start": "2024-01-03", "end": "2024-04-17", "session": yahoo.session}
    days = download_prices("AAA", **options).frame
    frame = download_prices("AAA ^CCC", interval=interval, **options).frame
    assert yahoo.intervals == {"1d"}
    periods = pd.period_range("2024-01-03", "2024-04-17", freq=frequency)
    assert list(frame.index) == list(periods.start_time)
    for period in periods:
        inside = days.loc[period.start_time : period.end_time, "Close AAA"].tolist()
        bar = frame.loc[period.start_time]
        assert bar["Close AAA"] == bar["Close ^CCC"] == inside[-1]
        rest = bar[["Open AAA", "High AAA", "Low AAA", "Volume AAA"]]
        assert rest.tolist() == pytest.approx([inside[0], max(inside), min(inside), 1000 * len(inside)])


def test_a_history_of_over_a_century_comes_in_parts(yahoo):
    yahoo.listed = pd.Timestamp("1921-03-01")
    frame = download_prices("AAA", end="2024-03-15", session=yahoo.session).frame
    days = pd.date_range("1921-03-01", "2024-03-15")
    np.testing.assert_array_equal(frame.index, days[days.day_of_week < 5])


@pytest.mark.parametrize("earlier_typos", [0, 1, 2])
def test_a_typo_is_a_typo_however_early_it_comes(yahoo, monkeypatch, earlier_typos):
    monkeypatch.setattr("yfinance.base._tz_info_fetch_ctr", earlier_typos)
    table = download_prices("NOPE AAA", **RANGE, session=yahoo.session)
    assert "does not know the ticker 'NOPE'" in dict(table.failures)["NOPE"]


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ((500, refusal("Internal Server Error")), "did not answer for 'AAA'"),
        ((502, "<html>Bad Gateway</html>"), "did not answer for 'AAA'"),
        (requests.ReadTimeout("slow"), "did not answer for 'AAA'"),
        ((422, refusal("1d data not available")), "It says: 1d data not available"),
        (lambda reply: reply["meta"].pop("currency"), "reply for 'AAA' could not be read"),
        (lambda reply: reply.pop("timestamp"), "reply for 'AAA' could not be read"),
        (lambda reply: reply["indicators"]["quote"][0].pop("low"), "reply for 'AAA' could not be read"),
    ],
)
def test_one_tickers_trouble_is_no_outage_and_is_logged(yahoo, caplog, trouble, message):
    (yahoo.edits if callable(trouble) else yahoo.troubles)["AAA"] = trouble
    table = download_prices("AAA BBB", **RANGE, session=yahoo.session)
    assert table.default_column == "Close BBB"
    assert message in dict(table.failures)["AAA"]
    assert "The download of AAA failed" in caplog.text


def test_three_silences_in_a_row_are_an_outage(yahoo):
    yahoo.trouble = 503, "<html>Service Unavailable</html>"
    with pytest.raises(InputError, match="is down"):
        download_prices("AAA BBB ^CCC NEW", **RANGE, session=yahoo.session)
    assert set(yahoo.asked) == {"AAA", "BBB", "^CCC"}


@pytest.fixture
def damaged_cache(yahoo, tmp_path, monkeypatch):
    from yfinance import cache
    from yfinance.data import YfData

    for name in ("tkr-tz.db", "cookies.db"):
        (tmp_path / name).write_bytes(b"not a database" * 100)
    cache.set_tz_cache_location(str(tmp_path))
    monkeypatch.setattr(cache._TzCacheManager, "_tz_cache", None)
    monkeypatch.setattr(cache._CookieCacheManager, "_Cookie_cache", None)
    monkeypatch.setattr(YfData(), "_cookie", None)
    monkeypatch.setattr(YfData(), "_crumb", None)
    # The tables are tied to the last database that was opened.
    for proxy in (cache.tz_db_proxy, cache.Cookie_db_proxy):
        monkeypatch.setattr(proxy, "obj", proxy.obj)


def test_a_damaged_cache_is_done_without(yahoo, damaged_cache):
    assert not download_prices("AAA BBB", **RANGE, session=yahoo.session).failures


def test_a_damaged_cache_is_named_if_it_cannot_be_done_without(yahoo, damaged_cache, monkeypatch):
    monkeypatch.setattr("mdh_core.data.yahoo.client._without_caches", contextlib.nullcontext)
    with pytest.raises(InputError, match="Delete the folder py-yfinance"):
        download_prices("AAA", **RANGE, session=yahoo.session)


def test_intraday_prices_are_not_called_adjusted_for_dividends(yahoo):
    table = download_prices("AAA", start=days_ago(12), interval="1h", session=yahoo.session)
    assert "but not dividends" in table.notes[0]


@pytest.mark.parametrize(
    ("now", "interval", "last_bar", "noted"),
    [
        ("2024-03-13 11:00", "1d", "2024-03-12", True),
        ("2024-03-13 17:00", "1d", "2024-03-13", False),
        ("2024-03-13 17:00", "1wk", "2024-03-04", True),
        ("2024-03-15 15:00", "1wk", "2024-03-04", True),
        ("2024-03-15 17:00", "1wk", "2024-03-11", False),
        ("2024-03-16 09:00", "1wk", "2024-03-11", False),
        ("2024-03-16 09:00", "1mo", "2024-02-01", True),
        ("2024-03-30 09:00", "1mo", "2024-03-01", False),
        ("2024-03-13 11:00", "1h", "2024-03-13 09:30", True),
        ("2024-03-13 11:30", "1h", "2024-03-13 10:30", False),
    ],
)
def test_an_unfinished_bar_is_left_out(yahoo, monkeypatch, now, interval, last_bar, noted):
    now = pd.Timestamp(now, tz="America/New_York")
    closing = int(now.replace(hour=16, minute=0).timestamp())
    yahoo.edits["AAA"] = lambda reply: reply["meta"]["currentTradingPeriod"].update(
        regular={"timezone": "X", "start": closing - 23_400, "end": closing, "gmtoffset": 0}
    )
    monkeypatch.setattr("mdh_core.data.yahoo.bars.clock", lambda: now)
    monkeypatch.setattr(
        "mdh_core.data.yahoo.download.date_range", lambda *_: (dt.date(2024, 1, 1), now.date())
    )
    table = download_prices("AAA", interval=interval, session=yahoo.session)
    assert table.frame.index[-1] == pd.Timestamp(last_bar)
    assert any("not finished" in note for note in table.notes) == noted


def test_a_switch_between_pence_and_pounds_is_named(yahoo):
    yahoo.close = lambda days: close_on(days) / np.where(days.day < 11, 1, 100)
    (warning,) = download_prices("DDD.L AAA", **RANGE, session=yahoo.session).warnings
    assert "pence and pounds in 'DDD.L'" in warning
    assert "on 2024-03-11" in warning


def test_a_negative_price_explains_the_differences(yahoo):
    def close(days):
        walk = 60 + np.random.default_rng(0).normal(size=len(days)).cumsum()
        return np.where(days.day_of_year == 110, -37.63, walk)

    yahoo.close = close
    table = download_prices("AAA", end="2023-12-31", adjusted=False, session=yahoo.session)
    assert propose(table).transform == "difference"
    assert "-37.63 on 2023-04-20" in table.warnings[0]
    assert "no log return" in table.warnings[0]


@pytest.mark.parametrize("trouble", [None, (429, "Too Many Requests")])
def test_the_callers_settings_are_left_as_they_were(yahoo, trouble):
    import yfinance
    from yfinance.data import YfData

    before = repr(yfinance.config), YfData()._session
    yahoo.troubles["BBB"] = trouble
    download_prices("AAA BBB", **RANGE, session=yahoo.session)
    assert (repr(yfinance.config), YfData()._session) == before
    assert yfinance.config.debug.hide_exceptions


@pytest.mark.parametrize(
    "name", ["data.YfData", "exceptions.YFRateLimitError", "exceptions.YFTzMissingError", "config"]
)
def test_a_rename_inside_yfinance_is_survived(yahoo, monkeypatch, name):
    monkeypatch.delattr(f"yfinance.{name}")
    table = download_prices("NOPE AAA", **RANGE, session=yahoo.session)
    assert len(table.frame) == 10
    assert [ticker for ticker, _ in table.failures] == ["NOPE"]
