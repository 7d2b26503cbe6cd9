"""The composed models' estimates against statsmodels and arch, and their draws against a full refit."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, signal
from series import garch, noise, weights

import mdh_core as mdh
from mdh_core.models.likelihood import Likelihood
from mdh_core.models.sample import as_sample

DATA = Path(os.environ.get("MDH_PAPER_DATA", Path(__file__).parents[3] / "shared" / "data"))
PASSENGERS = DATA / "airline_passengers_1949_1960.csv"


def product(usual, seasonal, period=4):
    return np.convolve([1, usual], np.r_[1, np.zeros(period - 1), seasonal])


def seasonal_arma(shocks):
    return 3 + signal.lfilter(product(0.4, -0.3), product(-0.5, -0.6), shocks)


def monthly(rows, seed=0):
    values = garch(rows, seed, phi=0.4) + 2 * np.sin(np.arange(rows) * np.pi / 6)
    return pd.Series(values, pd.date_range("1990-03", periods=rows, freq="MS"))


def acd(rows):
    return garch(rows) ** 2 * np.random.default_rng(1).exponential(size=rows) ** 0.2


def assert_agrees_with_refit(one_step, refit, not_refitted):
    assert np.linalg.norm(one_step - refit) < 0.15 * np.linalg.norm(not_refitted - refit)


def test_chosen_lags_and_seasons_match_statsmodels():
    from statsmodels.tsa.ar_model import AutoReg

    y, x = monthly(200).to_numpy(), noise(200, seed=1)
    expected = AutoReg(y, [1, 12], trend="n", seasonal=True, period=12, exog=x).fit(cov_type="HC0")
    fit = (mdh.Seasonal(12) + mdh.AR([1, 12], regressors=x)).fit(y)
    assert_allclose(fit.estimates, np.column_stack([expected.params, expected.bse]))
    assert fit.bic() == pytest.approx(expected.bic)


def test_har_matches_arch():
    from arch.univariate import HARX

    y = 3 * garch(300, phi=0.5)
    expected, fit = HARX(y, lags=[1, 5, 22]).fit(), mdh.HAR().fit(y)
    assert_allclose(fit.estimates, np.column_stack([expected.params, expected.std_err])[:-1], rtol=1e-6)


def test_bic_chooses_the_order_beside_the_seasons():
    y = monthly(400)
    by_order = [(mdh.Seasonal() + mdh.AR(order)).fit(y[12 - order :]).bic() for order in range(13)]
    fit = mdh.parse_model("seasonal+ar(bic)").fit(y)
    assert fit.start == np.argmin(by_order) > 0
    assert fit.label == f"AR({fit.start}) with a mean for each season, order chosen by BIC"


def test_seasonal_arma_is_close_to_the_exact_likelihood():
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    x = 5 + 10 * noise(1_200, seed=2)
    y = seasonal_arma(np.random.default_rng(0).standard_normal(1_200))
    y += signal.lfilter([0.1], product(-0.5, -0.6), x[:, 0] - x.mean())
    fit = mdh.SARMA(1, 1, 1, 1, 4, regressors=x).fit(y)
    assert abs(fit.coefficients[-1] - 0.1) < 3 * fit.std_errors[-1] < 0.01

    y = seasonal_arma(np.random.default_rng(0).standard_normal(1_200))
    expected = SARIMAX(y, order=(1, 0, 1), seasonal_order=(1, 0, 1, 4), trend="c").fit(
        disp=0, cov_type="robust"
    )
    fit, same_order = mdh.SARMA(1, 1, 1, 1, 4).fit(y), [0, 1, 3, 2, 4]
    assert_allclose(fit.coefficients, expected.params[same_order], atol=0.02)
    assert_allclose(fit.std_errors, expected.bse[same_order], rtol=0.15)


@pytest.mark.skipif(not PASSENGERS.exists(), reason="the outside data are not here")
def test_the_airline_model_is_that_of_box_and_jenkins():
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    logs = np.log(pd.read_csv(PASSENGERS, index_col=0, parse_dates=True).iloc[:, 0])
    y = logs.diff().diff(12).dropna()
    fit = mdh.SARMA(intercept=False).fit(y)
    exact = SARIMAX(100 * y.to_numpy(), order=(0, 0, 1), seasonal_order=(0, 0, 1, 12)).fit(disp=0)
    assert_allclose(fit.coefficients, exact.params[:2], atol=0.03)
    assert not fit.warnings and not mdh.check(y, model=fit, draws=199).rejected


@pytest.mark.parametrize(
    ("model", "mean", "variance"),
    [
        ("ar([1,3])+egarch(1,1)", {"mean": "AR", "lags": [1, 3]}, {"vol": "EGARCH", "o": 1}),
        ("har+gjr(1,1)", {"mean": "HAR", "lags": [1, 5, 22]}, {"o": 1}),
        ("zero+egarch(2,1)", {"mean": "Zero"}, {"vol": "EGARCH", "p": 2, "o": 2}),
    ],
)
def test_a_mean_with_a_variance_matches_arch(model, mean, variance):
    from arch import arch_model

    y = 0.3 + 2 * garch(2_500, phi=0.3, gamma=0.15)
    expected, fit = (
        arch_model(y, **mean, **variance).fit(disp="off", tol=1e-10),
        mdh.parse_model(model).fit(y),
    )
    assert_allclose(fit.coefficients, expected.params, atol=1e-3)
    assert_allclose(fit.volatility, expected.conditional_volatility[fit.start :], rtol=2e-3)
    assert_allclose(fit.std_errors, expected.std_err, rtol=0.05)
    assert fit.bic() == pytest.approx(expected.bic, abs=0.01)


def test_arma_with_garch_is_at_the_maximum_of_the_literal_likelihood():
    y = 3 + signal.lfilter([1, 0.4], [1, -0.6], 2 * garch(600))
    fit = mdh.parse_model("arma(1,1)+garch(1,1)").fit(y)
    backcast = (fit.sigma[0, 0] ** 2 - fit.coefficients[3]) / fit.coefficients[4:].sum()

    def loss(theta):
        errors = signal.lfilter([1], [1, theta[2]], y[1:] - theta[0] - theta[1] * y[:-1])
        news = theta[3] + theta[4] * np.append(backcast, errors[:-1] ** 2)
        variance = signal.lfilter([1], [1, -theta[5]], news, zi=[theta[5] * backcast])[0]
        return np.sum(np.log(variance) + errors**2 / variance)

    best = optimize.minimize(loss, [1, 0.5, 0.3, 0.5, 0.1, 0.7], bounds=[(0.01, 2)] + [(0.01, 0.95)] * 5)
    assert_allclose(fit.coefficients, best.x, atol=2e-3)


@pytest.mark.parametrize("spelling", ["seasonal(3)+sarma(1,1,1,1,4)+egarch(2,2)", "arma(2,1)+gjr(1,1)"])
def test_the_gradient_is_that_of_the_likelihood(spelling):
    model = mdh.parse_model(spelling).with_columns(regressors=noise(200, seed=1))
    mean = model.mean.equation_on(as_sample(garch(200)))
    likelihood = Likelihood(mean, model.variance.recursion(0.5))
    at = np.random.default_rng(0).uniform(0.05, 0.3, mean.size + len(model.variance.parameter_names))
    by_differences = optimize.approx_fprime(at, lambda theta: likelihood.loss(theta)[0], 1e-7)
    assert_allclose(likelihood.loss(at)[1], by_differences, rtol=1e-4, atol=1e-3)


def acd_path(theta, y, first):
    return signal.lfilter([1], [1, -theta[2]], np.append(first, theta[0] + theta[1] * y[:-1]))


def test_acd_maximises_the_exponential_likelihood_and_its_step_agrees_with_a_refit():
    y = acd(8_000)
    fit, w = mdh.ACD().fit(y), weights(4, 8_000)
    psi = fit.fitted.to_numpy()[:, 0]

    def refitted(response):
        def loss(theta):
            path = acd_path(theta, y, psi[0])
            return np.mean(np.log(path) + response / path)

        return optimize.minimize(loss, [0.1, 0.1, 0.8], bounds=[(0.01, 0.95)] * 3, tol=1e-13).x

    assert_allclose(fit.coefficients, refitted(y), atol=1e-3)
    assert_allclose(fit.residuals.iloc[:, 0], y / psi - 1)
    responses = psi[:, None] + (y - psi)[:, None] * w
    refit = [(response - acd_path(refitted(response), y, psi[0])) / psi for response in responses.T]
    step = fit.mean_scheme(standardize=False, leverage=False).redraw(w)[:, 0]
    assert_agrees_with_refit(step, np.transpose(refit), (y / psi - 1)[:, None] * w)


def test_seasonal_arma_step_agrees_with_a_full_refit():
    y = seasonal_arma(np.random.default_rng(0).standard_normal(6_000))
    fit, w = mdh.SARMA(1, 1, 1, 1, 4).fit(y), weights(5, 5_995)

    def mean(theta):
        filtered = np.convolve(y, product(-theta[1], -theta[2]), "valid") - theta[0]
        return y[5:] - signal.lfilter([1], product(theta[3], theta[4]), filtered)

    shocks = fit.errors * w
    responses = mean(fit.coefficients)[:, None] + shocks
    refit = [optimize.least_squares(lambda t, r=r: r - mean(t), fit.coefficients).fun for r in responses.T]
    step = fit.mean_scheme(standardize=False, leverage=False).redraw(w)[:, 0]
    assert_agrees_with_refit(step, np.transpose(refit), shocks)


def test_arma_with_egarch_step_agrees_with_a_full_refit():
    """The past stays fixed. A draw replaces the first two conditional moments that the likelihood sees."""
    y = signal.lfilter([1, 0.4], [1, -0.6], garch(20_000, gamma=0.15))
    model = mdh.parse_model("arma(1,1)+egarch(1,1)")
    fit, w = model.fit(y), weights(2, 19_999)
    e, variance = fit.errors, fit.sigma**2
    backcast = (np.log(variance[0, 0]) - fit.coefficients[3]) / fit.coefficients[-1]
    path = Likelihood(model.mean.equation_on(fit.sample), model.variance.recursion(backcast))

    def drawn(theta, multipliers):
        errors, sigma, _ = path.at(theta)
        shift, square = errors - e, variance + (e**2 - variance) * multipliers
        return (
            e * multipliers + shift,
            square - sigma**2,
            square + 2 * shift * e * multipliers + shift**2,
            sigma**2,
        )

    def loss(theta, multipliers):
        *_, squares, h = drawn(theta, multipliers)
        return np.mean(np.log(h) + squares / h)

    bounds = [(estimate - 0.04, estimate + 0.04) for estimate in fit.coefficients]
    refits = [
        drawn(optimize.minimize(loss, fit.coefficients, c, bounds=bounds, tol=1e-11).x, c)
        for c in w.T[..., None]
    ]
    for number, (scheme, observed) in enumerate(
        [(fit.mean_scheme, e), (fit.variance_scheme, e**2 - variance)]
    ):
        step = scheme(standardize=False, leverage=False).redraw(w)[:, 0]
        assert_agrees_with_refit(step, np.hstack([refit[number] for refit in refits]), observed * w)


@pytest.mark.parametrize(
    "model", ["seasonal(4)+har", "sarma(1,1,1,0,4)+egarch(1,1)", "seasonal(4)+arma(1,1)+gjr"]
)
def test_units_and_a_huge_level_change_no_p_value(model):
    y = seasonal_arma(garch(300))
    pvalues = [mdh.mddm_test(series, model=model, draws=99).pvalue for series in (y, 1e-4 * y, y + 1e8)]
    assert np.ptp(pvalues) <= 0.011


def test_estimates_are_in_the_units_of_the_series():
    y, x = 50 + 7 * seasonal_arma(garch(400)), 20 + 3 * noise(400, seed=1)
    fit = (mdh.Seasonal(3) + mdh.SARMA(1, 1, 1, 0, 4, regressors=x) + mdh.EGARCH()).fit(y)
    first, second, third, ar, seasonal_ar, ma, slope, omega, alpha, gamma, beta = fit.coefficients
    known = (np.resize([first, second, third], 400) + slope * x[:, 0])[5:]
    errors = signal.lfilter([1], [1, ma], np.convolve(y, product(-ar, -seasonal_ar), "valid") - known)
    assert_allclose(fit.errors[:, 0], errors, atol=1e-8)
    logs, z = np.log(fit.sigma[:, 0] ** 2), errors / fit.sigma[:, 0]
    assert_allclose(logs[1:], (omega + alpha * (abs(z) - np.sqrt(2 / np.pi)) + gamma * z + beta * logs)[:-1])


@pytest.mark.parametrize("model", ["seasonal", "seasonal(12)", "seasonal(month)"])
def test_seasons_follow_the_dates_across_gaps_and_windows(model):
    y = monthly(150).drop(pd.to_datetime(["1991-05", "1994-01", "1994-02"]))
    assert_allclose(mdh.parse_model(model).fit(y).coefficients, y.groupby(y.index.month).mean())
    scan = mdh.rolling(y, window=70, step=31, test="mddm", model=model, draws=39).table
    windows = [y[first : first + 70] for first in (0, 31, 62)]
    centred = [window - window.groupby(window.index.month).transform("mean") for window in windows]
    assert_allclose([mdh.parse_model(model).fit(w).errors[:, 0] for w in windows], centred, atol=1e-10)
    assert_allclose(
        scan["statistic"][:3], [mdh.mddm_test(w, model=model, draws=39).statistic for w in windows]
    )


@pytest.mark.parametrize(
    ("frequency", "names"),
    [
        ("QS", "quarter 1;quarter 4"),
        ("B", "Monday;Friday"),
        ("h", "hour 0;hour 23"),
        ("W", "January;December"),
    ],
)
def test_the_dates_decide_the_seasons(frequency, names):
    y = pd.Series(garch(120), pd.date_range("2020-01-01", periods=120, freq=frequency))
    first, *_, last = mdh.Seasonal().fit(y).names
    assert f"{first};{last}" == names


def test_a_season_among_the_starting_values_alone_is_left_out():
    y = pd.Series(garch(150), pd.bdate_range("2020-01-20", periods=150))
    assert (mdh.Seasonal("month") + mdh.HAR()).fit(y).names[0] == "February"


@pytest.mark.parametrize(
    ("model", "y", "words"),
    [
        ("seasonal(month)", garch(100), "rows in one cycle"),
        ("seasonal(hour)", monthly(100), "same hour"),
        ("seasonal(60)", garch(100), "at least 120 rows"),
        ("sarma(0,0,0,1,200)", garch(100), "Too few rows"),
        ("seasonal(300)+garch", garch(700), "can have 200"),
        ("seasonal(4)", np.tile([1.0, 5, 2, 3], 30), "exactly"),
        ("acd", garch(100), "never negative"),
        ("acd", garch(30) ** 2, r"\(ACD\(1,1\)\) needs at least"),
        ("har+garch", noise(100, 2), "one column"),
    ],
)
def test_a_series_that_does_not_suit_is_refused_with_the_cause(model, y, words):
    with pytest.raises(mdh.InputError, match=words):
        mdh.parse_model(model).fit(y)


@pytest.mark.parametrize("model", ["sarma(0,0,0,1,4)", "sarma(0,1,0,0,4)+garch(1,1)"])
def test_differencing_too_often_is_noticed(model):
    shocks, lag = garch(300), 1 if "garch" in model else 4
    fit = mdh.parse_model(model).fit(shocks - np.pad(shocks, (lag, 0))[:-lag])
    assert fit.converged and any("over-differenced" in warning for warning in fit.warnings)
    assert np.isnan(fit.std_errors[1])


def test_an_egarch_that_magnifies_its_own_errors_is_not_trusted():
    rare = [1.0 * (np.random.default_rng(seed).random(200) < 0.04) for seed in range(5)]
    fits = [mdh.EGARCH().fit(y) for y in rare]
    assert any("did not converge" in " ".join(fit.warnings) for fit in fits)
    assert not any(np.any(fit.std_errors[1:] < 1e-4) for fit in fits)
