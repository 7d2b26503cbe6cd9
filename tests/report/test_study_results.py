"""What the results of studies say about themselves, in print, in plots and in the methods paragraph."""

import json

import numpy as np
import pandas as pd
import pytest
from analyses import COMPARE, analysis, done, prices

import mdh_core as mdh
from mdh_core.inference.causes import suspected_causes
from mdh_core.inference.draws import in_words
from mdh_core.report.report import Report
from mdh_ui.cli import main

Y = mdh.simulate("iid_normal", n=120)


def report(made):
    return Report.of(made, made.run(), [])


@pytest.mark.parametrize("name", ["compare", "rolling", "screen", "power", "sensitivity"])
def test_a_study_prints_as_a_table_and_plots(name):
    outcome = done(name)[1]
    assert repr(outcome).startswith(outcome.title)
    assert str(outcome.table.columns[1]) in repr(outcome)
    assert "<table" in outcome._repr_html_()
    assert outcome.plot().data


@pytest.mark.parametrize(
    ("kind", "study"), [("test", {}), ("rolling", {"window": 80, "step": 70}), ("screen", {})]
)
@pytest.mark.parametrize(
    ("test", "said", "unsaid"),
    [
        *(
            (name, ["model AR(1)", "no nonlinearity"], ["predict", "draws"])
            for name in ("tsay", "white", "hamilton")
        ),
        ("portmanteau", ["Ljung-Box", "no autocorrelation"], ["residuals", "predict", "draws"]),
        ("mddm", ["does not predict the mean", "39 draws", "Rademacher"], ["the residuals of", "shuffles"]),
    ],
)
def test_the_paragraph_gives_the_null_and_the_model_that_were_tested(kind, study, test, said, unsaid):
    paragraph = report(analysis(kind, test=test, study=study)).paragraph
    assert [words for words in said if words not in paragraph] == []
    assert [words for words in unsaid if words in paragraph] == []


def test_the_paragraph_gives_every_kind_of_draws_that_a_screen_used():
    frame = pd.DataFrame({"even": Y, "rare": (Y > 1.3).astype(float)})
    made = analysis("screen", list(frame), frame=frame, steps={"transform": "none"}, test="mddm")
    paragraph = report(made).paragraph
    assert f"{in_words('rademacher')}." in paragraph and f"{in_words('shuffle')}." in paragraph


def test_the_paragraph_of_a_comparison_gives_each_test_its_own_null():
    paragraph = report(analysis("compare", study=COMPARE | {"tests": ["mdd", "tsay"]})).paragraph
    assert "does not predict the mean" in paragraph and "no nonlinearity" in paragraph


def test_a_likely_cause_is_in_the_report_and_the_command(tmp_path, capsys):
    daily = prices(rows=8000).fillna(100)["Close"].to_numpy()
    averages = pd.DataFrame({"Close": daily.reshape(-1, 20).mean(axis=1)})
    made = analysis(frame=averages, test="portmanteau")
    assert report(made).causes == suspected_causes(made.bind().y) != ()
    assert "How the data were built" in report(made).html()

    averages.to_csv(path := tmp_path / "averages.csv", index=False)
    main(["test", str(path), "--test", "portmanteau"])
    assert "How the data were built" in capsys.readouterr().out
    main(["test", str(path), "--test", "portmanteau", "--json"])
    assert tuple(json.loads(capsys.readouterr().out)["causes"]) == report(made).causes


@pytest.mark.parametrize("models", ["ar(1)", mdh.AR(1), np.array(["ar(1)"])])
def test_compare_takes_a_lone_model_and_a_lone_test(models):
    found = mdh.compare(Y, models=models, tests="mdd_test", draws=39)
    assert found.pvalues.to_numpy().tolist() == [[mdh.mdd_test(Y, model="ar(1)", draws=39).pvalue]]


def test_compare_says_where_a_classical_test_went_its_own_way():
    found = mdh.compare(Y, models="constant", tests=["portmanteau", "tsay"], lags=3)
    note = found.table["note"].item()
    assert found.pvalues.iloc[0, 0] == mdh.portmanteau_test(Y).pvalue
    assert "keeps its own lags=10, and does not use lags=3" in note
    assert "was run on the model AR(1)" in note
    assert "lags" not in mdh.compare(Y, models="constant", tests="portmanteau").table["note"].item()


@pytest.mark.parametrize("form", ["joint", "sqrt"])
def test_compare_sends_a_choice_only_to_the_tests_that_have_it(form):
    found = mdh.compare(abs(Y), models="mem", tests=["mem_test", "mddm_test"], form=form, draws=19)
    assert found.pvalues.notna().all(axis=None), found.table["note"].item()


def test_a_test_that_breaks_now_and_then_is_counted_and_one_that_always_does_is_raised():
    found = mdh.rejection_rates("iid_normal", lambda y: 1 / int(y[0] > 0), replications=20)
    assert 0 < found.table["failed"].item() < 20 and "ZeroDivisionError" in found.notes[0]
    with pytest.raises(ZeroDivisionError):
        mdh.rejection_rates("iid_normal", lambda y: 1 / 0, replications=3)
