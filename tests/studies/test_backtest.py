"""`backtest`: R's values, the timing test written out, the ways to write a VaR, its command and its study."""

import json
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.report import links, saved
from mdh_core.report.script import script_of
from mdh_core.studies.backtest import reading, statistics
from mdh_core.studies.backtest.analysis import BacktestStudy
from mdh_ui.cli import main

FRAME = pd.read_csv(Path(__file__).parents[1] / "inference/reference/value_at_risk_600.csv")
Y, VAR = FRAME["y"], FRAME["var"]
DATES = pd.bdate_range("2020-01-01", periods=len(Y))
NOISE = np.random.default_rng(0).standard_normal(1_000)


def spaced(exceptions, rows=250):
    hits = np.zeros(rows)
    hits[np.random.default_rng(exceptions).choice(rows, exceptions, replace=False)] = 1
    return hits


def test_the_statistics_are_those_of_rugarch_1_5_6_and_gas_0_3_4():
    table = mdh.backtest(Y, VAR, level=0.05).table
    expected = {
        "kupiec": 0.58676087431927,
        "christoffersen": 12.983697950969,
        "dynamic_quantile": 47.989272050971,
    }
    assert table["statistic"].to_dict() == pytest.approx(expected, rel=1e-9)
    assert table["pvalue"].tolist() == pytest.approx(stats.chi2.sf(table["statistic"], [1, 2, 7]))


def test_the_pvalue_is_its_definition_written_out():
    y, q = NOISE[:400], -1.645 + 0.1 * NOISE[400:800]
    hits = 1.0 * (y < q)

    def before(x):
        return np.append(x.mean(), x[:-1])

    def average(x, decay):
        means = [x.mean()]
        for value in x[:-1]:
            means.append(decay * means[-1] + (1 - decay) * value)
        return means

    ranked = [stats.rankdata(x) for x in (q, before(y), before(abs(y)))]
    x = np.array([*ranked, before(hits), average(hits, 0.9), *(average(abs(y / q), d) for d in (0.8, 0.95))])
    shuffled = np.random.default_rng(1).permuted(np.tile(hits, (9_999, 1)), axis=1)
    sums = abs((np.vstack([hits, shuffled]) - hits.mean()) @ x.T).round(8)
    least = stats.rankdata(-sums, "max", axis=0).min(axis=1)
    result = mdh.backtest(y, q, 0.05, draws=9_999)
    assert result.timing_pvalue == pytest.approx(np.mean(least <= least[0]), abs=0.03)  # other draws
    own = np.array([signal.values for signal in statistics.signals(hits, y, q)])
    np.testing.assert_allclose(own, x[[3, 4, 1, 2, 0, 5, 6]])
    assert result.count_pvalue == stats.binomtest(int(hits.sum()), 400, 0.05).pvalue
    assert result.pvalue == min(1, 2 * result.count_pvalue, 2 * result.timing_pvalue)


@pytest.mark.parametrize(
    ("y", "var", "level", "words"),
    [
        (Y, -VAR, "95%", "a positive loss"),
        (1e6 * Y, 1e6 * VAR, 0.95, "a lower quantile"),
        ((-Y).rename("Loss"), -VAR, 95, "a series of losses"),
        (Y.rename("Profit and loss"), -VAR, 5, "a positive loss"),
    ],
)
def test_every_way_to_write_it_gives_one_answer_and_is_named(y, var, level, words):
    usual, result = mdh.backtest(Y, VAR, 0.05), mdh.backtest(y, var, level)
    assert (result.level, result.exceptions, result.pvalue) == (0.05, 26, usual.pvalue)
    pd.testing.assert_frame_equal(result.table, usual.table)
    assert f"95% VaR written as {'an upper limit on ' * ('series' in words)}{words}" in result.reading
    assert not result.warnings


def test_ready_exceptions_get_the_tests_that_they_allow():
    full, hits = mdh.backtest(Y, VAR, 0.05), Y < VAR
    for result, freedom in ((mdh.backtest(hits, level=0.05), 5), (mdh.backtest(Y, hits, 0.05), 6)):
        pd.testing.assert_frame_equal(result.table[:2], full.table[:2])
        assert (result.table["df"].iloc[2], result.exceptions) == (freedom, 26)
        assert "came in bunches" in result.headline
        assert result.plot().data


@pytest.mark.parametrize(
    ("y", "var", "words"),
    [
        (NOISE, 1.645, "Too many exceptions"),
        (NOISE, np.full(1_000, 9.0), "Too few exceptions: none where 10"),
        (NOISE[:200], np.full(200, 9.0), "No exceptions, where 2 were expected"),
        (NOISE, np.full(1_000, 2.326), "No evidence"),
        (NOISE, np.where(np.arange(1_000) % 10, 9, 1.28), "could be foreseen"),
    ],
)
def test_the_first_sentence_names_the_fault(y, var, words):
    result = mdh.backtest(y, var)
    assert words in result.headline
    assert np.isfinite(result.table).all(axis=None)


def test_the_traffic_light_is_basels():
    zones = [mdh.backtest(spaced(exceptions), draws=19).zone for exceptions in (0, 4, 5, 9, 10)]
    assert zones == ["green", "green", "yellow", "yellow", "red"]
    assert mdh.backtest(spaced(4), level=0.05).zone is None
    mended = mdh.backtest(np.append(spaced(30), spaced(1)))
    assert (mended.zone, "Over all 500 rows it would be red" in mended.about_zone) == ("green", True)


def test_a_sound_var_is_seldom_rejected():
    rng = np.random.default_rng(2)
    scales = np.exp(rng.normal(0, 0.1, (200, 300)).cumsum(axis=1))
    found = [mdh.backtest(s * rng.standard_normal(300), 1.645 * s, 0.05, draws=99).rejected for s in scales]
    assert np.mean(found) <= 0.07


@pytest.mark.parametrize(
    ("y", "var", "words"),
    [
        (Y, 100 * VAR, "same units"),
        (Y, 2 * (Y**2).ewm(alpha=0.06).mean() ** 0.5, "seen that move"),
        (Y.rolling(10).sum(), 3 * VAR, "every tenth row"),
        (Y, VAR.rename("VaR 97.5%"), "level of 97.5%"),
        (Y.set_axis(DATES[::-1]), VAR.to_numpy(), "not in order"),
        (Y, VAR.rename("CVaR"), "expected shortfall"),
    ],
)
def test_what_may_mislead_is_warned_of(y, var, words):
    assert words in " ".join(mdh.backtest(y, var, 0.05).warnings)


@pytest.mark.parametrize(
    ("y", "var", "more", "words"),
    [
        (Y.to_numpy(), VAR.to_numpy()[1:], {}, "600 rows, and the VaR 599"),
        (
            Y.set_axis(DATES),
            VAR.set_axis(DATES.shift(9_000)),
            {},
            "No value of the VaR in 'var' has the date",
        ),
        (Y, VAR.where(VAR.index < 9), {}, "9 have a value for .* 'var'"),
        (0 * Y, VAR, {}, "Every value of the series in 'y'"),
        (Y, 0 * VAR, {}, "'var' is 0 on every row"),
        (Y, None, {}, "'y' holds other values"),
        (Y, FRAME, {}, "one column"),
        (Y, VAR, {"level": 0.5}, "such as 99%"),
        (Y, VAR, {"level": "high"}, "such as 99%"),
        (Y, VAR, {"convention": "left"}, "convention"),
    ],
)
def test_bad_input_is_refused_by_name(y, var, more, words):
    with pytest.raises(mdh.InputError, match=words):
        mdh.backtest(y, var, **more)


def test_a_heading_may_state_the_level():
    levels = {"VaR 95%": 0.05, "var_975": 0.025, "VaR 10d 99": 0.01, "VaR 0.5%": 0.005, "VaR_5": 0.05}
    levels |= {"VaR 99 daily": 0.01, "var2": None, "VaR 2019": None, "VaR 90 days": None}
    assert {name: reading.level_in_name(name) for name in levels} == levels


def test_only_columns_like_a_var_or_its_exceptions_are_offered():
    offered = {"histVaR99": -VAR, "Limit": VAR, "Breaches": 1.0 * (Y < VAR)}
    others = {"Var%": Y.shift(), "Range": -VAR, "ES 97.5": VAR, "var2": Y.abs(), "Holiday": 1.0 * (Y < VAR)}
    frame = pd.DataFrame({"y": Y} | others | offered)
    assert reading.backtest_columns(frame, mdh.Recipe(("y",))) == list(offered)


def test_a_var_that_shares_no_row_with_the_series_is_not_offered():
    frame = pd.DataFrame({"y": Y[:100], "VaR 99": VAR[100:]})
    assert reading.backtest_columns(frame, mdh.Recipe(("y",))) == []


@pytest.mark.parametrize("var", [VAR, -VAR.to_numpy()])
def test_the_forecast_check_does_not_take_it_for_a_bad_forecast(var):
    shown = str(mdh.forecast_check(Y, forecasts=var, draws=19))
    assert "looks like a value at risk" in shown
    assert "trailed" not in shown
    assert "could be improved" not in shown


def test_prices_and_a_var_in_percent_for_the_next_row_are_saved_and_scripted():
    frame = pd.DataFrame({"Close": np.exp(Y.cumsum() / 100), "VaR": -VAR.shift(-1)}).set_axis(DATES)
    study = BacktestStudy(
        source=Source("file", "desk.csv"),
        frame=frame,
        recipe=mdh.Recipe(("Close",), "log_return"),
        var="VaR",
        level=0.05,
        next_row=True,
        options={"draws": 99},
    )
    result = study.run()
    pd.testing.assert_frame_equal(result.table, mdh.backtest(Y[1:], VAR[1:], 0.05).table)
    assert "read in percent" in result.reading
    file = saved.load(saved.dump(study, result).encode())
    assert file.agrees_with(file.analysis.findings(file.analysis.run()).table)
    assert links.analysis_of(parse_qs(links.address_of(study)), BacktestStudy).study == study.study
    script = {"__name__": "script"}
    exec(script_of(study), script)
    assert script["analyse"](frame).pvalue == result.pvalue


def test_the_command_finds_the_column_and_its_level(tmp_path, capsys):
    path = tmp_path / "desk.csv"
    pd.DataFrame({"P&L": Y, "VaR 95%": -VAR, "Breach": 1 * (Y < VAR)}).set_axis(DATES).to_csv(path)
    cases = {
        (): mdh.backtest(Y, VAR, 0.05),
        ("--var", "VaR 95%", "--level", "99%"): mdh.backtest(Y, VAR),
        ("--column", "Breach", "--var", "Breach", "--level", "0.05"): mdh.backtest(Y < VAR, level=0.05),
    }
    for flags, result in cases.items():
        assert main(["backtest", str(path), "--json", *flags]) == 0
        printed = json.loads(capsys.readouterr().out)
        assert (printed["pvalue"], len(printed["exception_rows"])) == (result.pvalue, 26)
    assert main(["backtest", "example:sunspots"]) == 2
    assert "--var" in capsys.readouterr().err
