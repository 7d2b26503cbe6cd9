"""The report as a paper: its order, equations, references, tables and figures."""

import io
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import pairwise

import docx
import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from analyses import analysis, done, prices

import mdh_core as mdh
from mdh_core.data.source import Source
from mdh_core.figures import Panel
from mdh_core.figures.theme import literal
from mdh_core.formatting import STARS, format_column
from mdh_core.hypothesis import TARGETS
from mdh_core.inference.catalogue import TESTS
from mdh_core.report import equations
from mdh_core.report.printed import image_of, redrawn
from mdh_core.report.readable import Readable
from mdh_core.report.report import Report
from mdh_core.report.tables import to_latex
from mdh_core.studies.findings import CaptionedTable
from mdh_core.studies.processes import PROCESSES

CASES = ["test", "compare", "rolling", "screen", "power", "sensitivity", "forecast", "weekly"]
CITATION = re.compile(r"([A-Z][\w-]+) \((\d{4})\)")

SMALL = {"draws": 39}
OTHERS = {
    "predictors": lambda: analysis(test="check", predictors=["Other"]),
    "efficiency": lambda: analysis(
        "efficiency", ("Close", "Other"), study=SMALL | {"breaks": ["2021-04-20"]}
    ),
    "search": lambda: analysis("search", study=SMALL),
    "backtest": lambda: analysis("backtest", frame=prices().assign(VaR=0.015), study=SMALL | {"var": "VaR"}),
}


def word(report):
    return docx.Document(io.BytesIO(report.docx()))


def styled(document, style):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == style]


def prose(report):
    return " ".join(paragraph.text for paragraph in word(report).paragraphs)


def of(made):
    return Report.of(made, made.run(), ())


@pytest.mark.parametrize("case", [*CASES, *OTHERS])
def test_it_runs_as_a_paper_does_and_lists_exactly_the_works_that_it_cites(case):
    document = word(report := of(OTHERS[case]()) if case in OTHERS else Report.of(*done(case), ()))
    headings = [re.sub(r"^\d\. ", "", text) for text in styled(document, "Heading 1")]
    order = ["Question and hypothesis", "Data", "Methods", "Results", "Cautions", "References", "Appendix"]
    assert headings == [heading for heading in order if heading in headings]
    assert set(order) - set(headings) <= {"Data", "Cautions"}
    assert all(styled(document, "Finding")) and len(styled(document, "Finding")) == len(report.tables)

    text = " ".join(one.text for one in document.paragraphs if one.style.name != "Bibliography")
    listed = report.sections()["References"]
    assert styled(document, "Bibliography") == [work.text for work in listed]
    assert set(CITATION.findall(text)) == {CITATION.findall(work.short)[-1] for work in listed}
    assert not re.search(r"Fingerprint|\w = (Yes|No)|`|\w_test|log_return", text)


def test_the_hypothesis_is_stated_with_an_equation_and_fama_is_cited_for_prices_alone():
    document = word(Report.of(*done("weekly"), ()))
    opening = " ".join(paragraph.text for paragraph in document.paragraphs[:6])
    assert "martingale difference" in opening and "Fama (1970)" in opening
    assert document.paragraphs[5]._p.xpath("m:oMathPara/m:oMath//m:sSub")
    assert "Fama" not in prose(Report.of(*done("regressors"), ()))


def test_a_test_of_independence_is_not_said_to_ask_about_the_mean():
    asked = " ".join(part.text for part in of(analysis(test="bds")).question)
    assert "are independent over time" in asked and "stricter" in asked
    assert "predict the mean" not in asked and "Fama" not in asked


def test_only_the_variant_that_was_run_is_cited():
    text = prose(of(analysis(test="portmanteau")))
    assert "Ljung and Box (1978)" in text and "Hosking" not in text


def test_the_layout_of_a_file_stays_out_and_what_was_done_to_its_values_stays_in(tmp_path):
    frame = prices().rename_axis("Date").fillna(-99)
    frame.to_csv(path := tmp_path / "p.csv", sep=";", decimal=",", encoding="utf-16")
    table = mdh.read_table(path, missing="-99")
    text = prose(of(analysis(test="runs").with_data(Source("file", "p.csv"), table, mdh.propose(table))))
    assert any("separated" in note for note in table.notes)
    assert not re.search("separated|decimal mark|(?i:utf)|Dates come", text)
    assert "as missing" in text


def test_captions_name_the_regressors_and_the_estimates_are_those_that_were_tested():
    report = of(analysis(test="mdd", model="ar(0)", regressors=["Other"]))
    assert all("Other" in exhibit.subject for exhibit in report.exhibits())

    made = analysis(test="tsay", model="ar(1)", regressors=["Other"], options={"lags": 2})
    result = made.run()
    report = Report.of(made, result, ())
    assert report.tables[-1].frame["estimate"].tolist() == result.fit.estimates.iloc[:, 0].tolist()
    assert report.subject.model == result.hypothesis.model.in_words()


def test_captions_name_a_question_that_is_not_the_usual_one():
    report = of(analysis(test="check", options={"target": "direction", "horizon": 3}))
    assert "direction" in str(report.subject) and "3 rows ahead" in str(report.subject)
    assert "I_{t-3}" in report.question[-1].formula


FORMULAS = {name: (entry.formula, entry.symbols) for name, entry in TESTS.items()}
FORMULAS |= {name: (process.formula, "") for name, process in PROCESSES.items()}
FORMULAS |= {name: (kind.condition.replace("PAST", "I"), kind.symbols) for name, kind in TARGETS.items()}


@pytest.mark.parametrize("name", FORMULAS)
def test_no_symbol_is_lost_or_left_as_latex_in_a_word_equation(name):
    formula, symbols = FORMULAS[name]
    for latex in [
        *equations.lines_of(formula),
        *(one for one, maths in equations.pieces_of(symbols) if maths),
    ]:
        in_word = re.sub("<[^>]*>|&.*?;", "", equations.omml(latex))
        in_browser = re.sub("<[^>]*>|&.*?;", "", equations.mathml(latex))
        assert "\\" not in in_word and "<m:e></m:e>" not in equations.omml(latex), latex
        assert re.findall("[A-Za-z0-9]", in_word) == re.findall("[A-Za-z0-9]", in_browser), latex


def test_a_sum_holds_its_limits_and_its_term_and_no_more():
    written = re.sub(
        r"<m:r>.*?preserve\">(.*?)</m:t></m:r>", r"\1", equations.omml(r"\sum_{j=1}^M (a+b)^2 + c")
    )
    assert re.fullmatch(r"<m:nary>.*<m:sub>j=1</m:sub><m:sup>M</m:sup>.*a\+b.*2.*</m:nary>\+c", written)


@pytest.mark.parametrize(
    ("name", "values", "shown"),
    [
        ("z", [1.5, -0.25, 12.0, np.nan], ["1.500", "-0.250", "12.000", ""]),
        ("estimate", [0.9, 0.0000021], ["0.9000000", "0.0000021"]),
        ("mean", [0.00031, -0.0000001, 0.0012], ["0.000310", "0.000000", "0.001200"]),
        ("pvalue", [0.5, 0.05004, 1e-9], ["0.50000", "0.05004", "< 0.001"]),
        ("variance", [1e-12, 3e-11], ["1.00e-12", "3.00e-11"]),
    ],
)
def test_a_column_has_one_number_of_decimals(name, values, shown):
    assert format_column(values, name) == shown


def test_stars_have_one_meaning_which_the_table_gives():
    frame = pd.DataFrame({"z": [1.0, 1.7, 2.0, 3.0], "of z": [0.3, 0.1, 0.05, 0.003]})
    grid = Readable.of(CaptionedTable("", frame, stars={"z": "of z"}))
    assert grid.rows == [["1.000"], ["1.700*"], ["2.000**"], ["3.000***"]]
    assert grid.footnotes == [STARS]


@pytest.mark.parametrize("each", [4, 40])
def test_a_page_can_start_only_on_a_row_that_names_its_market(each):
    frame = pd.DataFrame({"Market": np.repeat(list("ABCDEFGHIJ"), each), "z": 1.0})
    table = word(
        replace(Report.of(*done("test"), ()), tables=(CaptionedTable("T", frame, groups=1),))
    ).tables[0]
    rows = [(row._tr.xpath("string(w:tc[1])"), bool(row._tr.xpath(".//w:keepNext"))) for row in table.rows]
    starts = [name for (_, kept), (name, _) in pairwise(rows) if not kept]
    assert starts and all(starts)
    assert each > 25 or [name for name, _ in rows[1:] if name] == list("ABCDEFGHIJ")


def test_word_holds_every_figure_numbered_and_at_print_quality():
    report = Report.of(*done("compare"))
    document = word(report := replace(report, panels=report.panels * 2))
    assert [text[:9] for text in styled(document, "Figure Caption")] == ["Figure 1.", "Figure 2."]
    assert len(document.inline_shapes) == 2
    assert {(image.image.horz_dpi, image.image.px_width) for image in document.part.package.image_parts} == {
        (300, 1890)
    }


@pytest.mark.parametrize("case", ["example", "two columns", "joint", "screen", "power", "forecast"])
def test_a_printed_figure_has_the_page_s_numbers(case):
    for panel in Report.of(*done(case)).panels:
        axes = redrawn(panel).axes
        drawn = [line.get_ydata() for one in axes for line in one.lines]
        drawn += [bars.datavalues for one in axes for bars in one.containers if hasattr(bars, "datavalues")]
        drawn += [marks.get_offsets()[:, 1] for one in axes for marks in one.collections]
        for trace in panel.figure.data:
            is_band = trace.type == "scatter" and (trace.line.width == 0 or trace.mode in ("none", "text"))
            values = np.asarray(trace.x if trace.orientation == "h" else trace.y)
            if len(values) and not is_band:
                shown = (np.asarray(one, float) for one in drawn)
                assert any(np.array_equal(one, values, equal_nan=True) for one in shown), panel.title


def test_tiles_and_histograms_print_and_names_stay_text():
    name = "$a^$ <b> 日経"
    figure = go.Figure([go.Histogram(x=[1, 2, 2], name=literal(name))], {"showlegend": True})
    assert redrawn(Panel("", figure, "")).legends[0].get_texts()[0].get_text() == name
    assert image_of(Panel(name, figure, ""), "pdf", name).startswith(b"%PDF")
    tiles = redrawn(Panel("", go.Figure(go.Heatmap(z=[[1, 2], [3, 4]], x=["a", "b"])), "")).axes[0]
    assert tiles.collections[0].get_array().tolist() == [[1, 2], [3, 4]]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    names = ["a_b & 5% #1", r"\input{x} ^~$", "Société ≤ [1]", "日経 σ"]
    odd = analysis("screen", names, frame=prices(names), test="runs")
    long = analysis("rolling", study={"window": 60, "step": 2}, test="runs")
    reports = [of(odd), of(long), *(Report.of(*done(case), ()) for case in CASES)]
    top = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "t.tex").write_text("\n".join([top, *map(to_latex, reports), r"\end{document}"]), "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "t.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
