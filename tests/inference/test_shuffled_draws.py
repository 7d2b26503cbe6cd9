"""Shuffled draws against their definition, and the rule that chooses them."""

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from series import durations, garch, noise, statistic_and_draws

import mdh_core as mdh
from mdh_core.hypothesis import target_named
from mdh_core.models.multipliers import permutations


def rare(rows=250, seed=0, share=0.05):
    return 1.0 * (np.random.default_rng(seed).random(rows) < share)


def skewed(rows=300, seed=0):
    return np.random.default_rng(seed).lognormal(size=rows)


def shuffled(shocks, order):
    scale = np.array([np.median(np.abs(shocks[max(t - 10, 0) : t + 11]), axis=0) for t in range(len(shocks))])
    scale = np.maximum(scale, np.median(scale, axis=0) / 5)
    movable = shocks / scale
    return scale * (movable - movable.mean(axis=0))[order]


def test_each_draw_is_a_fair_permutation_of_its_own():
    orders = permutations(range(6_000), 4, seed=1)
    _, times = np.unique(orders, axis=1, return_counts=True)
    assert len(times) == 24
    assert np.abs(times - 250).max() < 4 * np.sqrt(250)
    assert np.array_equal(permutations(range(40, 50), 4, seed=1), orders[:, 40:50])


@pytest.mark.parametrize("columns", [1, 2])
def test_a_shuffled_draw_is_a_full_refit(columns):
    y = noise(90, columns) * np.linspace(0.02, 2, 90)[:, None] ** 2
    x = literal.design(y, 2)
    errors = literal.residuals(x, y[2:])
    shocks = errors / np.sqrt(1 - np.diag(x @ np.linalg.pinv(x)))[:, None]
    drawn = [
        literal.residuals(x, shuffled(shocks, order)) for order in permutations(range(1, 4), 88, seed=0).T
    ]
    expected = [
        literal.mddm_statistic(marks, y, [1, 2], "pairwise", "frobenius") for marks in [errors, *drawn]
    ]
    result = mdh.mddm_test(y, lags=2, model="ar(2)", multiplier="shuffle", draws=3, standardize=False)
    assert_allclose(statistic_and_draws(result), expected, 1e-9)


@pytest.mark.parametrize("standardize", [True, False])
@pytest.mark.parametrize(
    ("model", "target"),
    [
        ("arma(1,1)", "mean"),
        ("tar(1,1)", "mean"),
        ("mem", "mean"),
        ("garch(1,1,ar=1)", "mean"),
        ("arch(1)", "variance"),
    ],
)
def test_shuffles_are_estimated_again_as_multipliers_are(model, target, standardize, monkeypatch):
    """A shuffler that only flips signs must give the wild bootstrap's marks."""
    y = durations(200) if model == "mem" else garch(200, phi=0.3)
    scheme = target_named(target).scheme(
        mdh.parse_model(model).fit(y), standardize=standardize, leverage=True
    )
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (len(scheme.observed), 3))
    monkeypatch.setattr(
        "mdh_core.models.shuffling.Shuffler.of", lambda shocks: lambda _: shocks[:, :, None] * signs[:, None]
    )
    assert_allclose(scheme.reshuffle(None), scheme.redraw(signs), atol=1e-10)


@pytest.mark.parametrize("ties", [True, False])
def test_shuffled_distance_covariance_is_that_of_the_reordered_rows(ties):
    y = noise(60, 2, ties=ties)
    orders = [np.arange(60), *permutations(range(1, 4), 60, seed=0).T]
    expected = [
        sum(
            (60 - j) * (1 - j / 4) ** 2 * literal.dcov(x[j:], z[:-j])
            for j in (1, 2, 3)
            for x in y[order].T
            for z in y[order].T
        )
        for order in orders
    ]
    result = mdh.adcv_test(y, bandwidth=4, multiplier="shuffle", draws=3, standardize=False)
    assert_allclose(statistic_and_draws(result), expected, 1e-9)


@pytest.mark.parametrize(
    ("y", "options", "used"),
    [
        (garch(300), {}, "rademacher"),
        (np.append(garch(300), 60), {}, "rademacher"),  # one outlier is no skewness
        (rare(share=0.5), {}, "rademacher"),
        (rare(), {}, "shuffle"),
        (7 - 3 * rare(), {"target": "variance"}, "shuffle"),
        (rare(), {"model": "ar(1)"}, "rademacher+shuffle"),
        (skewed(), {}, "rademacher+shuffle"),
        (-skewed(), {}, "rademacher+shuffle"),
        (np.column_stack([garch(300), skewed()]), {}, "rademacher+shuffle"),
        (skewed(), {"target": "variance"}, "rademacher"),
        (skewed() * rare(300, 1, 0.1), {"target": "variance"}, "rademacher+shuffle"),
        (skewed(), {"model": "mem"}, "rademacher"),
    ],
)
def test_the_result_says_which_draws_it_used_and_why(y, options, used):
    result = mdh.mddm_test(y, draws=99, **options)
    assert result.settings["multiplier"] == used
    assert any("shuffle" in note for note in result.notes) == ("shuffle" in used)
    assert mdh.mddm_test(y, **result.settings).pvalue == result.pvalue


@pytest.mark.parametrize(
    "test",
    [
        mdh.verdict,
        mdh.mddm_test,
        mdh.spectral_test,
        mdh.hong_lee_test,
        mdh.auto_variance_ratio_test,
        mdh.amdcf,
    ],
)
def test_skewed_data_get_the_larger_pvalue(test):
    for seed in range(4):
        y = skewed(150, seed) ** 1.5
        alone = [test(y, draws=99, multiplier=kind).pvalue for kind in ("rademacher", "shuffle")]
        assert test(y, draws=99).pvalue == max(alone)


@pytest.mark.parametrize("profile", [mdh.amdcf, mdh.acf, mdh.spectral_modulus])
def test_skewed_data_get_the_higher_band(profile):
    alone = [profile(skewed(), draws=99, multiplier=kind).joint_band for kind in ("rademacher", "shuffle")]
    assert_allclose(profile(skewed(), draws=99).joint_band, np.maximum(*alone))


def test_rare_events_raise_few_false_alarms_where_sign_flips_raise_many():
    def rate(**options):
        return np.mean([mdh.verdict(rare(seed=s), draws=199, seed=s, **options).rejected for s in range(100)])

    assert rate() < 0.1 < rate(multiplier="rademacher")


def test_long_runs_of_a_rare_value_are_found():
    """Judged by a local scale, the runs would pass for spells of volatility."""
    spells = np.zeros(400)
    spells[50:75] = spells[300:320] = 1
    assert mdh.verdict(spells, draws=199).rejected


@pytest.mark.parametrize(
    ("test", "options"),
    [
        (mdh.auto_portmanteau_test, {}),
        (mdh.verdict, {"multiplier": "mammen"}),
    ],
)
def test_what_cannot_be_mended_warns(test, options):
    assert any("false alarms" in warning for warning in test(rare(), **options).warnings)
    assert not test(garch(250), **options).warnings
