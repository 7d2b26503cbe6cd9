"""The forecast check as a kind of study and as a command."""

import json

import numpy as np
import pandas as pd
import pytest
from analyses import analysis, example, prices

import mdh_core as mdh
from mdh_core.report import links, saved
from mdh_core.report.script import script_of
from mdh_core.studies.forecasts.analysis import ForecastStudy
from mdh_ui.cli import main


def with_forecasts():
    """Prices, and the same forecasts twice: as prices and as log returns."""
    frame = prices()[["Close"]].copy()
    frame.iloc[100] = np.nan
    guesses = pd.Series(np.random.default_rng(2).normal(0, 0.003, len(frame)), frame.index)
    return frame.assign(Price=frame["Close"].ffill().shift() * np.exp(guesses), Return=guesses)


def own(column, steps=None, **study):
    study |= {"forecasts": column, "draws": 19}
    return analysis("forecast", frame=with_forecasts(), study=study, steps=steps)


def test_forecasts_of_prices_become_forecasts_of_returns():
    of_prices, of_returns = own("Price").run(), own("Return").run()
    pd.testing.assert_frame_equal(of_prices.table, of_returns.table)
    assert "'Close' itself" in of_prices.notes[0]
    assert "forecasts of the log returns" in of_returns.notes[0]
    assert "in its units" in " ".join(own("Price", untransformed=False).run().warnings)


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (own("Gone"), "No other column is called 'Gone'"),
        (own("Close"), "No other column is called 'Close'"),
        (own("Price", {"sampling": "weekly"}), "cannot be made weekly"),
        (own("Return", untransformed=True), "zero or less"),
    ],
)
def test_a_column_that_cannot_serve_is_refused(study, words):
    with pytest.raises(mdh.InputError, match=words):
        study.run()


@pytest.mark.parametrize(
    ("steps", "units"),
    [
        ({}, "decimal"),
        ({"transform": "difference"}, None),
        ({"transform": "none", "content": "percent_returns"}, "percent"),
    ],
)
def test_the_recipe_decides_whether_and_how_returns_are_traded(steps, units):
    trading = analysis("forecast", model="ar(1)", steps=steps).run().trading
    assert (trading and trading.units) == units


def test_a_link_restores_it():
    from urllib.parse import parse_qs

    study = example("forecast", model="ar(2)", study={"training": 99, "hindsight": True, "alpha": 0.1})
    restored = links.analysis_of(parse_qs(links.query_of(study)), ForecastStudy)
    assert (restored.study, restored.settings.model) == (study.study, "ar(2)")


def test_residuals_from_elsewhere_are_warned_of_by_their_name():
    frame = pd.DataFrame(
        np.random.default_rng(1).normal(size=(200, 2)), columns=["ARMA_resid", "Residential"]
    )
    said = [" ".join(mdh.prepare(frame, mdh.Recipe([name])).warnings) for name in frame]
    assert ["estimation is not allowed for" in text for text in said] == [True, False]


def test_the_command_gives_the_librarys_numbers(tmp_path, capsys):
    path, frame = tmp_path / "prices.csv", with_forecasts()
    frame.to_csv(path, index_label="Date")
    y = mdh.transform(frame["Close"], "log_return")
    cases = {
        (): mdh.forecast_check(y),
        ("--model", "ar(2)", "--training", "70"): mdh.forecast_check(y, "ar(2)", 70),
        ("--forecasts", "Price", "--draws", "19"): mdh.forecast_check(y, forecasts=frame["Return"], draws=19),
    }
    for flags, check in cases.items():
        main(["forecast", str(path), "--json", *flags])
        printed = json.loads(capsys.readouterr().out)
        assert (printed["r2"], printed["pvalue"]) == pytest.approx((check.r2, check.pvalue))
        assert [row["forecast"] for row in printed["rows"]] == pytest.approx(check.table["forecast"].tolist())


def test_price_forecasts_several_rows_ahead_are_judged_by_the_return_over_those_rows():
    close = prices()["Close"]
    frame = pd.DataFrame({"Close": close, "Forward": close.shift(3) * np.linspace(0.99, 1.01, len(close))})
    given = {"forecasts": "Forward", "horizon": 3, "benchmark": "no_change", "draws": 39}
    study = analysis("forecast", frame=frame, study=given)
    check = study.run()
    implied = np.log(frame.div(close.shift(3), axis=0)).dropna()
    np.testing.assert_allclose(check.table[["actual", "forecast"]], implied, atol=1e-12)
    assert not check.table["benchmark"].any()
    script = {"__name__": "script"}
    exec(script_of(study), script)
    assert script["analyse"](frame).optimality.table.equals(check.optimality.table)
    file = saved.load(saved.dump(study, check).encode())
    assert file.analysis.study == study.study
    assert [table.caption for table in study.tables(check)][-1] == "Mincer-Zarnowitz regressions"


def test_the_command_takes_a_horizon_and_a_rival_column(tmp_path, capsys):
    path, frame = tmp_path / "prices.csv", with_forecasts().assign(Other=lambda frame: -frame["Return"])
    frame.to_csv(path, index_label="Date")
    flags = ["--column", "Close", "--forecasts", "Return", "--benchmark", "Other", "--horizon", "2"]
    main(["forecast", str(path), "--json", *flags])
    y = mdh.transform(frame["Close"], "log_return")
    check = mdh.forecast_check(y, forecasts=frame["Return"], benchmark=frame["Other"], horizon=2)
    printed = json.loads(capsys.readouterr().out)
    assert printed["pvalue"] == pytest.approx(check.pvalue)
    assert printed["mincer_zarnowitz"]["value"]["slope"] == pytest.approx(
        check.optimality.regressions[0].slope
    )
