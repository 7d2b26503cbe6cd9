"""Over time and Many series with tickers, opened from a link. A stand-in gives the prices."""

import pickle
from pathlib import Path

import pytest
from analyses import prices
from streamlit.testing.v1 import AppTest

import mdh_core as mdh
from mdh_core.data.table import Table
from mdh_core.studies.rolling.analysis import RollingStudy

PAGES = Path(__file__).parents[2] / "pages"
FRAME = prices(("Close AAA", "Close BBB", "Volume AAA"))
LINK = {"data": "yahoo", "tickers": "AAA BBB GONE", "transform": "log_return", "test": "mddm", "draws": "99"}


@pytest.fixture
def asked(monkeypatch):
    calls = []

    def download(tickers, *, progress, **options):
        calls.append((tickers, options))
        return Table(FRAME, "Close AAA", failures=(("GONE", "Yahoo knows no such ticker."),))

    monkeypatch.setattr("mdh_ui.sources.yahoo.download_prices", download)
    return calls


def visit(script, **fields):
    page = AppTest.from_file(PAGES / script, default_timeout=240)
    page.query_params.update(LINK | fields)
    return page.run()


def test_a_ticker_that_failed_has_its_reason_in_its_row_and_holm_needs_no_new_tests(asked):
    page = visit("3_Many_series.py", columns=["Close AAA", "Close BBB"], **{"from": "2021-01-01"})
    table = page.dataframe[-1].value
    expected = mdh.screen(
        FRAME, recipe=mdh.Recipe(FRAME.columns[:2], "log_return"), test=mdh.mddm_test, draws=99
    )

    assert not page.error
    assert [(tickers, options["start"]) for tickers, options in asked] == [("AAA BBB GONE", "2021-01-01")]
    assert table["pvalue"].tolist()[:2] == expected.table["pvalue"].tolist()
    assert table.iloc[2][["series", "rejected", "note"]].tolist() == [
        "GONE",
        "not tested",
        "Yahoo knows no such ticker.",
    ]

    holm = page.radio(key="choice-adjust").set_value("Holm").run().dataframe[-1].value
    assert holm["adjusted_pvalue"].min() == min(1, 2 * table["pvalue"].min())


def test_a_window_that_is_too_long_is_refused_and_the_choices_stay(asked):
    page = visit("2_Over_time.py", columns="Close AAA", window="500", step="50")
    assert "longer than the series" in page.error[0].value

    next(box for box in page.number_input if box.label == "Rows in a window").set_value(100).run()
    expected = mdh.rolling(
        mdh.transform(FRAME["Close AAA"], "log_return"), window=100, step=50, test=mdh.mddm_test, draws=99
    )
    assert not page.error
    assert page.dataframe[-1].value["pvalue"].tolist() == expected.table["pvalue"].tolist()


def test_with_no_step_of_its_own_the_scan_reaches_the_last_row(asked):
    page = visit("2_Over_time.py", columns="Close AAA", window="61", step="50")
    assert page.dataframe[-1].value["end"].iloc[-1] < FRAME.index[-1]
    assert "The last window ends 48 rows before" in "".join(caption.value for caption in page.caption)

    next(box for box in page.number_input if box.label == "Step").set_value(None).run()
    assert page.dataframe[-1].value["end"].iloc[-1] == FRAME.index[-1]


def test_the_page_sends_too_many_windows_to_the_command(asked, monkeypatch):
    monkeypatch.setattr("mdh_ui.studies._MOST_SAMPLES", 50)
    page = visit("2_Over_time.py", columns="Close AAA", window="40", step="1")
    assert "up to 50 windows" in page.error[0].value and "mdh rolling" in page.error[0].value
    assert not page.dataframe


def test_a_scan_brings_its_effects_with_it_and_leaves_the_page_none_to_compute():
    study = RollingStudy(frame=FRAME, recipe=mdh.Recipe("Close AAA", "log_return"), window=60, step=60)
    assert "effects" in vars(pickle.loads(pickle.dumps(study.run())))
