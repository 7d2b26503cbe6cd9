import tracemalloc
from contextlib import closing
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mdh_core as mdh
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import TESTS
from mdh_core.models import AR
from mdh_core.report import saved
from mdh_core.report.script import script_of
from mdh_core.studies.power import rates
from mdh_core.studies.power.analysis import PowerStudy, SensitivityStudy
from mdh_core.studies.power.sensitivity import Sensitivity, planted, sensitivity
from mdh_core.studies.power.study import rejection_rates, running_rejection_rates
from mdh_core.studies.processes import simulate
from mdh_core.studies.published.experiments import EXPERIMENTS


def z_test(y):
    """Its size and power are known exactly."""
    return SimpleNamespace(pvalue=2 * stats.norm.sf(abs(y.sum()) / np.sqrt(len(y))))


def test_rates_match_a_test_whose_power_is_known():
    n, phis = 50, [0, 0.3, 0.6]
    table = rejection_rates("ar1", z_test, n=n, replications=1000, vary=("phi", phis)).table
    assert list(table["martingale"]) == [True, False, False]
    for phi, rejections in zip(phis, table["rejections"], strict=True):
        variance = (phi ** abs(np.subtract.outer(range(n), range(n)))).sum() / n / (1 - phi**2)
        assert stats.binomtest(rejections, 1000, 2 * stats.norm.sf(1.96 / np.sqrt(variance))).pvalue > 0.001


@pytest.mark.parametrize(("count", "total"), [(0, 20), (3, 50), (50, 100), (7, 7)])
def test_intervals_are_wilsons(count, total):
    interval = stats.binomtest(count, total).proportion_ci(method="wilson")
    np.testing.assert_allclose(rates.wilson_interval(count, total), interval)


def test_ljung_box_raises_false_alarms_under_arch_and_the_robust_test_does_not():
    table = rejection_rates("arch", ["portmanteau_test", "mddm_test"], n=300, replications=200).table
    classical, robust = table.itertuples()
    assert classical.low > 0.1
    assert stats.binomtest(robust.rejections, 200, 0.05).pvalue > 0.001


def test_the_model_changes_the_null_hypothesis():
    run = partial(rejection_rates, "ar1", "mddm_test", replications=40)
    assert run().table["rate"].item() == 1
    assert run(model=AR(1)).table["rate"].item() < 0.2


@pytest.mark.parametrize("name", TESTS)
def test_every_test_of_the_catalogue_runs(name):
    result = rejection_rates("durations", name, n=80, replications=2, draws=19)
    assert (result.table["replications"].item(), result.notes) == (2, ())


def test_a_rate_does_not_depend_on_what_else_was_asked():
    alone = rejection_rates({"ar1": {"phi": 0.2}}, "mdd_test", n=60, replications=30).table
    both = rejection_rates(
        {"arch": {}, "ar1": {"phi": 0.2}}, [z_test, "mdd_test"], n=[40, 60], replications=30
    )
    pd.testing.assert_frame_equal(both.table.tail(1).reset_index(drop=True), alone)


def test_options_fixed_by_the_user_win_but_each_replication_has_its_own_seed():
    seen = []

    def spy(y, *, draws, seed):
        seen.append((draws, seed))
        return SimpleNamespace(pvalue=0.05)

    table = rejection_rates("arch", partial(spy, draws=7, seed=1), replications=3).table
    assert [draws for draws, _ in seen] == [7] * 3 and len(set(seen)) == 3
    assert table["rate"].item() == 1  # a p-value equal to alpha rejects


def test_failures_are_counted_and_explained():
    def fussy(y):
        if y[0] > 0:
            raise InputError("The first value is positive.")
        return SimpleNamespace(pvalue=0.0)

    tests = {"fussy": fussy, "mute": lambda y: SimpleNamespace(pvalue=np.nan)}
    result = rejection_rates("iid_normal", tests, replications=40)
    some, none = result.table.itertuples()
    assert 0 < some.failed < 40 and some.failed + some.replications == 40 and some.rate == 1
    assert none.failed == 40 and np.isnan(none.rate) and (none.low, none.high) == (0, 1)
    assert any(f"fussy failed in {some.failed} " in note and "is positive" in note for note in result.notes)


def test_partial_tables_fill_in_evenly(monkeypatch):
    monkeypatch.setattr(rates, "REFRESH_SECONDS", -1)
    updates = list(running_rejection_rates(["arch", "ar1"], z_test, replications=5))
    assert [update.table["replications"].sum() for update in updates] == list(range(2, 11))
    assert all(np.ptp(update.table["replications"]) <= 1 for update in updates)
    assert updates[-1].fraction_done == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"processes": []}, "at least one process"),
        ({"processes": "white"}, "no process called"),
        ({"tests": []}, "at least one test"),
        ({"tests": "dickey"}, "no test called"),
        ({"tests": z_test, "model": AR(1)}, "takes no model"),
        ({"vary": ("beta", [0.1])}, "no parameter beta"),
        ({"vary": ("phi", [2])}, "phi must be"),
        ({"replications": 0}, "replications"),
        ({"n": 10.5}, "length"),
        ({"alpha": 5}, "alpha"),
        ({"draws": 50, "alpha": 0.01}, "at least 99 draws"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        rejection_rates(**{"processes": "ar1"} | options)


def test_planted_series_keep_the_sizes_of_the_shocks():
    sizes = abs(simulate("garch", n=100))
    linear, folded = (planted(sizes, kind, 0.4, seed=1) for kind in ("linear", "threshold"))
    np.testing.assert_allclose(abs(linear[1:] - 0.4 * linear[:-1]), sizes[1:])
    np.testing.assert_allclose(abs(folded[1:] - 0.4 * abs(folded[:-1])), sizes[1:])


def test_sensitivity_runs_from_size_to_full_power_whatever_the_series_own_dependence():
    y = simulate("ar1", n=300)
    table = sensitivity(y, "mddm_test", strengths=[0, 0.7], replications=60, draws=99).table
    none, strong = table[table["strength"] == 0], table[table["strength"] == 0.7]
    assert (none["rate"] < 0.17).all() and (none["r_squared"] == 0).all()
    assert (strong["rate"] > 0.95).all()
    assert strong["r_squared"].iloc[0] == pytest.approx(0.49)


def test_clustered_volatility_hides_dependence():
    calm = simulate("iid_normal", n=400)
    stormy = calm * np.where(np.arange(400) < 30, 20, 1)
    run = partial(sensitivity, tests="mddm_test", strengths=[0.2], replications=60, draws=99)
    assert run(stormy).table["high"][0] < run(calm).table["low"][0]


def test_weakest_found_interpolates():
    table = pd.DataFrame(
        {
            "dependence": ["linear"] * 3 + ["threshold"] * 3,
            "strength": [0, 0.1, 0.2] * 2,
            "r_squared": [0, 0.01, 0.04] * 2,
            "test": "t",
            "rate": [0.05, 0.6, 1.0, 0.05, 0.2, 0.5],
        }
    )
    linear, threshold = Sensitivity(table, 0.05, 1.0, ()).weakest_found().itertuples()
    assert (linear.strength, linear.r_squared) == pytest.approx((0.15, 0.0225))
    assert np.isnan(threshold.strength)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (np.ones(50), {}, "never changes"),
        (np.arange(5), {}, "at least 20"),
        (np.ones((50, 2)), {}, "one column"),
        ([np.nan, *range(50)], {}, "missing"),
        (["a"] * 50, {}, "numbers"),
        (np.arange(50), {"strengths": [1.5]}, "strength"),
    ],
)
def test_sensitivity_refuses(y, options, message):
    with pytest.raises(InputError, match=message):
        sensitivity(y, **options)


def twice(**more):
    given = {"tests": ["mddm_test"] * 2, "test_options": [{}, {"target": "variance"}], "n": [80], "draws": 39}
    return PowerStudy.from_study({"processes": {"arch": {}}, "replications": 12} | given | more)


def test_a_test_appears_twice_with_its_own_options_in_the_study_its_file_and_its_script():
    study = twice()
    found = study.run()
    tests = {"MDDM (The mean)": "mddm_test", "MDDM (The variance)": partial(mdh.mddm_test, target="variance")}
    assert found.table.equals(rejection_rates("arch", tests, n=80, replications=12, draws=39).table)
    assert found.measures.tolist() == ["false alarms", "false alarms or power"]
    assert saved.load(saved.dump(study, found).encode()).analysis.study == study.study
    script = {"__name__": "script"}
    exec(script_of(study), script)
    assert script["analyse"]().table.equals(found.table)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_papers_experiment_has_a_published_figure_for_every_rate_until_its_design_changes(name):
    given = EXPERIMENTS[name].study | {"replications": 1, "draws": 19}
    study, other = PowerStudy(**given), PowerStudy(**given | {"n": (90,)})
    found = study.run()
    assert not found.notes
    assert next(study.tables(found)).frame["Published (%)"].notna().all()
    assert all(panel.figure.data[-1].name == "Published" for panel in study.panels(found))
    assert "Published (%)" not in next(other.tables(other.run())).frame


def test_a_published_figure_stands_beside_its_own_test_and_a_gap_is_flagged():
    study = PowerStudy(**EXPERIMENTS["hong-lee"].study | {"replications": 40})
    found = study.run()
    shown = next(study.tables(found)).frame
    assert shown["Published (%)"].tolist() == pytest.approx([4.3, 4.3, 4.7, 2.8, 19.9, 21.2])
    assert shown["Agrees"].all()
    found.table.loc[0, "rate"] = 0.5
    assert study.published(found).finding.startswith("5 of 6 rates agree")


@pytest.mark.parametrize(
    "more",
    [
        {"replications": 10**8},
        {"n": [10**7]},
        {"draws": 10**7},
        {"n": list(range(50, 6_000))},
        {"tests": ["check"] * 99, "test_options": []},
        {"test_options": [{}]},
        {"test_options": [{}, {"lags": 10**9}]},
        {"test_options": [{}, {"draws": 10**9}]},
        {"test_options": [{}, {"seed": 1}]},
        {"test_options": [{}, {"colour": 1}]},
    ],
)
def test_a_saved_study_past_a_bound_is_refused(more):
    with pytest.raises(InputError):
        twice(**more)


def test_a_link_to_a_huge_sensitivity_study_is_refused():
    with pytest.raises(InputError, match="to 100,000"):
        SensitivityStudy.from_study({"replications": 10**8})


def test_a_huge_study_starts_in_little_memory_and_says_how_far_it_got(monkeypatch):
    monkeypatch.setattr(rates, "REFRESH_SECONDS", 0)
    simulate("ar1", n=20)
    updates = running_rejection_rates("ar1", z_test, n=[20, 30, 40], replications=rates.MOST_REPLICATIONS)
    tracemalloc.start()
    with closing(updates):
        first = next(updates)
        peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6
    assert "So far, from 1 series for each rate" in first.conclusion


def test_batches_leave_the_rates_as_they_were(monkeypatch):
    run = partial(rejection_rates, "ar1", z_test, n=[20, 30], replications=25)
    whole = run().table
    monkeypatch.setattr(rates, "_JOBS_AT_ONCE", 7)
    assert run().table.equals(whole)
