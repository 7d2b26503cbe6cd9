"""The timings of docs/speed.md, and the targets that a change must keep.

    python benchmarks/speed.py [--targets | --million]

A target's times are processor time on one thread, the least of several runs, unless its row says wall time.
Its last two cells are what it must reach, and the goal. Run this on an idle machine.
"""

import argparse
import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import mdh_core as mdh
from mdh_core.threads import core_count

Work = Callable[[], object]
ONE_COLUMN: dict[str, Callable[..., Any]] = {
    "`mddm_test`": mdh.mddm_test,
    "`spectral_test`": mdh.spectral_test,
    "`hong_lee_test`, bandwidth 10": partial(mdh.hong_lee_test, bandwidth=10),
}


def returns(rows: int) -> np.ndarray:
    return np.asarray(mdh.simulate("garch", n=rows))


def seconds(
    work: Work, runs: int = 5, threads: int = 1, clock: Callable[[], float] = time.process_time
) -> float:
    os.environ["MDH_THREADS"] = str(threads)
    times = []
    for _ in range(runs):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def dense_lag(rows: int) -> float:
    """One lag by the definition: the distance matrix times 1,000 columns of marks, in memory set aside."""
    past, marks = returns(rows), np.random.default_rng(0).standard_normal((rows, 1_000))
    distances, product = np.empty((rows, rows)), np.empty_like(marks)

    def work() -> object:
        np.abs(np.subtract(past[:, None], past, out=distances), out=distances)
        return np.einsum("tb,tb->b", marks, np.matmul(distances, marks, out=product))

    return seconds(work)


def _time_and_memory(test: Callable[..., Any], rows: int) -> tuple[float, float]:
    os.environ.pop("MDH_THREADS", None)
    y, start = returns(rows), time.process_time()
    test(y)
    took = time.process_time() - start
    if sys.platform == "linux":  # ru_maxrss would carry over the parent's peak
        status = Path("/proc/self/status").read_text()
        return took, int(status.partition("VmHWM:")[2].split()[0]) / 1024
    return took, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def in_a_fresh_process(test: Callable[..., Any], rows: int) -> tuple[float, float]:
    """Processor time added over all cores, and the peak memory of the whole process in MB."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_time_and_memory, test, rows).result()


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def everyday() -> None:
    """Wall time on all cores."""
    functions = (
        {"`verdict`, wide": partial(mdh.verdict, wide=True)}
        | {
            f"`{function.__name__}`": function
            for function in (mdh.mddm_test, mdh.mdd_test, mdh.spectral_test, mdh.hong_lee_test)
        }
        | {f"`{function.__name__}`": function for function in (mdh.amdcf, mdh.adcf, mdh.spectral_modulus)}
    )
    for name, function in functions.items():
        times = [
            seconds(partial(function, returns(rows)), runs, core_count(), time.perf_counter)
            for rows, runs in ((500, 5), (5_000, 3), (50_000, 1))
        ]
        row(name, *(f"{took:.2g} s" for took in times))


def against_dense() -> None:
    y, short, long = returns(5_000), dense_lag(2_000), dense_lag(5_000)
    row("Dense lag, n = 2,000 and 5,000", f"{short:.3f} s, {long:.2f} s", "", "", "")
    took = seconds(lambda: mdh.mddm_test(y[:2_000], lags=10), 20)
    row(
        "`mddm_test`, n = 2,000, 10 lags",
        f"{took:.4f} s",
        f"{10 * short / took:.0f} times faster",
        "40",
        "100",
    )
    took = seconds(lambda: mdh.adcf(y, lags=10))
    row(
        "`adcf` with bands, n = 5,000, 10 lags",
        f"{took:.2f} s",
        f"{10 * long / took:.0f} times faster",
        "5",
        "15",
    )
    took = seconds(lambda: mdh.verdict(y))
    row("`verdict`, n = 5,000", f"{took:.2f} s", f"{took / long:.2f} dense lags", "2.5", "1")
    took = seconds(lambda: mdh.spectral_test(y[:400], max_lag=400, draws=300), 20)
    name = "`spectral_test`, n = 400, all lags, 300 draws"
    row(name, f"{took:.4f} s", f"1/{short / took:.0f} of a dense lag at 2,000", "1/5", "1/20")


def growth() -> None:
    y = returns(50_000)
    for name, test in ONE_COLUMN.items():
        short, long = seconds(partial(test, y[:5_000])), seconds(partial(test, y))
        found = f"{long / short:.1f} times, {in_a_fresh_process(test, len(y))[1]:.0f} MB"
        row(f"{name}, 5,000 to 50,000 rows", f"{short:.3f} s, {long:.2f} s", found, "20 times, 800 MB", "12")


def two_cores() -> None:
    work = partial(mdh.verdict, returns(5_000))
    # In turns, so that a machine whose speed drifts treats both alike.
    turns = [[seconds(work, 1, threads, time.perf_counter) for threads in (1, 2)] for _ in range(12)]
    one, two = np.min(turns, axis=0)
    name = "`verdict`, n = 5,000, one core and two (wall)"
    row(name, f"{one:.2f} s, {two:.2f} s", f"{one / two:.2f} times faster", "1.6", "1.9")


def against_dcor() -> None:
    import dcor

    y = returns(5_000)

    def theirs() -> list[Any]:
        return [dcor.distance_correlation(y[lag:], y[:-lag], method="mergesort") for lag in range(1, 11)]

    gap = np.abs(mdh.adcf(y, lags=10, draws=0).values - theirs()).max()
    ours, other = seconds(lambda: mdh.adcf(y, lags=10, draws=0)), seconds(theirs)
    found = f"{other / ours:.1f} times faster, equal to {gap:.0e}"
    row("`adcf` values and dcor's, n = 5,000, 10 lags", f"{ours:.4f} s, {other:.4f} s", found, "", "")


def million() -> None:
    others = {"`verdict`": mdh.verdict, "`mem_test`": _mem_test_on_sizes}
    for name, test in (ONE_COLUMN | others).items():
        row(name, "{:.0f} s | {:.0f} MB".format(*in_a_fresh_process(test, 1_000_000)))


def _mem_test_on_sizes(y: np.ndarray) -> mdh.Result:
    return mdh.mem_test(np.abs(y))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--targets", action="store_true", help="compare with the definitions and with dcor")
    parser.add_argument("--million", action="store_true", help="time a million rows (several minutes)")
    arguments = parser.parse_args()
    targets = [against_dense, growth, two_cores, against_dcor]
    with threadpool_limits(1):
        for part in [million] if arguments.million else targets if arguments.targets else [everyday]:
            part()
