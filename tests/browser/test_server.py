"""What a visitor meets when the server ends their work, or is itself ended."""

import time

import psutil
from driving import open_tab, serve, settle
from playwright.sync_api import expect


def all_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    deadline = time.monotonic() + 60
    while not all(map(is_gone, processes)) and time.monotonic() < deadline:
        time.sleep(0.1)
    return all(map(is_gone, processes))


def test_a_download_works_after_a_restart_and_no_worker_outlives_its_server(page):
    with serve() as server:
        page.goto(f"{server.url}?data=macro&test=mddm&draws=39")
        settle(page)
        open_tab(page, "Take it away")
        workers = psutil.Process(server.pid).children()
    assert workers and all_gone(workers)
    app = page.get_by_test_id("stApp")
    expect(app).not_to_have_attribute("data-test-connection-state", "CONNECTED")
    with serve(port=int(server.url.rpartition(":")[2])):
        expect(app).to_have_attribute("data-test-connection-state", "CONNECTED")
        settle(page)
        with page.expect_download() as download:
            page.get_by_role("button", name="Saved analysis").last.click()
        assert "mddm" in download.value.path().read_text()
