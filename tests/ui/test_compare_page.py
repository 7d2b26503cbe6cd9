import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest
from visiting import APP, DRAWS, change, noise, unescaped, visit, widget, words

import mdh_core as mdh
from mdh_core.studies.compare.analysis import CompareStudy
from mdh_core.studies.compare.study import COLUMNS

PAGE = "pages/1_Compare_models.py"


def shown(app):
    return app.table[0].value.set_index("Model").map(lambda cell: unescaped(cell).strip("*"))


def test_each_cell_is_the_test_run_alone():
    y, names = noise(), ["verdict", "mddm_joint", "spectral_indicator_split", "portmanteau_test"]
    found = mdh.compare(y, models=["ar(1)", mdh.TAR()], tests=names, lags=3, draws=DRAWS, seed=4)
    for model, pvalues in found.pvalues.iterrows():
        shared = {"model": model, "draws": DRAWS, "seed": 4}
        assert pvalues.tolist() == [
            mdh.verdict(y, lags=3, **shared).pvalue,
            mdh.mddm_test(y, lags=3, form="joint", **shared).pvalue,
            mdh.spectral_test(y, weight="indicator", split=True, **shared).pvalue,
            mdh.portmanteau_test(y, **shared).pvalue,
        ]
    assert found.draws == (DRAWS, DRAWS, DRAWS, 0)


def test_lags_across_and_progress_that_only_rises():
    y, fractions = noise(columns=("a", "b")), []
    found = mdh.compare(y, models=["constant", "ar(2)"], max_m=3, draws=DRAWS, progress=fractions.append)
    alone = [mdh.mddm_test(y, model="ar(2)", lags=m, draws=DRAWS).pvalue for m in (1, 2, 3)]
    assert found.pvalues.loc["ar(2)"].tolist() == alone
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_a_failure_stays_in_its_row_or_cell():
    tests = ["mddm_test", "variance_ratio_test"]
    table = mdh.compare(noise(), models=["ar(300)", "banana", "ar(1)"], tests=tests, draws=DRAWS).table
    assert np.isnan(table.iloc[:, :2].to_numpy(float)).tolist() == [[True, True], [True, True], [False, True]]
    for note, cause in zip(table.note, ("Too few rows", "Unknown model", "Variance ratio:"), strict=True):
        assert cause in note


@pytest.mark.parametrize(
    "keywords", [{"models": []}, {"tests": ["x"]}, {"lag": 3}, {"max_m": 0}, {"draws": -1}]
)
def test_a_mistake_in_the_call_is_refused(keywords):
    with pytest.raises(mdh.InputError):
        mdh.compare(noise(), **{"models": ["constant"]} | keywords)


def test_the_page_shows_the_cores_table():
    y = noise()
    app = change(visit(y, PAGE), "Models", ["constant", "ar(2)"])
    assert float(shown(app).loc["AR(2)", "Check"]) == mdh.check(y, model="ar(2)", draws=DRAWS).pvalue

    change(change(app, "Add another model", "mem"), "Across", "Lag M")
    table = shown(app)
    assert list(table) == [*(f"M = {m}" for m in range(1, 11)), "Note"]
    assert table.loc["AR(2)"].iloc[:10].astype(float).tolist() == pytest.approx(
        mdh.pvalues_by_lag(y, model="ar(2)", draws=DRAWS).tolist(), abs=5e-4
    )
    assert "never negative" in table.Note.iloc[2]

    change(change(change(app, "Across", "Tests"), "Tests", ["hong_lee_test"]), "Kernel", "Parzen")
    expected = mdh.hong_lee_test(y, model="ar(2)", kernel="parzen", draws=DRAWS)
    assert shown(app).loc["AR(2)", COLUMNS["hong_lee_test"].heading] == expected.pvalue_text
    assert "at least one model" in change(app, "Models", []).error[0].value


def test_a_typed_model_is_added_alone_and_a_slip_changes_nothing():
    app = change(visit(noise(), PAGE), "Models", ["constant"])
    change(app, "Add another model", "AR(11)")
    assert shown(app).index.tolist() == ["constant mean", "AR(11)"]
    assert widget(app, "Add another model").value == ""

    change(app, "Add another model", "ar(11")
    assert "Unknown model" in app.sidebar.error[0].value
    assert shown(app).index.tolist() == ["constant mean", "AR(11)"]


def test_a_stopped_comparison_says_how_far_it_got(monkeypatch):
    def until_the_last(key, work, *, label, **_):
        return None if "3 of 3" in label else work(None)

    monkeypatch.setattr("mdh_ui.comparing.compute", until_the_last)
    y = pd.DataFrame({"y": np.asarray(mdh.simulate("ar1", n=200, phi=0.7))})
    app = change(visit(y, PAGE), "Models", ["constant", "zero", "ar(1)"])
    assert "Stopped after 2 of 3 models. Every model that was tested is rejected" in words(app.main)
    assert not app.get("download_button")


def test_models_that_differ_only_in_their_regressors_have_rows_of_their_own():
    frame = noise(columns=("y", "X"))
    models = [
        mdh.AR(1),
        mdh.AR(1, regressors=frame["X"]),
        *(mdh.AR(1, regressors=x) for x in frame.T.values[::-1] ** 2),
    ]
    found = mdh.compare(frame["y"], models=models, tests="portmanteau")
    assert found.pvalues.index.is_unique
    assert found.pvalues.index[:2].tolist() == ["ar(1)", "ar(1) with X"]


def test_the_series_is_not_prepared_again_for_each_model(monkeypatch):
    calls, bind = [], CompareStudy.bind
    monkeypatch.setattr(CompareStudy, "bind", lambda study: calls.append(1) or bind(study))
    app = AppTest.from_file(APP.parent / PAGE, default_timeout=240)
    models = [f"ar({order})" for order in range(1, 41)]
    app.query_params.update(data="sp500", columns="Close", models=models, draws="9999")
    assert "Compare the models" in [button.label for button in app.run().button]
    assert len(calls) == 1
