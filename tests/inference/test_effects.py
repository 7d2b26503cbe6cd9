"""The first autocorrelation and the variance ratio with robust errors, and the test of a change in them."""

import math

import numpy as np
import pytest

import mdh_core as mdh
from mdh_core.inference.effects import first_autocorrelation, variance_ratio

MEASURES = [first_autocorrelation, lambda values: variance_ratio(values, 5)]


def literal_error(y, weights):
    n, c = len(y), y - y.mean()
    u = [c[t] * sum(w * c[t - j] for j, w in enumerate(weights, 1) if j <= t) for t in range(n)]
    v = [u[t] - sum(u) / sum(c**2) * c[t] ** 2 for t in range(n)]
    width = len(weights) + 1 + math.floor(n ** (1 / 3))
    newey_west = sum(max(1 - abs(s - t) / width, 0) * v[s] * v[t] for s in range(n) for t in range(n))
    return math.sqrt(max(sum(term**2 for term in u), newey_west)) / sum(c**2)


@pytest.mark.parametrize("phi", [-0.5, 0, 0.7])
def test_the_estimates_and_errors_follow_their_formulas(phi):
    y = np.asarray(mdh.simulate("ar1", n=150, seed=3, phi=phi)).ravel()
    first, ratio = first_autocorrelation(y), variance_ratio(y, 5)
    assert first.estimate == pytest.approx(mdh.portmanteau_test(y).table["acf"][1])
    assert ratio.estimate == pytest.approx(mdh.variance_ratio_test(y, draws=19).table["ratio"][5])
    assert first.std_error == pytest.approx(literal_error(y, [1]))
    spread, bias = literal_error(y, [1.6, 1.2, 0.8, 0.4]), 8 / 150 * ratio.estimate
    assert ratio.std_error == pytest.approx(math.hypot(spread, bias))


@pytest.mark.parametrize("measure", MEASURES)
def test_level_and_units_change_nothing_and_a_flat_or_tiny_sample_has_no_effect(measure):
    y = np.random.default_rng(1).standard_normal(200)
    assert vars(measure(1e8 + 5 * y)) == pytest.approx(vars(measure(y)), rel=1e-6)
    assert math.isnan(measure(np.full(50, 0.1)).pvalue) and math.isnan(measure(y[:3]).estimate)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_change_of_volatility_is_no_change_and_one_of_momentum_is(measure):
    def rate(phi):
        rng, found = np.random.default_rng(2), []
        for _ in range(600):
            y = rng.standard_t(5, 801) * np.repeat([1, 1, 6, 2], [201, 200, 60, 340])
            before, after = y[1:401] + phi * y[:400], y[401:]
            found.append(measure(after).change_since(measure(before)).pvalue <= 0.05)
        return np.mean(found)

    assert 0.025 <= rate(0) <= 0.075
    assert rate(0.6) > 0.5
