"""A screen gives prices, rates and returns each their own transform, wherever it is run or kept."""

import json
import runpy
from dataclasses import asdict, replace
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from containers import BOOK
from data_sidebar import Visitor

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.report import links, saved
from mdh_core.studies.screen.analysis import ScreenStudy
from mdh_ui.cli import main

STEPS = np.random.default_rng(5).normal(size=(3, 150))
FRAME = pd.DataFrame(
    {"Price": 100 * np.exp(STEPS[0].cumsum() / 100), "Yield": 4 + STEPS[1].cumsum() / 20, "Return": STEPS[2]},
    pd.bdate_range("2022-01-03", periods=150, name="Date"),
).round(4)
CSV = FRAME.to_csv().encode()
RIGHT = {"Price": "log_return", "Yield": "difference", "Return": "none"}
QUICK = ["--test", "mddm", "--draws", "99"]


def test_each_row_is_the_test_of_its_own_transform():
    rows = mdh.screen(mdh.read_table(CSV), test=mdh.mddm_test, draws=99).table
    assert rows["transform"].to_dict() == RIGHT
    by_hand = {
        "Price": np.log(FRAME["Price"]).diff(),
        "Yield": FRAME["Yield"].diff(),
        "Return": FRAME["Return"],
    }
    for name, y in by_hand.items():
        result = mdh.mddm_test(y.dropna(), draws=99, seed=rows.loc[name, "seed"])
        assert rows.loc[name, ["statistic", "pvalue"]].tolist() == pytest.approx(
            [result.statistic, result.pvalue]
        )


def test_a_recipe_for_one_column_has_its_transform():
    recipe = mdh.Recipe(list(FRAME), "log_return", transforms=RIGHT)
    assert mdh.Recipe(**json.loads(json.dumps(asdict(recipe)))) == recipe == mdh.Recipe.of_each(RIGHT)
    assert (
        replace(recipe, columns=["Yield"]) == recipe.for_column("Yield") == mdh.Recipe("Yield", "difference")
    )
    with pytest.raises(mdh.InputError, match="take one transform"):
        mdh.prepare(FRAME, recipe)
    with pytest.raises(mdh.InputError, match="Unknown transform 'cube'"):
        mdh.Recipe(list(FRAME), transforms={"Yield": "cube"})
    assert not mdh.propose(mdh.read_table(CSV), list(FRAME)).transforms


def test_the_command_its_saved_file_and_its_script_agree(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, column in FRAME.items():
        column.to_csv(f"{name}.csv")
    files = [f"{name}.csv" for name in FRAME]
    assert (
        main(["screen", *files, *QUICK, "--save", "a.mdh.json", "--script", "a.py", "--table", "a.csv"]) == 0
    )
    rows = pd.read_csv("a.csv", index_col=0)
    assert rows["transform"].to_dict() == RIGHT
    assert "Log returns, differences or values of 3 series" in capsys.readouterr().out
    assert main(["rerun", "a.mdh.json"]) == 0
    script = runpy.run_path("a.py")
    assert script["analyse"](FRAME).table["pvalue"].tolist() == rows["pvalue"].tolist()
    assert f"mdh.read_table({files})" in (tmp_path / "a.py").read_text()

    analysis = saved.load((tmp_path / "a.mdh.json").read_bytes()).analysis
    other = mdh.read_table(FRAME.iloc[:, ::-1].add_suffix(" B").to_csv().encode())
    again = analysis.on_new_data(Source("file", "b.csv"), other).recipe
    assert again.transform_of == {f"{name} B": kind for name, kind in RIGHT.items()}

    assert main(["screen", *files, *QUICK, "--transform", "difference", "--table", "a.csv"]) == 0
    assert set(pd.read_csv("a.csv")["transform"]) == {"difference"}
    assert main(["screen", *files, "--table", files[1]]) == 2


def test_the_command_joins_sheets_unless_a_column_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "markets.xlsx").write_bytes(BOOK)
    both = ["Close Japan", "Close Spain"]
    for command, names in [
        (["screen", "markets.xlsx", *QUICK, "--save", "a.mdh.json"], both),
        (["rerun", "a.mdh.json", "markets.xlsx"], both),
        (["screen", "markets.xlsx", *QUICK, "--column", "Close"], ["Close"]),
    ]:
        assert main([*command, "--table", "a.csv"]) == 0
        assert pd.read_csv("a.csv")["series"].tolist() == names


def test_a_link_keeps_them():
    recipe = mdh.Recipe.of_each({"a": "log_return", "b: c": "difference", "d": "none"})
    query = links.query_of(ScreenStudy(source=Source("example", "macro"), recipe=recipe))
    assert links.analysis_of(parse_qs(query), ScreenStudy).recipe == recipe
    with pytest.raises(mdh.InputError, match="link is damaged"):
        links.analysis_of(parse_qs(f"transforms=none&{query}"), ScreenStudy)


def test_the_page_proposes_them_and_lets_each_be_changed():
    visitor = Visitor("File")
    visitor.run(mode="many")
    visitor.upload("mixed.csv", CSV)
    assert visitor.chosen.recipe.transform_of == RIGHT
    visitor.choose("Yield", "Log return")
    changed = visitor.chosen.recipe
    assert changed.transform_of == RIGHT | {"Yield": "log_return"}
    visitor.choose("Transform", "Difference")
    assert visitor.chosen.recipe == mdh.Recipe(list(FRAME), "difference")
    visitor.run(to_restore=(visitor.chosen.source, changed))
    assert visitor.chosen.recipe == changed
    visitor.choose("Columns", ["Return"])
    assert visitor.chosen.recipe == mdh.Recipe("Return", "none")
