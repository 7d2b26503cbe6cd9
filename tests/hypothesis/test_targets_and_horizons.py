"""The marks of each target, and statistics that start at a horizon, against their literal formulas."""

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import norm
from series import garch, statistic_and_draws

import mdh_core as mdh
from mdh_core.hypothesis import Direction
from mdh_core.models.multipliers import multipliers, permutations

Y = garch(90, phi=0.3)
RAW = {"standardize": False, "draws": 5}


def pairwise(marks, z, lags, horizon=1):
    pairs = {lag: literal.pairs(marks, z[:, None], lag) for lag in lags}
    return sum(len(a) / (lag - horizon + 1) ** 2 * literal.mddm(a, x).item() for lag, (a, x) in pairs.items())


@pytest.mark.parametrize("order", [0, 1, 5])
@pytest.mark.parametrize(("lags", "listed"), [(3, [4, 5, 6]), ([4, 9], [4, 9])])
def test_a_horizon_weighs_its_own_lag_as_lag_one(order, lags, listed):
    weights = multipliers("dependent", range(1, 6), len(Y) - order, seed=0, memory=6)
    expected = [
        pairwise(marks, Y, listed, 4) for marks in literal.ar_marks(Y[:, None], order, weights, False)
    ]
    result = mdh.mddm_test(Y, model=mdh.AR(order), lags=lags, horizon=4, **RAW)
    assert_allclose(statistic_and_draws(result), expected)
    assert result.settings["lags"] == lags


@pytest.mark.parametrize("profile", [mdh.amdcf, mdh.adcf, mdh.acf])
def test_a_plot_at_a_horizon_is_the_plain_one_from_that_lag_on(profile):
    plain, ahead = (profile(Y, model="ar(1)", lags=lags, horizon=h, draws=19) for lags, h in [(7, 1), (4, 4)])
    assert ahead.lags.tolist() == [4, 5, 6, 7]
    assert_allclose(ahead.values, plain.values[3:])


@pytest.mark.parametrize("function", [mdh.mddm_test, mdh.mdd_test, mdh.spectral_test, mdh.verdict])
def test_a_horizon_passes_an_overlap_and_still_finds_a_pattern(function):
    overlap = np.convolve(garch(803), np.ones(4), "valid")
    assert function(overlap, draws=199).rejected
    assert not function(overlap, horizon=4, draws=199).rejected
    assert function(garch(800, phi=0.85), horizon=4, draws=199).rejected


def test_the_modulus_at_a_horizon_sees_only_what_lies_beyond_it():
    def crosses(y):
        profile = mdh.spectral_modulus(y, horizon=4, draws=199)
        return (profile.values > profile.joint_band).any()

    assert crosses(garch(800, phi=0.85)) and not crosses(np.convolve(garch(803), np.ones(4), "valid"))


@pytest.mark.parametrize(
    ("options", "hits"),
    [({"target": "direction"}, Y > 0), ({"target": "quantile", "quantile": 0.2}, np.quantile(Y, 0.2) >= Y)],
)
def test_hits_are_permuted_against_a_fixed_past(options, hits):
    orders = [np.arange(len(Y)), *permutations(range(1, 6), len(Y), seed=0).T]
    result = mdh.mddm_test(Y, lags=2, **options, **RAW)
    assert_allclose(statistic_and_draws(result), [pairwise(1.0 * hits[order], Y, [1, 2]) for order in orders])


def test_rows_with_no_change_are_neither_rises_nor_falls():
    trading = np.arange(600) // 20 % 2
    y = garch(600) * trading
    scheme = Direction().scheme(mdh.Constant().fit(y), standardize=False, leverage=True)
    drawn = scheme.reshuffle(permutations(range(3), 600, seed=0))[:, 0]
    assert not drawn[trading == 0].any()
    assert_allclose(np.sort(drawn[:, 1]), np.sort(scheme.observed[:, 0]))
    assert not mdh.mddm_test(y, target="direction").rejected


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.exp(Y), {"target": "direction"}, "both rise and fall"),
        (Y, {"target": "quantile", "quantile": 0.001}, "nearer the middle"),
        (Y, {"target": "quantile", "quantile": 5}, "quantile must be"),
        (np.column_stack([Y, Y**2]), {"target": "direction"}, "one column at a time"),
        (Y, {"target": "direction", "multiplier": "normal"}, "automatic"),
        (Y, {"horizon": 3, "multiplier": "rademacher"}, "overlap"),
        (Y, {"horizon": 3, "lags": [1, 12]}, "from 3 on"),
        (Y, {"horizon": 2, "exog": Y**2}, "cannot join"),
        (Y, {"horizon": 85}, "shorter horizon"),
        (Y, {"horizon": 0}, "horizon must be"),
    ],
)
def test_a_question_that_cannot_be_answered_names_the_cause(y, options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        mdh.mddm_test(y, **options)


@pytest.mark.parametrize("options", [{"horizon": 2}, {"target": "direction"}])
def test_a_split_sample_serves_only_the_questions_that_it_was_measured_for(options):
    with pytest.raises(mdh.InputError, match="splitting off"):
        mdh.spectral_test(Y, model="ar(1)", split=True, **options)


def test_a_single_test_at_a_horizon_warns_of_its_level():
    assert "10% false alarms" in mdh.mddm_test(Y, horizon=2, draws=99).warnings[0]
    assert not mdh.check(Y, horizon=2, draws=99).warnings


def test_few_rows_for_a_horizon_or_few_hits_are_warned_of():
    assert "rows are few" in mdh.mddm_test(Y, horizon=8, draws=99).warnings[0]
    assert "rests on 5 rows" in mdh.mddm_test(Y, target="quantile", draws=99).warnings[0]


@pytest.mark.parametrize("profile", [mdh.amdcf, mdh.acf, mdh.spectral_modulus])
def test_a_weighted_plot_shows_a_pattern_that_a_crisis_drowns(profile):
    y = lfilter([1], [1, -0.3], np.random.default_rng(0).standard_normal(800))
    y[400:430] = 30 * np.random.default_rng(1).standard_normal(30)

    def crosses(weighted):
        plot = profile(y, weighted=weighted, draws=199)
        assert plot.settings.get("weighted", False) == weighted
        return (np.abs(plot.values) > plot.joint_band).any()

    assert crosses(True) and not crosses(False)


def test_under_a_fitted_mean_hits_are_blurred_and_projected():
    design = literal.design(Y[:, None], 1)
    shocks = literal.residuals(design, Y[1:])
    shocks /= shocks.std()
    hits = norm.cdf((np.quantile(shocks, 0.2) - shocks) / (2 / 89) ** 0.25)
    orders = [np.arange(89), *permutations(range(1, 6), 89, seed=0).T]
    expected = [pairwise(literal.residuals(design, hits[order]), Y, [1, 2]) for order in orders]
    result = mdh.mddm_test(Y, model="ar(1)", target="quantile", quantile=0.2, lags=2, **RAW)
    assert_allclose(statistic_and_draws(result), expected)


def test_the_error_of_a_fitted_mean_does_not_pass_for_a_pattern_in_whole_ticks():
    def rejected(seed):
        ticks = np.round(np.random.default_rng(seed).standard_normal(300))
        return mdh.mddm_test(ticks, model="ar(1)", target="quantile", quantile=0.5, draws=99).rejected

    assert sum(map(rejected, range(40))) <= 5


def test_the_direction_of_skewed_residuals_is_warned_of():
    skewed = np.random.default_rng(0).lognormal(size=300) - 1.5
    raw, fitted = (
        mdh.mddm_test(skewed, model=m, target="direction", draws=99) for m in ("constant", "ar(1)")
    )
    assert not raw.warnings and "15% false alarms" in fitted.warnings[0]


def test_a_fitted_variance_may_not_break_the_ties_at_a_quantile():
    with pytest.raises(mdh.InputError, match="share the value"):
        mdh.mddm_test(np.rint(garch(300)), model="garch(1,1)", target="quantile", quantile=0.1)


@pytest.mark.parametrize("model", ["garch(1,1)", "tar(1,1)"])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_short_tail_of_skewed_shocks_is_refused_under_a_fitted_variance_or_threshold(sign, model):
    y = sign * np.random.default_rng(0).lognormal(size=300)
    short, long = (0.1, 0.9)[::sign]
    with pytest.raises(mdh.InputError, match="skewed"):
        mdh.check(y, model=model, target="quantile", quantile=short, draws=19)
    assert 0 < mdh.check(y, model=model, target="quantile", quantile=long, draws=19).pvalue <= 1
    assert 0 < mdh.check(y, target="quantile", quantile=short, draws=19).pvalue <= 1


def test_shocks_that_take_few_values_are_warned_of_under_a_fitted_variance():
    steps = np.random.default_rng(0).integers(-2, 3, 300) + np.random.default_rng(1).normal(0, 0.02, 300)
    for y, warned in ((steps, True), (np.random.default_rng(0).standard_normal(300), False)):
        found = mdh.check(y, model="arch(1)", target="quantile", quantile=0.1, draws=19)
        assert any("separate clusters" in warning for warning in found.warnings) == warned


def test_very_heavy_tails_are_warned_of_under_a_fitted_variance_only():
    calm = np.random.default_rng(0).standard_normal(400)
    crashed = np.where(np.arange(400) == 200, -15, calm)
    for y, model, warned in (
        (crashed, "arch(1)", True),
        (calm, "arch(1)", False),
        (crashed, "constant", False),
    ):
        found = mdh.check(y, model=model, target="quantile", draws=19)
        assert any("heavy tails" in warning for warning in found.warnings) == warned


def test_the_direction_of_heavy_tails_is_warned_of_under_a_threshold_model():
    chance = np.random.default_rng(0)
    for y, warned in ((chance.standard_t(3, 400), True), (chance.standard_normal(400), False)):
        found = mdh.check(y, model="tar(1,1)", target="direction", draws=19)
        assert any("heavy tails" in warning for warning in found.warnings) == warned
