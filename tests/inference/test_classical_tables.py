"""The classical tables against their formulas written out, and against other packages."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from series import garch, noise, statistic_and_draws, weights

import mdh_core as mdh
from mdh_core.inference.classical import robust_q
from mdh_core.models.multipliers import permutations

HORIZONS = [2, 5, 55]
each_series = pytest.mark.parametrize(
    "y", [garch(121, phi=0.2), noise(120, ties=True)[:, 0]], ids=["odd", "ties"]
)


def ratios(a):
    return np.array([np.sum(np.convolve(a, np.ones(k), "valid") ** 2) / (k * a @ a) for k in HORIZONS])


def plain_z(a):
    return (ratios(a) - 1) * np.sqrt([len(a) * 3 * k / (2 * (2 * k - 1) * (k - 1)) for k in HORIZONS])


def both_tails(z):
    return 2 * stats.norm.sf(np.abs(z))


@each_series
def test_the_variance_ratio_table(y):
    c, n = y - y.mean(), len(y)
    theta = [
        n * sum(4 * (1 - j / k) ** 2 * (c[j:] ** 2 @ c[:-j] ** 2) for j in range(1, k)) for k in HORIZONS
    ]
    robust = (ratios(c) - 1) * np.sqrt(n / np.array(theta)) * (c @ c)
    result = mdh.variance_ratio_test(y, horizons=HORIZONS, draws=5)
    table = result.table
    assert (table.index.name, table.index.tolist()) == ("horizon", HORIZONS)
    assert_allclose(
        table[["ratio", "z", "pvalue", "z_robust", "pvalue_robust"]].T,
        [ratios(c), plain_z(c), both_tails(plain_z(c)), robust, both_tails(robust)],
    )
    assert_allclose((table["ratio"] - 1) / (table["upper"] - 1), robust / stats.norm.ppf(0.975))
    assert result.statistic == pytest.approx(np.abs(robust).max())


@each_series
def test_the_wald_form_and_its_draws(y):
    covariance = [
        [2 * (3 * max(g, h) - min(g, h) - 1) * (min(g, h) - 1) / (3 * max(g, h)) for g in HORIZONS]
        for h in HORIZONS
    ]

    def wald(values):
        d = ratios(values - values.mean()) - 1
        return len(y) * d @ np.linalg.inv(covariance) @ d

    result = mdh.variance_ratio_test(y, horizons=HORIZONS, combine="wald", draws=5, multiplier="rademacher")
    assert_allclose(statistic_and_draws(result), [wald(y), *map(wald, (y - y.mean()) * weights(5, len(y)).T)])
    assert result.asymptotic_pvalue == pytest.approx(stats.chi2.sf(wald(y), 3))


@pytest.mark.parametrize("debiased", [False, True])
def test_arch_gives_the_same_ratios_from_levels(debiased):
    from arch.unitroot import VarianceRatio

    y = garch(200, phi=0.2)
    table = mdh.variance_ratio_test(y, horizons=HORIZONS, debiased=debiased, draws=5).table
    for k, row in table.iterrows():
        robust, plain = (
            VarianceRatio(np.cumsum([0, *y]), k, debiased=debiased, robust=robust) for robust in (True, False)
        )
        assert_allclose(
            row[["ratio", "z_robust", "pvalue_robust", "z"]],
            [robust.vr, robust.stat, robust.pvalue, plain.stat],
        )


@each_series
@pytest.mark.parametrize("scores", ["ranks", "normal", "signs"])
def test_wright_and_its_shuffles(y, scores):
    ranks, n = stats.rankdata(y), len(y)
    a = {"ranks": ranks - (n + 1) / 2, "normal": stats.norm.ppf(ranks / (n + 1)), "signs": 2.0 * (y > 0) - 1}[
        scores
    ]
    z = np.array([plain_z(a), *(plain_z(a[order]) for order in permutations(range(1, 20), n, seed=0).T)])
    result = mdh.wright_test(y, horizons=HORIZONS, scores=scores, draws=19)
    assert_allclose(statistic_and_draws(result), np.abs(z).max(axis=1))
    assert_allclose(result.table["z"], z[0])
    assert_allclose(result.table["pvalue"], np.mean(np.abs(z) >= np.abs(z[0]) - 1e-12, axis=0))


@each_series
def test_chen_deo(y):
    c, n, last, k = y - y.mean(), len(y), HORIZONS[-1], np.array(HORIZONS)
    v, f = c @ c / (n - 1), 2 * np.pi * np.arange(1, (n - 1) // 2 + 1)[:, None] / n
    periodogram = np.abs(np.exp(-1j * f * np.arange(1, n + 1)) @ c) ** 2 / (2 * np.pi * n)
    w = np.sin(k * f / 2) ** 2 / (k * np.sin(f / 2) ** 2)
    b = 1 - 2 / 3 * w.sum(axis=0) * np.sum(w**3, axis=0) / np.sum(w**2, axis=0) ** 2
    lags = np.arange(1, last + 1)
    a = np.array([((n - j) * (c[j:] ** 2 @ c[:-j] ** 2) / (v**2 * (n - j - 4)) + j) / n**2 for j in lags])
    omega = np.diag([*a, 2 / n**2])
    omega[:-1, -1] = omega[-1, :-1] = 2 * a / n
    loadings = np.vstack(
        [2 * n * np.maximum(1 - lags[:, None] / k, 0) / (n - k), n / (n - 1) - k * n / (n - k)]
    )
    s = loadings.T @ omega @ loadings
    d = (4 * np.pi * periodogram @ w / ((n - k) * v)) ** b - 1 - b * (b - 1) * s.diagonal() / 2
    statistic = d @ np.linalg.inv(np.outer(b, b) * s) @ d
    result = mdh.chen_deo_test(y, horizons=HORIZONS)
    assert_allclose([result.statistic, result.pvalue], [statistic, stats.chi2.sf(statistic, 3)])
    assert_allclose(result.table["z"], d / (b * np.sqrt(s.diagonal())))


def literal_robust_q(c, m, threshold=2.576):
    u = {j: np.append(np.zeros(j), c[j:] * c[:-j]) for j in range(1, m + 1)}
    r = np.eye(m)
    for j in u:
        for k in u.keys() - {j}:
            one, other = u[j][max(j, k) :], u[k][max(j, k) :]
            if abs(one @ other) > threshold * np.sqrt(one**2 @ other**2):
                r[j - 1, k - 1] = one @ other / np.sqrt((one @ one) * (other @ other))
    t = np.array([products.sum() / np.linalg.norm(products) for products in u.values()])
    return t @ np.linalg.inv(r) @ t, r


def test_the_robust_q_where_products_are_correlated(monkeypatch):
    monkeypatch.setattr(robust_q, "_BLOCK_NUMBERS", 500)
    y = garch(400, phi=0.4)
    statistics, matrices = zip(*(literal_robust_q(y - y.mean(), m) for m in range(1, 7)), strict=True)
    assert np.count_nonzero(matrices[-1]) > 6
    table = mdh.portmanteau_test(y, lags=6, variant="robust").table
    assert_allclose(table[["statistic", "pvalue"]].T, [statistics, stats.chi2.sf(statistics, range(1, 7))])


def test_an_indefinite_matrix_gives_way_to_the_full_one():
    y = garch(150, phi=0.95)
    c = y - y.mean()
    assert np.linalg.eigvalsh(literal_robust_q(c, 20)[1])[0] < 0
    u = np.array([np.append(np.zeros(j), c[j:] * c[:-j]) for j in range(1, 21)])
    result = mdh.portmanteau_test(y, lags=20, variant="robust")
    assert result.statistic == pytest.approx(u.sum(axis=1) @ np.linalg.solve(u @ u.T, u.sum(axis=1)))
    assert any("positive definite" in warning for warning in result.warnings)


@each_series
def test_the_correlogram_shows_both_kinds_of_q(y):
    from statsmodels.tsa.stattools import acf, q_stat

    correlations = acf(y, nlags=8)
    q, pvalues = q_stat(correlations[1:], len(y))
    plain, robust = (mdh.portmanteau_test(y, lags=8, variant=name).table for name in ("ljung_box", "robust"))
    assert (plain.index.name, plain.index.tolist()) == ("lag", list(range(1, 9)))
    assert_allclose(plain[["acf", "statistic", "pvalue"]].T, [correlations[1:], q, pvalues])
    assert_allclose(robust[["statistic_ljung_box", "pvalue_ljung_box"]].T, [q, pvalues])
    assert_allclose(plain[["statistic_robust", "pvalue_robust"]], robust[["statistic", "pvalue"]])


@pytest.mark.parametrize("variant", ["box_pierce", "hosking", "li_mcleod"])
def test_each_row_is_the_test_at_that_lag(variant):
    y, options = noise(100, 2), {"variant": variant, "model": "ar(2)"}
    table = mdh.portmanteau_test(y, lags=5, **options).table
    assert table["pvalue"].isna().tolist() == [True, True, False, False, False]
    alone = mdh.portmanteau_test(y, lags=4, **options)
    assert_allclose(table.loc[4, ["statistic", "pvalue"]], [alone.statistic, alone.pvalue])


@each_series
@pytest.mark.parametrize("cutoff", ["median", "mean", 1])
def test_runs(y, cutoff):
    line = getattr(np, cutoff)(y) if isinstance(cutoff, str) else cutoff
    high = y[y != line] > line
    a, b, n = high.sum(), (~high).sum(), len(high)
    runs = 1 + sum(high[t] != high[t - 1] for t in range(1, n))
    z = (runs - 1 - 2 * a * b / n) / np.sqrt(2 * a * b * (2 * a * b - n) / (n**2 * (n - 1)))
    result = mdh.runs_test(y, cutoff=cutoff)
    assert_allclose([result.statistic, result.pvalue, result.nobs], [z, both_tails(z), n])
    assert result.table[["above", "below", "runs"]].to_numpy().tolist() == [[a, b, runs]]


@each_series
def test_bartels(y):
    r, n = stats.rankdata(y), len(y)
    ratio = sum((r[t] - r[t - 1]) ** 2 for t in range(1, n)) / (n * r.var())
    z = (ratio - 2) / np.sqrt(4 * (n - 2) * (5 * n * n - 2 * n - 9) / (5 * n * (n + 1) * (n - 1) ** 2))
    result = mdh.bartels_test(y)
    assert_allclose([result.statistic, result.pvalue], [z, both_tails(z)])


@each_series
def test_bds(y):
    n, m, close = len(y), 3, np.abs(y[:, None] - y) < 1.5 * y.std(ddof=1)

    def share(pairs):
        return pairs[np.triu_indices(len(pairs), 1)].mean()

    c, others = share(close), close.sum(axis=1) - 1
    k = others @ (others - 1) / (n * (n - 1) * (n - 2))
    variance = 4 * (k**3 + 2 * (k**2 * c**2 + k * c**4) + 4 * c**6 - 9 * k * c**4)
    excess = share(close[2:, 2:] & close[1:-1, 1:-1] & close[:-2, :-2]) - share(close[2:, 2:]) ** m
    assert mdh.bds_test(y, dimension=m).statistic == pytest.approx(excess * np.sqrt((n - 2) / variance))


@pytest.mark.parametrize(
    ("y", "model"), [(noise(1_100, ties=True), "constant"), (garch(200, phi=0.5), "ar(1)")]
)
def test_bds_is_that_of_statsmodels(y, model):
    from statsmodels.tsa.stattools import bds

    expected = bds(mdh.parse_model(model).fit(y).errors[:, 0], max_dim=5, distance=0.9)
    assert_allclose(mdh.bds_test(y, dimension=5, distance=0.9, model=model).table.T, expected[:2], 1e-6)


def test_returns_given_as_levels_have_ratios_near_one_over_k():
    from arch.unitroot import VarianceRatio

    assert_allclose([VarianceRatio(garch(5_000), k).vr for k in (2, 4)], [1 / 2, 1 / 4], 0.1)
