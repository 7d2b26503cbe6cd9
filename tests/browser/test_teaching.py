"""What only a browser can show of the Classroom, Size and power and Methods pages."""

from driving import choose, enter, settle
from playwright.sync_api import expect

from mdh_core.inference.catalogue import TESTS
from mdh_core.report.methods import TOPICS
from mdh_ui.classroom import LESSONS


def test_rates_fill_in_and_stay_after_a_stop(server, page):
    page.goto(f"{server.url}/Size_and_power")
    enter(page, "Replications", 20_000)
    main = page.get_by_test_id("stMain")
    main.get_by_role("button", name="Run").click()
    main.get_by_text("So far, from").wait_for()
    main.get_by_role("button", name="Stop").click()
    settle(page)
    expect(main.get_by_text("Stopped.")).to_be_visible()
    expect(main.get_by_test_id("stPlotlyChart")).to_have_count(4)


def test_every_formula_is_typeset(server, page):
    def check():
        settle(page)
        assert page.locator(".katex-error").count() == 0
        assert "$" not in page.locator(".st-key-reading").inner_text()

    page.goto(f"{server.url}/Methods")
    for title in [*TOPICS.values(), TOPICS["tests"]]:
        page.get_by_test_id("stButtonGroup").get_by_text(title, exact=True).click()
        check()
    for entry in TESTS.values():
        choose(page, "Test", entry.title)
        check()
        assert page.locator(".katex-display").count() == 1


def test_each_lesson_fits_a_projector(server, page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{server.url}/Classroom")
    for name in LESSONS:
        page.get_by_text(name, exact=True).click()
        settle(page)
        if (guess := page.get_by_role("button", name="Not predictable")).count():
            guess.click()
            settle(page)
        expect(page.get_by_test_id("stPlotlyChart").last).to_be_in_viewport(ratio=1)
        expect(page.get_by_text("Remember.")).to_be_in_viewport(ratio=1)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight"), name
