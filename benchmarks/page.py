"""How quick the first page feels, measured in Chromium against `mdh` on 127.0.0.1.

python benchmarks/page.py [--first-start]
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from classroom_load import usage
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "browser"))
from driving import choose, enter, launch, new_page, open_tab, serve, settle

REST = 0.7  # what `settle` spends making sure that the page is at rest
LONG_ROWS = 50_000
ZOOM = """async () => {
    const plot = document.querySelector(".js-plotly-plot"), times = [];
    const [start, end] = plot._fullLayout.xaxis._rl;
    for (let step = 1; step <= 20; step++) {
        const before = performance.now();
        await Plotly.relayout(plot, {"xaxis.range": [start, end - (end - start) * step / 25]});
        await new Promise(requestAnimationFrame);
        times.push(performance.now() - before);
    }
    return [times.sort((a, b) => a - b)[10], plot._fullData[0].y.length];
}"""


def row(what: str, figure: str) -> None:
    print(f"| {what} | {figure} |", flush=True)


def seconds(action: Callable[[], object], shown: Any) -> float:
    """From the start of `action` until `shown` is on the page."""
    start = time.perf_counter()
    action()
    shown.first.wait_for()
    return time.perf_counter() - start


def answer(page: Any, text: str = "vidence that") -> Any:
    return page.locator('[class*="st-key-answer"]').filter(has_text=text)


def processor_seconds(server: Any) -> float:
    return usage(psutil.Process(server.pid))[1]


def opening(page: Any, server: Any, who: str) -> None:
    start = time.perf_counter()
    first = seconds(lambda: page.goto(f"{server.url}?data=sp500", wait_until="commit"), answer(page))
    plots = page.locator(".js-plotly-plot").count()
    settle(page)
    row(f"{who}: the answer", f"{first:.1f} s, with {plots} plots drawn by then")
    row(f"{who}: the opening view", f"{time.perf_counter() - start - REST:.1f} s")


def changes(page: Any) -> None:
    open_tab(page, "Tests")
    table = page.get_by_test_id("stTable")
    row(
        "A change of lag M",
        f"{seconds(lambda: enter(page, 'Lag M', 4), table.get_by_text('lags 1 to 4')):.1f} s",
    )
    settle(page)
    row("A change of test", f"{seconds(lambda: choose(page, 'Test', 'MDDM'), answer(page, 'MDDM')):.1f} s")
    settle(page)


def stale_work(page: Any, server: Any) -> None:
    choose(page, "Test", "Verdict")
    settle(page)
    enter(page, "Bootstrap draws", 99_999)
    page.get_by_role("button", name="Run the test").click()
    page.get_by_text("Testing").wait_for()
    time.sleep(1)
    waited = seconds(lambda: enter(page, "Bootstrap draws", 999), answer(page))
    settle(page)
    before = processor_seconds(server)
    time.sleep(2)
    busy = (processor_seconds(server) - before) / 2
    row(
        "Back to 999 draws, in the middle of 99,999",
        f"{waited:.1f} s; the server then uses {busy:.0%} of a core",
    )


def long_series(page: Any, folder: str) -> None:
    dates = pd.date_range("2020-01-01", periods=LONG_ROWS, freq="h", name="Date")
    returns = pd.DataFrame({"Return": np.random.default_rng(0).standard_t(4, LONG_ROWS) / 100}, dates)
    returns.to_csv(path := Path(folder, "long.csv"))
    choose(page, "Test", "MDDM")
    open_tab(page, "Plots")
    page.get_by_text("File", exact=True).click()
    settle(page)
    upload = page.locator(".st-key-upload input[type=file]")
    waited = seconds(lambda: upload.set_input_files(path), answer(page, f"{LONG_ROWS:,}"))
    row(f"{LONG_ROWS:,} rows: from the upload to the MDDM answer", f"{waited:.1f} s")
    settle(page)
    milliseconds, points = page.evaluate(ZOOM)
    row(f"{LONG_ROWS:,} rows: one step of zoom", f"{milliseconds:.0f} ms, with {points:,} points drawn")


def first_start(page: Any, folder: str) -> None:
    with serve(NUMBA_CACHE_DIR=folder) as server:
        start = time.perf_counter()
        told = seconds(lambda: page.goto(server.url, wait_until="commit"), page.get_by_text("Compiling"))
        answer(page).wait_for()
        row(
            "First-ever start",
            f"says that it is compiling at {told:.1f} s; answer at {time.perf_counter() - start:.0f} s",
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--first-start", action="store_true", help="also time a start with nothing compiled")
    options = parser.parse_args()
    print("| Measurement | Result |\n|---|---|")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch(playwright)
        with serve() as server:  # fills the cache of compiled code, which makes the install warm
            page = new_page(browser)
            page.goto(server.url)
            settle(page)
            page.context.close()
        with serve() as server:
            page = new_page(browser)
            opening(page, server, "First visitor to a new server")
            page.context.close()
            page = new_page(browser)
            opening(page, server, "Next visitor")
            changes(page)
            stale_work(page, server)
            long_series(page, folder)
            page.context.close()
        if options.first_start:
            first_start(new_page(browser), folder)


if __name__ == "__main__":
    main()
