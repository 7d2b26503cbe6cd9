import numpy as np
import pandas as pd
import pytest
from driving import choose, enter, open_tab, serve, settle

import mdh_core as mdh
from mdh_core.studies import wording

PAGES = (
    *("Test a series", "Compare models", "Over time", "Many series", "Efficiency study"),
    *("Classroom", "Size and power", "Methods"),
)


def test_an_uploaded_price_file_gets_the_cores_pvalue(server, page, tmp_path):
    steps = np.random.default_rng(11).normal(0, 0.01, 400)
    prices = pd.Series(100 * np.exp(steps.cumsum()), pd.bdate_range("2021-01-04", periods=400), name="Close")
    prices.round(2).rename_axis("Date").to_csv(path := tmp_path / "prices.csv")
    returns = mdh.transform(prices.round(2), "log_return")

    def read_answer(**options):
        result = mdh.check(returns, **options)
        page.get_by_role("heading", name=f"(p = {result.pvalue_text})").wait_for()
        open_tab(page, "Tests")
        table = page.get_by_test_id("stTable").first.inner_text()
        assert all(row["Statistic"] in table for row in wording.result_rows(result.members))

    page.goto(server.url)
    page.get_by_text("File", exact=True).click()
    page.locator(".st-key-upload input[type=file]").set_input_files(path)
    read_answer()
    enter(page, "Lag M", 3)
    choose(page, "Kernel", "Parzen")
    enter(page, "Bootstrap draws", 499)
    read_answer(lags=3, kernel="parzen", draws=499)
    open_tab(page, "Take it away")
    assert page.locator(".js-plotly-plot").count() >= 7

    page.get_by_role("link", name="Compare models").click()
    page.get_by_text("P-values by model").first.wait_for()
    page.get_by_role("link", name="Test a series").click()
    read_answer(lags=3, kernel="parzen", draws=499)
    assert "Traceback" not in server.log.read_text()


def test_long_work_waits_for_run_and_can_be_stopped(server, page):
    page.goto(f"{server.url}/?data=wti&draws=99999")
    page.get_by_role("button", name="Run the test").click()
    page.get_by_test_id("stMainBlockContainer").get_by_role("button", name="Stop").click()
    page.get_by_text("Stopped.").wait_for()
    enter(page, "Bootstrap draws", 99)
    page.get_by_role("heading", name="the past predicts the mean").wait_for()
    assert page.get_by_role("button", name="Run the test").count() == 0


@pytest.mark.parametrize("title", PAGES)
def test_each_page_opens_by_its_own_link_on_a_fresh_server(page, title):
    route = "" if title == PAGES[0] else title.replace(" ", "_")
    with serve() as server:
        page.goto(f"{server.url}/{route}")
        settle(page)
        assert page.locator("h1").inner_text() == title
        links = page.locator(".st-key-navigation a").all_inner_texts()
        assert [text.splitlines()[0].strip() for text in links] == list(PAGES)
        failures = page.locator('[data-testid="stException"], [data-testid="stAlertContentError"]')
        assert failures.all_inner_texts() == []
        assert "Traceback" not in server.log.read_text()
