import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import mdh_core as mdh
from mdh_core.inference.multiple_testing import adjusted

QUICK = {"test": mdh.mddm_test, "draws": 199, "lags": 2}


@pytest.fixture
def frame():
    values = np.random.default_rng(0).standard_normal((200, 3))
    for t in range(1, 200):
        values[t, 0] += 0.7 * values[t - 1, 0]
    frame = pd.DataFrame(values, pd.bdate_range("2020-01-01", periods=200), ["ar", "noise", "late"])
    frame.iloc[:80, 2] = np.nan
    return frame


@pytest.mark.parametrize(("ours", "theirs"), [("bh", "fdr_bh"), ("holm", "holm")])
def test_adjustments_match_statsmodels_and_skip_failures(ours, theirs):
    pvalues = np.random.default_rng(0).permutation([0.001, 0.001, 0.05, 0.05, 1, *np.linspace(0, 1, 30) ** 5])
    found = adjusted(np.array([np.nan, *pvalues]), ours)
    assert np.isnan(found[0])
    np.testing.assert_allclose(found[1:], multipletests(pvalues, method=theirs)[1])


def test_each_series_is_tested_on_its_own_dates(frame):
    table = mdh.screen(frame, **QUICK).table

    assert table["nobs"].tolist() == [200, 200, 120]
    assert table.loc["late", "start"] == frame.index[80]
    assert table["rejected"].tolist() == [True, False, False]
    for name, row in table.iterrows():
        assert (
            row["pvalue"] == mdh.mddm_test(frame[name].dropna(), draws=199, lags=2, seed=row["seed"]).pvalue
        )


def test_failures_keep_their_reasons_and_change_nothing_else(frame):
    bad = pd.DataFrame({"flat": 1.0, "empty": np.nan, "text": "a", "infinite": np.inf}, frame.index)
    study = mdh.screen(pd.concat([bad, frame.iloc[:, ::-1]], axis=1), **QUICK)

    failed = study.table.loc[list(bad)]
    assert failed["pvalue"].isna().all()
    assert failed["note"].nunique() == 4
    assert not failed["rejected"].any()
    assert "'flat' was not tested" in repr(study)
    same = ["pvalue", "adjusted_pvalue"]
    pd.testing.assert_frame_equal(
        study.table.loc[list(frame), same], mdh.screen(frame, **QUICK).table[same], check_names=False
    )


def test_a_recipe_prepares_each_column_alone(frame):
    prices = np.exp(frame.cumsum() / 100).assign(negative=-1.0)
    table = mdh.screen(prices, recipe=mdh.Recipe([*prices, "absent"], "log_return"), **QUICK).table

    assert table["nobs"].tolist() == [199, 199, 119, 0, 0]
    assert "above zero" in table.loc["negative", "note"]
    assert "no values" in table.loc["absent", "note"]


def test_too_few_draws_are_flagged_up_to_the_exact_number_needed(frame):
    assert "at least 59 draws" in mdh.screen(frame, test=mdh.mddm_test, draws=58).warnings[0]
    enough = mdh.screen(frame, test=mdh.mddm_test, draws=59, adjust="holm")
    assert not enough.warnings
    assert enough.table.loc["ar", "rejected"]
    assert not mdh.screen(frame, test=mdh.auto_portmanteau_test, draws=19).warnings  # it draws nothing


def test_a_pattern_that_the_draws_cannot_resolve_is_flagged_and_found_with_more():
    """A distant lag ties with many draws, so even 27 / alpha of them would be too few."""
    frame = pd.DataFrame(np.random.default_rng(3).standard_normal((200, 27))).rename(columns=str)
    for row in range(12, 200):
        frame.iloc[row, 0] += 0.63 * frame.iloc[row - 12, 0]
    options = {"wide": True, "draws": 599}
    short = mdh.screen(frame, **options)
    assert not short.table["rejected"].any()
    assert "Too few draws" in short.warnings[0]

    added = mdh.screen(frame, add_draws=True, **options)
    row = added.table.loc["0"]
    assert added.table.index[added.table["rejected"]].tolist() == ["0"]
    assert not added.warnings
    assert f"so {row['draws']:,} were made" in added.notes[1]
    assert row["pvalue"] == mdh.verdict(frame["0"], wide=True, draws=row["draws"], seed=row["seed"]).pvalue


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"adjust": "bonferroni"}, "Unknown adjustment"), ({"lags": 5000}, "No series could be tested")],
)
def test_bad_input_is_refused(frame, options, cause):
    with pytest.raises(mdh.InputError, match=cause):
        mdh.screen(frame, **QUICK | options)
    with pytest.raises(mdh.InputError, match="no columns"):
        mdh.screen(pd.DataFrame())


def test_an_array_prints_and_plots(frame):
    study = mdh.screen(frame.to_numpy(), **QUICK)
    assert "1 of 3 series" in repr(study)
    assert study.table["start"].tolist() == [0, 0, 80]
    assert study.plot().layout.yaxis.ticktext[0] == "0"


def test_names_stay_text_in_a_notebook_and_a_plot(frame):
    study = mdh.screen(frame.rename(columns={"ar": "<b>$x$</b>"}), **QUICK)
    assert "&lt;b&gt;$x$&lt;/b&gt;" in study._repr_html_()
    assert study.plot().layout.yaxis.ticktext[0] == "&lt;b&gt;&#36;x&#36;&lt;/b&gt;"


def test_studies_say_how_far_back_they_looked():
    y = mdh.simulate("garch", n=200)
    options = {"test": "mddm", "lags": 4, "draws": 39}
    studies = mdh.screen({"a": y}, **options), mdh.rolling(y, window=100, step=100, **options)
    assert all("The test looked back 4 rows (lags 1 to 4)." in study.notes for study in studies)
    uneven = mdh.efficiency_study(y, breaks=[60], tests="verdict", draws=39)
    assert any(note.startswith("In the shortest sample (60 rows) the test looked") for note in uneven.notes)
