"""Does another column help to predict the series, beyond its own past?"""

import json
from pathlib import Path

import literal
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2
from series import garch, weights

import mdh_core as mdh
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.options import Options
from mdh_core.inference.predictors.news import News
from mdh_core.inference.predictors.pattern import Shape
from mdh_core.models.sample import as_sample
from mdh_core.studies.settings import Settings

REFERENCE = Path(__file__).parent / "reference"
FROM_R = [
    one for one in json.loads((REFERENCE / "column_values.json").read_text()) if one["function"] == "check"
]
DAYS = pd.bdate_range("2020-01-01", periods=600)
OIL = pd.Series(np.random.default_rng(5).standard_normal(600), DAYS, name="Oil")
CAD = pd.Series(garch(600, phi=0.3), DAYS, name="CAD")


def following(effect, lag=1):
    return (CAD + effect.shift(lag, fill_value=0)).rename("CAD")


@pytest.mark.parametrize("case", FROM_R, ids=lambda case: f"{case['column']}-{case['field']}")
def test_the_textbook_figures_are_those_of_r(case):
    frame = pd.read_csv(REFERENCE / case["input"])
    table = mdh.check(frame["y"], predictors=frame[[case["column"]]], draws=19, **case["options"]).table
    assert table.loc[case["column"], case["field"]] == pytest.approx(case["value"], rel=1e-6)


@pytest.mark.parametrize("order", [0, 2])
def test_the_level_test_is_its_formula(order):
    y, x = garch(120, phi=0.3), 3 + np.cumsum(garch(120, seed=1) - garch(120))
    first = max(order, 1)
    own, now, before = literal.design(y[:, None], order, first), x[first:], x[first - 1 : -1]
    n = len(now)
    e0, e = literal.residuals(own, y[first:]), literal.residuals(np.column_stack([own, before]), y[first:])
    u, m = literal.residuals(before[:, None], now), int(n**0.3333333)
    s_uu = u @ u + 2 * sum((1 - h / (m + 1)) * u[h:] @ u[:-h] for h in range(1, m + 1))
    s_eu = e @ u + sum((1 - h / (m + 1)) * u[h:] @ e[:-h] for h in range(1, m + 1))
    z = np.zeros(n)
    for t in range(1, n):
        z[t] = (1 - n**-0.95) * z[t - 1] + before[t] - before[t - 1]
    off = literal.residuals(own, z)
    wald = (off @ y[first:]) ** 2 / (off**2 @ e0**2 + z.mean() ** 2 * s_eu**2 / s_uu)
    row = mdh.check(y, predictors=x, model=mdh.AR(order), draws=99).table.loc["x"]
    assert row["level_pvalue"] == pytest.approx(chi2.sf(wald, 1))
    assert row["pvalue"] == min(1, 2 * row["level_pvalue"], 2 * row["news_pvalue"])


@pytest.mark.parametrize("lags", [[1, 2, 3], [2, 15]])
def test_the_news_tests_are_their_formulas(lags):
    y, x = garch(80, phi=0.3), garch(80, seed=1, phi=0.6) + garch(80)
    known = np.column_stack([literal.design(np.column_stack([x, y]), 2), y[2:]])
    v = literal.residuals(known, x[2:])
    v = np.r_[0, 0, v / v.std()]
    every = literal.ar_marks(y[:, None], 1, weights(4, 79))

    size = np.r_[0, 0, np.abs(v[2:]) - np.abs(v[2:]).mean()]

    def largest_ratio(marks, term):
        def ratio(lag):
            (a, past), (e, _) = (literal.pairs(one[:, 0], term, lag) for one in (marks, every[0]))
            return abs(a @ past) / np.linalg.norm(e * past)

        return max(map(ratio, lags))

    expected = [
        [
            literal.mddm_statistic(marks, v[:, None], lags, "pairwise", "frobenius"),
            largest_ratio(marks, v),
            largest_ratio(marks, size),
        ]
        for marks in every
    ]
    bootstrap = Bootstrap(as_sample(y), Options.checked({"model": "ar(1)", "draws": 4}))
    news = News(bootstrap, x[:, None], np.array(lags))
    assert_allclose(news.statistics(bootstrap.by_kind(news), 0)[0], expected)


def test_noise_gets_no_credit_for_the_series_own_past():
    result = mdh.check(CAD, predictors=OIL)
    assert result.headline.startswith("No evidence that Oil helps to predict CAD, beyond CAD's own past (")
    assert result.hypothesis == mdh.Hypothesis(mdh.AR("bic"), predictors=("Oil",))
    assert not result.patterns and not result.warnings


@pytest.mark.parametrize(
    ("effect", "lag", "shape", "sign", "words"),
    [
        (0.5 * OIL, 1, Shape.LEVEL, 1, "after a surprise rise in it, CAD tends to rise"),
        (-0.5 * OIL, 3, Shape.LEVEL, -1, "after a surprise rise in it, CAD tends to fall"),
        (-OIL.abs(), 2, Shape.SIZE, -1, "after a large move, up or down, CAD tends to fall"),
        (1.5 * OIL.clip(lower=0), 1, Shape.BEND, 1, "not a straight line"),
    ],
)
def test_the_answer_names_the_lag_the_sign_and_the_shape(effect, lag, shape, sign, words):
    result = mdh.check(following(effect, lag), predictors=OIL)
    pattern = result.patterns["Oil"]
    assert (pattern.shape, pattern.lags[0], pattern.signs[0]) == (shape, lag, sign)
    assert words in result.qualifier and "not cause" in result.qualifier
    assert any("different hours" in warning for warning in result.warnings) == (lag == 1)


def test_a_lead_runs_one_way():
    y = following(0.5 * OIL)
    assert mdh.check(y, predictors=OIL).rejected and not mdh.check(OIL, predictors=y).rejected


def test_several_predictors_are_adjusted_and_only_those_that_help_are_named():
    frame = pd.DataFrame({"Gold": garch(600, seed=2), "Oil": OIL, "Trend": np.arange(600)}, DAYS)
    y = following(0.5 * OIL)
    result = mdh.check(y, predictors=frame)
    assert result.headline.startswith("There is evidence that Oil helps to predict CAD")
    assert result.null == "None of Gold, Oil and Trend helps to predict CAD, beyond CAD's own past."
    assert (
        result.pvalue == result.table.loc["Oil", "adjusted_pvalue"] == 3 * result.table.loc["Oil", "pvalue"]
    )
    assert [one.adjusted_pvalue for one in result.results] == result.table["adjusted_pvalue"].tolist()
    assert result.table.loc["Gold", "pvalue"] == pytest.approx(mdh.check(y, predictors=frame["Gold"]).pvalue)
    assert "Oil" in result.plot().layout.title.text and "granger_f" in repr(result)


def test_units_change_nothing_but_the_slope():
    plain, scaled = (mdh.check(a * CAD, predictors=b * OIL, draws=99).table for a, b in [(1, 1), (1e-6, 1e9)])
    assert_allclose(scaled.assign(ivx_slope=scaled["ivx_slope"] * 1e15), plain, rtol=1e-6)


def test_too_few_draws_for_many_predictors_are_warned_of():
    many = np.random.default_rng(0).standard_normal((600, 10))
    assert "at least 399" in mdh.check(CAD, predictors=many, draws=199).warnings[0]


@pytest.mark.parametrize(
    ("predictor", "cause"),
    [
        (OIL.iloc[50:], "missing values"),
        (OIL.shift(900, freq="D"), "shares no date"),
        (OIL.set_axis(DAYS.shift(900).to_period("D")), "date"),
        (OIL.reset_index(drop=True).iloc[:100], "100 rows"),
        (0 * OIL + 2, "constant"),
        (OIL.where(DAYS[-1] == DAYS, 0), "constant until"),
        (OIL.astype(str) + "x", "numbers"),
        (CAD.shift(11, fill_value=0).rename("Oil"), "itself, 11 rows earlier"),
        (-CAD.shift(-1, fill_value=0).rename("Oil"), "itself, 1 row later"),
        ((2 * CAD + 1).rename("Oil"), "the series itself"),
        (pd.concat([OIL, OIL**2], axis=1), "Two predictors"),
    ],
)
def test_a_bad_column_is_named(predictor, cause):
    with pytest.raises(mdh.InputError, match=cause) as error:
        mdh.check(CAD, predictors=predictor)
    assert "'Oil'" in str(error.value)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (CAD.iloc[:20], {}, "'Oil' as a predictor needs at least 30"),
        (CAD, {"horizon": 2}, "mean 1 row ahead"),
        (CAD, {"target": "variance"}, "mean 1 row ahead"),
        (pd.concat([CAD, CAD**2], axis=1), {}, "one series at a time"),
    ],
)
def test_what_was_not_measured_is_refused(y, options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        mdh.check(y, predictors=OIL, **options)


def test_each_predictor_has_its_own_transform_and_the_dates_line_up():
    prices = 100 * np.exp(pd.concat([CAD, OIL], axis=1).cumsum() / 100).add_suffix(" price")
    frame = prices.assign(Yield=(5 + OIL.cumsum() / 20).iloc[30:])
    settings = Settings("check", predictors=("Oil price", "Yield"))
    assert settings.transforms_of_predictors(frame) == {"Oil price": "log_return", "Yield": "none"}
    call = settings.bind(frame, mdh.Recipe(("CAD price",), "log_return"))
    assert call.y.index.equals(DAYS[30:]) and not call.prepared.warnings
    assert_allclose(call.keywords["predictors"]["Yield"], frame["Yield"].dropna())
    assert call.run().hypothesis == settings.hypothesis


def test_ljung_box_allows_for_coefficients_estimated_elsewhere():
    plain, told = (mdh.portmanteau_test(CAD, lags=12, estimated=count) for count in (None, 2))
    assert told.statistic == plain.statistic
    assert told.pvalue == pytest.approx(chi2.sf(plain.statistic, 10))
    assert told.table["pvalue"].isna().tolist()[:3] == [True, True, False]
    with pytest.raises(mdh.InputError, match="must exceed"):
        mdh.portmanteau_test(CAD, lags=2, estimated=2)


def test_a_mean_with_no_lags_and_dates_that_run_backwards_are_warned_of():
    assert any(
        "no lags" in one for one in mdh.check(CAD, predictors=OIL, model="garch(1,1)", draws=99).warnings
    )
    assert any("backwards" in one for one in mdh.check(CAD[::-1], predictors=OIL, draws=99).warnings)
