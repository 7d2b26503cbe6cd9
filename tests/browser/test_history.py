"""Back, Forward and a reload each show what was there before."""

from driving import choose, enter, settle
from playwright.sync_api import expect

QUICK = "test=mddm&draws=39"


def go(page, title):
    page.locator(".st-key-navigation").get_by_role("link", name=title).click()
    expect(page.locator("h1")).to_have_text(title)


def shown(page, title):
    expect(page.locator("h1")).to_have_text(title)
    settle(page)
    return page.url, page.locator("[class*=st-key-answer]").first.inner_text().partition("Models tried")[
        0
    ].strip()


def test_back_and_forward_survive_a_reload_and_later_choices(server, page):
    page.goto(f"{server.url}/?{QUICK}&data=macro")
    settle(page)
    choose(page, "Mean", "Autoregression")
    enter(page, "Order", 3)
    page.wait_for_url("**model=ar(3)**")
    first = shown(page, "Test a series")
    assert "page=" not in page.url
    go(page, "Compare models")
    page.wait_for_url("**/Compare_models?*models=**")
    page.reload()
    page.locator("h1").wait_for()
    page.go_back()
    assert shown(page, "Test a series") == first

    go(page, "Many series")
    enter(page, "Order", 1)
    page.wait_for_url("**model=ar(1)**")
    second = shown(page, "Many series")
    page.go_back()
    assert shown(page, "Test a series") == first
    page.go_forward()
    assert shown(page, "Many series") == second


def test_back_from_a_case_is_its_study(server, page):
    page.goto(f"{server.url}/Over_time?{QUICK}&window=60&step=60&data=macro")
    study = shown(page, "Over time")
    page.get_by_role("button", name="Open on the first page").click()
    case = shown(page, "Test a series")
    assert "start=" in case[0]
    page.go_back()
    assert shown(page, "Over time") == study
    page.go_forward()
    assert shown(page, "Test a series") == case
    page.get_by_role("link", name="Back to Over time").click()
    assert shown(page, "Over time") == study
    go(page, "Test a series")
    assert "start=" not in shown(page, "Test a series")[0]


def test_back_returns_to_a_topic_and_to_a_lesson(server, page):
    page.goto(f"{server.url}/Methods")
    page.get_by_text("Misprints", exact=True).click()
    page.wait_for_url("**topic=misprints")
    go(page, "Classroom")
    pills = page.get_by_test_id("stButtonGroup").first.get_by_role("radio")
    pills.nth(6).click()
    settle(page)
    lesson = page.url
    go(page, "Methods")
    settle(page)
    page.reload()
    settle(page)
    page.go_back()
    expect(page.locator("h1")).to_have_text("Classroom")
    expect(pills.nth(6)).to_be_checked()
    assert page.url == lesson
    page.go_back()
    expect(page.get_by_role("radio", name="Misprints")).to_be_checked()
