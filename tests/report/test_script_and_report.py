import ast
import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from analyses import CASES, analysis, done

import mdh_core as mdh
from mdh_core.inference.catalogue import TESTS
from mdh_core.report.report import Report
from mdh_core.report.script import script_of


def run_script(text, folder):
    (path := folder / "script.py").write_text(text, encoding="utf-8")
    return runpy.run_path(str(path), run_name="__main__")["result"]


@pytest.mark.parametrize("name", CASES)
def test_the_script_gives_the_same_numbers_through_public_names(name, tmp_path):
    made, outcome = done(name)
    text = script_of(made)

    again = made.findings(run_script(text, tmp_path)).table
    pd.testing.assert_frame_equal(again, made.findings(outcome).table, check_exact=True, check_dtype=False)
    uses = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Attribute)]
    assert {use.attr for use in uses if getattr(use.value, "id", "") == "mdh"} <= set(mdh.__all__)
    assert "Unused" not in text


@pytest.mark.parametrize("test", TESTS)
def test_spelling_out_the_defaults_changes_no_test(test, tmp_path):
    made = analysis(test=test, steps={"transform": "absolute_log_return"})
    outcome, again = made.run(), run_script(script_of(made), tmp_path)

    assert (again.statistic, again.pvalue) == (outcome.statistic, outcome.pvalue)
    np.testing.assert_array_equal(again.draws, outcome.draws)
    report = Report.of(made, outcome, [])
    assert all(work.short in report.paragraph for work in report.sections()["References"])
    assert outcome.null in report.paragraph
    assert dict(report.settings)["Model"] == mdh.parse_model(outcome.settings["model"]).in_words()


@pytest.mark.parametrize(
    "name", ["test", "compare", "rolling", "screen", "power", "sensitivity", "example", "durations"]
)
def test_the_report_holds_the_whole_analysis(name):
    made, outcome = done(name)
    panels = list(made.panels(outcome))
    page = Report.of(made, outcome, panels).html().partition("<script>")[0]

    assert panels
    assert page.count("<figure>") == len(panels)
    for part in (
        "Table 1. ",
        "Methods",
        "the seed",
        f"MDH Lab {mdh.__version__}",
        "@article{",
        "default-src 'none'",
    ):
        assert part in page
    assert ("We took " in page) == (name not in ("screen", "power"))
    assert ' src="' not in page
    assert ' href="' not in page


def test_the_report_gives_the_bandwidth_that_was_chosen():
    made, result = done("example")
    assert f"{result.settings['bandwidth']:.6g}" in dict(Report.of(made, result, []).settings)["Bandwidth"]


@pytest.mark.parametrize("name", ["rolling", "intraday", "screen"])
def test_a_row_of_a_study_opens_as_a_test_with_the_same_pvalue(name):
    made, outcome = done(name)
    for position, row in outcome.table.reset_index().dropna(subset="pvalue").iterrows():
        alone = made.one_row(outcome, position).run()
        assert (alone.statistic, alone.pvalue) == (row["statistic"], row["pvalue"])


def test_an_example_is_loaded_by_name_only_while_its_data_are_the_installed_ones():
    made = done("example")[0]
    assert "mdh.load_example('sp500')" in script_of(made)
    assert "load_example" not in script_of(replace(made, frame=made.frame + 1))
