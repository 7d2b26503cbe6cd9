"""`forecast_check` several rows ahead, against other benchmarks, and against the forecasts themselves."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.signal import lfilter

import mdh_core as mdh
from mdh_core.studies.forecasts.accuracy import ForecastComparison


def best(horizon, seed=0, rows=400, phi=0.9):
    y = pd.Series(lfilter([1], [1, -phi], np.random.default_rng(seed).standard_normal(rows)), name="y")
    return y, (phi**horizon * y.shift(horizon)).rename("Best")


def test_the_benchmarks_know_only_what_was_known_at_the_time():
    y, own = best(4)
    expected = {"mean": y.expanding().mean().shift(4), "no_change": y.shift(4), "zero": 0 * y}
    for name, values in expected.items():
        table = mdh.forecast_check(y, forecasts=own, horizon=4, benchmark=name, draws=19).table
        np.testing.assert_allclose(table["benchmark"], values[table.index])
        assert table.index[0] == (400 // 3 + 3 if name == "mean" else 4)


def test_a_model_forecasts_from_the_rows_known_at_the_time():
    y, _ = best(3)
    table = mdh.forecast_check(y, "ar(1)", 100, horizon=3).table
    slope, intercept = np.polyfit(y[:197], y[1:198], 1)
    assert table["forecast"][200] == pytest.approx(intercept * (1 + slope + slope**2) + slope**3 * y[197])


def test_the_long_run_test_is_newey_and_wests_with_students_t():
    y, own = best(12)
    check = mdh.forecast_check(y, forecasts=own, horizon=12, benchmark=(0.5 * own).rename("Half"), draws=19)
    actual, f, b, _ = check.table.to_numpy().T
    rows, width = len(actual), check.contest._width(check.contest.scores)
    fit = sm.OLS((actual - b) ** 2 - (actual - f) ** 2, np.ones(rows)).fit(
        "pinv", "HAC", {"maxlags": width - 1}
    )
    assert width >= 36
    assert check.statistic == pytest.approx(fit.tvalues[0] * np.sqrt(1 - width / rows))
    assert check.pvalue == pytest.approx(stats.t.sf(check.statistic, rows / width))
    assert "the column 'Half'" in check.headline


@pytest.mark.parametrize("horizon", [1, 4, 12])
def test_equally_good_forecasts_are_seldom_called_better(horizon):
    alarms = []
    for seed in range(300):
        y, own = (part.to_numpy()[horizon:] for part in best(horizon, seed))
        noise = lfilter([0.5], [1, -0.8], np.random.default_rng([seed, 1]).standard_normal((2, len(y))))
        alarms.append(ForecastComparison(y, *(own + noise), False, horizon, long_run=True).pvalue <= 0.05)
    assert np.mean(alarms) <= 0.07 + 2 * np.sqrt(0.07 * 0.93 / 300)


def test_the_errors_get_the_horizons_test_and_an_overlap_is_suspected_without_it():
    y, own = best(4)
    told, untold = (mdh.forecast_check(y, forecasts=own, horizon=h, draws=199) for h in (4, 1))
    errors = told.table["actual"] - told.table["forecast"]
    assert told.errors.pvalue == mdh.check(errors, horizon=4, draws=199).pvalue
    assert (told.suspected_horizon, untold.suspected_horizon) == (None, 4)
    assert "about 4 rows ahead" in untold.warnings[0]
    assert "could be improved" not in str(untold)


def test_mincer_and_zarnowitzs_regression_is_least_squares_with_robust_errors():
    y, own = best(1)
    found = mdh.forecast_check(y, forecasts=1.5 * own, draws=99).optimality
    fit = sm.OLS(y[1:], sm.add_constant(1.5 * own[1:])).fit(cov_type="HC0")
    row = found.mincer_zarnowitz.loc["value"]
    np.testing.assert_allclose(row[["intercept", "slope", "r2"]], [*fit.params, fit.rsquared])
    np.testing.assert_allclose(row[["intercept_error", "slope_error"]], fit.bse * np.sqrt(399 / 398))
    assert "moved too much" in found.conclusion


def test_a_forward_rate_that_points_the_wrong_way_is_found_in_levels():
    rng = np.random.default_rng(0)
    premium = lfilter([0.1], [1, -0.85], rng.standard_normal(600))
    spot = pd.Series(100 + np.cumsum(-2 * np.roll(premium, 1) + 1.5 * rng.standard_normal(600)))
    check = mdh.forecast_check(spot, forecasts=(spot + premium).shift(), benchmark="no_change", draws=199)
    slopes = check.optimality.mincer_zarnowitz
    assert slopes.loc["change", "slope"] == pytest.approx(-2, abs=2 * slopes.loc["change", "slope_error"])
    assert np.isnan(slopes.loc["value", "pvalue"])
    assert "pointed the wrong way" in check.about_errors
    assert not check.warnings


def test_a_model_with_a_predictor_nests_the_same_model_without_it():
    x = np.random.default_rng(1).standard_normal(400)
    y = best(1)[0] + x
    check = mdh.forecast_check(y, mdh.AR(1, regressors=x), benchmark="ar(1)")
    np.testing.assert_array_equal(check.table["benchmark"], mdh.forecast_check(y).table["forecast"])
    assert (check.test, check.rejected) == ("Clark-West", True)
    other = mdh.AR(1, regressors=x[::-1])
    assert mdh.forecast_check(y, mdh.AR(1, regressors=x), benchmark=other).test == "Diebold-Mariano"


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"horizon": 0}, "The horizon"),
        ({"horizon": 100}, "'y' has 267"),
        ({"benchmark": "yesterday"}, "A benchmark is"),
        ({"benchmark": best(1)[0]}, "the same as the column 'y'"),
        ({"benchmark": best(1)[1][:5]}, "the column 'Best'"),
        ({"forecasts": best(1)[1][:140]}, "the forecasts in 'Best'"),
    ],
)
def test_bad_input_is_refused_by_name(keywords, words):
    with pytest.raises(mdh.InputError, match=words):
        mdh.forecast_check(best(1)[0], **keywords)
