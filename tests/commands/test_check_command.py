"""`mdh check` gives the library's answer to each question, and each can be saved, reopened and scripted."""

import json
import runpy
from pathlib import Path

import pandas as pd
import pytest
from analyses import prices

import mdh_core as mdh
from mdh_ui.cli import main

FRAME = prices(("Close", "Other", "Oil")).ffill().round(4).rename_axis("Date")
RETURNS = mdh.transform(FRAME, "log_return")
Y = RETURNS["Close"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FRAME[["Close", "Other"]].to_csv("a.csv")
    FRAME[["Oil"]].iloc[5:].to_csv("b.csv")


def test_with_no_flag_it_is_the_library_s_check_and_test_points_to_it(capsys):
    assert main(["check", "a.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["pvalue"] == mdh.check(Y).pvalue
    assert main(["test", "a.csv", "--draws", "39"]) == 0
    assert "mdh check" in capsys.readouterr().out


def test_it_prints_the_facts_of_the_reading_and_on_request_the_first_rows(capsys):
    assert main(["check", "a.csv", "--draws", "39", "--show-rows"]) == 0
    printed = capsys.readouterr().out
    assert "2021-01-04 to 2021-08-13, daily" in printed and "160 of 320 values used" in printed
    assert f"[{FRAME['Close'].iloc[0]}]" in printed


QUESTIONS = {
    "--target direction": lambda: (Y, {"target": "direction"}),
    "--target quantile --quantile 0.2": lambda: (Y, {"target": "quantile", "quantile": 0.2}),
    "--horizon 3": lambda: (Y, {"horizon": 3}),
    "--model seasonal(5)+ar([1,3])": lambda: (Y, {"model": "seasonal(5)+ar([1,3])"}),
    "--transform seasonal_difference --seasonal-period 4": lambda: (FRAME["Close"].diff(4).dropna(), {}),
    "--predictor Other,Oil --predictor-transform Oil=none --predictor-transform difference": lambda: (
        Y.iloc[4:],
        {"predictors": pd.concat([FRAME["Other"].diff(), FRAME["Oil"]], axis=1).iloc[5:]},
    ),
    "--predictor Oil --model ar(1) --regressor Other": lambda: (
        Y.iloc[5:],
        {"predictors": RETURNS["Oil"].iloc[5:], "model": mdh.AR(1, regressors=RETURNS[["Other"]].iloc[5:])},
    ),
}


@pytest.mark.parametrize("flags", QUESTIONS)
def test_each_question_agrees_with_the_library_its_saved_file_and_its_script(flags, capsys):
    y, keywords = QUESTIONS[flags]()
    expected = mdh.check(y, draws=99, **keywords)
    files = ["--save", "a.mdh.json", "--script", "a.py", "--table", "a.xlsx", "--json"]
    assert (
        main(["check", "a.csv", "b.csv", "--column", "Close", "--draws", "99", *flags.split(), *files]) == 0
    )

    assert json.loads(capsys.readouterr().out)["pvalue"] == pytest.approx(expected.pvalue)
    assert main(["rerun", "a.mdh.json"]) == 0
    again = runpy.run_path("a.py", run_name="__main__")["result"]
    assert (again.pvalue, again.nobs) == (pytest.approx(expected.pvalue), expected.nobs)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--predictor Gold", "Gold"),
        ("--column Close --predictor Close", "its own predictor"),
        ("--predictor Other --predictor-transform Oil=none", "no --predictor"),
        ("--predictor-transform none", "needs a --predictor"),
        ("--horizon 0", "orizon"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused_with_its_cause(flags, cause, capsys):
    assert main(["check", "a.csv", *flags.split()]) == 2
    assert cause in capsys.readouterr().err


def test_a_saved_file_names_its_writer_and_cannot_ask_for_unbounded_work(capsys):
    main(["check", "a.csv", "--draws", "39", "--save", "a.mdh.json"])
    document = json.loads(Path("a.mdh.json").read_text())
    assert document["written_by"] == mdh.__version__
    del document["checksum"]

    Path("old.mdh.json").write_text(json.dumps(document | {"written_by": "0.1.0"}))
    assert main(["rerun", "old.mdh.json"]) == 0
    assert "MDH Lab 0.1.0 wrote" in capsys.readouterr().err

    document["settings"]["options"]["draws"] = 10**9
    Path("huge.mdh.json").write_text(json.dumps(document))
    assert main(["rerun", "huge.mdh.json"]) == 2
    assert "draws" in capsys.readouterr().err
