"""Which job runs where, and when it is ended. Jobs are judged by what they use, not by any estimate.

A job starts in one of the `quick` places. After a second it gives that up and carries on, so that the next
can start in another worker. After several it is long work, which runs at low priority. If too much is long,
the latest goes back to wait for one of the `heavy` places, where work known to be long starts.
"""

import atexit
import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from mdh_core.errors import InputError
from mdh_core.threads import core_count, host_count
from mdh_ui.workers.job import Job
from mdh_ui.workers.process import Worker

SLOW_SECONDS = 1.0
LONG_SECONDS = 6.0
GRACE_SECONDS = 0.7  # for a stopped job to end by itself, which saves starting another worker
_CLOCK_SHARE = 0.2  # work that uses no processor, such as waiting for a cluster, ages at this rate
_TICK_SECONDS = 0.1
_SURPLUS_SECONDS = 3.0
_RETRY_SECONDS = 10.0
_LASTING_SECONDS = 0.3  # a job may then keep its worker for long
_OPENING_SECONDS = 8.0  # a spare that started sooner would only delay the first answer
_FEWEST_WORKERS = 2
_MOST_QUICK = 4  # one server cannot draw pages fast enough to keep more busy
_BLOATED_BYTES = 500 * 2**20  # Python seldom hands memory back, so such a worker is replaced
_MACHINE_SHARE = 0.75

_log = logging.getLogger(__name__)


class OverLimit(InputError):
    """The same work would pass the limit again."""


@dataclass(eq=False)
class _Run:
    """A job in a worker. Its `age` is the processor seconds that it has used, compiling apart."""

    job: Job
    age: float = 0.0
    since: tuple[float, float] | None = None  # the clock and the worker's processor seconds, at age 0
    told_to_stop: float | None = None
    sizes: list[int] = field(default_factory=lambda: [0])

    @property
    def is_quick(self) -> bool:
        return not self.job.is_long and self.age < SLOW_SECONDS


class Pool:
    """No process may hold more than `megabytes`, nor all together more than most of the machine's memory."""

    def __init__(self, *, quick: int, heavy: int, megabytes: int) -> None:
        self._quick, self._heavy = quick, heavy
        self._all_bytes = int(_MACHINE_SHARE * machine_memory())
        self._most_bytes = min(megabytes * 2**20, self._all_bytes)
        self._waiting: list[Job] = []
        self._starting: list[Worker] = []
        self._idle: dict[Worker, float] = {}  # since when; the last is the warmest
        self._runs: dict[Worker, _Run] = {}
        self._compiling: dict[Worker, float] = {}  # until when
        self._failed_at = -float("inf")
        self._opened_at = 0.0
        self._changed = threading.Condition()
        self._is_open = False

    def open(self) -> None:
        """Start the workers, if that has not been done."""
        with self._changed:
            if not self._is_open:
                self._is_open, self._opened_at = True, time.monotonic()
                atexit.register(self.close)
                threading.Thread(target=self._supervise, name="mdh-pool", daemon=True).start()

    def close(self) -> None:
        with self._changed:
            self._is_open = False
            for job in (*self._waiting, *(run.job for run in self._runs.values())):
                job.finish("stopped")
            self._waiting.clear()
            for worker in (*self._starting, *self._idle, *self._runs):
                self._end(worker)

    def submit(self, job: Job) -> None:
        self.open()
        with self._changed:
            if not self._runs and not self._waiting:
                self._changed.notify()
            self._queue(job)
            self._assign()

    def place(self, job: Job) -> int:
        """1 for the next to run, and 0 for a job that waits for nobody."""
        with self._changed:
            line = [other for other in self._waiting if other.is_long == job.is_long and other.is_wanted]
            return line.index(job) + 1 if job in line and self._runs and self._is_held_up(job) else 0

    @property
    def is_compiling(self) -> bool:
        return any(until > time.monotonic() for until in list(self._compiling.values()))

    def _queue(self, job: Job) -> None:
        self._waiting.append(job)
        self._waiting.sort(key=lambda other: (other.is_long, other.can_wait))

    def _has_place(self, job: Job) -> bool:
        if job.is_long:
            return sum(run.job.is_long for run in self._runs.values()) < self._heavy
        return sum(run.is_quick for run in self._runs.values()) < self._quick

    def _is_held_up(self, job: Job) -> bool:
        return not (self._has_place(job) and (self._idle or self._starting))

    def _assign(self) -> None:
        for job in list(self._waiting):
            if not job.is_wanted:
                self._waiting.remove(job)
                job.finish("stopped")
            elif self._idle and job.is_attended and self._has_place(job):
                self._waiting.remove(job)
                worker, _ = self._idle.popitem()
                # With a job for every core, threads within one would only get in each other's way.
                is_crowded = sum(run.is_quick for run in self._runs.values()) + 1 >= self._quick
                worker.send("job", job.work, job.is_long or not is_crowded)
                self._runs[worker] = _Run(job)

    def _heard(self, worker: Worker, kind: str, *details: Any) -> None:
        if kind == "compiling":  # the short pauses between two compilations count
            self._compiling[worker] = float("inf") if details[0] else time.monotonic() + 1.0
        elif kind == "progress":
            if run := self._runs.get(worker):
                run.job.report(*details)
        elif kind == "ended":
            self._lost(worker)
        else:
            with self._changed:
                run = self._free(worker)
                self._assign()
            if run:
                run.job.finish(kind, *details)

    def _free(self, worker: Worker) -> _Run | None:
        if run := self._runs.pop(worker, None):
            _, sizes = worker.usage()
            if worker.is_lowered or len(sizes) > 1 or sizes[0] > _BLOATED_BYTES:
                self._end(worker)
            else:
                self._idle[worker] = time.monotonic()
        elif worker in self._starting:
            self._starting.remove(worker)
            self._idle = {worker: time.monotonic()} | self._idle
        return run

    def _lost(self, worker: Worker) -> None:
        with self._changed:
            if run := self._runs.get(worker):
                run.job.fail(
                    InputError(
                        "The work ended unexpectedly, perhaps for want of memory. "
                        "Try again, with fewer rows or draws if it recurs."
                    )
                )
            elif worker in self._starting:
                self._could_not_start()
            self._end(worker)

    def _could_not_start(self) -> None:
        self._failed_at = time.monotonic()
        if not self._idle and not self._runs:
            for job in self._waiting:
                job.fail(InputError("MDH Lab could not start a process to work in. Its log says why."))
            self._waiting.clear()

    def _end(self, worker: Worker) -> None:
        worker.end()
        self._starting = [other for other in self._starting if other is not worker]
        for workers in (self._idle, self._runs, self._compiling):
            workers.pop(worker, None)

    def _supervise(self) -> None:
        with self._changed:
            while self._is_open:
                try:
                    for worker in list(self._runs):
                        self._inspect(worker)
                    self._hold_to_memory()
                    self._put_back()
                    self._assign()
                    self._resize()
                except Exception:
                    _log.exception("The pool of workers met a fault")
                self._changed.wait(_TICK_SECONDS if self._runs or self._waiting else 1)

    def _inspect(self, worker: Worker) -> None:
        run, now = self._runs[worker], time.monotonic()
        seconds, run.sizes = worker.usage()
        is_compiling = self._compiling.get(worker, 0) > now
        if run.since is None or is_compiling:
            run.since = now, seconds
        run.age = max(run.age, seconds - run.since[1], _CLOCK_SHARE * (now - run.since[0]))
        run.job.is_long |= run.age > LONG_SECONDS
        if run.job.is_long and not worker.is_lowered:
            worker.lower_priority()
        if run.job.is_wanted:
            return
        if run.told_to_stop is None:
            run.told_to_stop = now
            worker.send("stop")
        if worker.is_lowered or (now - run.told_to_stop > GRACE_SECONDS and not is_compiling):
            self._end(worker)
            run.job.finish("stopped")

    def _hold_to_memory(self) -> None:
        for worker, run in sorted(self._runs.items(), key=lambda item: -sum(item[1].sizes)):
            advice = "so it was stopped. Use fewer rows, columns, lags or draws."
            if max(run.sizes) > self._most_bytes:
                limit = f"{self._most_bytes / 2**30:.2g} GB"
                run.job.fail(OverLimit(f"This needed more than the limit of {limit} of memory, {advice}"))
            elif sum(sum(other.sizes) for other in self._runs.values()) > self._all_bytes:
                run.job.fail(InputError(f"This needed more memory than the computer can spare, {advice}"))
            else:
                continue
            self._end(worker)

    def _put_back(self) -> None:
        """Long work must leave enough workers for the quick places."""
        long = [worker for worker, run in self._runs.items() if run.job.is_long]
        for worker in long[self._heavy + self._quick :]:
            job = self._runs[worker].job
            self._end(worker)
            job.fraction = 0.0
            self._queue(job)

    def _resize(self) -> None:
        """A spare is kept warm, since starting one takes longer than most jobs."""
        now = time.monotonic()
        count = len(self._runs) + len(self._idle) + len(self._starting)
        # For a plot, another worker would only compile the same loops again.
        pressing = [job for job in self._waiting if not (job.can_wait and self.is_compiling)]
        placed = sum(job.is_attended and self._has_place(job) for job in pressing)
        is_needed = placed > len(self._starting) + len(self._idle)
        lasting = sum(run.age > _LASTING_SECONDS or run.job.is_long for run in self._runs.values())
        wanted = max(_FEWEST_WORKERS, lasting + 1, len(self._runs) + 1 if is_needed else 0)
        is_opening = now - self._opened_at < _OPENING_SECONDS or self.is_compiling
        is_timely = now - self._failed_at > _RETRY_SECONDS and not (count and is_opening)
        if count < min(wanted, 2 * self._quick + self._heavy) and (is_needed or is_timely):
            try:
                self._starting.append(Worker(self._heard))
            except (OSError, psutil.Error):
                _log.exception("A worker could not be started")
                self._could_not_start()
        elif len(self._idle) > max(self._quick, _FEWEST_WORKERS):
            worker, since = next(iter(self._idle.items()))
            if now - since > _SURPLUS_SECONDS:
                self._end(worker)


def machine_memory() -> int:
    """In bytes. A container sees all of its host's, so its own allowance is looked up too."""
    allowances = [psutil.virtual_memory().total]
    for file in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            allowances.append(int(Path("/sys/fs/cgroup", file).read_text()))
    return min(allowances)


pool = Pool(
    quick=host_count("MDH_QUICK_JOBS", min(max(2, core_count()), _MOST_QUICK)),
    heavy=host_count("MDH_HEAVY_JOBS", min(core_count() // 2, _MOST_QUICK)),
    megabytes=host_count("MDH_WORKER_MEMORY", min(max(2048, machine_memory() // 4 >> 20), 4096)),
)
