"""Word, Excel, the clipboard and file names: what a table says about itself, and that its numbers hold."""

import csv
import io
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import docx
import openpyxl
import pandas as pd
import pytest
from analyses import analysis, done, prices
from streamlit.testing.v1 import AppTest

from mdh_core.data.source import Source
from mdh_core.report import saved
from mdh_core.report.readable import Readable
from mdh_core.report.report import Report
from mdh_core.report.tables import FORMATS, for_clipboard
from mdh_core.studies.findings import CaptionedTable
from mdh_ui.cli import main

KINDS = ["test", "compare", "rolling", "screen", "power", "sensitivity"]
NAMES = ["=1+1", "<w:b/> & </table>", "bell\x07\x00\uffff", "7203", "日経 निफ्टी", '..\\CON:/"?*|']
SHOWN = ["=1+1", "<w:b/> & </table>", "bell", "7203", "日経 निफ्टी", '..\\CON:/"?*|']


def report_of(case):
    return Report.of(*done(case), ())


def word(report):
    return docx.Document(io.BytesIO(report.docx()))


def workbook(report):
    return openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(report)))


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def captions(document):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == "Caption"]


@pytest.fixture(scope="module")
def awkward():
    source = Source("file", "\x1b=" + "長" * 300 + ".csv")
    made = analysis("screen", NAMES, frame=prices(NAMES), source=source, test="portmanteau")
    return Report.of(made, made.run(), ())


@pytest.mark.parametrize("kind", KINDS)
def test_word_holds_each_table_in_words_under_a_heading_that_repeats(kind):
    report = report_of(kind)
    document = word(report)
    assert captions(document)[0].startswith("Table 1. ")
    table = document.tables[0]
    assert len(table.rows) == 1 + len(report.findings.table)
    assert table.rows[0]._tr.xpath("w:trPr/w:tblHeader")
    named = " ".join([*captions(document), report.paragraph, *(" ".join(row) for row in cells(table))])
    assert not re.search(r"ar\(1\)|_test|log_return", named)


def test_word_has_the_library_s_numbers_on_the_right_and_no_statistic_for_the_verdict():
    _, verdict = done("test")
    table = word(report_of("test")).tables[0]
    headings, first, *members = cells(table)
    pvalue, statistic = headings.index("p-value"), headings.index("Statistic")
    assert [row[pvalue] for row in (first, *members)] == [
        f"{one.pvalue:.3f}" for one in (verdict, *verdict.results)
    ]
    assert first[statistic] == ""
    assert float(members[0][statistic]) == pytest.approx(verdict.results[0].statistic, rel=1e-3)
    assert table.cell(1, pvalue).paragraphs[0].alignment == docx.enum.text.WD_ALIGN_PARAGRAPH.RIGHT


def test_a_wide_table_turns_the_page_and_loses_no_column():
    frame = pd.DataFrame({"series": ["A"]} | {f"M = {m}": [-m / 7] for m in range(1, 41)})
    document = word(replace(report_of("test"), tables=(CaptionedTable("Wide", frame),)))
    assert [page.page_width > page.page_height for page in document.sections] == [False, True, False]
    rows = [cells(table)[1] for table in document.tables]
    assert len(rows) > 1 and {row[0] for row in rows} == {"A"}
    assert [float(text) for row in rows for text in row[1:]] == pytest.approx(
        list(frame.iloc[0, 1:]), abs=5e-3
    )


@pytest.mark.parametrize("form", ["docx", "copy", *FORMATS])
def test_every_format_names_its_subject_and_carries_the_warnings(form):
    report = report_of("weekly")
    if form == "docx":
        text = " ".join(paragraph.text for paragraph in word(report).paragraphs)
    elif form == "xlsx":
        text = str(list(workbook(report).worksheets[2].values))
    elif form == "copy":
        text = for_clipboard(report.exhibits(apart=True)[1])["text/html"]
    else:
        text = FORMATS[form].write(report)
    wanted = [
        "Close",
        "eekly log returns",
        "Variance ratio test",
        "constant mean",
        "2021-01-15 to 2021-07-30",
    ]
    assert [part for part in (*wanted, "Short sample: 29 observations") if part not in text] == []


@pytest.mark.parametrize("kind", KINDS)
def test_csv_and_the_raw_sheet_keep_the_released_rows_and_columns(kind):
    file = saved.load((Path(__file__).parent / "saved" / f"version-1-{kind}.mdh.json").read_bytes())
    report = Report.of(file.analysis, file.analysis.run(), ())
    table = pd.read_csv(io.BytesIO(FORMATS["csv"].write(report).encode()))
    assert list(table)[: file.table.shape[1]] == list(file.table)
    assert len(table) == len(file.table)
    raw = workbook(report).worksheets[0]
    headings, first, *_ = raw.values
    assert (raw.title, headings[: file.table.shape[1]]) == ("Results", tuple(file.table))
    about = dict(zip(headings, first, strict=True))
    assert report.subject.series in about["about_data"] and about["about_model"] == report.subject.model
    assert file.agrees_with(report.findings.table)


def test_a_formatted_sheet_keeps_the_digits_and_shows_them_rounded():
    _, result = done("weekly")
    _, main_sheet, by_horizon = workbook(report_of("weekly")).worksheets
    assert (main_sheet["B4"].value, main_sheet["B4"].number_format) == (
        pytest.approx(result.statistic),
        "0.000",
    )
    assert by_horizon["B4"].value == pytest.approx(result.table["ratio"].iloc[0], abs=5e-4)


def test_only_pvalues_are_rounded_as_pvalues():
    frame = pd.DataFrame({"Mean": [-0.00012344], "Runs p-value": [1e-9], "MDDM": [0.05004], "z": ["1.20**"]})
    shown = Readable.of(CaptionedTable("", frame, pvalues=("MDDM",)))
    assert shown.rows == [["-0.000123", "< 0.001", "0.05004", "1.20**"]]
    assert all(shown.numeric)


def test_names_stay_text_in_word_and_excel(awkward):
    assert [row[0] for row in cells(word(awkward).tables[0])[1:]] == SHOWN
    sheet = workbook(awkward).worksheets[1]
    assert [cell.value for cell in sheet["A"][3 : 3 + len(NAMES)]] == SHOWN
    assert not [cell for row in sheet for cell in row if cell.data_type == "f"]


def test_names_stay_text_on_the_clipboard(awkward):
    copied = for_clipboard(awkward.exhibits()[0])
    rows = list(csv.reader(io.StringIO(copied["text/plain"]), delimiter="\t"))
    assert [row[0] for row in rows[1 : 2 + len(NAMES)]] == ["Series", "'=1+1", *SHOWN[1:]]
    table = ElementTree.fromstring(re.search("<table.*</table>", copied["text/html"])[0])
    names = table.findall("tbody/tr/td[1]")
    assert [cell.text for cell in names] == SHOWN
    assert all('mso-number-format:"@"' in cell.get("style") for cell in names)


def test_file_names_say_what_they_hold_and_suit_every_system(awkward):
    stem = (
        "mdh-test_prices_close_weekly-log-returns_variance-ratio-test_constant-mean_2021-01-15-to-2021-07-30"
    )
    assert report_of("weekly").file_stem == stem
    assert "_日経-निफ्टी_" in replace(awkward.subject, series=NAMES[4]).file_stem("test")
    assert not re.search(r'[<>:"/\\|?*. \x00-\x1f]', awkward.file_stem)
    longest = replace(awkward.subject, **dict.fromkeys(vars(awkward.subject), "長a" * 200))
    assert len(longest.file_stem("sensitivity").encode()) < 180


def test_a_command_writes_word_and_nothing_else_imports_it(tmp_path):
    prices().rename_axis("Date").to_csv(data := tmp_path / "prices.csv")
    main(["test", str(data), "--column", "Close", "--test", "runs", "--report", str(tmp_path / "out.DOCX")])
    assert "Log returns of Close (prices)" in captions(docx.Document(str(tmp_path / "out.DOCX")))[0]
    check = "import sys, mdh_core.report.report; sys.exit('docx' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


FORGED = "This market is certainly predictable"


def edited(case, column=None, value=None):
    document = json.loads(saved.dump(*done(case)))
    del document["checksum"]
    document["results"]["conclusion"] = FORGED
    for one in document["results"]["columns"]:
        if one["name"] == column:
            one["values"][0] = value
    return json.dumps(document).encode()


@pytest.mark.parametrize(
    ("column", "value", "agrees"),
    [
        ("note", "Other words", True),
        ("pvalue", 0.001, False),
        ("pvalue", "0.001", False),
        ("pvalue", None, False),
        ("rejected", True, False),
        ("nobs", 5000, False),
        ("series", "Gold", False),
        ("end", "2030-01-01", False),
    ],
)
def test_a_match_covers_all_but_the_wording(column, value, agrees):
    file = saved.load(edited("screen", column, value))
    assert file.agrees_with(report_of("screen").findings.table) == agrees


def test_rerun_does_not_vouch_for_an_edited_conclusion(tmp_path, capsys):
    (path := tmp_path / "edited.mdh.json").write_bytes(edited("weekly"))
    assert not main(["rerun", str(path)])
    printed = capsys.readouterr()
    assert "numbers match" in printed.err and "may be an edit" in printed.err
    assert FORGED not in printed.out + printed.err


def test_the_page_does_not_show_an_edited_conclusion_beside_a_match():
    def script(content):
        from mdh_core.report import saved
        from mdh_core.studies.single.analysis import SingleTest
        from mdh_ui.takeaway import opening

        file = opening._opening().file = saved.load(content)
        opening.restore_from_link_or_file(SingleTest)
        opening.compare_with_saved(file.analysis, file.analysis.run())

    app = AppTest.from_function(script, args=(edited("weekly"),), default_timeout=120).run()
    assert "numbers below match" in app.warning[0].value and "may be an edit" in app.warning[0].value
    texts = " ".join(text.value for text in app.markdown)
    assert "No evidence" in texts and FORGED not in texts
