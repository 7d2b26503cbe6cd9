"""Estimates against other packages, and each model's draws against a full refit."""

import literal
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, signal
from series import durations, garch, noise, weights

import mdh_core as mdh
from mdh_core.hypothesis import target_named
from mdh_core.models.multipliers import uniforms


def marks_of(fit, w, target="mean", standardize=False):
    return target_named(target).scheme(fit, standardize=standardize, leverage=False).redraw(w)


def arma(rows):
    return 3 + signal.lfilter([1, 0.4], [1, -0.6], np.random.default_rng(0).standard_normal(rows))


def test_ar_with_regressors_matches_statsmodels():
    from statsmodels.regression.linear_model import OLS

    y, x = noise(200), noise(200, 2, seed=1)
    expected = OLS(y[2:], np.hstack([literal.design(y, 2), x[2:]])).fit(cov_type="HC0")
    fit = mdh.AR(2, regressors=x).fit(y)
    assert_allclose(fit.estimates, np.column_stack([expected.params, expected.bse]))
    assert_allclose(fit.residuals.iloc[:, 0], expected.resid)


def test_bic_matches_statsmodels():
    from statsmodels.tsa.api import VAR
    from statsmodels.tsa.ar_model import ar_select_order

    y = signal.lfilter([1], [1, -0.3, 0.2, -0.3], noise(400, 2), axis=0)
    assert mdh.AR("bic").fit(y[:, 0]).start == len(ar_select_order(y[:, 0], 12).ar_lags) > 0
    assert mdh.AR("bic").fit(y).start == VAR(y).select_order(12).bic > 0


def test_outside_columns_are_matched_by_date():
    dates = pd.date_range("2020", periods=100)
    y, x = pd.Series(noise(100)[:, 0], dates), pd.Series(noise(100, seed=1)[:, 0], dates)
    by_position = mdh.AR(1, regressors=x.to_numpy()[20:]).fit(y[20:])
    assert_allclose(mdh.AR(1, regressors=x[::-1]).fit(y[20:]).estimates, by_position.estimates)


def test_arma_is_close_to_the_exact_likelihood():
    from statsmodels.tsa.arima.model import ARIMA

    y = arma(1_500)
    expected = ARIMA(y, order=(1, 0, 1)).fit(cov_type="robust")
    estimates = mdh.ARMA(1, 1).fit(y).estimates
    assert_allclose(estimates.estimate[1:], expected.params[1:3], atol=0.005)
    assert_allclose(estimates.std_error[1:], expected.bse[1:3], rtol=0.1)
    assert estimates.estimate.iloc[0] / (1 - estimates.estimate.iloc[1]) == pytest.approx(
        expected.params[0], abs=0.01
    )


@pytest.mark.parametrize("asymmetric", [False, True])
def test_garch_matches_arch(asymmetric):
    from arch import arch_model

    y = 0.3 + 2 * garch(3_000, phi=0.3, gamma=0.15)
    expected = arch_model(y, mean="AR", lags=1, o=int(asymmetric)).fit(disp="off", tol=1e-10)
    fit = mdh.GARCH(1, 1, ar=1, asymmetric=asymmetric).fit(y)
    assert_allclose(fit.estimates.estimate, expected.params, atol=2e-4)
    assert_allclose(fit.volatility, expected.conditional_volatility[1:], rtol=1e-3)
    assert_allclose(fit.estimates.std_error, expected.std_err, rtol=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_garch_reaches_the_maximum_when_volatility_spans_orders_of_magnitude(seed):
    y = np.asarray(mdh.simulate("volatility_with_feedback", n=2_000, seed=seed))
    fit = mdh.GARCH(1, 1, intercept=False).fit(y)
    first = fit.sigma[0, 0] ** 2

    def loss(theta):
        omega, alpha, beta = theta
        variance = signal.lfilter([1], [1, -beta], np.append(first, omega + alpha * y[:-1] ** 2))
        return np.sum(np.log(variance) + y**2 / variance) / 2

    floors = np.mean(y**2) * np.logspace(-8, 0, 17)
    rivals = [(omega, alpha, 1 - alpha) for omega in floors for alpha in np.linspace(0.05, 0.95, 19)]
    assert loss(fit.coefficients) <= min(map(loss, rivals)) + 1e-3


def test_a_mem_fit_on_its_bound_converges():
    fits = [mdh.MEM().fit(mdh.simulate("durations", n=200, seed=seed)) for seed in range(150)]
    assert sum("bound" in " ".join(fit.warnings) for fit in fits) > 5
    assert not [fit for fit in fits if "converge" in " ".join(fit.warnings)]


def assert_agrees_with_refit(one_step, refit, not_refitted):
    """The step must explain nearly all of what re-estimation does to the marks."""
    assert np.linalg.norm(one_step - refit) < 0.15 * np.linalg.norm(not_refitted - refit)


def test_arma_step_agrees_with_a_full_refit():
    y = arma(3_000)
    fit, w = mdh.ARMA(1, 1).fit(y), weights(10, 2_999)

    def mean(theta):
        return y[1:] - signal.lfilter([1], [1, theta[2]], y[1:] - theta[0] - theta[1] * y[:-1])

    shocks = fit.errors * w
    responses = mean(fit.coefficients)[:, None] + shocks
    refit = [optimize.least_squares(lambda t, r=r: r - mean(t), fit.coefficients).fun for r in responses.T]
    assert_agrees_with_refit(marks_of(fit, w)[:, 0], np.transpose(refit), shocks)


@pytest.mark.parametrize("target", ["mean", "variance"])
def test_garch_step_agrees_with_a_full_refit(target):
    """The past stays fixed. A draw replaces the first two conditional moments that the likelihood sees."""
    y = garch(20_000, phi=0.3, gamma=0.15)
    fit, w = mdh.GARCH(1, 1, ar=1, asymmetric=True).fit(y), weights(4, 19_999)
    e, variance = fit.errors[:, 0], fit.sigma[:, 0] ** 2

    def path(theta):
        errors = y[1:] - theta[0] - theta[1] * y[:-1]
        news = theta[2] + (theta[3] + theta[4] * (errors < 0)) * errors**2
        return errors, signal.lfilter([1], [1, -theta[5]], np.append(variance[0], news[:-1]))

    def drawn(theta, multipliers):
        errors, h = path(theta)
        shift = errors - e
        squares = variance + (e**2 - variance) * multipliers + 2 * shift * e * multipliers + shift**2
        return e * multipliers + shift, squares, h

    def loss(theta, multipliers):
        _, squares, h = drawn(theta, multipliers)
        return np.mean(np.log(h) + squares / h)

    refit = []
    for column in w.T:
        bounds = [(estimate - 0.05, estimate + 0.05) for estimate in fit.coefficients]
        theta = optimize.minimize(loss, fit.coefficients, column, bounds=bounds, tol=1e-13).x
        errors, _, h = drawn(theta, column)
        refit.append(errors if target == "mean" else variance + (e**2 - variance) * column - h)
    observed = e if target == "mean" else e**2 - variance
    assert_agrees_with_refit(marks_of(fit, w, target)[:, 0], np.transpose(refit), observed[:, None] * w)


@pytest.mark.parametrize(("orders", "delay", "columns"), [((1, 2), 1, 1), ((2, 0, 1), 3, 1), ((1, 1), 2, 2)])
def test_threshold_search_matches_trying_every_threshold(orders, delay, columns):
    y = np.round(noise(55, columns), 1)
    y /= y.std(axis=0)
    fit, start = mdh.TAR(orders, delay=delay).fit(y), max(*orders, delay)
    designs, variable = [literal.design(y, order, start) for order in orders], y[start - delay : -delay, 0]
    assert_allclose(fit.errors, literal.threshold_residuals(designs, y[start:], variable), atol=1e-10)
    w = weights(3, fit.nobs)
    for draw, marks in enumerate(marks_of(fit, w).transpose(2, 0, 1)):
        response = y[start:] - fit.errors + fit.errors * w[:, [draw]]
        assert_allclose(marks, literal.threshold_residuals(designs, response, variable), atol=1e-9)


def test_threshold_on_an_outside_variable_is_found_in_a_long_series():
    switch, shocks = np.random.default_rng(0).standard_normal((2, 6_000))
    fit = mdh.TAR((0, 0), delay=0, variable=switch).fit(shocks + 2 * (switch > 0.5))
    assert_allclose(fit.coefficients, [0, 2, 0.5], atol=0.06)
    assert any("grid" in note for note in fit.notes)


@pytest.mark.parametrize(
    ("form", "lag_weights"), [("linear", None), ("sqrt", None), ("linear", [0.75, 0.25])]
)
def test_mem_matches_the_definition_with_ties(form, lag_weights):
    def lack_of_fit(y, z):
        bounds = [(1e-8, None), (0, 1), (0, None)][: 2 + (form == "sqrt")]
        best = optimize.minimize(
            lambda t: literal.mem_distance(t, y, z)[0], [0.5] * len(bounds), bounds=bounds, tol=1e-14
        )
        shocks = literal.mem_distance(best.x, y, z)[1]
        return best.fun / np.var(shocks / shocks.mean()), np.append(best.x, 0), shocks / shocks.mean()

    y, given = np.round(4 * durations(200)), np.array(lag_weights or [1.0])
    start = len(given)
    statistic, theta, shocks = lack_of_fit(y[start:], literal.design(y[:, None], start)[:, 1:] @ given)
    rebuilt = [y.mean()] * start
    for chance in uniforms(range(1), len(shocks), seed=0)[0]:
        z = given @ rebuilt[: -start - 1 : -1]
        rebuilt.append((theta[0] + theta[1] * z + theta[2] * np.sqrt(z)) * shocks[int(chance * len(shocks))])
    rebuilt = np.array(rebuilt)
    draw = lack_of_fit(rebuilt[start:], literal.design(rebuilt[:, None], start)[:, 1:] @ given)[0]
    result = mdh.mem_test(y, form=form, weights=lag_weights, draws=1)
    assert_allclose([result.statistic, *result.draws], [statistic, draw], 1e-4)


@pytest.mark.parametrize(
    ("model", "y", "words"),
    [
        (mdh.AR(1), 1.03 ** np.arange(200) + noise(200)[:, 0], "not stationary"),
        (mdh.AR(1), np.cumsum(garch(500)), "stationary"),
        (mdh.ARMA(0, 1), np.diff(np.append(0, garch(300))), "bound"),
        (mdh.GARCH(1, 0), garch(300) * np.tile([0.1, 3], 150), "bound"),
        (mdh.GARCH(1, 1), garch(600) * np.exp(np.linspace(0, 5, 600)), "not stationary"),
        (mdh.TAR((1, 1), thresholds=[2]), garch(300), "thin"),
        (mdh.MEM(), durations(300) * np.tile([0.1, 3], 150), "bound"),
    ],
)
def test_a_troubled_fit_says_so_in_the_result(model, y, words):
    result = mdh.mddm_test(y, model=model, draws=99)
    assert any(words in warning for warning in result.warnings)
    assert set(result.warnings) <= set(result.notes)


def test_an_optimiser_that_gives_up_is_reported(monkeypatch):
    from mdh_core.models import least_squares

    monkeypatch.setattr(least_squares, "_MOST_STEPS", 0)
    monkeypatch.setattr(mdh.ARMA, "_first_guess", lambda self, series: np.zeros(3))
    assert any("did not converge" in warning for warning in mdh.ARMA(1, 1).fit(arma(200)).warnings)


@pytest.mark.parametrize(
    "model",
    [
        mdh.Constant(),
        mdh.AR(0, intercept=False),
        mdh.AR("bic", intercept=False),
        mdh.ARMA(2, 1),
        mdh.GARCH(3, 0),
        mdh.GARCH(1, 0, ar=2, asymmetric=True, intercept=False),
        mdh.TAR([2, 1, 0], delay=2, thresholds=[-1e-05, 2.5], intercept=False),
        mdh.MEM("sqrt", [0.5, 0.5]),
        mdh.MEM(),
    ],
)
def test_spelling_reads_back(model):
    assert mdh.parse_model(model.spelling.upper()) == model


def test_prices_tested_as_returns_are_noticed():
    returns = garch(500)
    assert any("unit root" in note for note in mdh.mddm_test(100 + np.cumsum(returns)).notes)
    assert not mdh.mddm_test(returns).notes
