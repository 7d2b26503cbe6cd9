import numpy as np
import pytest
from scipy.signal import lfilter
from series import garch, noise

import mdh_core as mdh


def driven_by(effect, lag, rows=1_500):
    y = np.random.default_rng(0).standard_normal(rows)
    for t in range(lag, rows):
        y[t] += effect(y[t - lag])
    return y


def test_a_linear_pattern_calls_for_an_autoregression():
    y = driven_by(lambda past: 0.25 * past, 3)
    found = mdh.diagnose(y, alpha=0.01)
    assert (found.kind, found.binned_lag, found.next_model) == ("mean", 3, "ar(3)")
    assert found.binned["upper"].iloc[0] < 0 < found.binned["lower"].iloc[-1]
    assert found.binned["rows"].sum() == len(y) - 3


def test_a_bend_calls_for_a_threshold_at_its_lag():
    found = mdh.diagnose(driven_by(lambda past: 0.5 * abs(past), 2), model="ar(2)", alpha=0.01)
    assert found.patterns.pvalue.idxmin() == "volatility-in-mean"
    assert found.next_model == "tar(2,2,delay=2)"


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
        assert mdh.parse_model(found.next_model).order >= 12


def test_short_lived_clusters_are_found_in_a_short_series():
    def arch(seed):
        y = np.random.default_rng(seed).standard_normal(300)
        for t in range(1, len(y)):
            y[t] *= np.sqrt(0.5 + 0.5 * y[t - 1] ** 2)
        return y

    assert sum("only in volatility" in found.summary for found in diagnoses(arch)) >= 7


def test_noise_needs_no_model():
    assert sum(found.kind == "none" for found in diagnoses(linear, 20)) >= 16


@pytest.mark.parametrize("rejected", [None, True])
def test_a_suspected_cause_comes_before_the_next_model(rejected):
    found = mdh.diagnose(linear(0, ma=[-1]), rejected=rejected, draws=99)
    assert "differenced" in found.causes[0]
    assert found.advice.startswith("This may come from differencing once too often")


def test_a_term_that_the_model_fitted_is_no_pattern():
    found = mdh.diagnose(driven_by(lambda past: 0.5 * abs(past), 2), model="ar(2)", draws=99)
    assert found.patterns.pvalue["linear"] == 1
