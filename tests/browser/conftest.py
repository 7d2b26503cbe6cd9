"""Fixtures for tests that drive the installed dashboard in a real browser."""

import os

import pytest
from driving import PATIENCE_MS, find_chromium, launch, new_page, serve


def _missing(reason):
    (pytest.fail if os.environ.get("MDH_REQUIRE_BROWSER") == "1" else pytest.skip)(reason)


# Playwright keeps an event loop running in this thread, which other tests must not inherit.
@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _missing("Playwright is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            _missing("No Chromium was found: install it, or run `playwright install chromium`")
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server():
    with serve() as running:
        yield running


@pytest.fixture
def page(browser):
    visitor = new_page(browser, reduced_motion="reduce")  # animations keep a core busy
    yield visitor
    visitor.context.close()
    assert not visitor.strays, "The page asked another host for something"
