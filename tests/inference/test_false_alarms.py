"""Seeded simulations under the null. benchmarks/false_alarms.py covers every model at full length."""

import numpy as np
import pytest
from series import durations, garch

import mdh_core as mdh


def rate(test, simulate, replications, **options):
    return np.mean([test(simulate(seed), seed=seed, **options).rejected for seed in range(replications)])


def test_the_verdict_holds_its_level_under_garch():
    assert 0.03 <= rate(mdh.verdict, lambda seed: garch(200, seed), 1_000, draws=199) <= 0.07


@pytest.mark.parametrize(
    ("test", "simulate", "model"),
    [
        (mdh.mddm_test, lambda seed: garch(200, seed, phi=0.5), "ar(1)"),
        (mdh.mddm_test, lambda seed: garch(200, seed, phi=0.5), "tar(1,1,thresholds=[0])"),
        (mdh.mem_test, lambda seed: durations(200, seed), "mem"),
        (mdh.adcv_test, lambda seed: np.random.default_rng(seed).standard_normal(100), "constant"),
    ],
)
def test_other_bootstraps_hold_their_level(test, simulate, model):
    assert 0.03 <= rate(test, simulate, 1_000, model=model, draws=59) <= 0.07


def test_the_verdict_finds_a_pattern_with_no_autocorrelation():
    def simulate(seed):
        shocks = np.random.default_rng(seed).standard_normal(201)
        return shocks[1:] + 0.5 * shocks[:-1] ** 2

    assert rate(mdh.verdict, simulate, 40, draws=199) > 0.9


@pytest.mark.parametrize(
    ("test", "options"),
    [
        (mdh.spectral_test, {"split": True, "model": "ar(1)"}),
        (mdh.spectral_test, {"split": True, "model": "tar(1,1)"}),
        (mdh.spectral_test, {"split": True, "model": "garch(1,1)", "target": "variance"}),
        (mdh.verdict, {"model": "ar(bic)"}),
        (mdh.hong_lee_test, {"moment": 2}),
        (mdh.mdd_test, {"multiplier": "dependent"}),
    ],
)
def test_cases_that_miss_their_level_say_so(test, options):
    y = garch(300)
    assert any("false alarms" in warning for warning in test(y, draws=99, **options).warnings)
    assert not test(y, draws=99).warnings
