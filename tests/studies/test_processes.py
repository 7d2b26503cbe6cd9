from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mdh_core.errors import InputError
from mdh_core.studies.processes import PROCESSES, simulate


def run(name, n=60, **parameters):
    """A path from rest, and the normal shocks behind it."""
    process = PROCESSES[name]
    y = process.generate(np.random.default_rng(0), n, **process.settings(**parameters))
    return y, np.random.default_rng(0).standard_normal(y.shape)


def tent(x):
    return np.where((x < 0) | (x > 1), 0, np.where(x < 0.49999, x / 0.49999, (1 - x) / (1 - 0.49999)))


A = np.array([[0.6, -0.4], [0.8, 0.2]])

# The papers' equations, with y[0] the present value, y[1] the last, and likewise the shocks e.
EQUATIONS = [
    ("arch", {}, lambda y, e: e[0] * np.sqrt(0.43 + 0.57 * y[1] ** 2)),
    ("long_arch", {}, lambda y, e: e[0] * np.sqrt(0.9 + y[1:6] ** 2 @ [0.1, 0.2, 0.2, 0.1, 0.3])),
    ("garch", {}, lambda y, e: e[0] * np.sqrt(0.001 + 0.09 * y[1] ** 2 + 0.89 * (y[1] / e[1]) ** 2)),
    (
        "long_garch",
        {},
        lambda y, e: e[0] * np.sqrt(0.1 + y[1:3] ** 2 @ [0.2, 0.2] + (y / e)[1:3] ** 2 @ [0.3, 0.1]),
    ),
    (
        "egarch",
        {},
        lambda y, e: (
            e[0]
            * np.exp(
                0.01 + 0.9 * np.log((y[1] / e[1]) ** 2) + 0.3 * (abs(e[1]) - (2 / np.pi) ** 0.5) - 0.8 * e[1]
            )
            ** 0.5
        ),
    ),
    ("ar1", {}, lambda y, e: 0.5 * y[1] + e[0]),
    ("ar2", {}, lambda y, e: 0.6 * y[1] - 0.5 * y[2] + e[0]),
    ("arma", {"theta": 0.9}, lambda y, e: 0.5 * y[1] + 0.9 * e[1] + e[0]),
    ("ar_arch", {}, lambda y, e: 0.5 * y[1] + e[0] * np.sqrt(0.43 + 0.57 * (y[1] - 0.5 * y[2]) ** 2)),
    ("ar_level_variance", {}, lambda y, e: 0.6 * y[1] + e[0] * np.sqrt(0.1 + 0.1 * y[1] ** 2)),
    ("ar_random_coefficient", {}, lambda y, e: 0.6 * y[1] + 0.1 * y[1] * e[0] + e[0]),
    ("threshold_ar", {"threshold": 1}, lambda y, e: (0.5 if y[1] < 1 else -0.5) * y[1] + e[0]),
    ("three_regime_ar", {}, lambda y, e: (0.6 if y[1] < -1 else 0.3 if y[1] >= 1 else -0.5) * y[1] + e[0]),
    ("smooth_transition_ar", {}, lambda y, e: 1 - 0.5 * y[1] - (4 + 0.4 * y[1]) / (1 + np.exp(-y[1])) + e[0]),
    ("exponential_ar", {}, lambda y, e: 0.5 * y[1] + 10 * y[1] * np.exp(-(y[1] ** 2)) + e[0]),
    ("sine_ar", {}, lambda y, e: 0.6 * y[1] + 0.7 * np.sin(0.3 * np.pi * y[2]) + e[0]),
    ("sign_ar", {}, lambda y, e: np.sign(y[6]) + e[0]),
    ("tent_map", {}, lambda y, e: tent(y[1])),
    ("logistic_map", {}, lambda y, e: 4 * y[1] * (1 - y[1])),
    ("nonlinear_ma", {"phi": 0.5}, lambda y, e: 0.5 * y[1] - 0.6 * e[1] ** 2 + e[0]),
    ("long_nonlinear_ma", {}, lambda y, e: 0.5 * y[1] + e[1:6] ** 2 @ 0.5 ** np.arange(1, 6) + e[0]),
    ("product_ma", {"phi": 0.6}, lambda y, e: 0.6 * y[1] + 0.7 * e[1] * e[2] + e[0]),
    ("cubic_ma", {}, lambda y, e: e[1] * e[2] * (e[2] + e[0] + 1)),
    ("bilinear", {"phi": 0.3}, lambda y, e: 0.3 * y[1] + 0.25 * e[1] * y[1] + 0.15 * e[1] * y[2] + e[0]),
    ("var_pair", {}, lambda y, e: A @ y[1] + e[0]),
    ("var2_pair", {}, lambda y, e: A @ y[1] + [[0.4, 0.2], [0.2, 0.4]] @ y[2] + e[0]),
    ("varma_pair", {}, lambda y, e: A @ y[1] + [[0.5, 0.4], [0.4, 0.5]] @ e[1] + e[0]),
    (
        "sine_var_pair",
        {},
        lambda y, e: A @ y[1] + [[0.6, 0.4], [0.4, 0.6]] @ np.sin(0.3 * np.pi * y[2]) + e[0],
    ),
    ("threshold_var_pair", {}, lambda y, e: (A if y[1, 0] < 0 else -A) @ y[1] + e[0]),
    ("sign_var_five", {}, lambda y, e: np.sign(y[1]) + 0.43 * e[0]),
    ("tent_maps_five", {}, lambda y, e: tent(y[1]) + e[0]),
    ("var2_five", {}, lambda y, e: 0.3 * y[1] + 0.2 * y[2] + e[0]),
    ("varma_five", {}, lambda y, e: 0.3 * y[1] + 0.3 * e[1] + e[0]),
    ("sine_var_five", {}, lambda y, e: 0.3 * y[1] + 0.3 * np.sin(0.3 * np.pi * y[2]) + e[0]),
]


@pytest.mark.parametrize(("name", "parameters", "equation"), EQUATIONS, ids=[row[0] for row in EQUATIONS])
def test_paths_follow_the_papers_equations(name, parameters, equation):
    y, e = run(name, **parameters)
    for t in range(10, len(y)):
        np.testing.assert_allclose(y[t], equation(y[t::-1], e[t::-1]), rtol=1e-9, atol=1e-12)


def test_processes_with_a_hidden_series():
    e, u = np.random.default_rng(0).standard_normal((60, 2)).T
    h = np.log(run("stochastic_volatility")[0] / e)
    np.testing.assert_allclose(h[1:], 0.936 * h[:-1] + 0.32 * u[1:])
    x = np.cumsum(run("noisy_differences")[0] - e)
    np.testing.assert_allclose(x[1:], 0.85 * x[:-1] + u[1:])
    y = run("volatility_with_feedback")[0]
    variance = (y / e) ** 2
    np.testing.assert_allclose(variance[1:], 0.1 * y[:-1] ** 2 + variance[:-1] ** 0.98 * np.exp(u[1:]))


def test_multivariate_garch_shocks_have_the_stated_covariance():
    y = simulate("var_garch_pair", n=20_000)
    variance, shocks = np.ones(2), []
    for last, now in pairwise(y):
        variance = 0.1 + 0.8 * variance + 0.1 * last**2
        shocks.append((now - A @ last) / np.sqrt(variance))
    np.testing.assert_allclose(np.cov(np.transpose(shocks[100:])), [[1, 0.7], [0.7, 1]], atol=0.04)


@pytest.mark.parametrize(
    ("name", "shape", "law"),
    [
        ("durations", {}, stats.expon),
        ("durations", {"a": 2}, stats.gamma(2)),
        ("durations", {"c": 0.6}, stats.weibull_min(0.6)),
        ("durations", {"a": 3, "c": 0.3}, stats.gengamma(3, 0.3)),
        ("burr_durations", {}, stats.burr12(1.3, 1 / 0.4)),
    ],
)
def test_duration_shocks_follow_their_law_scaled_to_mean_one(name, shape, law):
    y = simulate(name, n=20_000, omega=0.1, beta=0.2, gamma=0.5, **shape)
    shocks = y[1:] / (0.1 + 0.2 * y[:-1] + 0.5 * np.sqrt(y[:-1]))
    assert stats.kstest(shocks * law.mean(), law.cdf).pvalue > 0.001


@pytest.mark.parametrize("name", PROCESSES)
def test_seed_and_shape(name):
    process, y = PROCESSES[name], simulate(name, n=50, seed=1)
    assert y.shape == ((50,) if process.columns == 1 else (50, process.columns))
    np.testing.assert_allclose(y, simulate(name, n=80, seed=1)[:50], rtol=1e-12)
    assert not np.allclose(y, simulate(name, n=50, seed=2))
    assert all(p.low <= p.default <= p.high for p in process.parameters)
    assert process.formula.count("{") == process.formula.count("}")


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.sampled_from(list(PROCESSES)), st.data())
def test_any_setting_in_range_gives_numbers_or_says_that_it_explodes(name, data):
    parameters = {
        p.name: data.draw((st.integers if p.whole else st.floats)(p.low, p.high))
        for p in PROCESSES[name].parameters
    }
    try:
        assert np.isfinite(simulate(name, n=300, **parameters)).all()
    except InputError as error:
        assert "explodes" in str(error)


def test_being_a_martingale_difference_depends_on_the_parameters():
    assert PROCESSES["garch"].is_martingale_difference()
    assert not PROCESSES["ar1"].is_martingale_difference()
    assert PROCESSES["ar1"].is_martingale_difference(phi=0)
    assert PROCESSES["arma"].is_martingale_difference(phi=0.4, theta=-0.4)
    np.testing.assert_allclose(simulate("arma", n=30, phi=0.4, theta=-0.4), simulate("iid_normal", n=30))


@pytest.mark.parametrize("name", ["nonlinear_ma", "tent_map", "logistic_map"])
def test_uncorrelated_yet_predictable(name):
    y = simulate(name, n=100_000)
    y = y - y.mean()
    assert abs(np.corrcoef(y[1:], y[:-1])[0, 1]) < 0.02
    assert abs(np.corrcoef(y[1:], y[:-1] ** 2)[0, 1]) > 0.1


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("garh", {}, "garch"),
        ("ar1", {"rho": 0.5}, "It has: phi"),
        ("ar1", {"phi": 1.2}, "from -0.99 to 0.99"),
        ("ar1", {"phi": "high"}, "must be a number"),
        ("ar1", {"phi": float("nan")}, "must be a number"),
        ("sign_ar", {"delay": 1.5}, "whole number"),
        ("garch", {"alpha": 0.5}, "add up to 1"),
        ("ar2", {"phi2": 0.5}, "explodes"),
        ("ar1", {"n": 0}, "length"),
        ("ar1", {"seed": -1}, "seed"),
    ],
)
def test_bad_input(name, options, message):
    with pytest.raises(InputError, match=message):
        simulate(name, **{"n": 10} | options)
