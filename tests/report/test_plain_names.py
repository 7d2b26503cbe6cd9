"""A name that looks like markup, a formula or code stays plain text in every output."""

import csv
import io
import json
import re
import runpy
from html.parser import HTMLParser

import openpyxl
import pandas as pd
import pytest
from analyses import analysis, prices

from mdh_core.data.source import Source
from mdh_core.formatting import format_column
from mdh_core.report import saved, tables
from mdh_core.report.report import Report
from mdh_core.report.script import script_of

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(A1)", "\t=1+1", " =1+1"]
NAMES = [
    *FORMULAS,
    "{=1+1}",
    "a;=1+1",
    "</script><b>x</b>",
    '"><img src=x>',
    "**a** [b](c) | `d`",
    "https://localhost",
    r"\input{x} $a_1^2$ & 5% #~",
    "[1] \"\"\" ''' \\",
    "two\nlines\r\u2028",
    "{{ 7 * 7 }} %{y}",
    "Börse 日本",
]


@pytest.fixture(scope="module")
def screened():
    source = Source("file", "".join(NAMES), {"sheet": "".join(NAMES), "a\nb": 1})
    made = analysis("screen", NAMES, frame=prices(NAMES), source=source, test="portmanteau")
    return made, made.run()


@pytest.fixture(scope="module")
def report(screened):
    return Report.of(*screened, ())


@pytest.fixture(scope="module")
def table(report):
    return report.findings.table


def one_line(name):
    return " ".join(name.split())


def test_csv(report, table):
    text = tables.FORMATS["csv"].write(report)
    rows = list(csv.reader(io.StringIO(text, newline="")))
    assert [row[0] for row in rows[1:]] == ["'" * (name in FORMULAS) + name for name in NAMES]
    again = pd.read_csv(io.BytesIO(text.encode()), dtype=str)
    assert list(map(float, again["pvalue"])) == table["pvalue"].tolist()


def test_xlsx(report, table):
    sheet = openpyxl.load_workbook(io.BytesIO(tables.to_xlsx(report))).active
    cells = sheet["A"][1:]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert [cell.value.replace("_x000D_", "\r") for cell in cells] == NAMES
    assert sheet["B2"].value == table["start"][0]
    assert sheet["F2"].value == pytest.approx(table["pvalue"][0], rel=1e-15)


def test_markdown(report):
    lines = tables.to_markdown(report).splitlines()[4 : 4 + len(NAMES)]
    cells = [re.split(r"(?<!\\)\|", line)[1].strip() for line in lines]
    assert [re.sub(r"\\(.)", r"\1", cell) for cell in cells] == list(map(one_line, NAMES))
    assert not re.search(r"[*`<>\[\]$&_|]|://", re.sub(r"\\.", "", "".join(cells)))


def test_latex(report):
    lines = tables.to_latex(report).partition("\\midrule\n")[2].splitlines()[: len(NAMES)]
    cells = [line.partition(" & ")[0] for line in lines]
    assert all(line.endswith(r" \\") for line in lines)
    assert r"\textbackslash{}input\{x\} \$a\_1\textasciicircum{}2\$ \& 5\% \#\textasciitilde{}" in cells
    ours = r"\\text[a-z]+\{(\\char34)?\}|\\[&%$#_{}]|\{[][*]?\}"
    assert not re.search(r"[\\&%$#_{}^~<>|\[\"]", re.sub(ours, "", "".join(cells)))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.figures = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.figures += [json.loads(value) for name, value in attributes if name == "data-figure"]

    def handle_data(self, text):
        self.texts.append(text)


def test_report(screened):
    page = Page(Report.of(*screened).html())
    assert set(map(one_line, NAMES)) <= set(page.texts)
    assert (page.tags.count("script"), page.tags.count("img")) == (2, 0)
    assert not re.search("[<>$%]", "".join(page.figures[0]["layout"]["yaxis"]["ticktext"]))


def test_script_and_saved_analysis(screened, tmp_path):
    made, outcome = screened
    (path := tmp_path / "script.py").write_text(script_of(made), encoding="utf-8")
    again = runpy.run_path(str(path), run_name="__main__")["result"]
    assert again.table["pvalue"].to_dict() == outcome.table["pvalue"].to_dict()

    reopened = saved.load(saved.dump(made, outcome).encode()).analysis
    assert (list(reopened.frame), reopened.source) == (NAMES, made.source)


@pytest.mark.parametrize(
    ("pvalue", "text"),
    [(0.05, "0.050"), (0.05004, "0.05004"), (0.001, "0.001"), (0.0001, "< 0.001"), (0.0, "< 0.001")],
)
def test_rounding_never_hides_which_side_of_a_level_a_pvalue_lies(pvalue, text):
    assert format_column([pvalue], "pvalue") == [text]


def test_a_name_stays_text_in_the_reason_why_its_series_failed():
    made = analysis(
        "screen", ["ok", "<i>$a_b$"], frame=prices(["ok", "<i>$a_b$"]) * [1, -1], test="portmanteau"
    )
    report = Report.of(made, made.run(), ())
    assert r"(2) '\textless{}i\textgreater{}\$a\_b\$' is" in tables.to_latex(report)
    assert r"(2) '\<i\>\$a\_b\$' is" in tables.to_markdown(report)
