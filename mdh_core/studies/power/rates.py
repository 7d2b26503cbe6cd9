"""Counting how often tests reject on simulated series: the engine of the size and power studies."""

import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from statistics import NormalDist
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from mdh_core.checks import number_between, whole_number
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.formatting import level
from mdh_core.inference.limits import MAX_DRAWS
from mdh_core.inference.multiple_testing import draws_needed
from mdh_core.studies.parallel import fan_out, job_seeds
from mdh_core.studies.power import figures
from mdh_core.studies.printing import Printable
from mdh_core.studies.trial import Method, Test, Tester, Trial, function_of, takes

Tests = Test | Sequence[Test] | Mapping[str, Test]
Update = TypeVar("Update")
Outcome = TypeVar("Outcome", bound="Rates")
Job = tuple[int, int, int]  # a design, and the seeds of its series and of its tests

REFRESH_SECONDS = 0.4
MOST_REPLICATIONS, MOST_RATES = 1_000_000, 10_000
_JOBS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Rates(Printable):
    """What `rejection_rates` returns. It prints as a table, and `plot()` gives a Plotly figure.

    Attributes
    ----------
    table : DataFrame
        A row for each design and test. First come `process`, `n`, any varied parameter under its name, and
        `martingale`: whether the process is a martingale difference, which is the null hypothesis when no
        model is given. Then `test`, `rejections`, `replications` (those that gave a p-value), `failed`,
        `rate`, and its 95% Monte Carlo interval, `low` to `high`.
    alpha : float
        The significance level.
    fraction_done : float
        1 once the study is complete.
    notes : tuple of str
        Why replications failed.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.rejection_rates("arch", "portmanteau_test", replications=10).table["replications"].tolist()
    [10]
    """

    table: pd.DataFrame
    alpha: float
    fraction_done: float
    notes: tuple[str, ...]
    methods: tuple[Method, ...] = ()
    method_of: Mapping[str, Method] = field(default_factory=dict)  # by the label of each catalogued test

    title = "Rejection rates"
    warnings = ()

    @property
    def conclusion(self) -> str:
        return (
            f"How often each test rejects at the {level(self.alpha)}: its false alarms where the null "
            f"hypothesis holds, and its power where it does not. {self.progress}"
        ).strip()

    @property
    def progress(self) -> str:
        """How far an unfinished study got."""
        if self.fraction_done == 1:
            return ""
        done = int((self.table["replications"] + self.table["failed"]).min())
        return f"So far, from {done:,} series for each rate: {self.fraction_done:.1%} of the study."

    @property
    def measures(self) -> pd.Series:
        """For each row of the table, whether its rate is known to be false alarms or power."""
        rows = self.table[["process", "martingale", "test"]].itertuples(index=False)
        return pd.Series(
            [_measure(process, martingale, self.method_of.get(test)) for process, martingale, test in rows]
        )

    def panels(self, published: pd.Series | None = None) -> list[Panel]:
        return figures.rate_panels(self.table.assign(measures=self.measures, published=published), self.alpha)

    def panel(self) -> Panel:
        caption = "The dashed line is the level. Whiskers and shading are 95% Monte Carlo intervals."
        return Panel(self.title, figures.stacked(self.panels()), caption)


def _measure(process: str, martingale: bool, method: Method | None) -> str:
    """A test from outside the catalogue is taken to be about the mean."""
    if process.startswith("iid"):
        return figures.SIZE
    if method and not (method.asked.target.is_location and method.entry.null.allows_clustering):
        return (
            figures.POWER
            if method.asked.target.is_location and method.model == "constant"
            else figures.EITHER
        )
    if martingale:
        return figures.SIZE
    return (
        figures.EITHER
        if method and (method.model != "constant" or method.asked.horizon > 1)
        else figures.POWER
    )


@dataclass(frozen=True)
class Scenario:
    """One way to make a series from a seed, and the columns that name it in the table."""

    labels: Mapping[str, object]
    make: Callable[..., np.ndarray]


def wilson_interval(count: Any, total: Any, confidence: float = 0.95) -> tuple[Any, Any]:
    """An interval for a proportion that stays honest near 0 and 1. With no trials it is 0 to 1."""
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    centre = (count + z**2 / 2) / (total + z**2)
    half = z * np.sqrt(count * (total - count) / np.maximum(total, 1) + z**2 / 4) / (total + z**2)
    return np.where(count == 0, 0.0, centre - half), np.where(count == total, 1.0, centre + half)


def count_rejections(
    designs: Sequence[Scenario],
    tests: Tests,
    *,
    replications: int,
    model: object,
    draws: int,
    alpha: float,
    seed: int,
    progress: Callable[[float], None] | None,
) -> Generator[Rates, None, None]:
    """Yield the rates a few times a second; the last are the final ones.

    Every design gets the same seeds, so curves are smooth and a rate does not depend on what else was asked.
    """
    replications = whole_number("The number of replications", replications, 1, MOST_REPLICATIONS)
    alpha, draws = number_between("alpha", alpha, 0, 1), whole_number("draws", draws, 0, MAX_DRAWS)
    if 0 < draws < (needed := draws_needed(alpha)):
        raise InputError(f"A test at level {alpha:g} needs at least {needed} draws.")
    ready = {label: _tester(label, test, model, draws) for label, test in _labelled(tests).items()}
    require_few_rates(len(designs) * len(ready))
    total = replications * len(designs)

    names = pd.DataFrame([{**design.labels, "test": label} for design in designs for label in ready])
    rejections, answered, failed = np.zeros((3, len(designs), len(ready)), int)
    failures: Counter[tuple[str, str]] = Counter()
    methods: dict[Method, None] = {}
    method_of: dict[str, Method] = {}
    crashes: dict[str, Job] = {}
    shown = time.monotonic()
    work = partial(_replicate, designs, list(ready.values()))
    with closing(_in_batches(work, len(designs), replications, seed, progress)) as results:
        for done, (job, trials) in enumerate(results, start=1):
            for column, (label, trial) in enumerate(zip(ready, trials, strict=True)):
                (failed if trial.failed else answered)[job[0], column] += 1
                rejections[job[0], column] += trial.pvalue <= alpha
                if trial.failed:
                    failures[label, trial.note] += 1
                if trial.crashed:
                    crashes.setdefault(label, job)
                if trial.method:
                    methods[trial.method], method_of[label] = None, trial.method
            if done == total:
                for label, (index, series_seed, test_seed) in crashes.items():
                    if not answered[:, list(ready).index(label)].any():  # a bug, so show its traceback
                        ready[label].run_or_raise(designs[index].make(seed=series_seed), test_seed)
            if done == total or (done >= len(designs) and time.monotonic() - shown > REFRESH_SECONDS):
                table = _table(names, rejections.flatten(), answered.flatten(), failed.flatten())
                yield Rates(table, alpha, done / total, _notes(failures), tuple(methods), dict(method_of))
                shown = time.monotonic()


def require_few_rates(count: int) -> None:
    if count > MOST_RATES:
        raise InputError(
            f"This study would count {count:,} rates, and the limit is {MOST_RATES:,}. Choose fewer "
            "processes, lengths, values or tests."
        )


def _in_batches(
    work: Callable[[Job], list[Trial]],
    designs: int,
    replications: int,
    seed: int,
    progress: Callable[[float], None] | None,
) -> Generator[tuple[Job, list[Trial]], None, None]:
    """All designs fill in together. Jobs are listed a batch at a time, which keeps the memory small."""
    step = max(1, _JOBS_AT_ONCE // designs)
    for start in range(0, replications, step):
        stop = min(start + step, replications)
        seeds = zip(*(job_seeds(seed, stop, stream=stream)[start:] for stream in ([], [1])), strict=True)
        jobs = [(index, series, test) for series, test in seeds for index in range(designs)]

        def report(fraction: float, start: int = start, stop: int = stop) -> None:
            if progress:
                progress((start + fraction * (stop - start)) / replications)

        with closing(fan_out(work, jobs, progress=report)) as results:
            yield from zip(jobs, results, strict=True)


def reporting(start: Callable[..., Generator[Outcome, None, None]], progress: Callable[..., None]) -> Outcome:
    """Run a study to its end, and hand `progress` the rates so far too."""
    with closing(start(progress=progress)) as updates:
        for rates in updates:
            progress(rates.fraction_done, rates)
    return rates


def last(updates: Iterable[Update]) -> Update:
    return deque(updates, maxlen=1)[0]


def attempt(compute: Callable[[], Any]) -> Any:
    """The result, or the reason why this one series has none. Any other error is a bug, and is raised."""
    try:
        return compute()
    except (InputError, np.linalg.LinAlgError) as error:
        return str(error)


def _replicate(designs: Sequence[Scenario], testers: list[Tester], job: Job) -> list[Trial]:
    index, series_seed, test_seed = job
    y = attempt(partial(designs[index].make, seed=series_seed))
    return [Trial(0, note=y) if isinstance(y, str) else tester.run(y, test_seed) for tester in testers]


def _labelled(tests: Tests) -> dict[str, Test]:
    if isinstance(tests, Mapping):
        labelled = dict(tests)
    else:
        chosen = [tests] if isinstance(tests, str) or callable(tests) else list(tests)
        labelled = {_label(test): test for test in chosen}
    if not labelled:
        raise InputError("Choose at least one test.")
    return labelled


def _label(test: Test) -> str:
    if isinstance(test, partial):
        return f"{_label(test.func)}({', '.join(f'{k}={v}' for k, v in test.keywords.items())})"
    name = test if isinstance(test, str) else getattr(test, "__name__", repr(test))
    return repr(test) if name == "<lambda>" else name


def _tester(label: str, test: Test, model: object, draws: int) -> Tester:
    """Each test gets what it takes. Options fixed with `functools.partial` win, the seed apart."""
    function = function_of(test)
    if model is not None and not takes(function, "model"):
        raise InputError(
            f"{label} tests the series itself and takes no model. Leave out the test or the model."
        )
    given, fixed = {"draws": draws, "model": model}, getattr(function, "keywords", {})
    options = {
        name: value
        for name, value in given.items()
        if value is not None and name not in fixed and takes(function, name)
    }
    return Tester(function, options, takes(function, "seed"))


def _table(
    names: pd.DataFrame, rejections: np.ndarray, answered: np.ndarray, failed: np.ndarray
) -> pd.DataFrame:
    low, high = wilson_interval(rejections, answered)
    rate = rejections / np.where(answered > 0, answered, np.nan)
    return names.assign(
        rejections=rejections, replications=answered, failed=failed, rate=rate, low=low, high=high
    )


def _notes(failures: Counter[tuple[str, str]]) -> tuple[str, ...]:
    """One note for each test that failed, with its commonest reason."""
    totals: Counter[str] = Counter()
    reasons: dict[str, str] = {}
    for (label, reason), count in failures.most_common():
        totals[label] += count
        reasons.setdefault(label, reason)
    return tuple(
        f"{label} failed in {total:,} of its replications, which its rates leave out. {reasons[label]}"
        for label, total in totals.items()
    )
