"""What the classical tests say, and how they meet awkward data."""

import pickle
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from series import garch

import mdh_core as mdh
from mdh_core.studies import wording

ROBUST_Q = partial(mdh.portmanteau_test, variant="robust")
SIGNS = partial(mdh.wright_test, scores="signs")
WALD = partial(mdh.variance_ratio_test, combine="wald")
RATIOS = [mdh.variance_ratio_test, WALD, mdh.wright_test, SIGNS, mdh.chen_deo_test]
DIRECTED = [*RATIOS, mdh.runs_test, mdh.bartels_test]
ALL = [*DIRECTED, mdh.portmanteau_test, ROBUST_Q, mdh.bds_test]
RARE = 1.0 * (np.random.default_rng(0).random(600) < 0.05)


@pytest.mark.parametrize("test", DIRECTED)
@pytest.mark.parametrize(
    ("phi", "said", "unsaid"), [(0.5, "momentum", "reversal"), (-0.5, "reversal", "momentum")]
)
def test_a_rejection_names_its_direction(test, phi, said, unsaid):
    conclusion = test(garch(400, phi=phi), draws=99).conclusion
    assert said in conclusion
    assert unsaid not in conclusion


@pytest.mark.parametrize("test", DIRECTED)
def test_chance_gets_no_direction(test):
    assert "pattern" not in test(garch(400), draws=99, alpha=1e-6).conclusion


def test_horizons_that_disagree_are_both_named():
    shocks = np.random.default_rng(0).standard_normal(2_003)
    y = np.convolve(shocks, [1, 0.9, -0.9, -0.8], "valid")
    assert "other way" in mdh.variance_ratio_test(y, horizons=[2, 20], draws=99).conclusion


@pytest.mark.parametrize("test", [test for test in ALL if test is not mdh.bartels_test])
def test_a_table_prints_plots_and_travels(test):
    result = pickle.loads(pickle.dumps(test(garch(200), draws=19)))
    cell = result.printed_table.iloc[-1, -2]
    assert cell in repr(result)
    assert f"<td>{cell}</td>" in result._repr_html_()
    drawn = [list(trace.y) for trace in result.plot().data]
    for column in {"ratio", "acf", "lower", "upper"} & set(result.table):
        assert any(result.table[column].iloc[-1] == values[-1] for values in drawn)


@pytest.mark.parametrize("test", RATIOS)
def test_a_horizon_beyond_the_data_names_the_longest_allowed(test):
    assert test(garch(40), horizons=20, draws=19).table.index.tolist() == [20]
    with pytest.raises(mdh.InputError, match="horizons up to 20"):
        test(garch(40), horizons=[2, 21])


@pytest.mark.parametrize(
    ("test", "options", "cause"),
    [
        (mdh.runs_test, {"cutoff": 99}, "both sides"),
        (mdh.runs_test, {"cutoff": "mode"}, "median, mean"),
        (mdh.runs_test, {"cutoff": np.nan}, "finite"),
        (mdh.wright_test, {"scores": "other"}, "ranks, normal, signs"),
        (mdh.variance_ratio_test, {"combine": "sum"}, "max, wald"),
        (mdh.bds_test, {"dimension": 1}, "from 2 to 20"),
        (mdh.bds_test, {"distance": 100}, "another distance"),
        (mdh.bds_test, {"distance": 1e-12}, "another distance"),
        (ROBUST_Q, {"model": "ar(1)"}, "constant-mean model"),
        (ROBUST_Q, {"lags": 501}, "1 to 500"),
    ],
)
def test_a_bad_option_is_named(test, options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        test(garch(100), **options)


def test_signs_refuse_prices_and_warn_of_a_drift():
    y = garch(400)
    with pytest.raises(mdh.InputError, match="not prices"):
        SIGNS(y + 100)
    assert "half the values" in SIGNS(y + 0.5, draws=99).warnings[0]
    assert not SIGNS(y - np.median(y), draws=99).warnings


@pytest.mark.parametrize("y", [RARE, 1 - RARE])
def test_runs_of_zeros_and_ones_keep_every_value(y):
    result = mdh.runs_test(y)
    assert (result.nobs, result.statistic) == (len(y), mdh.runs_test(y, cutoff=0.5).statistic)


@pytest.mark.parametrize(
    "test", [mdh.chen_deo_test, ROBUST_Q, mdh.portmanteau_test, mdh.runs_test, mdh.bartels_test, mdh.bds_test]
)
def test_a_large_sample_law_warns_of_rare_events(test):
    assert set(test(RARE).warnings) - set(test(garch(600)).warnings)


def test_only_tests_that_clustering_misleads_are_marked():
    marked = {
        result.title
        for result in (test(garch(100), draws=19) for test in ALL)
        if wording.entry_of(result).assumes_constant_variance
    }
    assert marked == {"Ljung-Box test", "Wright's test of ranks", "Bartels' rank test", "BDS test"}


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from([0, 0, 0, 1, -1, 1e6]), min_size=8, max_size=40))
def test_short_and_tied_series_get_a_pvalue_or_a_reason(y):
    for test in ALL:
        try:
            result = test(y, draws=19)
        except mdh.InputError:
            continue
        assert 0 < result.pvalue <= 1
        assert "nan" not in repr(result)


@pytest.mark.parametrize("test", [mdh.chen_deo_test, ROBUST_Q, mdh.runs_test, mdh.bartels_test, mdh.bds_test])
def test_a_formula_needs_no_draws(test):
    assert test(garch(100), draws=0).pvalue == test(garch(100)).pvalue
