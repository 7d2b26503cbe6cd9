"""`mdh find-model` gives the library's search, which can be saved, reopened and scripted."""

import json
import runpy

import pandas as pd
import pytest

import mdh_core as mdh
from mdh_ui.cli import main


@pytest.fixture
def y(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = pd.Series(mdh.simulate("ar2", n=250, seed=1), name="y").round(5)
    values.to_csv("a.csv", index=False)
    return values


def test_it_is_the_library_s_search_and_exports_like_any_analysis(y, capsys):
    found = mdh.find_model(y, draws=99)
    flags = ["--draws", "99", "--json", "--save", "a.mdh.json", "--script", "a.py", "--report", "a.html"]
    assert main(["find-model", "a.csv", *flags]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["model"], printed["adequate"]) == (found.model.spelling, True)
    assert main(["rerun", "a.mdh.json"]) == 0
    assert found.headline in " ".join(capsys.readouterr().out.split())
    runpy.run_path("a.py", run_name="__main__")
    assert found.conclusion in capsys.readouterr().out
