"""Spacing, seasonal differences, predictors' transforms, and the examples with a second column."""

import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh
from mdh_core.data.prepare import prepare_predictor, propose_for_predictor
from mdh_core.spacing import spacing_of

RANDOM = np.random.default_rng(0)
MONTHS = pd.date_range("2000-01-31", periods=120, freq="ME")
SALES = pd.Series(np.exp(5 + 0.05 * RANDOM.standard_normal(120).cumsum()), MONTHS, name="Sales")


@pytest.mark.parametrize(
    ("frequency", "words", "period"),
    [
        ("YE", "yearly", None),
        ("QS", "quarterly", 4),
        ("BME", "monthly", 12),
        ("W-FRI", "weekly", 52),
        ("B", "daily, 5 days a week", 5),
        ("D", "daily", 7),
        ("h", "hourly", 24),
        ("5min", "every 5 minutes", 288),
        ("s", "every second", None),
    ],
)
def test_a_missing_date_leaves_a_hole_in_the_spacing(frequency, words, period):
    spacing = spacing_of(pd.date_range("1960", periods=60, freq=frequency).delete(20))
    assert (spacing.words, spacing.period) == (words, period)
    assert (spacing.steps - spacing.steps[0]).tolist() == [*range(20), *range(21, 60)]


def test_the_airline_transform_is_both_differences_of_the_logarithm():
    expected = np.log(SALES).diff().diff(12).dropna()
    pd.testing.assert_series_equal(mdh.transform(SALES, "seasonal_log_return"), expected, check_freq=False)


def test_seasons_keep_to_the_calendar_after_a_missing_month():
    changes = mdh.transform(SALES.drop(MONTHS[30]), "seasonal_difference")
    expected = SALES.diff(12).dropna().drop(MONTHS[30])
    expected[MONTHS[42]] = SALES.iloc[42] - SALES.iloc[18]
    np.testing.assert_allclose(changes, expected)


def test_a_start_date_borrows_the_cycle_before_it():
    prepared = mdh.prepare(SALES.to_frame(), mdh.Recipe("Sales", "seasonal_log_return", start="2003"))
    np.testing.assert_allclose(prepared.frame["Sales"], np.log(SALES).diff().diff(12)["2003":])
    assert "period of 12" in prepared.notes[-1]


def test_undated_rows_need_a_period():
    frame = SALES.reset_index(drop=True).to_frame()
    with pytest.raises(mdh.InputError, match="Give the seasonal period"):
        mdh.prepare(frame, mdh.Recipe("Sales", "seasonal_difference"))
    prepared = mdh.prepare(frame, mdh.Recipe("Sales", "seasonal_difference", seasonal_period=7))
    np.testing.assert_allclose(prepared.frame, frame.diff(7).dropna())
    assert "costs the first 7 rows" in prepared.notes[-1]


@pytest.mark.parametrize(
    ("name", "size", "kind"),
    [
        ("Oil", 60, "log_return"),
        ("EURUSD", 1.1, "log_return"),
        ("Close", 4, "log_return"),
        ("10-year yield", 4, "none"),
        ("BM", 0.5, "none"),
        ("Price-earnings ratio", 30, "none"),
    ],
)
def test_a_predictor_keeps_its_level_unless_it_is_a_price(name, size, kind):
    frame = (size * SALES / SALES.median()).to_frame(name)
    assert propose_for_predictor(mdh.Table(frame, name), name) == kind
    assert not prepare_predictor(frame, mdh.Recipe("y", "log_return"), name, kind).warnings


def test_the_examples_of_forecasts_and_risk_use_only_what_was_known():
    from arch.data import sp500, vix

    returns = 100 * sp500.load()["Adj Close"].pct_change()
    row = mdh.load_example("value_at_risk").frame.loc["2008-10-15"]
    assert row["VaR 99%"] == pytest.approx(-returns[:"2008-10-14"].tail(250).quantile(0.01))
    row = mdh.load_example("vix").frame.loc["2018-03-02"]
    assert row["VIX forecast, 4 weeks ahead"] == vix.load().loc["2018-02-02", "vix"]
    realised = np.sqrt(252 * (returns["2018-02-03":"2018-03-02"] ** 2).mean())
    assert row["Realised volatility"] == pytest.approx(realised)
