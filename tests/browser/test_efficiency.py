"""A student's whole study: a workbook in, one break date, and a Word file out."""

from operator import attrgetter, methodcaller
from urllib.parse import urlencode

import docx
import numpy as np
import pandas as pd
import pytest
from driving import enter, settle
from playwright.sync_api import expect

import mdh_core as mdh

MARKETS = ["Japan", "=1+1", "<b>India<b> $x$", "Brazil & Co", "Kenya"]
BREAK = "2020-03-01"


@pytest.fixture
def workbook(tmp_path):
    rng, days = np.random.default_rng(8), pd.bdate_range("2019-05-01", periods=420)
    with pd.ExcelWriter(path := tmp_path / "markets.xlsx") as book:
        for number, name in enumerate(MARKETS):
            shocks = rng.standard_normal(421) / 100
            steps = shocks[1:] + (0.6 * shocks[:-1] if name == "Kenya" else 0)
            sheet = pd.DataFrame({"Date": days, "Close": (100 * np.exp(steps.cumsum())).round(4)})
            sheet.drop(sheet.index[3 + number :: 19 + number]).to_excel(book, sheet_name=name, index=False)
    return path


def columns_of(document, heading):
    """The table that has this heading, by column, without its blank cells."""
    for table in document.tables:
        headings, *rows = ([cell.text for cell in row.cells] for row in table.rows)
        if heading in headings:
            return {name: list(filter(None, cells)) for name, *cells in zip(headings, *rows, strict=True)}
    raise AssertionError(f"No table has {heading}")


def agrees(texts, numbers):
    """To the last digit that is printed."""
    for text, number in zip(texts, numbers, strict=True):
        figure = text.replace("−", "-").replace(",", "").strip("*< \u00a0")
        if text.startswith("<"):
            assert number < float(figure)
        else:
            assert float(figure) == pytest.approx(number, abs=0.51 * 10 ** -len(figure.partition(".")[2]))


def test_a_workbook_and_a_break_date_give_a_word_file_with_the_librarys_numbers(page, server, workbook):
    tests = ("check", "portmanteau", "variance_ratio", "runs")
    query = urlencode({"tests": tests, "data": "sunspots"}, doseq=True)  # the quickest example
    page.goto(f"{server.url}/Efficiency_study?{query}")
    sidebar = page.get_by_test_id("stSidebar")
    sidebar.get_by_text("File", exact=True).click()
    settle(page)
    sidebar.locator("[data-testid=stFileUploader]:not(details *) input").set_input_files(workbook)
    answer = page.locator("[class*=st-key-answer]").first
    expect(answer).to_contain_text("of 5 cases")
    enter(page, "Break dates", BREAK)
    expect(answer).to_contain_text("of 10 cases")
    settle(page)
    expect(answer).to_contain_text(MARKETS[2])
    button = answer.get_by_role("button", name="Word")
    expect(button).to_be_in_viewport()
    with page.expect_download() as started:
        button.click()
    started.value.save_as(path := workbook.with_name(started.value.suggested_filename))

    table = mdh.read_table(workbook, sheet="all")
    study = mdh.efficiency_study(table, breaks=[BREAK], tests=tests, whole_sample=True)

    def in_order(part):
        """Each market's whole sample, then its periods."""
        rows = pd.concat([part(study.whole_sample), part(study)])
        return rows.sort_values("series", key=lambda names: names.map(table.series.index), kind="stable")

    document = docx.Document(path)
    printed = {
        "check": ("Outcome", {"Rows": "nobs", "p-value": "pvalue", "Adjusted p": "adjusted_pvalue"}),
        "portmanteau_test": ("Robust Q", {"Ljung-Box Q": "statistic", "p-value": "pvalue"}),
        "variance_ratio_test": ("Joint z", {"Joint z": "statistic", "Joint p": "pvalue"}),
        "runs_test": ("Expected", {"z": "statistic", "p-value": "pvalue"}),
    }
    for test, (heading, names) in printed.items():
        columns, rows = columns_of(document, heading), in_order(methodcaller("rows_of", test))
        assert list(dict.fromkeys(columns["Series"])) == list(MARKETS)
        for shown, name in names.items():
            agrees(columns[shown], rows[name])
    described = in_order(attrgetter("descriptives"))
    agrees(
        columns_of(document, "Ratio")["Ratio"], in_order(methodcaller("details", "variance_ratio"))["ratio"]
    )
    agrees(columns_of(document, "Kurtosis")["Mean"], described["mean"])
    agrees([text.split()[0] for text in columns_of(document, "ADF")["ADF"]], described["adf"])
    agrees(columns_of(document, "Change")["Change"], study.differences["difference"])
    assert len(document.inline_shapes) == 3

    # The last tile of those that are not orange, opened on the first page.
    kept = study.rows_of("check").query("not rejected").iloc[-1]
    answer.locator(".barlayer .trace").nth(1).locator(".point path").last.click(force=True)
    expect(page.get_by_role("link", name="Back to Efficiency study")).to_be_visible()
    expect(answer).to_contain_text(f"{kept['pvalue']:.3f}")
    page.get_by_role("link", name="Back to Efficiency study").click()
    expect(answer).to_contain_text(study.headline)
