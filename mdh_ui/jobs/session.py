"""One visitor's results, running job, and Run and Stop buttons."""

import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import streamlit as st

from mdh_ui.jobs.memory import MISSING, Memory, bound_sessions
from mdh_ui.jobs.sharing import POLL_SECONDS, public_results, run, start, turn
from mdh_ui.jobs.watchdog import while_present
from mdh_ui.streamlit_hooks import presence
from mdh_ui.workers.job import Job
from mdh_ui.workers.pool import SLOW_SECONDS, OverLimit, pool

Value = TypeVar("Value")

PATIENCE_SECONDS = 5.0  # longer work waits for a Run button, and queues with other long work
_QUIET_SECONDS = 0.4  # a bar that flashes by only makes the page jump
_DECISIONS_KEPT = 200


class Progress(Protocol):
    def __call__(self, fraction: float, partial: Any = None, /) -> None: ...


@dataclass
class _Session:
    results: Memory = field(default_factory=lambda: Memory(entries=64, megabytes=32))
    decisions: dict[Hashable, bool] = field(default_factory=dict)  # True after Run, False after Stop
    job: Job | None = None
    job_key: Hashable = None
    begun: dict[Hashable, Job] = field(default_factory=dict)  # ahead of being asked for

    def decide(self, gate: Hashable, run: bool) -> None:
        self.decisions[gate] = run
        if not run:
            self.stop()
        if len(self.decisions) > _DECISIONS_KEPT:
            del self.decisions[next(iter(self.decisions))]

    def stop(self, *, begun_too: bool = True) -> None:
        if self.job:
            self.job.leave(id(self))
        while begun_too and self.begun:
            self.begun.popitem()[1].leave(id(self))


@contextmanager
def page_run() -> Iterator[None]:
    """Wrap a page's whole script. One that ends without waiting for its job has no use for it."""
    pool.open()
    bound_sessions()
    with while_present(presence()), turn.taken():
        yield
    _session().stop()


def compute(
    key: Hashable,
    work: Callable[[Progress], Value],
    *,
    label: str,
    seconds: float = 0.0,
    button: str = "Run",
    gate: Hashable = None,
    public: bool = False,
    can_wait: bool = False,
    keep: bool = True,
    preview: Callable[[Any], None] | None = None,
) -> Value | None:
    """The value of `work(progress)`, or None while it waits for its Run button or after Stop.

    `key` must hold everything the value depends on. `work` is pickled and run in another process, so it
    cannot use Streamlit or change anything here; a click that leaves the key as it was does not interrupt it.
    It may call `progress(fraction, partial)`, and `preview(partial)` then draws what there is so far.

    `seconds` is the estimated cost. Calls with the same `gate` share one press of Run or Stop. Results are
    private to the visitor unless `public` says that they come from data that everyone has. Work
    that `can_wait`, such as a plot, lets other visitors' first answers go ahead of it. With `keep` false
    the value is not remembered, which suits a large one that the caller holds.
    """
    session, slot = _session(), st.empty()  # the slot is always made, so that what follows keeps its place
    value = session.results.get(key)
    if value is MISSING and public:
        value = public_results.get(key)
    if value is MISSING:
        gate = key if gate is None else gate
        if not session.decisions.get(gate, seconds <= PATIENCE_SECONDS):
            _offer(slot, session, key, gate, button, seconds, preview)
            return None
        while value is MISSING:
            job = _job(session, key, work, public, is_long=seconds > PATIENCE_SECONDS, can_wait=can_wait)
            with turn.lent():
                _watch(slot, job, label, lambda: session.decide(gate, False), key, preview)
            value = _collect(session, key, gate, job)
        if keep:
            session.results.put(key, value)
    if isinstance(value, OverLimit):
        raise OverLimit(*value.args)
    return value


def begin(key: Hashable, work: Callable[[Progress], Any], *, seconds: float, public: bool = False) -> None:
    """Start short work that the page will soon `compute`, so that it is done while the page is drawn."""
    session = _session()
    is_started = key in session.begun or key == session.job_key or is_known(key)
    if seconds < SLOW_SECONDS and not is_started and session.decisions.get(key, True):
        session.begun[key] = job = start(work, public_key=key if public else None, can_wait=True)
        job.join(id(session))


def detached(make: Callable[[], Value]) -> Callable[[], Value]:
    """`make` as a download button's `data`: it runs in a worker, for as long as its visitor stays."""
    is_present = presence()
    return lambda: run(start(lambda _: make()), is_present)


def is_known(key: Hashable) -> bool:
    """Whether `compute` would answer at once."""
    return _session().results.get(key) is not MISSING or public_results.get(key) is not MISSING


def _session() -> _Session:
    if "jobs" not in st.session_state:
        st.session_state["jobs"] = _Session()
    return st.session_state["jobs"]


def _job(session: _Session, key: Hashable, work: Callable[[Progress], Any], public: bool, **how: bool) -> Job:
    """The job for `key`. A visitor waits for one at a time, which stops stale work."""
    if session.job is None or session.job_key != key or not session.job.is_wanted:
        job = session.begun.pop(key, None)
        session.stop(begun_too=not how.get("can_wait"))
        if job is None or not job.is_wanted:
            job = start(work, public_key=key if public else None, **how)
        session.job, session.job_key = job, key
    session.job.join(id(session))
    return session.job


def _collect(session: _Session, key: Hashable, gate: Hashable, job: Job) -> Any:
    if session.job is job:
        session.job = None
    if job.outcome.cancelled():
        return MISSING
    if isinstance(error := job.outcome.exception(), OverLimit):  # or every click would fill a worker
        session.results.put(key, error)
        return error
    if error:  # not remembered, since its cause may pass; long work asks for Run again
        session.decisions.pop(gate, None)
    return job.outcome.result()


def _offer(
    slot: Any,
    session: _Session,
    key: Hashable,
    gate: Hashable,
    button: str,
    seconds: float,
    preview: Callable[[Any], None] | None,
) -> None:
    with slot.container():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                button, key=f"run-{hash(key)}", type="primary", on_click=session.decide, args=(gate, True)
            )
            st.caption("Stopped." if gate in session.decisions else f"This takes about {_duration(seconds)}.")
        if preview and session.job and session.job_key == key and session.job.partial is not None:
            preview(session.job.partial)


def _watch(
    slot: Any,
    job: Job,
    label: str,
    on_stop: Callable[[], None],
    key: Hashable,
    preview: Callable[[Any], None] | None,
) -> None:
    """Show progress until the job ends."""
    if not job.wait(max(0.0, job.created + _QUIET_SECONDS - time.monotonic())):
        with slot.container():
            with st.container(horizontal=True, vertical_alignment="bottom"):
                said = _state(job, label)
                bar = st.progress(*said)
                st.button("Stop", key=f"stop-{hash(key)}-{job.created}", on_click=on_stop)
            so_far, shown, shown_at = st.empty(), None, 0.0
        while not job.wait(POLL_SECONDS):
            _yield_to_newer_run()
            if (now := _state(job, label)) != said:
                bar.progress(*now)
                said = now
            if preview and job.partial is not shown and time.monotonic() - shown_at > 1.0:
                shown, shown_at = job.partial, time.monotonic()
                with so_far.container():
                    preview(shown)
        slot.empty()
    _yield_to_newer_run()  # or an outdated run would start its stopped job again


def _yield_to_newer_run() -> None:
    """Streamlit ends a run that a click has outdated as soon as it reads the session's state."""
    _session()


def _state(job: Job, label: str) -> tuple[int, str]:
    return int(100 * job.fraction), _status(job, label)


def _status(job: Job, label: str) -> str:
    if place := pool.place(job):
        return f"Queued: the server is busy with other work, and you are number {place} in line."
    if pool.is_compiling:
        return "Compiling the fast routines for this computer. This happens once, and may take a minute."
    return f"{label}… {job.fraction:.0%}" if job.fraction >= 0.01 else f"{label}…"


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, 5 * round(seconds / 5))} seconds"
    return f"{round(seconds / 60)} minutes" if seconds < 5400 else f"{seconds / 3600:,.0f} hours"
