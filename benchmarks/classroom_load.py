"""A class at once: 30 sessions, each with its own data, against one server on 127.0.0.1.

    python benchmarks/classroom_load.py [--workqueue] [--read-only]

Everyone acts at the same instant, which is worse than a real class. Exits with status 1 on any error,
wrong answer or sight of another visitor's data, or if heavy work does not queue.
"""

import argparse
import asyncio
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from websocket_visitor import Screen, Visitor

import mdh_core as mdh

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "browser"))
from driving import serve  # noqa: E402

HEAVY_VISITORS = 3
DEADLINE_SECONDS = 1200


def own_data(student: int, lesson: int, rows: int) -> pd.DataFrame:
    values = np.random.default_rng([student, lesson]).standard_t(6, rows).round(4)
    return pd.DataFrame({f"student{student:03}x{lesson}": values})


def faults(screen: Screen, data: pd.DataFrame) -> Iterator[str]:
    name = data.columns[0]
    yield from screen.errors
    if (seen := set(re.findall(rb"student\d+x\d+", screen.raw))) != {name.encode()}:
        yield f"{name} saw the names {seen}"
    result = mdh.check(data)
    bars = json.loads(mdh.amdcf(data).plot().to_json())["data"]
    if not (screen.answer and result.conclusion.startswith(screen.answer)):
        yield f"{name} read {screen.answer!r}, and the core says {result.conclusion!r}"
    elif bars not in screen.plots:
        yield f"{name} was shown an AMDCF that is not that of its data"


def usage(server: psutil.Process) -> tuple[float, float]:
    """Megabytes in memory and processor seconds so far, of the server and its workers, past and present."""
    megabytes = seconds = 0.0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            megabytes += process.memory_info().rss / 1e6
            seconds += sum(process.cpu_times()[:4])
    return megabytes, seconds


def report(step: str, screens: list[Screen], server: psutil.Process) -> None:
    answers, pages = [s.answer_seconds for s in screens], [s.page_seconds for s in screens]
    cells = " | ".join(f"{np.median(times):.1f}, {max(times):.1f}" for times in (answers, pages))
    megabytes, seconds = usage(server)
    print(f"| {step} | {cells} | {megabytes:.0f} | {seconds:.0f} |", flush=True)


async def start_heavy_work(visitors: list[Visitor]) -> list[str]:
    """Each asks for minutes of work. The first should run, and the others be told that they are queueing."""
    screens = []
    for visitor in visitors:
        visitor.set("Cells from a spreadsheet", own_data(0, 0, 5_000).to_csv(index=False))
        await visitor.set("Bootstrap draws", 99_999).run()
        screens.append(await visitor.run("Run the test", lambda s: s.says("Testing") or s.says("Queued")))
    queued = [screen.says("Queued") for screen in screens]
    return [] if queued == [False] + [True] * (len(queued) - 1) else [f"Who was told to queue: {queued}"]


async def lesson(url: str, server: psutil.Process, options: argparse.Namespace) -> list[str]:
    teacher = await Visitor.arrive(url)
    first = await teacher.run()
    print(
        f"First visitor: whole page in {first.page_seconds:.1f} s; compiling shown: {first.says('Compiling')}"
    )
    print("\n| Step | Answer, s (median, most) | Whole page, s | Memory, MB | Processor so far, s |")
    print("|---|---|---|---|---|")
    visitors = await asyncio.gather(*(Visitor.arrive(url) for _ in range(options.sessions)))
    screens = await asyncio.gather(*(visitor.run() for visitor in visitors))
    report("All open the example", screens, server)
    problems = [error for screen in (first, *screens) for error in screen.errors]
    await asyncio.gather(*(visitor.set("Source", "Paste").run() for visitor in visitors))

    to_check: list[tuple[Screen, pd.DataFrame]] = []
    for number in range(1, options.rounds + 1):
        step, active = f"Own data, round {number}", visitors
        if number == options.rounds:
            heavy, active = visitors[:HEAVY_VISITORS], visitors[HEAVY_VISITORS:]
            problems += await start_heavy_work(heavy)
            step += f", beside {HEAVY_VISITORS} heavy jobs"
        tables = [own_data(visitors.index(visitor), number, options.rows) for visitor in active]
        for visitor, table in zip(active, tables, strict=True):
            visitor.set("Cells from a spreadsheet", table.to_csv(index=False))
        screens = await asyncio.gather(*(visitor.run() for visitor in active))
        report(step, screens, server)
        to_check += zip(screens, tables, strict=True)

    await asyncio.gather(*(visitor.leave() for visitor in (teacher, *visitors)))
    return problems + [fault for screen, table in to_check for fault in faults(screen, table)]


@contextmanager
def read_only_install() -> Iterator[tuple[list[str], dict[str, str]]]:
    """The command and environment for a copy with no compiled code, and nowhere to cache any."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("mdh_core", "mdh_ui", "pages", ".streamlit"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "app.py", folder)
        paths = [Path(folder), *Path(folder).rglob("*")]
        for path in paths:
            path.chmod(0o555)
        homes = ("PYTHONPATH", "HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR")
        environment = dict.fromkeys(homes, folder)
        # Root ignores permissions unless it gives up the right to.
        unprivileged = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        python = [*unprivileged, sys.executable, "-P", "-c"]
        probe = (
            f"import mdh_core as m; assert m.__file__.startswith({folder!r}); open(m.__file__ + '.new', 'w')"
        )
        tried = subprocess.run([*python, probe], env=os.environ | environment, capture_output=True, text=True)
        if "PermissionError" not in tried.stderr:
            sys.exit(f"Could not make a read-only copy. {tried.stderr}")
        yield [*python, "from mdh_ui.cli import main; main()"], environment


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--sessions", type=int, default=30, choices=range(HEAVY_VISITORS + 1, 101), metavar="N"
    )
    parser.add_argument("--rounds", type=int, default=6, choices=range(1, 51), metavar="N")
    parser.add_argument("--rows", type=int, default=500, help="of each student's data")
    parser.add_argument("--workqueue", action="store_true", help="use numba's workqueue threading layer")
    parser.add_argument(
        "--read-only", action="store_true", help="serve from a copy that cannot be written to"
    )
    options = parser.parse_args()

    with ExitStack() as stack:
        install: tuple[Any, dict[str, str]] = (None, {})
        command, environment = stack.enter_context(read_only_install()) if options.read_only else install
        environment |= {"NUMBA_THREADING_LAYER": "workqueue"} if options.workqueue else {}
        server = stack.enter_context(serve(command, MDH_HEAVY_JOBS="1", **environment))
        process = psutil.Process(server.pid)
        problems = asyncio.run(asyncio.wait_for(lesson(server.url, process, options), DEADLINE_SECONDS))
        if "Traceback" in (log := server.log.read_text()):
            problems.append(log)
        print()
    print("\n".join(problems) or "No errors. Everyone saw only their own data, and the core's answer for it.")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
