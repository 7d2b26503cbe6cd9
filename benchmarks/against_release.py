"""This checkout against an earlier commit, side by side in one run.

    python benchmarks/against_release.py [COMMIT] [--only PATTERN] [--turns N]

Run it on an idle machine, in a git clone. The two take turns, and each row gives the median of their runs.
"""

import argparse
import asyncio
import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from classroom_load import ROOT, own_data, serve, usage
from driving import launch, new_page
from playwright.sync_api import sync_playwright
from websocket_visitor import ANSWER, Visitor

LAST_RELEASE = "748c6f9"
GIVE_UP_SECONDS = 15.0
SETTLING_SECONDS = 8.0
DASHBOARD = [sys.executable, "-P", "-c", "from mdh_ui.cli import main; main()"]
Measure = Callable[[Path], dict[str, float]]


def python(tree: Path, *arguments: str) -> str:
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.check_output([sys.executable, "-P", *arguments], env=environment, text=True)


def call(code: str, rows: int, tree: Path, runs: int = 1) -> dict[str, float]:
    """The wall time of `code` on a series `y`, once it has run on a short one."""
    script = f"""
import time, timeit, mdh_core as mdh
y = mdh.simulate("garch", n=510)
{code}
y = mdh.simulate("garch", n={rows})
print(min(timeit.repeat(lambda: {code}, number=1, repeat={runs})))
"""
    return {"": float(python(tree, "-c", script))}


def first_answer(tree: Path) -> dict[str, float]:
    """From typing `mdh`, with no loop compiled yet, to the first page in a browser that is already open."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as kernels:
        page, start = new_page(launch(playwright)), time.perf_counter()
        with serve(DASHBOARD, PYTHONPATH=str(tree), NUMBA_CACHE_DIR=kernels) as server:
            page.goto(server.url, wait_until="commit")
            figures = {}
            for part, shown in {
                "the answer": page.get_by_role("heading").filter(has_text=ANSWER).first,
                "its plots": page.locator(".js-plotly-plot").nth(3),
            }.items():
                shown.wait_for()
                figures[part] = time.perf_counter() - start
                figures[f"{part}, processor"] = usage(psutil.Process(server.pid))[1]
            return figures


async def seated(url: str, count: int) -> list[Visitor]:
    """Visitors who are ready to paste, on a server that has settled down."""
    crowd = await asyncio.gather(*(Visitor.arrive(url) for _ in range(count)))
    await asyncio.gather(*(visitor.run() for visitor in crowd))
    await asyncio.gather(*(visitor.set("Source", "Paste").run() for visitor in crowd))
    await asyncio.sleep(SETTLING_SECONDS)
    return crowd


async def pasting(crowd: list[Visitor], lessons: range) -> tuple[float, float]:
    """Each pastes 500 rows, all at once. The median waits of the last for the answer, and for the plots."""
    times = []
    for lesson in lessons:
        for student, visitor in enumerate(crowd):
            visitor.set("Cells from a spreadsheet", own_data(student, lesson, 500).to_csv(index=False))
        screens = await asyncio.gather(*(visitor.run() for visitor in crowd))
        if any(screen.errors or not screen.answer for screen in screens):
            sys.exit("A visitor got an error, or no answer.")
        times.append(np.max([(screen.answer_seconds, screen.page_seconds) for screen in screens], axis=0))
    return tuple(np.median(times, axis=0))


def visitors(count: int, rounds: int, tree: Path) -> dict[str, float]:
    async def measure(url: str, server: psutil.Process) -> dict[str, float]:
        crowd = await seated(url, count)
        before = usage(server)[1]
        _, whole = await pasting(crowd, range(rounds))
        return {"the opening view": whole, "processor, each": (usage(server)[1] - before) / count / rounds}

    with serve(DASHBOARD, PYTHONPATH=str(tree)) as server:
        return asyncio.run(measure(server.url, psutil.Process(server.pid)))


def beside_hogs(queries: list[str], tree: Path) -> dict[str, float]:
    """Others follow these links, and press Run if they are asked to."""

    async def hog(url: str, query: str) -> None:
        visitor = await Visitor.arrive(url, query)
        await visitor.run()
        if visitor.offers("Run the test"):
            await visitor.run("Run the test")

    async def measure(url: str) -> dict[str, float]:
        crowd = await seated(url, 1)
        alone, _ = await pasting(crowd, range(7))
        hogs = [asyncio.create_task(hog(url, query)) for query in queries]
        await asyncio.sleep(2)
        try:
            beside, _ = await asyncio.wait_for(pasting(crowd, range(7, 14)), GIVE_UP_SECONDS)
        except TimeoutError:
            beside = float("inf")
        if any(task.done() for task in hogs):
            print(f"In {tree.name}, a link was refused or answered before the measurement ended.")
        return {"alone": alone, "beside them": beside}

    with serve(DASHBOARD, PYTHONPATH=str(tree)) as server:
        return asyncio.run(measure(server.url))


ROLLING = "mdh.rolling(y, window=500, test=mdh.auto_variance_ratio_test)"
ROWS: dict[str, Measure] = {
    "Fresh install": first_answer,
    "30 visitors with their own data": partial(visitors, 30, 2),
    "One visitor": partial(visitors, 1, 15),
    "A quick answer and two Tsay links": partial(
        beside_hogs, [f"test=tsay&lags={lags}&data=sp500" for lags in (88, 89)]
    ),
    "A quick answer and two long tests": partial(
        beside_hogs, [f"test=adcv&draws=99999&seed={seed}&data=sp500" for seed in (1, 2)]
    ),
    "`adcf` with bands, 50,000 rows": partial(call, "mdh.adcf(y)", 50_000),
    "Rolling automatic variance ratio, 5,000 rows, window 500": partial(call, ROLLING, 5_000),
    "The wide verdict, 5,000 rows": partial(call, "mdh.verdict(y, wide=True)", 5_000, runs=5),
}


def unpacked(commit: str) -> Path:
    """Kept from one run to the next, with its compiled loops."""
    name = subprocess.check_output(["git", "rev-parse", "--short", commit], cwd=ROOT, text=True).strip()
    tree = ROOT / "build" / name
    if not tree.exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(tree, filter="data")
    return tree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=LAST_RELEASE)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    earlier = unpacked(options.commit)
    for tree in (earlier, ROOT):
        python(tree, "-m", "compileall", "-q", str(tree / "mdh_core"), str(tree / "mdh_ui"))  # as pip does
        python(tree, "-m", "mdh_core.warm_up")
    for name, measure in ROWS.items():
        if re.search(options.only, name):
            turns = [(measure(earlier), measure(ROOT)) for _ in range(options.turns)]
            for part in turns[0][0]:
                then, now = np.median([[figures[part] for figures in turn] for turn in turns], axis=0)
                label = f"{name}: {part}" if part else name
                print(f"| {label} | {then:.3g} s | {now:.3g} s | {then / now:.2f} |", flush=True)


if __name__ == "__main__":
    main()
