"""The toy study of docs/extending.md, run as it is printed there, gets every export and works on a page."""

import json
import re
import runpy
from pathlib import Path
from urllib.parse import parse_qs

import pytest
from streamlit.testing.v1 import AppTest

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.formatting import format_column
from mdh_core.report import links, saved
from mdh_core.report.report import Report
from mdh_core.report.script import script_of
from mdh_core.studies.kinds import KINDS, discover
from mdh_ui import cli, commands

MANUAL = (Path(__file__).parents[2] / "docs" / "extending.md").read_text(encoding="utf-8")
SECTION = MANUAL.partition("## A kind of study")[2].partition("\n## ")[0]
KIND, PAGE, COMMAND = (
    re.sub("(?m)^   ", "", block) for block in re.findall(r"```python\n(.*?)```", SECTION, re.DOTALL)
)


@pytest.fixture
def parts_study(monkeypatch, tmp_path):
    """Follow the steps, with the new files in folders that stand in for the packages' own."""
    for package, name, text in [(mdh.studies, "parts/analysis.py", KIND), (commands, "parts.py", COMMAND)]:
        (file := tmp_path / package.__name__ / name).parent.mkdir(parents=True)
        file.write_text(text, encoding="utf-8")
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(tmp_path / package.__name__)])
    monkeypatch.setitem(KINDS, "parts", discover()["parts"])
    return KINDS["parts"]


def test_its_command_writes_a_file_that_reruns_and_a_script_that_agrees(parts_study, tmp_path, capsys):
    file, script = tmp_path / "parts.mdh.json", tmp_path / "again.py"
    flags = ["--parts", "3", "--draws", "39", "--save", str(file), "--script", str(script), "--json"]
    assert cli.main(["parts", "example:sunspots", *flags]) == 0
    printed = [row["pvalue"] for row in json.loads(capsys.readouterr().out)["table"]]

    assert len(printed) == 3
    assert runpy.run_path(str(script), run_name="__main__")["result"].table["pvalue"].tolist() == printed
    assert cli.main(["rerun", str(file)]) == 0
    assert script_of(saved.load(file.read_bytes()).analysis) == script.read_text()


def test_its_fields_make_its_link_its_checks_and_its_report(parts_study):
    table = mdh.load_example("sunspots")
    study = links.analysis_of(parse_qs("parts=3&test=mddm&draws=19&data=sunspots"), parts_study)
    study = study.with_data(Source("example", "sunspots"), table, study.recipe)

    assert "parts=3" in links.query_of(study)
    report = Report.of(study, study.run())
    assert dict(report.settings)["Parts"] == "3"
    assert "3 parts" in report.html()
    with pytest.raises(mdh.InputError, match=r"'parts' .* a whole number from 2 to 100"):
        links.analysis_of(parse_qs("parts=1&data=sunspots"), parts_study)


def test_its_page_follows_a_link_and_offers_the_downloads(parts_study):
    page = AppTest.from_string(PAGE, default_timeout=120)
    page.query_params.update({"parts": "3", "test": "portmanteau", "model": "constant", "data": "sunspots"})
    page.run()

    y = mdh.load_example("sunspots").frame["Sunspots"]
    expected = mdh.rolling(y, window=103, step=103, test=mdh.portmanteau_test).table["statistic"]
    assert not page.error and not page.exception
    assert page.table[-1].value["Statistic"].tolist() == format_column(expected, "statistic")
    assert page.get("plotly_chart")
    assert "Take it away" in [heading.value for heading in page.subheader]
