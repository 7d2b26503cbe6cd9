"""What the page shows is always the current analysis, and a visitor loses nothing."""

import json
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from driving import choose, enter, open_tab, settle
from playwright.sync_api import expect

QUICK = "test=mddm&draws=99"

# Notes whether the warning could ever be seen under the answer for log returns.
WATCH_WARNING = """() => {
    new MutationObserver(() => {
        if (!document.querySelector("[class*=st-key-answer]")?.innerText.includes("Log returns")) return;
        const alerts = [...document.querySelectorAll("[data-testid=stAlert]")];
        window.lingered ||= alerts.some((one) => one.checkVisibility({ visibilityProperty: true }));
    }).observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
}"""
KEEP_SOCKETS = """window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); (window.sockets ??= []).push(this); }
}"""


@pytest.fixture
def prices(tmp_path):
    steps = np.random.default_rng(3).normal(0, 0.01, (150, 2))
    dates = pd.bdate_range("2021-01-04", periods=150, name="Date")
    pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, ["A", "B"]).to_csv(path := tmp_path / "mine.csv")
    return path


def answer(page):
    return page.locator("[class*=st-key-answer]").first


def settled_answer(page):
    settle(page)
    return answer(page).inner_text()


def query(page):
    return {name: values[-1] for name, values in parse_qs(urlsplit(page.url).query).items()}


def drop(page, path):
    page.locator(".st-key-upload input[type=file]").set_input_files(path)
    expect(answer(page)).to_contain_text(path.name)


def test_the_opening_view_fits_is_announced_and_keeps_the_answer_in_view(server, page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(server.url)
    settle(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    for plot in page.locator(".js-plotly-plot").all():
        expect(plot).to_be_in_viewport(ratio=0.95)
    expect(page.locator(".announcer")).to_contain_text("There is evidence that the past predicts the mean")
    found = Axe().run(page).response["violations"]
    assert [one["id"] for one in found if one["impact"] in ("serious", "critical")] == []

    page.set_viewport_size({"width": 390, "height": 600})
    open_tab(page, "Why?")
    page.get_by_role("button", name="Try ").click()
    expect(answer(page)).to_contain_text("Models tried: constant mean")
    expect(answer(page).get_by_role("heading")).to_be_in_viewport()
    expect(page.locator(".announcer")).to_have_text(answer(page).get_by_role("heading").inner_text())


def test_an_old_warning_is_never_under_a_new_answer(server, page):
    page.goto(f"{server.url}/?{QUICK}&transform=none&data=macro")
    expect(page.get_by_text("Likely unit root").first).to_be_visible()
    settle(page)
    page.evaluate(WATCH_WARNING)
    choose(page, "Transform", "Log return")
    expect(answer(page)).to_contain_text("Log returns")
    settle(page)
    assert page.evaluate("window.lingered") is False


def test_the_address_is_the_link_and_an_unknown_column_is_named(server, page):
    page.goto(f"{server.url}/?{QUICK}&columns=Nowhere&data=macro")
    expect(page.get_by_text("These data have no column 'Nowhere'")).to_be_visible()
    settle(page)
    steps = page.evaluate("history.length")
    enter(page, "Lag M", 2)
    page.wait_for_url("**lags=2**")
    shown = settled_answer(page)
    assert (query(page)["columns"], page.evaluate("history.length")) == ("realcons", steps)
    page.reload()
    assert settled_answer(page) == shown
    expect(page.locator('input[aria-label="Lag M"]')).to_have_value("2")


def test_a_file_keeps_the_test_outlives_a_lost_connection_and_is_asked_for_after_a_reload(
    server, page, prices
):
    page.add_init_script(KEEP_SOCKETS)
    page.goto(f"{server.url}/?{QUICK}&data=sunspots")
    settle(page)
    page.get_by_text("File", exact=True).click()
    drop(page, prices)
    assert "Model: constant mean. Pairwise MDDM test" in settled_answer(page)

    page.evaluate("sockets[0].close()")
    page.wait_for_function("sockets[1]?.readyState === WebSocket.OPEN")
    settle(page)
    choose(page, "Transform", "Difference")
    expect(answer(page)).to_contain_text("mine.csv. Differences")
    shown = settled_answer(page)

    page.reload()
    expect(page.get_by_text("Drop mine.csv in the sidebar again")).to_be_visible()
    settle(page)
    assert answer(page).count() == 0
    drop(page, prices)
    assert settled_answer(page) == shown


def test_going_back_to_many_series_keeps_later_choices(server, page):
    page.goto(
        f"{server.url}/Many_series?{QUICK}&columns=realcons&columns=realgdp&transform=log_return&data=macro"
    )
    page.get_by_role("button", name="Open on the first page").click()
    expect(page.get_by_role("link", name="Back to Many series")).to_be_visible()
    settle(page)
    assert "seed" in query(page)
    choose(page, "Test", "A classical test")
    choose(page, "Classical test", "Runs")
    page.wait_for_url("**test=runs_test**")
    choose(page, "Transform", "Difference")
    page.wait_for_url("**transform=difference**")
    page.locator(".st-key-navigation").get_by_role("link", name="Many series").click()
    expect(answer(page)).to_contain_text("of 2 series")
    assert "Runs test" in settled_answer(page)
    page.get_by_role("link", name="Test a series").click()
    expect(answer(page)).to_contain_text("Differences of")
    assert "Runs test" in settled_answer(page)


def test_an_oversized_paste_gets_a_message_and_the_page_goes_on(server, page):
    page.goto(f"{server.url}/?{QUICK}&data=paste")
    box = page.get_by_role("textbox", name="Cells from a spreadsheet")
    box.focus()
    page.evaluate("""() => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "1.2345\\n".repeat(4e6));
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }""")
    expect(page.get_by_text("too much to paste")).to_be_visible()
    box.fill("\n".join(map(json.dumps, np.random.default_rng(1).normal(size=60))))
    box.blur()
    expect(answer(page)).to_contain_text("60 observations")
    expect(page.get_by_text("too much to paste")).to_have_count(0)


@pytest.mark.parametrize("path", ["Compare_models", "Efficiency_study"])
def test_a_phone_cuts_off_no_number_of_a_wide_table(server, page, path):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.url}/{path}?data=factors&columns=SMB")
    settle(page)
    cells = page.get_by_test_id("stTable").first.locator("td")
    edges = cells.evaluate_all("cells => cells.map((cell) => cell.getBoundingClientRect().right)")
    assert len(edges) > 5
    assert max(edges) <= 390
