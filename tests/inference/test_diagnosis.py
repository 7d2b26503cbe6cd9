import numpy as np
import pytest
from scipy.signal import lfilter
from series import durations, garch, noise

import mdh_core as mdh


def driven_by(effect, lag, rows=1_500):
    y = np.random.default_rng(0).standard_normal(rows)
    for t in range(lag, rows):
        y[t] += effect(y[t - lag])
    return y


def test_a_linear_pattern_calls_for_an_autoregression():
    y = driven_by(lambda past: 0.25 * past, 3)
    found = mdh.diagnose(y, alpha=0.01)
    assert (found.kind, found.binned_lag, found.next_model) == ("mean", 3, "ar([3])")
    assert found.binned["upper"].iloc[0] < 0 < found.binned["lower"].iloc[-1]
    assert found.binned["rows"].sum() == len(y) - 3


def test_a_bend_calls_for_a_threshold_at_its_lag():
    found = mdh.diagnose(driven_by(lambda past: 0.5 * abs(past), 2), model="ar(2)", alpha=0.01)
    assert found.patterns.pvalue.idxmin() == "volatility-in-mean"
    assert mdh.parse_model(found.next_model).delay == 2


def test_volatility_is_told_apart_from_the_mean():
    y = garch(3_000)
    found = mdh.diagnose(y, alpha=0.01)
    assert (found.kind, found.next_model) == ("volatility", "garch(1,1)")
    assert mdh.diagnose(y, model=found.next_model, alpha=0.01).kind == "none"


def test_the_columns_responsible_are_named():
    y = noise(600, 2, seed=3)
    y[4:, 1] += 0.8 * y[:-4, 0]
    found = mdh.diagnose(y)
    assert (found.columns, found.binned_lag) == (("y2", "y1"), 4)


def linear(seed, ar=(), ma=(), rows=500):
    return lfilter([1, *ma], [1, *(-a for a in ar)], np.random.default_rng(seed).standard_normal(rows))


def diagnoses(draw, count=10, **options):
    return [mdh.diagnose(draw(seed), draws=199, **options) for seed in range(count)]


@pytest.mark.parametrize(
    ("terms", "model"),
    [({"ar": [0.8]}, "ar(1)"), ({"ar": [0.3, 0.3]}, "ar(2)"), ({"ma": [0.6]}, "arma(0,1)")],
)
def test_a_linear_process_is_offered_its_own_model(terms, model):
    offered = [found.next_model for found in diagnoses(lambda seed: linear(seed, **terms))]
    assert offered.count(model) >= 8


def test_a_distant_lag_is_in_the_mean_even_if_the_test_missed_it():
    for found in diagnoses(lambda seed: linear(seed, [0] * 11 + [0.3]), 5, rejected=False):
        assert (found.kind, found.binned_lag) == ("mean", 12)
        assert found.summary.startswith("The test did not reject, but")
        assert "12" in found.next_model


def test_short_lived_clusters_are_found_in_a_short_series():
    def arch(seed):
        y = np.random.default_rng(seed).standard_normal(300)
        for t in range(1, len(y)):
            y[t] *= np.sqrt(0.5 + 0.5 * y[t - 1] ** 2)
        return y

    assert sum("only in volatility" in found.summary for found in diagnoses(arch, search=False)) >= 7


def test_noise_needs_no_model():
    assert sum(found.kind == "none" for found in diagnoses(linear, 20, search=False)) >= 16


@pytest.mark.parametrize("rejected", [None, True])
def test_a_suspected_cause_comes_before_the_next_model(rejected):
    found = mdh.diagnose(linear(0, ma=[-1]), rejected=rejected, draws=99)
    assert "differenced" in found.causes[0]
    assert found.advice.startswith("This may come from differencing once too often")


def test_a_term_that_the_model_fitted_is_no_pattern():
    found = mdh.diagnose(driven_by(lambda past: 0.5 * abs(past), 2), model="ar(2)", draws=99)
    assert found.patterns.pvalue["linear"] == 1


def follow(y, model, **options):
    """The models tried, and the last advice."""
    tried = []
    while model is not None:
        assert model not in tried
        tried.append(model)
        found = mdh.diagnose(y, model=model, draws=39, **options)
        model = found.next_model
    assert len(tried) <= 3
    return tried, found.advice


@pytest.mark.parametrize("model", ["zero", "ar(bic)", "arch(1)", "tar(0,0,delay=3)", "mem"])
def test_the_advice_ends_even_if_every_model_is_rejected(model):
    assert "on offer" in follow(durations(300), model, rejected=True)[1]


@pytest.mark.parametrize("rows", [12, 25, 60])
@pytest.mark.parametrize("target", ["mean", "variance"])
def test_the_advice_ends_on_short_and_coarse_series(rows, target):
    for y in (noise(rows, ties=True), np.arange(rows) % 5 == 0, np.sqrt(np.arange(rows))):
        assert follow(y, "constant", rejected=True, target=target)[1]


@pytest.mark.parametrize("model", ["ar(1,intercept=false)", "arma(1,1)", mdh.AR(1, regressors=noise(1_500))])
def test_a_mean_that_passed_is_kept(model):
    found = mdh.diagnose(garch(1_500, phi=0.4), model=model, draws=199, alpha=0.01)
    offered = mdh.parse_model(found.next_model)
    assert found.kind == "volatility"
    assert (offered.mean.spelling, offered.variance.family) == (getattr(model, "spelling", model), "garch")


def test_it_shows_a_pattern_that_no_one_lag_holds():
    y = mdh.simulate("product_ma", n=800, seed=0)
    found = mdh.diagnose(y, rejected=mdh.check(y, draws=199), draws=199, search=False)
    assert found.binned_by == "Lag 1 times lag 2"
    assert found.binned["upper"].iloc[0] < 0 < found.binned["lower"].iloc[-1]
    assert "two past moves together" in found.summary


def test_it_shows_a_lag_beyond_the_plots():
    y = linear(0, [0] * 22 + [0.3])
    found = mdh.diagnose(y, rejected=mdh.check(y, draws=199), draws=199, search=False)
    assert (found.lags, found.binned_lag, found.next_model) == ((23,), 23, None)


def test_it_names_a_missed_level():
    y = noise(300) + 1
    found = mdh.diagnose(y, model="zero", rejected=mdh.check(y, model="zero", draws=99), draws=99)
    assert "average zero" in found.summary
    assert found.next_model == "constant"


def test_overlap_sets_the_horizon_and_is_then_no_dependence():
    y = linear(0, ma=[1] * 3, rows=800)
    assert mdh.diagnose(y, draws=99, search=False).horizon == 4
    found = mdh.diagnose(y, horizon=4, draws=99, alpha=0.01)
    assert (found.kind, found.horizon, found.causes) == ("none", None, ())
    assert "the mean 4 rows ahead" in found.summary


def test_lags_are_counted_from_the_present_at_any_horizon():
    found = mdh.diagnose(driven_by(lambda past: 0.4 * past, 5), horizon=3, draws=199)
    assert (found.binned_lag, found.next_model) == (5, None)
    assert found.binned["upper"].iloc[0] < 0 < found.binned["lower"].iloc[-1]


@pytest.mark.parametrize(("target", "words"), [("variance", "in variance"), ("quantile", "its 5% quantile")])
def test_it_speaks_of_the_target(target, words):
    found = mdh.diagnose(garch(2_000), target=target, rejected=True, draws=99)
    assert words in found.summary
    assert "mean" not in found.summary + found.plot().layout.yaxis.title.text.lower()
    assert mdh.parse_model(found.next_model).variance
