"""One p-value for all the windows of a rolling study."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from streamlit.testing.v1 import AppTest

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.effects import first_autocorrelation, variance_ratio
from mdh_core.models.multipliers import WindowSeed, multipliers
from mdh_core.report import links, saved
from mdh_core.studies.lessons.counting import joint_line, many_windows
from mdh_core.studies.rolling.scan import enough_draws, why_no_joint_pvalue
from mdh_core.studies.rolling.windows import Windows, joint_step, usual_step, usual_window
from mdh_ui.cli import main
from mdh_ui.state import Visit

Y = np.random.default_rng(0).standard_normal(330)
SHARING = [name for name, entry in TESTS.items() if not why_no_joint_pvalue(entry, {})]


def with_an_episode(rows=900, slope=0.7):
    y = np.random.default_rng(1).standard_normal(rows)
    for t in range(400, 550):
        y[t] += slope * y[t - 1]
    return y


def literal_mddm(y, weights, order):
    """Lag 1, for the data and then each column of `weights`, after an AR(`order`) fit. Up to a factor."""
    design = np.column_stack([np.ones(len(y) - order), *([y[:-1]] * order)])
    leftover = np.eye(len(design)) - design @ np.linalg.pinv(design)
    errors = leftover @ y[order:]
    marks = np.column_stack([errors, leftover @ (errors[:, None] * weights)])[1 - order :]
    marks = marks - marks.mean(axis=0)
    return -np.einsum("sb,st,tb->b", marks, np.abs(y[:-1, None] - y[:-1]), marks)


@pytest.mark.parametrize(("order", "kind"), [(0, "rademacher"), (1, "rademacher"), (1, "dependent")])
def test_it_matches_one_matrix_of_multipliers_sliced_by_hand(order, kind):
    whole = multipliers(kind, range(1, 100), len(Y), seed=5, memory=2)
    starts = range(0, 231, 35)
    values = [literal_mddm(Y[s : s + 100], whole[s + order : s + 100], order) for s in starts]
    pvalues = np.array([[np.mean(window >= value) for value in window] for window in values])
    adjusted = [np.mean(pvalues.min(axis=0) <= own) for own in pvalues[:, 0]]

    options = {"lags": 1, "draws": 99, "seed": 5, "leverage": False, "multiplier": kind, "memory": 2}
    study = mdh.rolling(Y, window=100, step=35, test="mddm", model=mdh.AR(order), joint=True, **options)
    assert_allclose(study.table["pvalue"], pvalues[:, 0])
    assert_allclose(study.table["adjusted_pvalue"], adjusted)
    assert study.pvalue == min(adjusted)
    assert study.scan.chance_shares[1] == np.sort(np.mean(pvalues[:, 1:] <= 0.05, axis=0))[96]


@pytest.mark.parametrize("kind", ["rademacher", "mammen", "normal", "dependent"])
@pytest.mark.parametrize("total", [400, 70_000])  # the long one skips through the random stream
def test_a_window_gets_the_multipliers_of_its_rows(kind, total):
    whole = multipliers(kind, range(3, 7), total, seed=2, memory=3)
    window = WindowSeed(2, 201, total)
    assert_allclose(
        window.multipliers(kind, range(3, 7), range(2, 150), memory=3), whole[203:351], atol=1e-14
    )
    if kind == "rademacher":
        assert_array_equal(window.signs(range(3, 7), range(2, 150)), whole[203:351].T)


def test_shuffles_put_rare_events_on_the_same_rows_of_overlapping_windows():
    events = 1.0 * (np.arange(210) % 20 == 15)
    early, late = (
        events[first:][WindowSeed(0, first, 210).permutations(range(50), range(200), events[first:][:200])]
        for first in (0, 10)
    )
    assert np.all(early.sum(axis=0) == 10) and np.all(late.sum(axis=0) == 10)
    assert np.mean(late[:-10][early[10:] == 1]) > 0.9  # unrelated shuffles would give 0.05


@pytest.mark.parametrize("name", SHARING)
def test_one_window_has_the_pvalue_of_its_test(name):
    y = mdh.simulate("ar1", n=80, seed=3, phi=-0.15)
    study = mdh.rolling(y, window=80, test=name, joint=True, draws=99, seed=4)
    assert study.pvalue == study.table["pvalue"].item() == study.table["adjusted_pvalue"].item()
    if "multiplier" in TESTS[name].shared:
        assert study.pvalue == TESTS[name].function(y, draws=99, seed=4).pvalue


@pytest.mark.parametrize("test", [mdh.verdict, mdh.auto_variance_ratio_test])
def test_it_dates_an_episode_of_reversal(test):
    study = mdh.rolling(with_an_episode(slope=-0.7), window=150, step=125, test=test, joint=True)
    table = study.table
    assert study.pvalue < 0.05 and "gives evidence" in study.headline
    assert table["adjusted_pvalue"][524] == study.pvalue
    assert table["rejected_jointly"].equals(table["pvalue"] <= study.scan.line)
    assert (table["adjusted_pvalue"] >= table["pvalue"]).all()
    boxes = [shape for shape in study.plot().layout.shapes if shape.type == "rect"]
    shaded = {row for box in boxes for row in range(int(box.x0) - 1, int(box.x1))}
    rejected = table["start"][table["rejected_jointly"]]
    assert shaded <= {row for end, start in rejected.items() for row in range(start, end + 1)}
    assert shaded == set().union(*study.spell_rows)


def test_a_spell_is_dated_in_words_and_more_sharply_than_by_its_windows():
    y = pd.Series(np.random.default_rng(0).standard_normal(2500), pd.bdate_range("2005-01-03", periods=2500))
    for row in range(1000, 1380):
        y.iloc[row] += 0.45 * y.iloc[row - 1]
    study = mdh.rolling(y, window=500, step=125, test="mddm", joint=True, draws=599)
    ((start, end),) = study.spells.to_numpy()
    assert len(study.windows.stretches(study.table["rejected_jointly"].to_numpy())[0]) > 2 * 380
    assert max(abs(y.index.get_loc(start) - 1000), abs(y.index.get_loc(end) - 1380)) < 100
    assert f"strongest from {pd.Timestamp(start):%B %Y} to {pd.Timestamp(end):%B %Y}" in study.conclusion


@pytest.mark.parametrize("rows", [41, 130, 999, 5_030, 26_280, 31_111, 1_000_003])
@pytest.mark.parametrize("step_for", [usual_step, joint_step])
def test_the_default_windows_cover_every_row(rows, step_for):
    for window in (usual_window(rows), 40):
        windows = Windows(rows, window, step_for(rows, window), to_end=True)
        covered = np.zeros(rows, bool)
        covered[(windows.starts[:, None] + np.arange(window)).ravel()] = True
        assert covered.all() and not windows.skipped
    assert len(Windows(rows, usual_window(rows), step_for(rows, usual_window(rows)), True)) <= 61


def test_a_step_past_the_window_says_what_it_skips_and_concludes_only_about_the_rest():
    y = np.random.default_rng(0).standard_normal(1000)
    study = mdh.rolling(y, window=100, step=300, test="mddm", joint=True, draws=199)
    assert "only 400 of the 1,000 rows (40%)" in study.warnings[0]
    assert "in any window that was tested" in study.headline
    assert mdh.rolling(y, window=100, step=70, to_end=True, test="tsay").table.index[-1] == 999


def test_workers_do_not_change_the_numbers():
    scan = partial(mdh.rolling, Y, window=100, step=40, test="mddm", joint=True, draws=99)
    with joblib.parallel_config(backend="threading", n_jobs=2):
        threaded = scan()
    assert scan().table.equals(threaded.table)


def test_too_few_draws_are_named_and_the_advised_number_rejects():
    scan = partial(mdh.rolling, with_an_episode(), window=100, step=25, test="mddm", joint=True)
    study = scan(draws=99)
    assert study.pvalue > 0.05 and "too few draws" in study.headline
    assert f"Use about {study.scan.draws_needed:,}" in study.warnings[0]
    assert scan(draws=study.scan.draws_needed).pvalue <= 0.05
    assert scan().scan.draws == enough_draws(TESTS["mddm_test"], 33, 0.25, 0.05) > 999
    assert scan(test=partial(mdh.mddm_test, draws=39)).scan.draws == 39


@pytest.mark.parametrize(
    "test",
    [
        "portmanteau",
        "mem",
        partial(mdh.hong_lee_test, draws=0),
        lambda y, seed: np.random.default_rng(seed).random(),
    ],
)
def test_a_test_without_shared_draws_says_so_and_keeps_its_numbers(test):
    scan = partial(mdh.rolling, np.abs(Y[:120]), window=60, step=60, test=test)
    study = scan(joint=True)
    assert study.pvalue is None and study.table["adjusted_pvalue"].isna().all()
    assert "no joint p-value" in study.warnings[0]
    assert study.table.drop(columns="adjusted_pvalue").equals(scan().table)


def test_windows_that_fail_are_left_out_and_counted():
    y = np.r_[np.zeros(100), Y[:200]]
    study = mdh.rolling(y, window=100, step=100, test="mddm", joint=True, draws=99)
    assert study.table["adjusted_pvalue"].isna().tolist() == [True, False, False]
    assert study.pvalue == study.table["adjusted_pvalue"].min()
    assert study.warnings[0].startswith("1 window could not be tested")
    assert "of 2 windows" in study.conclusion


def test_the_effects_are_those_of_each_window():
    effects = mdh.rolling(Y, window=100, step=110, test="portmanteau").effects
    first, ratio = first_autocorrelation(Y[110:210]), variance_ratio(Y[110:210], 5)
    assert effects.loc[209].tolist() == [first.estimate, first.std_error, ratio.estimate, ratio.std_error]


def test_the_lesson_shows_false_alarms_piling_up_and_the_joint_line_holding_them():
    scans = many_windows()
    for windows in (1, 5, 20, 40):
        for line, expected in ((0.05, 1 - 0.95**windows), (joint_line(windows), 0.05)):
            assert abs(scans.alarms(windows, line).rate - expected) < 3 * np.sqrt(
                expected * (1 - expected) / 500
            )


def test_the_command_chooses_enough_draws_and_its_saved_file_keeps_them(tmp_path, capsys):
    flags = "--window 100 --step 25 --test mddm --joint --end 2002-12-31 --json"
    file = tmp_path / "scan.mdh.json"
    assert main(["rolling", "example:sp500", *flags.split(), "--save", str(file)]) == 0
    answer = json.loads(capsys.readouterr().out)
    study = saved.load(file.read_bytes()).analysis
    expected = mdh.rolling(study.bind().y, window=100, step=25, test="mddm", joint=True)

    assert answer["pvalue"] == study.run().pvalue == expected.pvalue
    assert study.settings.options["draws"] == expected.scan.draws > 999
    assert "joint=True" in links.query_of(study)
    assert "joint" not in links.query_of(replace(study, joint=False))


def test_the_page_opens_on_the_joint_pvalue_but_not_from_a_link_that_lacks_it():
    link = {"data": "sp500", "window": "500", "step": "2000", "test": "mddm", "draws": "99"}
    for query, joint in (({}, True), (link, False), (link | {"joint": "True"}, True)):
        page = AppTest.from_file(Path(__file__).parents[2] / "pages" / "2_Over_time.py", default_timeout=240)
        page.query_params.update(query)
        page.session_state["visit"] = Visit({"step": 2000})
        page.run()
        assert not page.error and not page.exception
        assert page.toggle(key="choice-joint").value == joint
        assert ("evidence" in page.subheader[0].value) == joint


def test_a_distant_lag_gets_enough_draws_or_is_said_to_need_more():
    shocks = np.random.default_rng(2).standard_normal(420)
    scan = partial(mdh.rolling, shocks[20:] + shocks[:-20], window=200, step=50, wide=True, joint=True)
    assert scan().pvalue <= 0.05
    assert "too few draws" in scan(draws=399).headline
