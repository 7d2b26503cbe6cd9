"""Visitors who upload, stop and leave at random must leave the server idle, at level memory.

    python benchmarks/coming_and_going.py [--visitors 100] [--waves 2] [--megabytes 60]

Exits with status 1 if, 15 s after a wave's last visitor, the server is busy, or holds more memory than
before the first, beyond what sleeping sessions are allowed.
"""

import argparse
import asyncio
import sys
from contextlib import suppress

import numpy as np
import psutil
from classroom_load import own_data, serve, usage
from websocket_visitor import Visitor

from mdh_ui.jobs.memory import SLEEPING_BYTES

DEADLINE_SECONDS = 15
IDLE_SHARE = 0.05  # of one core
LEVEL_MEGABYTES = SLEEPING_BYTES / 1e6 + 100  # the rest is for code that is loaded when first needed
ARRIVALS_A_SECOND = 4
LONG_TEST = "test=adcv&draws=99999&data=sp500&seed={}"


async def visit(url: str, number: int, files: list[bytes]) -> str:
    """What the visitor did. Whatever it is, they may leave in the middle of it."""
    chance = np.random.default_rng(number)
    deed = str(chance.choice(["uploads", "stops", "leaves"], p=[0.6, 0.2, 0.2]))
    visitor = await Visitor.arrive(url, "" if deed == "uploads" else LONG_TEST.format(number))
    await visitor.run()
    if deed == "uploads":
        await visitor.set("Source", "File").run()
        await visitor.upload("Data file", "data.csv", files[chance.integers(len(files))])
    with suppress(TimeoutError):
        await asyncio.wait_for(
            visitor.run("" if deed == "uploads" else "Run the test"), chance.uniform(0.5, 6)
        )
    if deed == "stops" and visitor.offers("Stop"):
        stopped = await visitor.run("Stop")
        deed = "stops" if stopped.says("Stopped") else "was not told of the stop"
    await visitor.leave()
    return deed


async def wave(url: str, numbers: range, files: list[bytes]) -> list[str]:
    visits = []
    for number in numbers:
        visits.append(asyncio.create_task(visit(url, number, files)))
        await asyncio.sleep(1 / ARRIVALS_A_SECOND)
    return await asyncio.gather(*visits)


async def waves(url: str, server: psutil.Process, options: argparse.Namespace) -> list[str]:
    small = own_data(0, 0, 500).to_csv(index=False).encode()
    rows = (
        own_data(0, 0, 10_000).assign(**dict.fromkeys("abcdefghij", 0.123456)).to_csv(header=False).encode()
    )
    large = rows * (options.megabytes * 10**6 // len(rows))
    files = [small, small, large, b"%PDF-1.7\n" + large]  # the last is refused
    first = await Visitor.arrive(url)
    await first.run()
    await first.leave()
    print("| After | Server, MB | With workers, MB | Workers | Cores busy |\n|---|---|---|---|---|")
    problems, sizes, each = [], [], options.visitors
    for number in range(options.waves + 1):
        deeds = await wave(url, range((number - 1) * each, number * each), files) if number else []
        await asyncio.sleep(DEADLINE_SECONDS - 2)
        before = usage(server)[1]
        await asyncio.sleep(2)
        megabytes, seconds = usage(server)
        busy, own = (seconds - before) / 2, server.memory_info().rss / 1e6
        workers = len(server.children(recursive=True))
        print(
            f"| {number * each} visitors | {own:.0f} | {megabytes:.0f} | {workers} | {busy:.1%} |", flush=True
        )
        sizes.append(megabytes)
        problems += [f"A visitor {deed}." for deed in deeds if "not" in deed]
        if busy > IDLE_SHARE:
            problems.append("The server was not idle.")
    if max(sizes) - sizes[0] > LEVEL_MEGABYTES:
        problems.append("Memory was not level.")
    return problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=100, help="in each wave")
    parser.add_argument("--waves", type=int, default=2)
    parser.add_argument("--megabytes", type=int, default=60, help="of the large uploads")
    options = parser.parse_args()
    with serve() as server:
        problems = asyncio.run(waves(server.url, psutil.Process(server.pid), options))
        if "Traceback" in (log := server.log.read_text()):
            problems.append(log)
    print("\n".join(problems) or "The server was left idle, at level memory.")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
