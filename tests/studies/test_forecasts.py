"""`forecast_check`: literal refits, no use of the future, the measures, and forecasts made elsewhere."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mdh_core as mdh
from mdh_core.models import FAMILIES
from mdh_core.models.forecasting import refit_rows
from mdh_core.studies.forecasts.accuracy import Mean

ROWS, TRAINING = 130, 100
Y = mdh.simulate("ar2", n=ROWS, seed=3)
X = np.random.default_rng(1).standard_normal((ROWS, 2))
DATES = pd.bdate_range("2020-01-01", periods=ROWS)
SPELLINGS = [
    "constant",
    "zero",
    "ar(2)",
    "ar(2,intercept=false)",
    "ar(bic)",
    "arma(1,0)",
    "arma(1,1)",
    "arma(0,2)",
    "garch(1,1)",
    "gjr(1,1,ar=1)",
    "garch(1,1,ar=2,intercept=false)",
    "tar(2,1,delay=2)",
    "tar(1,0,1)",
    "tar(1,1,thresholds=[0])",
    "seasonal(4)",
    "har",
    "sarma(1,1,0,1,4)",
    "egarch(1,1)",
    "acd(1,1)",
    "mem",
    "mem(sqrt,weights=[0.7,0.3])",
]
# Each makes a series and a model from a column and two outside ones.
CASES = {
    **{
        name: lambda y, x, name=name: (abs(y) if name[:3] in ("mem", "acd") else y, name)
        for name in SPELLINGS
    },
    "regressors": lambda y, x: (
        y,
        mdh.AR("bic", regressors=np.roll(x, 1, axis=0) * (np.arange(ROWS) > 0)[:, None]),
    ),
    "outside threshold": lambda y, x: (y, mdh.TAR(variable=x[:, 0])),
    "var": lambda y, x: (np.column_stack([y, x]), "ar(bic)"),
    "tvar": lambda y, x: (np.column_stack([y, x[:, 0]]), "tar(1,2)"),
}


def forecasts(y, model, training=TRAINING):
    return mdh.forecast_check(y, model, training).table["forecast"].to_numpy()


def test_the_cases_cover_every_family():
    assert {mdh.parse_model(name).family for name in SPELLINGS} == set(FAMILIES)


@pytest.mark.parametrize("case", CASES)
def test_changing_later_rows_changes_no_earlier_forecast(case):
    cut = 115
    y, x = Y.copy(), X.copy()
    y[cut:], x[cut:] = 50 + 30 * X[cut:, 1], -9 * X[cut:]
    before, after = forecasts(*CASES[case](Y, X)), forecasts(*CASES[case](y, x))
    kept = cut - TRAINING + 1  # the forecast of the first changed row too
    np.testing.assert_array_equal(before[:kept], after[:kept])
    assert case == "zero" or not np.array_equal(before, after)


@pytest.mark.parametrize("model", ["ar(bic)", "tar(1,1)"])
def test_adding_rows_changes_no_forecast(model):
    np.testing.assert_allclose(forecasts(Y[:117], model), forecasts(Y, model)[:17], rtol=1e-12)


@pytest.mark.parametrize("order", [0, 3, "bic"])
@pytest.mark.parametrize(("intercept", "regressors", "columns"), [(True, 0, 1), (False, 1, 1), (True, 1, 2)])
def test_a_linear_model_matches_a_refit_at_every_row(order, intercept, regressors, columns):
    y, x = np.column_stack([Y, X[:, 1]])[:, :columns], X[:, :regressors]
    expected = []
    for t in range(25, ROWS):
        p = mdh.AR(order, intercept, x[:t] if regressors else None).fit(y[:t]).fitted_orders
        design = np.array([[*[1] * intercept, *x[s], *y[s - p : s].ravel()] for s in range(p, t + 1)])
        expected.append(design[-1] @ np.linalg.lstsq(design[:-1], y[p:t, 0], rcond=None)[0])
    model = mdh.AR(order, intercept, x if regressors else None)
    np.testing.assert_allclose(forecasts(y, model, 25), expected, atol=1e-10)


@pytest.mark.parametrize("case", ["arma(2,1)", "gjr(1,1,ar=2)", "tar(2,0,1)", "mem(sqrt,weights=[0.7,0.3])"])
def test_a_forecast_is_the_fitted_mean_carried_on(case):
    """Told that it saw fewer rows, a fit must 'forecast' its own fitted values."""
    fit = mdh.parse_model(case).fit(abs(Y))
    carried = fit.model.forecast(replace(fit, sample=fit.sample.head(50)), fit.sample)
    np.testing.assert_allclose(carried, fit.fitted.iloc[50 - ROWS :, 0], atol=1e-9)


@pytest.mark.parametrize("model", ["ar(3)", "ar(bic)", "tar(1,1)", "arma(1,1)"])
def test_a_huge_level_changes_nothing(model):
    plain, raised = (mdh.forecast_check(Y + level, model, TRAINING) for level in (0, 1e8))
    np.testing.assert_allclose([raised.r2, raised.statistic], [plain.r2, plain.statistic], atol=1e-4)


@dataclass(frozen=True)
class Counting(mdh.Model):
    """Forecasts the number of rows that it was fitted to."""

    trouble: str = ""

    def _estimate(self, sample, split):
        if (sample.rows, self.trouble) == (110, "fails"):
            raise mdh.InputError("No.")
        return replace(mdh.Constant().fit(sample), converged=(sample.rows, self.trouble) != (110, "stalls"))

    def forecast(self, fit, sample):
        return np.full(sample.rows - fit.sample.rows, fit.sample.rows)


@pytest.mark.parametrize("trouble", ["", "fails", "stalls"])
def test_a_refit_that_fails_keeps_the_last_good_fit_and_says_so(trouble):
    assert list(refit_rows(TRAINING, ROWS)) == [100, 110, 121]
    check = mdh.forecast_check(Y, Counting(trouble), TRAINING)
    assert check.table["forecast"].tolist() == [100] * 10 + [100 if trouble else 110] * 11 + [121] * 9
    assert any("1 of 2 refits failed" in warning for warning in check.warnings) == bool(trouble)


def test_a_model_with_no_forecasts_says_so():
    class Mute(Counting):
        forecast = mdh.Model.forecast

    with pytest.raises(mdh.InputError, match="makes no forecasts"):
        mdh.forecast_check(Y, Mute())


@pytest.mark.parametrize("model", ["constant", "ar(0)", "arma(0,0)"])
def test_the_benchmark_ties_with_itself(model):
    check = mdh.forecast_check(Y + 1e8, model)
    assert (check.r2, check.statistic, check.pvalue, check.interval) == (0, 0, 1, (0, 0))
    assert "the plain average itself" in str(check)


def test_a_running_mean_made_elsewhere_ties_despite_rounding():
    check = mdh.forecast_check(Y, forecasts=pd.Series(Y).expanding().mean().shift(), draws=19)
    assert (check.r2, check.pvalue) == (0, 1)


def test_the_measures_follow_their_formulas():
    check = mdh.forecast_check(pd.Series(Y, DATES))
    y, f, b, gain = check.table.to_numpy().T
    assert check.table.index.equals(DATES[ROWS // 3 :])
    np.testing.assert_allclose(b, [Y[:t].mean() for t in range(ROWS // 3, ROWS)])
    np.testing.assert_allclose([check.r2, gain[-1]], 1 - np.sum((y - f) ** 2) / np.sum((y - b) ** 2))
    np.testing.assert_allclose(check.pvalue, stats.norm.sf(stats.ttest_1samp((y - b) * (f - b), 0)[0]))
    np.testing.assert_allclose(check.plot().data[0].y, 100 * gain)


def test_the_long_run_error_is_newey_and_wests():
    values = mdh.simulate("ar1", n=100, phi=0.6, seed=1)
    u = values - values.mean()
    total = u @ u + 2 * sum((1 - lag / 10) * u[lag:] @ u[:-lag] for lag in range(1, 10))
    assert Mean.long_run(values, 10).error == pytest.approx(np.sqrt(total / (100 * 90)))


def test_a_rejection_with_a_loss_is_explained():
    checks = (
        mdh.forecast_check(mdh.simulate("ar1", n=300, phi=0.2, seed=seed), "ar(5)") for seed in range(60)
    )
    awkward = next(check for check in checks if check.rejected and check.r2 < 0)
    assert "trailed" in awkward.headline
    assert "too weak to be worth estimating" in awkward.qualifier


def test_the_break_even_cost_takes_all_the_profit_in_any_units():
    returns = 0.01 * mdh.simulate("ar1", n=600, phi=0.3, seed=2)
    decimal, percent = mdh.forecast_check(returns), mdh.forecast_check(100 * returns)
    assert (decimal.trading.units, percent.trading.units) == ("decimal", "percent")
    assert decimal.trading.summary == percent.trading.summary
    assert "not advice" in str(decimal)
    y, f, b, _ = decimal.table.to_numpy().T
    held, left, rule = 0, 0.0, decimal.trading.forecasts
    for wanted, value in zip(np.sign(f), y, strict=True):
        left, held = left + wanted * value - rule.break_even * abs(wanted - held), wanted
    assert rule.break_even > 0
    assert left == pytest.approx(0, abs=1e-12)
    assert (rule.right, decimal.trading.drift.right) == (np.mean(f * y > 0), np.mean(b * y > 0))
    assert mdh.forecast_check(returns, returns=None).trading is None
    assert mdh.forecast_check(5 + returns).trading is None


@pytest.mark.parametrize(
    ("y", "keywords", "words"),
    [
        (Y, {"hindsight": True}, "flatters"),
        (pd.Series(Y, DATES[::-1]), {}, "not in order"),
        (Y, {"model": mdh.AR(1, regressors=X)}, "not known beforehand"),
        (Y, {"model": mdh.TAR(delay=0, variable=X[:, 0])}, "not known beforehand"),
        (Y, {"model": "zero"}, "no intercept"),
        (Y, {"training": 115}, "only 15 forecasts"),
        (50 + np.cumsum(X[:, 0]), {}, "wanders like a price"),
        (1.0 * (X[:, 0] > 1.3), {}, "rare events"),
        (np.diff(mdh.simulate("iid_normal", n=500, seed=1)), {}, "Nobody can trade"),
        (Y, {"forecasts": 100 + X[:, 0], "draws": 19}, "in its units"),
        (X[:, 0], {"forecasts": X[:, 0] + 0.1 * Y, "draws": 19}, "too good to be true"),
    ],
)
def test_what_may_mislead_is_warned_of(y, keywords, words):
    assert words in " ".join(mdh.forecast_check(y, **keywords).warnings)


def test_one_lucky_row_shows_as_such():
    y, own = X[:, 0].copy(), 0.5 * X[:, 1]
    y[90] = own[90] = 12
    assert "1 row from row 91" in mdh.forecast_check(y, forecasts=own, draws=19).notes[0]


def test_forecasts_made_elsewhere_are_matched_by_date_and_get_diebold_mariano():
    y, own = pd.Series(Y, DATES), pd.Series(0.3 * np.roll(Y, 1), DATES)
    own.iloc[70] = np.nan
    check = mdh.forecast_check(y, forecasts=own.iloc[:59:-1], draws=99)
    assert check.table["forecast"].equals(own.iloc[60:].dropna())
    assert "Left out 18 later rows" in " ".join(check.notes)
    actual, f, b, _ = check.table.to_numpy().T
    assert check.statistic == pytest.approx(stats.ttest_1samp((actual - b) ** 2 - (actual - f) ** 2, 0)[0])
    assert check.errors.pvalue == mdh.verdict(actual - f, wide=True, draws=99).pvalue
    assert mdh.forecast_check(Y, forecasts=own.to_numpy(), training=60, draws=19).r2 == pytest.approx(
        check.r2
    )


def test_biased_forecasts_are_called_so():
    assert "ran too high" in mdh.forecast_check(X[:, 0], forecasts=np.ones(ROWS), draws=99).about_errors


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"training": 125}, "from 1 to 120"),
        ({"training": 30, "model": "garch(1,1)"}, "30 training rows"),
        ({"model": "mem"}, "never negative"),
        ({"returns": "pounds"}, "kind of returns"),
        ({"alpha": 2}, "alpha"),
        ({"model": "ar(1)", "forecasts": X[:, 0]}, "not both"),
        ({"forecasts": X}, "one column"),
        ({"forecasts": X[5:, 0]}, "130 rows, and the forecasts 125"),
        ({"forecasts": Y}, "the series itself"),
        ({"forecasts": ["a"] * ROWS}, "real numbers"),
        ({"forecasts": np.full(ROWS, np.inf)}, "mark it as missing"),
        ({"forecasts": np.full(ROWS, np.nan)}, "Only 0"),
        (
            {"forecasts": pd.Series(X[:, 0], DATES + pd.Timedelta(hours=1))},
            "No value of the forecasts has the date",
        ),
        (
            {"forecasts": pd.Series(X[:, 0], DATES.tz_localize("UTC"))},
            "No value of the forecasts has the date",
        ),
        ({"forecasts": pd.Series(X[:, 0], DATES[:65].repeat(2))}, "dates repeat"),
    ],
)
def test_bad_input_is_refused_by_name(keywords, words):
    with pytest.raises(mdh.InputError, match=words):
        mdh.forecast_check(pd.Series(Y, DATES), **keywords)


def test_clark_west_holds_its_level_under_garch():
    alarms = [mdh.forecast_check(mdh.simulate("garch", n=450, seed=seed)).rejected for seed in range(200)]
    assert np.mean(alarms) <= 0.07


def test_forecasts_in_other_units_are_said_to_be_many_times_worse():
    y = np.random.default_rng(0).standard_normal(300)
    check = mdh.forecast_check(y, forecasts=100 * np.roll(y, 1))
    times = float(check.headline.split(" were ")[1].split()[0].replace(",", ""))
    assert times == pytest.approx(1 - check.r2, rel=0.05) and "%" not in check.conclusion
    assert any("in its units" in warning for warning in check.warnings)
