"""Each fast algorithm against the formula written out: the statistic, and every draw."""

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from series import noise, statistic_and_draws, weights

import mdh_core as mdh
from mdh_core.inference import spectral

DRAWS = 3


def prepared(y, order, standardize=True, exog=None, kind="rademacher"):
    z = y if exog is None else np.hstack([y, exog])
    marks = literal.ar_marks(y, order, weights(DRAWS, len(y) - order, kind), standardize)
    return marks, z / z.std(axis=0) if standardize else z


def options(order, **others):
    return {"model": mdh.AR(order), "draws": DRAWS, **others}


@pytest.mark.parametrize("lags", [[1], [1, 2, 3], [2, 7, 12]])
@pytest.mark.parametrize("form", ["pairwise", "joint"])
@pytest.mark.parametrize(
    ("columns", "outside", "norm"),
    [(1, 0, "frobenius"), (1, 1, "spectral"), (3, 0, "frobenius"), (5, 1, "spectral")],
)
def test_mddm(lags, form, columns, outside, norm):
    y, exog = noise(150, columns, ties=True), noise(150, outside, seed=1) if outside else None
    marks, z = prepared(y, 2, exog=exog)
    result = mdh.mddm_test(y, lags=lags, form=form, norm=norm, exog=exog, **options(2))
    assert_allclose(
        statistic_and_draws(result), [literal.mddm_statistic(a, z, lags, form, norm) for a in marks], 1e-10
    )


@pytest.mark.parametrize("kind", ["rademacher", "mammen", "normal", "dependent"])
@pytest.mark.parametrize("kernel", literal.KERNELS)
def test_mdd(kernel, kind):
    y = noise(40)
    marks, z = prepared(y, 3, standardize=False, kind=kind)
    result = mdh.mdd_test(y, kernel=kernel, bandwidth=4.5, **options(3, multiplier=kind, standardize=False))
    assert_allclose(
        statistic_and_draws(result), [literal.mdd_statistic(a, z, kernel, 4.5) for a in marks], 1e-10
    )


def test_mdd_normal_approximation():
    from scipy.stats import norm

    y = noise(120)
    z, k = y / y.std(), np.array(list(literal.kernel_weights("bartlett", 120**0.4, 119).values()))
    result = mdh.mdd_test(y, draws=DRAWS)
    score = (result.statistic - literal.distances(z).mean() * np.sum(k**2)) / np.sqrt(
        2 * literal.dcov(z, z) * np.sum(k**4)
    )
    assert result.asymptotic_pvalue == pytest.approx(norm.sf(score), rel=1e-9)


@pytest.mark.parametrize("center", [True, False])
@pytest.mark.parametrize("last", [5, 30, 500])
@pytest.mark.parametrize("outside", [0, 1])
@pytest.mark.parametrize("path", ["matrix", "features or sweeps"])
@pytest.mark.parametrize("weight", spectral.WEIGHTS)
def test_spectral(weight, path, outside, last, center, monkeypatch):
    monkeypatch.setattr(spectral, "_SHORT_SERIES", 1_000 if path == "matrix" else 0)
    monkeypatch.setattr(spectral, "_ROWS_PER_SWEEP", 1_000)
    y, exog = noise(90, ties=weight == "indicator"), noise(90, seed=1) if outside else None
    marks, z = prepared(y, 3, exog=exog)
    result = mdh.spectral_test(y, weight=weight, center=center, max_lag=last, exog=exog, **options(3))
    expected = [literal.spectral_statistic(a, z, 1, weight, center, last) for a in marks]
    assert_allclose(statistic_and_draws(result), expected, 1e-9)


@pytest.mark.parametrize("scale", [1e-2, 1, 300])
def test_spectral_on_a_long_unstandardised_series(scale):
    y = scale * noise(1_100)
    marks, z = prepared(y, 0, standardize=False)
    result = mdh.spectral_test(y, max_lag=14, **options(0, standardize=False))
    expected = [literal.spectral_statistic(a, z, y.var(), "characteristic", True, 14) for a in marks[:2]]
    assert_allclose(statistic_and_draws(result)[:2], expected, 1e-8)


@pytest.mark.parametrize("variant", ["robust", "homoskedastic", "iid"])
@pytest.mark.parametrize(
    ("kernel", "bandwidth", "moment", "outside", "scale"),
    [
        ("parzen", 6.5, None, 0, None),
        ("daniell", 2.6, None, 0, None),
        ("bartlett", 5, None, 0, 1e-5),
        ("bartlett", 5, None, 0, 4),
        ("truncated", 2, None, 1, None),
        *(("bartlett", 5, moment, 0, None) for moment in (1, 2, 3, 4)),
    ],
)
def test_hong_lee(variant, kernel, bandwidth, moment, outside, scale):
    y, exog = (scale or 1) * noise(70), noise(70, seed=1) if outside else None
    marks, z = prepared(y, 1, standardize=scale is None, exog=exog)
    dense = literal.HongLee(marks[0][:, 0], np.hstack([marks[0], z[1:, 1:]]), moment, 30 if outside else 100)
    k = {j: k**2 for j, k in literal.kernel_weights(kernel, bandwidth, 67).items() if k}
    centre, spread = dense.moments(k, variant)
    own = {"variant": variant, "kernel": kernel, "bandwidth": bandwidth, "moment": moment, "exog": exog}
    result = mdh.hong_lee_test(y, **own, **options(1, standardize=scale is None))
    expected = [(dense.raw(a[:, 0], k) - centre) / np.sqrt(spread) for a in marks]
    assert_allclose(statistic_and_draws(result), expected, atol=1e-8)


@pytest.mark.parametrize(
    ("kernel", "constants"),
    [
        ("bartlett", (1, 1, 2 / 3)),
        ("truncated", (1, 1, 2 / 3)),
        ("parzen", (2, 6, 151 / 280)),
        ("daniell", (2, np.pi**2 / 6, 1)),
        ("quadratic_spectral", (2, 18 * np.pi**2 / 125, 1)),
    ],
)
def test_plug_in_bandwidth(kernel, constants):
    y = noise(300)
    e = (y - y.mean()) / y.std()
    expected = literal.HongLee(e[:, 0], e).bandwidth(*constants, pilot=6)
    assert expected > np.log(300)
    assert mdh.hong_lee_test(y, kernel=kernel, pilot=6, draws=0).settings["bandwidth"] == pytest.approx(
        expected
    )


@pytest.mark.parametrize("columns", [1, 2])
@pytest.mark.parametrize("ties", [False, True])
def test_adcv(columns, ties):
    y = noise(60, columns, ties=ties)
    z = (y / y.std(axis=0)).T
    expected = [
        sum(
            (60 - j) * k**2 * literal.dcov(a[j:], b[:-j], w[j:])
            for j, k in literal.kernel_weights("parzen", 4, 3).items()
            for a in z
            for b in z
        )
        for w in [np.ones(60), *weights(20, 60, "normal").T]
    ]
    result = mdh.adcv_test(y, kernel="parzen", bandwidth=4, draws=20, multiplier="normal")
    assert_allclose(statistic_and_draws(result), expected, 1e-10)


@pytest.mark.parametrize("name", ["amdcf", "adcf", "acf"])
def test_lag_profiles_of_several_columns(name):
    """With 19 draws the pointwise band is their maximum, so it checks the draws too."""
    y, w = noise(50, 2, ties=True), weights(19, 48)
    marks = literal.ar_marks(y, 2, w)
    e = marks[0]
    formula = {
        "amdcf": lambda b, j, i, k: literal.amdcf(marks[b][:, i], y[:, k], j),
        "adcf": lambda b, j, i, k: literal.adcf(e[:, i], e[:, k], j, w[:, b - 1] if b else None),
        "acf": lambda b, j, i, k: marks[b][j:, i] @ e[:-j, k] / 48,
    }[name]
    expected = np.array(
        [[[[formula(b, j, i, k) for k in (0, 1)] for i in (0, 1)] for j in (1, 2, 3)] for b in range(20)]
    )
    profile = getattr(mdh, name)(y, model=mdh.AR(2), lags=3, draws=19)
    assert_allclose(profile.values, expected[0], atol=1e-10)
    assert_allclose(profile.band, np.abs(expected[1:]).max(axis=0), atol=1e-10)


@pytest.mark.parametrize("kernel", ["bartlett", "daniell"])
def test_modulus(kernel):
    y = noise(80)
    marks = [a[:, 0] for a in literal.ar_marks(y, 1, weights(19, 79))]
    expected = np.array([literal.modulus(marks[0], a, kernel, 3.5) for a in marks])
    profile = mdh.spectral_modulus(y, model=mdh.AR(1), kernel=kernel, bandwidth=3.5, draws=19)
    assert_allclose(profile.values, expected[0], 1e-7)
    assert_allclose(profile.band, expected[1:].max(axis=0), 1e-7)


def test_split_draws_are_not_estimated_again():
    y = noise(81)
    x, z = literal.design(y, 2), y / y.std()
    e = y[2:] - x @ np.linalg.lstsq(x[:39], y[2:41], rcond=None)[0]
    marks = [e, *(e * w[:, None] for w in weights(DRAWS, 79).T)]
    expected = [literal.spectral_statistic(a, z, np.mean(e**2), "characteristic", True, 128) for a in marks]
    assert_allclose(statistic_and_draws(mdh.spectral_test(y, split=True, **options(2))), expected, 1e-10)


@pytest.mark.parametrize("ties", [True, False])
def test_adcv_across_several_stretches_of_the_tree(ties):
    y, w = noise(1_100, ties=ties)[:, 0], weights(DRAWS, 1_100, "normal")
    result = mdh.adcv_test(y, bandwidth=2, draws=DRAWS, multiplier="normal", standardize=False)
    expected = [1_099 / 4 * literal.dcov(y[1:], y[:-1], column[1:]) for column in [np.ones(1_100), *w.T]]
    assert_allclose(statistic_and_draws(result), expected, 1e-9)
