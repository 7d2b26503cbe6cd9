"""The search for a model, on series whose model is known and on real ones."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from series import garch, noise

import mdh_core as mdh
from mdh_core.inference.search.left_over import left_in_the_mean

DATA = Path(__file__).parents[3] / "shared" / "data"


def shocks(rows=400, seed=0):
    return np.random.default_rng(seed).standard_normal(rows)


def spelled(draw, count=3, **options):
    return [
        mdh.find_model(draw(seed), draws=99, alpha=0.02, **options).model.spelling for seed in range(count)
    ]


@pytest.mark.parametrize(
    ("draw", "model"),
    [
        (lambda seed: np.exp(shocks(seed=seed)), "constant"),
        (lambda seed: lfilter([1], [1, -0.5, 0.4], shocks(seed=seed)), "ar(2)"),
        (lambda seed: shocks(seed=seed) + np.tile([2, 0, -1, 1, -2], 80), "seasonal(5)"),
        (
            lambda seed: lfilter([1, -0.4, 0, 0, 0, 0, 0, -0.6, 0.24], [1], shocks(seed=seed)),
            "sarma(0,1,0,1,7)",
        ),
        (lambda seed: mdh.simulate("threshold_ar", n=400, seed=seed), "tar(1,1)"),
        (lambda seed: garch(1_000, seed, phi=0.5), "garch(1,1,ar=1)"),
        (lambda seed: mdh.simulate("var_pair", n=200, seed=seed), "ar(1)"),
    ],
)
def test_it_names_the_true_model(draw, model):
    assert spelled(draw).count(model) >= 2


def assert_adequate(table, columns=None):
    y = mdh.prepare(table.frame, mdh.propose(table, columns)).frame
    found = mdh.find_model(y, draws=199)
    assert found.adequate
    assert not found.fit.explosive
    assert mdh.check(y, model=found.model.spelling, draws=199).pvalue == found.chosen.mean.pvalue > 0.05


@pytest.mark.parametrize("name", ["m1", "realint", "realgdp"])
def test_the_economy_ends_at_adequate_models(name):
    assert_adequate(mdh.load_example("macro"), [name])


@pytest.mark.skipif(not DATA.is_dir(), reason="the real series are not here")
@pytest.mark.parametrize("name", ["airline_passengers_1949_1960", "nottingham_temperature_1920_1939"])
def test_seasonal_series_end_at_adequate_models(name):
    assert_adequate(mdh.read_table(DATA / f"{name}.csv"))


def test_the_table_ranks_on_the_same_rows_and_says_why_each_failed():
    y = mdh.simulate("threshold_ar", n=300, seed=0)
    found = mdh.find_model(y, model="ar(1)", keep_mean=True, draws=99)
    means = found.table.query("part == 'mean'").set_index("model")
    assert means["bic"].is_monotonic_increasing
    assert means.loc["ar(1)", "outcome"].startswith("Left in the mean")
    assert means.loc[found.model.spelling, "outcome"] == "Passed"
    for spelling in ("constant", "ar(1)", "tar(1,1)"):  # the volatility is constant, so no row is weighed
        assert means.loc[spelling, "bic"] == pytest.approx(mdh.parse_model(spelling).fit(y).bic(found.rows))
    assert "flatter" in found.warnings[0]


def test_an_adequate_mean_is_no_dead_end():
    y = shocks(600) * np.tile([3, 1, 1, 1, 1], 120)
    found = mdh.find_model(y, draws=99)
    assert (found.adequate, found.mean_adequate, found.variance_adequate) == (True, True, False)
    assert "adequate model of the mean" in found.headline
    assert "correlated at lags 5, 10" in found.left[0]
    assert not mdh.find_model(y, target="variance", draws=99).adequate


def test_when_nothing_passes_it_says_what_to_try():
    steps = np.arange(200)
    growing = np.exp(0.02 * steps + 0.3 * np.sin(steps * np.pi / 6) + 0.02 * shocks(200))
    found = mdh.find_model(pd.Series(growing, pd.date_range("2000", periods=200, freq="MS")), draws=99)
    assert not found.adequate
    assert "Explosive" in set(found.table["outcome"])
    assert "Try its log returns, then a seasonal difference." in " ".join(found.left)


@pytest.mark.parametrize(
    ("drift", "words"), [(1.5 * (np.arange(400) >= 250), "break"), (np.arange(400) / 200, "trends upwards")]
)
def test_a_break_is_told_from_a_trend(drift, words):
    said = [
        " ".join(left_in_the_mean(mdh.Constant().fit(shocks(seed=seed) + drift), None)) for seed in range(5)
    ]
    assert sum(words in one for one in said) >= 4
    assert not left_in_the_mean(mdh.Constant().fit(shocks()), None)


def test_regressors_join_every_candidate():
    x = pd.Series(shocks(seed=1), name="x")
    found = mdh.find_model(lfilter([1], [1, -0.5], shocks() + 2 * x), model=mdh.AR(0, regressors=x), draws=99)
    assert found.model == mdh.AR(1, regressors=x)
    assert found.table["model"].str.endswith("with x").all()


def test_it_reports_progress_and_can_be_stopped():
    fractions = []
    mdh.find_model(noise(200), draws=19, progress=fractions.append)
    assert fractions == sorted(fractions)
    assert 0 < fractions[-2] < fractions[-1] == 1

    def stop(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mdh.find_model(noise(200), draws=19, progress=stop)


def test_a_horizon_is_refused_with_a_reason():
    with pytest.raises(mdh.InputError, match="horizon of 1"):
        mdh.find_model(noise(200), horizon=2)
