"""What must hold whatever the test: units, seeds, threads, ties, progress, and the verdict's arithmetic."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from series import durations, garch, noise, statistic_and_draws, weights

import mdh_core as mdh
from mdh_core.formatting import format_pvalue
from mdh_core.inference.ranks import bands
from mdh_core.models.multipliers import multipliers

TESTS = [getattr(mdh, name) for name in mdh.__all__ if name.endswith("_test") and name != "mem_test"]
MODELS = ["ar(2)", "ar(bic)", "arma(1,1)", "garch(1,1,ar=1)", "gjr(1,1)", "tar(1,1)"]


@pytest.mark.parametrize("test", [mdh.verdict, *TESTS])
def test_units_and_level_do_not_matter(test):
    y = garch(300, phi=0.1)
    pvalue = test(y).pvalue
    for changed in (y * 1e-4, y * 1e6, y + 1e8):
        assert test(changed).pvalue == pytest.approx(pvalue, abs=1e-6)


@pytest.mark.parametrize("target", ["mean", "variance"])
@pytest.mark.parametrize("model", MODELS)
def test_decimals_and_percent_agree_for_every_model(model, target):
    y = garch(400, phi=0.3)
    pvalues = {mdh.verdict(x, model=model, target=target, draws=199).pvalue for x in (y, y / 100, y + 1e8)}
    assert len(pvalues) == 1


def test_mem_has_no_units():
    y = durations(200)
    assert mdh.mem_test(y, draws=99).pvalue == mdh.mem_test(1e-5 * y, draws=99).pvalue


@pytest.mark.parametrize("kind", ["rademacher", "mammen", "normal", "dependent"])
def test_multipliers_have_the_stated_moments(kind):
    w = weights(2_000, 300, kind)
    assert abs(w.mean()) < 0.02
    assert np.mean(w**2) == pytest.approx(1, abs=0.02)
    assert np.mean(w**3) == pytest.approx(float(kind == "mammen"), abs=0.06)
    assert np.mean(w[1:] * w[:-1]) == pytest.approx(np.exp(-1 / 7) * (kind == "dependent"), abs=0.02)
    assert_array_equal(multipliers(kind, range(40, 45), 300, seed=0, memory=7), w[:, 39:44])


def test_threads_do_not_change_a_digit(monkeypatch):
    y, outcomes = garch(1_500), []
    for threads in ("1", "3"):
        monkeypatch.setenv("MDH_THREADS", threads)
        outcomes.append([statistic_and_draws(result) for result in mdh.verdict(y, draws=599).results])
    assert_array_equal(*outcomes)


def test_callers_in_several_threads_do_not_disturb_each_other():
    def run(seed):
        return mdh.verdict(garch(200, seed), model="garch(1,1)", draws=99).draws

    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(run, range(4))), [run(seed) for seed in range(4)])


def test_the_seed_decides_the_draws():
    y = garch(100)
    assert not np.allclose(mdh.mddm_test(y, seed=1).draws, mdh.mddm_test(y, seed=2).draws)
    fresh = mdh.mddm_test(y, seed=None)
    assert_array_equal(fresh.draws, mdh.mddm_test(y, seed=fresh.settings["seed"]).draws)


def test_verdict_ranks_the_smallest_pvalue():
    y = garch(200, phi=0.15)
    joined = mdh.verdict(y, lags=4, kernel="parzen", draws=199)
    alone = [
        mdh.mddm_test(y, lags=4, draws=199),
        mdh.mddm_test(y, lags=3, form="joint", draws=199),
        mdh.mdd_test(y, kernel="parzen", draws=199),
        mdh.spectral_test(y, draws=199),
        mdh.hong_lee_test(y, kernel="parzen", draws=199),
    ]
    values = np.array([statistic_and_draws(result) for result in alone])
    smallest = np.mean(values[:, None, :] >= values[:, :, None], axis=2).min(axis=0)
    assert [part.pvalue for part in joined.results] == [result.pvalue for result in alone]
    assert joined.pvalue == np.mean(smallest <= smallest[0])
    assert [part.adjusted_pvalue for part in joined.results] == [np.mean(smallest <= r.pvalue) for r in alone]


def test_verdict_says_what_it_leaves_out():
    assert len(mdh.verdict(noise(100, 2), draws=99).results) == 2
    long = mdh.verdict(garch(10_001), draws=19)
    assert len(long.results) == 4
    assert any("joint" in note for note in long.notes)


@pytest.mark.parametrize("form", ["pairwise", "joint"])
def test_pvalues_by_lag_are_those_of_the_test(form):
    y = garch(120)
    expected = [mdh.mddm_test(y, lags=lag, form=form, model="ar(1)").pvalue for lag in (1, 2, 3)]
    assert mdh.pvalues_by_lag(y, lags=3, form=form, model="ar(1)").tolist() == expected


@pytest.mark.parametrize("test", [mdh.verdict, mdh.mddm_test, mdh.spectral_test, mdh.hong_lee_test])
def test_ties_count_against_rejection(test):
    """With one non-zero residual every draw repeats the statistic, up to rounding."""
    y = np.append(np.zeros(30), [0.1, *np.zeros(20)])
    assert test(y, model="zero", multiplier="rademacher").pvalue == 1


def test_a_pvalue_shows_its_floor():
    y = garch(300, phi=0.8)
    assert "p = 0.001, the smallest that 999 draws" in mdh.mddm_test(y).conclusion
    assert "p < 0.001" in mdh.mddm_test(y, draws=1_999).conclusion
    assert mdh.portmanteau_test(np.sin(np.arange(5_000) / 50)).pvalue > 0
    assert format_pvalue(0.0004) == "< 0.001"
    assert "too few" in mdh.mddm_test(y, draws=9).warnings[0]


def test_only_alpha_of_the_draws_cross_the_joint_band():
    draws, fresh = np.abs(np.random.default_rng(0).standard_normal((2, 19_999, 10)))
    band, joint = bands(draws, 0.05)
    assert np.mean(fresh > band) == pytest.approx(0.05, abs=0.003)
    assert np.mean((fresh > joint).any(axis=1)) == pytest.approx(0.05, abs=0.007)
    assert np.all(bands(draws[:49], 0.05)[1] >= draws[:49].max(axis=0))


@pytest.mark.parametrize("rows", [100, 3_000])
def test_progress_rises_to_one_on_the_calling_thread(rows):
    calls = []
    mdh.mddm_test(garch(rows), progress=lambda done: calls.append((done, threading.get_ident())))
    fractions, threads = zip(*calls, strict=True)
    assert list(fractions) == sorted(fractions)
    assert fractions[-1] == 1
    assert set(threads) == {threading.get_ident()}


def test_raising_from_progress_stops_every_thread():
    def stop(done):
        raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        mdh.adcf(garch(3_000), draws=99_999, progress=stop)
    assert threading.active_count() <= before


def test_a_fit_stands_in_for_its_model(monkeypatch):
    y = garch(200)
    fit, expected = mdh.GARCH().fit(y), mdh.mdd_test(y, model=mdh.GARCH())
    monkeypatch.setattr(mdh.GARCH, "_estimate", None)  # so that a second fit would fail
    assert_allclose(mdh.mdd_test(y, model=fit).draws, expected.draws)


def test_results_print_as_tables_and_keep_names_as_text():
    result = mdh.mddm_test(garch(100), exog=pd.Series(garch(100, 1), name="<b>x</b>"))
    assert result.pvalue_text in repr(result)
    assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize("test", [mdh.verdict, mdh.portmanteau_test, mdh.amdcf, mdh.spectral_modulus])
def test_results_plot_with_or_without_draws(test):
    assert len(test(garch(100)).plot().data[0].x) > 0
