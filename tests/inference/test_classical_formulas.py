import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from series import garch, noise, statistic_and_draws, weights

import mdh_core as mdh
from mdh_core.models.multipliers import uniforms

Y = noise(120, ties=True)
MARKS = [marks[:, 0] for marks in literal.ar_marks(Y, 0, weights(5, 120))]


@pytest.mark.parametrize("horizons", [[2, 5, 10], [3, 55]])
def test_variance_ratio(horizons):
    def score(c, k):
        ratio = np.sum(np.convolve(c, np.ones(k), "valid") ** 2) / (k * c @ c)
        theta = (
            len(c)
            * sum(4 * (1 - j / k) ** 2 * (c[j:] ** 2 @ c[:-j] ** 2) for j in range(1, k))
            / (c @ c) ** 2
        )
        return abs(ratio - 1) * np.sqrt(len(c) / theta)

    result = mdh.variance_ratio_test(Y, horizons=horizons, draws=5)
    assert_allclose(statistic_and_draws(result), [max(score(c, k) for k in horizons) for c in MARKS])


def test_auto_variance_ratio_is_two_sided():
    def statistic(c):
        rho = c[1:] @ c[:-1] / (c[:-1] @ c[:-1])
        horizon = 1.3221 * (4 * rho**2 * len(c) / (1 - rho) ** 4) ** 0.2
        k = literal.kernel_weights("quadratic_spectral", horizon, len(c) - 1)
        return np.sqrt(len(c) / (2 * horizon)) * 2 * sum(k[j] * (c[j:] @ c[:-j]) for j in k) / (c @ c)

    assert_allclose(
        statistic_and_draws(mdh.auto_variance_ratio_test(Y, draws=5)), [statistic(c) for c in MARKS]
    )
    walk = np.cumsum(Y - 1, axis=0)  # its horizon is long, and normal draws take the general path
    marks = literal.ar_marks(walk, 0, weights(5, 120, "normal"))
    result = mdh.auto_variance_ratio_test(walk, draws=5, multiplier="normal")
    assert_allclose(statistic_and_draws(result), [statistic(c[:, 0]) for c in marks])
    assert result.settings["chosen_horizon"] > 25
    assert mdh.auto_variance_ratio_test(garch(300, phi=-0.5)).pvalue == 0.001


@pytest.mark.parametrize("lags", [1, 3])
@pytest.mark.parametrize("norm", ["cvm", "ks"])
def test_dominguez_lobato_with_ties(lags, norm):
    past = literal.design(Y, lags)

    def statistic(c):
        sums = np.array([c[lags:][(past <= row).all(axis=1)].sum() for row in past])
        variance = c @ c / len(past)
        return sums @ sums / (variance * len(past) ** 2) if norm == "cvm" else max(abs(sums)) / np.sqrt(c @ c)

    result = mdh.dominguez_lobato_test(Y, lags=lags, norm=norm, draws=5)
    assert_allclose(statistic_and_draws(result), [statistic(c) for c in MARKS])


def test_portmanteau_loses_the_fitted_orders():
    from statsmodels.stats.diagnostic import acorr_ljungbox

    expected = acorr_ljungbox(mdh.AR(2).fit(Y).residuals, lags=[8], model_df=2).iloc[0]
    result = mdh.portmanteau_test(Y, model=mdh.AR(2), lags=8)
    assert_allclose([result.statistic, result.pvalue], expected)
    assert "constant variance" in result.warnings[0]


def linear_fit(lags):
    y = noise(120)
    x = literal.design(y, 1, start=lags)
    return y, x, literal.design(y, lags)[:, 1:], literal.residuals(x, y[lags:, 0])


@pytest.mark.parametrize("lags", [1, 2, 5])
def test_tsay(lags):
    y, x, z, e = linear_fit(lags)
    xi = literal.residuals(x, np.column_stack([z[:, j] * z[:, k] for j in range(lags) for k in range(j + 1)]))
    v, terms = literal.residuals(xi, e), xi.shape[1]
    freedom = len(e) - lags - terms - 1
    statistic = (e @ e - v @ v) / terms / (v @ v / freedom)
    result = mdh.tsay_test(y, model=mdh.AR(1), lags=lags)
    assert_allclose([result.statistic, result.pvalue], [statistic, stats.f.sf(statistic, terms, freedom)])


@pytest.mark.parametrize("lags", [1, 3])
def test_white(lags):
    y, x, z, e = linear_fit(lags)
    gamma = 4 * uniforms(range(lags + 1), 10, seed=0) - 2
    units = 1 / (1 + np.exp(-gamma[0] - (z - y.min()) / np.ptp(y) @ gamma[1:]))
    components = units @ np.linalg.eigh(np.cov(units.T))[1][:, -4:-1]
    v = literal.residuals(np.hstack([x, components]), e)
    statistic = len(e) * (1 - v @ v / (e @ e))
    result = mdh.white_test(y, model=mdh.AR(1), lags=lags)
    assert_allclose([result.statistic, result.pvalue], [statistic, stats.chi2.sf(statistic, 3)], 1e-5)


@pytest.mark.parametrize("lags", [1, 2, 3, 4, 5])
def test_hamilton(lags):
    y, x, z, e = linear_fit(lags)
    overlap = np.vectorize(lambda h: integrate.quad(lambda r: (1 - r * r) ** ((lags - 1) / 2), h, 1)[0])
    h = literal.distances(z * 2 / np.sqrt(lags * z.var(axis=0))) / 2
    field = np.zeros_like(h)
    field[h < 1] = overlap(h[h < 1]) / overlap(0)
    maker, freedom = np.eye(len(e)) - x @ np.linalg.pinv(x), len(e) - 2
    inner, variance = maker @ field @ maker, e @ e / freedom
    centred = inner - maker * inner.trace() / freedom
    statistic = (e @ field @ e - variance * inner.trace()) ** 2 / (
        variance**2 * 2 * np.trace(centred @ centred)
    )
    assert mdh.hamilton_test(y, model=mdh.AR(1), lags=lags).statistic == pytest.approx(statistic, rel=1e-6)


@pytest.mark.parametrize("test", [mdh.tsay_test, mdh.white_test, mdh.hamilton_test])
def test_a_straight_line_does_not_pass_for_nonlinearity(test):
    y = garch(200, phi=0.8)
    assert test(y).pvalue == test(y, model=mdh.AR(1)).pvalue
