"""This checkout against an earlier commit, side by side in one run.

    python benchmarks/against_release.py [COMMIT] [--only PATTERN]

Run it on an idle machine, in a git clone. The two take turns, and each row gives the median of their runs.
"""

import argparse
import asyncio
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
from classroom_load import ROOT, own_data, serve
from websocket_visitor import Visitor

FIRST_RELEASE = "a0bb3a1"
DASHBOARD = [sys.executable, "-P", "-c", "from mdh_ui.cli import main; main()"]
Measure = Callable[[Path], float]


def python(tree: Path, *arguments: str) -> str:
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.check_output([sys.executable, "-P", *arguments], env=environment, text=True)


def call(code: str, rows: int, tree: Path, runs: int = 1) -> float:
    """The wall time of `code` on a series `y`, once it has run on a short one."""
    script = f"""
import time, timeit, mdh_core as mdh
y = mdh.simulate("garch", n=510)
{code}
y = mdh.simulate("garch", n={rows})
print(min(timeit.repeat(lambda: {code}, number=1, repeat={runs})))
"""
    return float(python(tree, "-c", script))


def start_up(arguments: list[str], tree: Path) -> float:
    start = time.perf_counter()
    python(tree, *arguments)
    return time.perf_counter() - start


def visitors(count: int, tree: Path) -> float:
    """From pasting 500 rows each, all at once, until the last has the view that the page opens on."""

    async def rounds(url: str) -> float:
        crowd = await asyncio.gather(*(Visitor.arrive(url) for _ in range(count)))
        await asyncio.gather(*(visitor.run() for visitor in crowd))
        await asyncio.gather(*(visitor.set("Source", "Paste").run() for visitor in crowd))
        times = []
        for lesson in range(15 if count == 1 else 2):
            for student, visitor in enumerate(crowd):
                visitor.set("Cells from a spreadsheet", own_data(student, lesson, 500).to_csv(index=False))
            screens = await asyncio.gather(*(visitor.run() for visitor in crowd))
            if any(screen.errors or not screen.answer for screen in screens):
                sys.exit("A visitor got an error, or no answer.")
            times.append(np.max([screen.page_seconds for screen in screens]))
        return float(np.median(times))

    with serve(DASHBOARD, PYTHONPATH=str(tree), MALLOC_ARENA_MAX="2") as server:
        return asyncio.run(rounds(server.url))


ROLLING = "mdh.rolling(y, window=500, test=mdh.auto_variance_ratio_test)"
ROWS: dict[
    str, tuple[Measure, Measure | None]
] = {  # what the earlier commit does, and this one if it differs
    "30 visitors with their own data": (partial(visitors, 30), None),
    "One visitor": (partial(visitors, 1), None),
    "`adcf` with bands, 50,000 rows": (partial(call, "mdh.adcf(y)", 50_000), None),
    "Rolling automatic variance ratio, 5,000 rows, window 500": (partial(call, ROLLING, 5_000), None),
    "The plain verdict then, and the wide one now, 5,000 rows": (
        partial(call, "mdh.verdict(y)", 5_000, runs=5),
        partial(call, "mdh.verdict(y, wide=True)", 5_000, runs=5),
    ),
    "Importing pandas, and `mdh --help`": (
        partial(start_up, ["-c", "import pandas"]),
        partial(start_up, ["-m", "mdh_ui.cli", "--help"]),
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default=FIRST_RELEASE)
    parser.add_argument("--only", default="", help="run the rows whose name matches this pattern")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        earlier, archive = Path(folder, "earlier"), Path(folder, "earlier.tar")
        subprocess.run(["git", "archive", "--output", archive, options.commit], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(earlier, filter="data")
        for tree in (earlier, ROOT):
            python(tree, "-m", "mdh_core.warm_up")
        for name, (before, after) in ROWS.items():
            if re.search(options.only, name):
                turns = [(before(earlier), (after or before)(ROOT)) for _ in range(options.turns)]
                then, now = np.median(turns, axis=0)
                print(f"| {name} | {then:.3g} s | {now:.3g} s | {then / now:.2f} |", flush=True)


if __name__ == "__main__":
    main()
