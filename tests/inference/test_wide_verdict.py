"""The wide verdict's two members against their formula, and what the plain one says in their place."""

import literal
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from series import garch, noise, statistic_and_draws, weights

import mdh_core as mdh


def at_lag(lag, rows=500, seed=0):
    return lfilter([1], np.r_[1, np.zeros(lag - 1), -0.3], np.random.default_rng(seed).standard_normal(rows))


@pytest.mark.parametrize(
    ("rows", "columns", "spans"), [(50, 1, [4]), (330, 1, [4, 8, 16, 32]), (90, 2, [4, 8])]
)
def test_the_members_follow_their_formula(rows, columns, spans):
    y = noise(rows, columns)
    marks, c = literal.ar_marks(y, 2, weights(3, rows - 2)), y - y.mean(axis=0)

    def back(j):
        return np.vstack([np.zeros((j, columns)), c[:-j]])[2:]

    def largest(predictors):
        return [
            max((np.abs(x.T @ a) / np.sqrt(x.T**2 @ marks[0] ** 2)).max() for x in predictors) for a in marks
        ]

    distant, slow = mdh.verdict(y, model="ar(2)", wide=True, draws=3).results[-2:]
    lags = range(1, min(24, (rows - 2) // 4) + 1)
    assert_allclose(statistic_and_draws(distant), largest([back(j) for j in lags]), 1e-9)
    averages = [sum((1 - j / k) * back(j) for j in range(1, k)) for k in spans]
    assert_allclose(statistic_and_draws(slow), largest(averages), 1e-9)


def test_the_seven_are_joined_with_a_handicap_on_the_last_two():
    y = garch(200)
    wide = mdh.verdict(y, wide=True, draws=199)
    values = np.array([statistic_and_draws(part) for part in wide.results])
    ranks = (values[:, None, :] >= values[:, :, None]).sum(axis=2) * np.array([1, 1, 1, 1, 1, 3, 3])[:, None]
    assert wide.pvalue == np.mean(ranks.min(axis=0) <= ranks[:, 0].min())
    assert wide.pvalue == min(part.adjusted_pvalue for part in wide.results)
    assert [p.pvalue for p in wide.results[:5]] == [p.pvalue for p in mdh.verdict(y, draws=199).results]


@pytest.mark.parametrize("lag", [12, 20])
def test_a_distant_lag_is_found_or_else_warned_of(lag):
    for seed in range(3):
        y = at_lag(lag, seed=seed)
        plain = mdh.verdict(y, draws=399)
        assert mdh.verdict(y, wide=True, draws=399).rejected
        assert plain.rejected or any("wide=True" in warning for warning in plain.warnings)


def test_lags_that_the_model_has_fitted_are_no_evidence():
    assert mdh.verdict(garch(300), model="ar(24)", wide=True, draws=99).results[5].pvalue == 1


def test_too_few_draws_for_a_distant_lag_are_named():
    result = mdh.verdict(at_lag(20), wide=True, draws=99)
    assert not result.rejected
    assert any("Use at least 339" in warning for warning in result.warnings)


def test_a_short_series_has_no_slow_movements():
    result = mdh.verdict(garch(30), wide=True, draws=19)
    assert len(result.results) == 6
    assert any("40 rows" in note for note in result.notes)


@pytest.mark.parametrize(
    ("test", "options", "reach"),
    [
        (mdh.verdict, {}, "lags 1 to 6"),
        (mdh.verdict, {"wide": True}, "(lags 1 to 24), and for slow movements over up to 16 rows"),
        (mdh.mddm_test, {"lags": [1, 12]}, "lags 1, 12"),
        (mdh.mdd_test, {"bandwidth": 4.5}, "about lag 4"),
        (mdh.dominguez_lobato_test, {}, "back 1 row"),
    ],
)
def test_no_evidence_says_how_far_back_it_looked(test, options, reach):
    result = test(garch(200), draws=19, alpha=0.001, **options)
    assert result.conclusion.startswith("No evidence")
    assert reach in result.conclusion
