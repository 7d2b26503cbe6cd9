"""Each cause on series that were built with it, and on real dependence of another shape."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.inference.causes import causes_behind, suspected_causes

DESIGNS = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "diagnosis.py"))
BUILT, REAL, samples = DESIGNS["BUILT"], DESIGNS["REAL"], DESIGNS["samples"]
# A weak AR(1) is close to an MA(1), and a stale index is an AR(1): docs/validation.md gives their rates.
LOOK_ALIKES = {"AR(1), 0.2", "AR(1), 0.3", "AR(1), -0.2", "AR(1), -0.3", "AR(1), 0.5, the size of returns"}


@pytest.mark.parametrize("name", BUILT)
def test_a_cause_is_named(name):
    draw, word = BUILT[name]
    named = [any(word in cause for cause in suspected_causes(y)) for y in samples(draw, 1_000, 10)]
    assert sum(named) >= 7


@pytest.mark.parametrize("name", [name for name in REAL if name not in LOOK_ALIKES])
def test_other_series_are_given_no_cause(name):
    assert sum(bool(suspected_causes(y)) for y in samples(REAL[name], 1_000, 10)) <= 2


def test_a_bad_tick_is_an_outlier_and_no_bounce():
    prices = np.cumsum(np.random.default_rng(0).standard_normal(500))
    prices[200] += 60
    (cause,) = suspected_causes(pd.Series(np.diff(prices), pd.date_range("2020-01-02", periods=499)))
    assert "outlier" in cause
    assert "2020-07-19" in cause or "2020-07-20" in cause


def test_the_span_of_an_overlap_and_the_season_are_named():
    rng = np.random.default_rng(0)
    assert "over 21 rows" in suspected_causes(np.convolve(rng.standard_normal(900), np.ones(21), "valid"))[0]
    months = pd.period_range("1980-01", periods=480, freq="M")
    (cause,) = suspected_causes(pd.Series(rng.standard_normal(480) + 2.0 * (months.month == 3), months))
    assert "highest for March" in cause


def test_several_columns_share_a_sentence():
    noise = np.random.default_rng(0).standard_normal((401, 3))
    table = pd.DataFrame({"a": noise[1:, 0], "b": np.diff(noise[:, 1]), "c": np.diff(noise[:, 2])})
    (cause,) = suspected_causes(table)
    assert cause.startswith("Column 'b' (and 1 other): The series may have been differenced")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rows", [10, 30, 61, 400])
@pytest.mark.parametrize("frequency", ["h", "B", "MS", "QS"])
def test_degenerate_series_get_finite_sentences(rows, frequency):
    steps = np.arange(rows)
    dates = pd.date_range("1900-01-01", periods=rows, freq=frequency)
    for values in (steps, (-1.0) ** steps, steps < 2, steps >= rows - 2, steps % 12 - 5, np.sin(steps)):
        assert "nan" not in " ".join(suspected_causes(pd.Series(values, dates))).split()


def named(values, name, frequency="B"):
    return pd.Series(
        values, pd.date_range("1700-01-01", periods=len(values), freq=frequency, unit="s"), name=name
    )


def built(name):
    """A series whose values show the cause, so that only what else is known can silence it."""
    draw, word = next(design for title, design in BUILT.items() if name in title)
    return next(y for y in samples(draw, 1_000, 10) if word in " ".join(suspected_causes(y)))


def test_market_causes_speak_by_what_the_column_is():
    stale, bounce = built("Index of 50"), built("Bounce")
    assert "Test a future" in suspected_causes(named(stale, "S&P 500"))[-1]
    assert "mid-quotes" in suspected_causes(named(bounce, "Close"), source=Source("yahoo", "IBM"))[0]
    assert not suspected_causes(named(bounce, "Close"), source=Source("yahoo", "^GSPC"))
    assert not suspected_causes(named(bounce, "Adj Close"), source=Source("example", "sp500"))
    for values in (stale, bounce):
        for column in (named(values, "realgdp"), named(values, "Electricity"), named(values, "x", "QS")):
            said = " ".join(suspected_causes(column, transform="log_return"))
            assert not any(word in said for word in ("price", "market", "quotes"))
    (line,) = suspected_causes(named(bounce, "x"))
    assert line.startswith("If these are market returns")
    assert "mid-quotes" not in line


def test_a_rate_as_it_stands_is_no_interpolated_price():
    steps = built("interpolated")
    assert not suspected_causes(named(steps, "inflation"), transform="none")
    assert "levels may be interpolated" in suspected_causes(named(steps, "pop"), transform="difference")[0]


def test_a_cycle_is_no_overlap():
    rng, steps = np.random.default_rng(0), np.arange(1_200)
    for period in (12, 24, 48):
        for wave in (np.sin(2 * np.pi * steps / period), 1.0 * (steps % period < period // 2)):
            assert "overlapping" not in " ".join(suspected_causes(wave + 0.05 * rng.standard_normal(1_200)))


@pytest.mark.parametrize(("name", "horizon"), [("Means of 21", 2), ("Overlapping, 12", 12)])
def test_a_cause_carries_the_horizon_that_gets_past_it(name, horizon):
    y = built(name)
    result = mdh.check(y, draws=99)
    assert causes_behind(result)[0].horizon == horizon
    assert not causes_behind(replace(result, pvalue=0.5))
    assert not causes_behind(replace(mdh.check(y, horizon=horizon, draws=19), pvalue=0.01))
    assert not causes_behind(replace(mdh.check(y, target="variance", draws=19), pvalue=0.01))


def test_a_season_that_the_model_holds_is_no_cause():
    y = built("January")
    assert "a mean for each month" in causes_behind(mdh.check(y, draws=99))[0].sentence
    assert not causes_behind(replace(mdh.check(y, model="seasonal(12)", draws=19), pvalue=0.01))


def test_a_daily_close_is_no_average():
    averaged = built("Means of 21")
    assert "averages" not in " ".join(suspected_causes(named(averaged, "Close")))
    assert "averages" in " ".join(suspected_causes(named(averaged, "Price", "MS")))
