"""Downloads, saved analyses, links and the two study pages, as a user meets them."""

import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import docx
import numpy as np
import pandas as pd
import pytest
from driving import choose, enter, new_page, open_tab, settle
from playwright.sync_api import expect

import mdh_core as mdh

NAME = "=<b>Fund</b> *A* $x$"


@pytest.fixture
def prices(tmp_path):
    steps = np.random.default_rng(5).standard_normal((400, 3)) / 100
    dates = pd.bdate_range("2021-01-04", periods=400, name="Date")
    frame = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, [NAME, "B", "C"])
    frame.assign(Flat=5.0).to_csv(tmp_path / "prices.csv")
    return tmp_path / "prices.csv"


def visit(page, url):
    page.goto(url)
    settle(page)


def upload(page, path):
    sidebar = page.get_by_test_id("stSidebar")
    sidebar.get_by_text("File", exact=True).click()
    settle(page)
    sidebar.locator("[data-testid=stFileUploader]:not(details *) input").set_input_files(path)
    expect(answer(page)).to_contain_text(re.compile("399 observations|4 series"))
    settle(page)


def reopen(page, path):
    page.get_by_text("Open a saved analysis").click()
    page.locator("[class*=st-key-saved-analysis] input[type=file]").set_input_files(path)


def answer(page):
    return page.locator("[class*=st-key-answer]").first


def headline(page):
    settle(page)
    return answer(page).get_by_role("heading").inner_text()


def download(page, label, folder):
    with page.expect_download() as started:
        page.locator(".st-key-takeaway").get_by_role("button", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_the_script_and_the_saved_analysis_give_the_page_s_result(server, browser, page, prices, tmp_path):
    visit(page, f"{server.url}/?data=sunspots&model=constant")
    upload(page, prices)
    choose(page, "Test", "MDDM test")
    settle(page)
    enter(page, "Lag M", 3)
    settle(page)
    enter(page, "Bootstrap draws", 499)
    shown = headline(page)
    open_tab(page, "Take it away")
    script, saved = download(page, "Python script", tmp_path), download(page, "Saved analysis", tmp_path)
    prices.unlink()

    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    assert f"(p = {float(printed.rpartition('p-value:')[2]):.3f})" in shown
    assert "lags=3" in printed
    assert "draws=499" in printed

    colleague = new_page(browser)
    visit(colleague, f"{server.url}/Many_series")  # the file finds its own page
    reopen(colleague, saved)
    expect(colleague.get_by_text("match the saved ones")).to_be_visible()
    assert headline(colleague) == shown

    returns = np.random.default_rng(6).standard_normal(250) / 100
    (new := tmp_path / "new.csv").write_text("Close\n" + "\n".join(map(str, 50 * np.exp(returns.cumsum()))))
    colleague.get_by_role("button", name="Rerun on new data").click()
    colleague.locator("[class*=st-key-new-data] input[type=file]").set_input_files(new)
    expect(answer(colleague)).to_contain_text("249 observations")
    assert f"p = {mdh.mddm_test(returns[1:], lags=3, draws=499).pvalue:.3f}" in headline(colleague)
    colleague.context.close()


def test_a_window_opens_with_its_pvalue_and_the_way_back_restores_the_study(server, page, tmp_path):
    visit(page, f"{server.url}/Over_time?data=nasdaq&window=300&step=900&test=mddm&draws=199")
    study = headline(page)
    table = pd.read_csv(download(page, "CSV", tmp_path))
    assert len(table) == 6

    row = table[~table["rejected"]].iloc[1]
    pvalues = page.get_by_test_id("stPlotlyChart").first
    point = pvalues.locator(".scatterlayer .trace").last.locator(".point").nth(1)
    point.scroll_into_view_if_needed()
    point.hover(force=True)
    point.click(force=True)
    expect(page.locator("h1")).to_have_text("Test a series")
    expect(answer(page)).to_contain_text(f"{row['start']} to {row['end']}, 300 observations")
    assert f"p = {row['pvalue']:.3f}" in headline(page)

    page.get_by_role("link", name="Back to Over time").click()
    expect(answer(page)).to_contain_text("of 6 windows")
    assert headline(page) == study
    pd.testing.assert_frame_equal(pd.read_csv(download(page, "CSV", tmp_path)), table)


def test_a_screen_keeps_names_plain_and_its_report_and_plots_download(server, page, prices, tmp_path):
    visit(page, f"{server.url}/Many_series?data=macro&test=mddm")
    upload(page, prices)
    expect(answer(page)).to_contain_text("of 3 series")
    expect(page.get_by_text("'Flat' was not tested")).to_be_visible()
    table = pd.read_csv(download(page, "CSV", tmp_path))
    assert download(page, "PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    assert "Fund" in download(page, "SVG", tmp_path).read_text(encoding="utf-8")

    report = page.context.new_page()
    report.goto(download(page, "Report", tmp_path).as_uri())
    expect(report.get_by_role("cell", name=NAME, exact=True)).to_be_visible()
    expect(report.locator(".ytick").filter(has_text="Fund")).to_have_text(NAME)

    page.bring_to_front()
    choose(page, "Look closer at one series", "Fund")
    settle(page)
    page.get_by_role("button", name="Open on the first page").click()
    expect(answer(page)).to_contain_text(NAME)
    assert f"p = {table['pvalue'][0]:.3f}" in headline(page)


@pytest.mark.parametrize(
    "address",
    [
        "Compare_models?data=sunspots&models=ar(2)&models=ar(9)&draws=99",
        "Size_and_power",
        "Size_and_power?data=macro&test=mddm&draws=19&replications=20",
    ],
)
def test_the_other_pages_save_and_reopen(server, browser, page, address, tmp_path):
    visit(page, f"{server.url}/{address}")
    if (run := page.get_by_role("button", name=re.compile("^Run"))).count():
        run.first.click()
    saved = download(page, "Saved analysis", tmp_path)

    colleague = new_page(browser)
    visit(colleague, f"{server.url}/Many_series")
    reopen(colleague, saved)
    expect(colleague.get_by_text("match the saved ones")).to_be_visible()
    colleague.context.close()


def test_a_link_restores_the_settings_and_damage_gets_a_plain_message(server, page, tmp_path):
    visit(page, f"{server.url}/?data=sunspots")
    choose(page, "Kernel", "Parzen")
    settle(page)
    enter(page, "Lag M", 2)
    shown = headline(page)
    open_tab(page, "Take it away")
    link = page.locator(".st-key-takeaway code").inner_text()
    saved = json.loads(download(page, "Saved analysis", tmp_path).read_text())

    visit(page, link)
    assert headline(page) == shown
    open_tab(page, "Take it away")
    assert json.loads(download(page, "Saved analysis", tmp_path).read_text())["settings"] == saved["settings"]

    visit(page, link.replace("/?", "/Many_series?")[:-3])
    expect(page.get_by_text("This link is damaged")).to_be_visible()
    (newer := tmp_path / "newer.mdh.json").write_text(json.dumps(saved | {"version": 99}))
    reopen(page, newer)
    expect(page.get_by_text("saved by a newer MDH Lab")).to_be_visible()
    expect(answer(page)).to_be_visible()


def test_a_long_study_waits_for_run_and_can_be_stopped(server, page):
    visit(page, f"{server.url}/Over_time?data=sp500&window=1000&step=1")
    page.get_by_role("button", name="Test 4,031 windows").click()
    page.get_by_role("button", name="Stop", exact=True).last.click()
    expect(page.get_by_text("Stopped.")).to_be_visible()


# Presses CSV in the very frame in which the new answer appears, if a user could, and else as soon as one can.
PRESS_AT_ONCE = """() => {
    const watch = new MutationObserver(() => {
        if (!document.querySelector("[class*=st-key-answer]")?.innerText.includes("AR(1)")) return;
        const buttons = [...document.querySelectorAll(".st-key-takeaway button")];
        const inReach = (button) => button.checkVisibility({ visibilityProperty: true });
        const csv = buttons.find((button) => button.textContent.includes("CSV") && inReach(button));
        if (!csv) return;
        watch.disconnect();
        csv.click();
    });
    watch.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
}"""


def test_a_download_holds_the_answer_on_the_screen_while_the_plots_compute(server, page):
    visit(page, f"{server.url}/?data=sp500&test=mddm&model=constant&draws=199")
    before = headline(page)
    open_tab(page, "Take it away")
    page.evaluate(PRESS_AT_ONCE)
    with page.expect_download() as started:
        choose(page, "Mean", "Autoregression")
    table = pd.read_csv(started.value.path())
    assert table["about_model"][0] == "AR(1)"
    assert "_ar-1_" in started.value.suggested_filename
    assert f"p = {table['pvalue'][0]:.3f}" in headline(page) != before


def test_word_the_clipboard_and_a_chart_s_own_button_say_what_they_hold(server, page, prices, tmp_path):
    visit(page, f"{server.url}/Many_series?data=macro&test=mddm")
    upload(page, prices)
    document = docx.Document(str(download(page, "Word", tmp_path)))
    rows = [[cell.text for cell in row.cells] for row in document.tables[0].rows]
    assert rows[1][0] == NAME

    page.get_by_role("button", name="Copy Table 1").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    editor = page.context.new_page()
    editor.set_content("<div contenteditable>Paste here</div>")
    editor.locator("div").click()
    editor.keyboard.press("ControlOrMeta+V")
    expect(editor.locator("tr")).to_have_count(len(rows))
    assert [row.locator("th, td").all_text_contents() for row in editor.locator("tr").all()] == rows

    page.bring_to_front()
    chart = page.locator(".js-plotly-plot").last
    chart.hover()
    with page.expect_download() as started:
        chart.locator(".modebar-btn").first.click()
    assert re.match(
        r"mdh-screen_prices_b-fund.*_log-returns.*_pairwise-mddm-test_", started.value.suggested_filename
    )
    assert f" of {NAME}, B, C" in "".join(ElementTree.parse(started.value.path()).getroot().itertext())
