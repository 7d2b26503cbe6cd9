"""Running a published table again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

from mdh_core.errors import InputError
from mdh_core.models import Fit
from mdh_core.studies.parallel import fan_out, job_seeds
from mdh_core.studies.power.rates import attempt
from mdh_core.studies.processes import simulate
from mdh_core.studies.published.compare import (
    STATISTIC_TOLERANCE,
    Share,
    nearest_unrounded,
    share_beyond,
    shares_differ,
)
from mdh_core.studies.published.table import (
    ApplicationTable,
    Cell,
    Design,
    Effort,
    Procedure,
    PublishedTable,
    SimulationTable,
)

Progress = Callable[[float], None] | None


@dataclass(frozen=True)
class ComparedCell:
    """One cell, in the paper's units. `ours` is NaN if nothing could be computed; `paper` is as printed."""

    row: str
    test: str
    paper: str
    ours: float
    error: float = np.nan
    differs: bool = False
    failed: int = 0
    reason: str = ""


@dataclass(frozen=True)
class Outcome:
    table: PublishedTable
    effort: Effort
    seed: int
    cells: tuple[ComparedCell, ...] = ()
    skipped: str = ""


def rerun(
    table: PublishedTable,
    *,
    effort: Effort | None = None,
    data: Path | None = None,
    seed: int = 0,
    progress: Progress = None,
) -> Outcome:
    """Our figures beside the paper's. An application without readable data is skipped, with the reason."""
    effort = effort or table.usual
    if isinstance(table, SimulationTable):
        return Outcome(table, effort, seed, _simulation(table, effort, seed, progress))
    assert isinstance(table, ApplicationTable)
    if data is None:
        return Outcome(table, effort, seed, skipped="It needs real data. Name their folder with --data.")
    try:
        cell_at = table.cells(data)
    except InputError as error:
        return Outcome(table, effort, seed, skipped=str(error))
    return Outcome(table, effort, seed, _application(table, cell_at, effort.draws, seed, progress))


def _simulation(
    table: SimulationTable, effort: Effort, seed: int, progress: Progress
) -> tuple[ComparedCell, ...]:
    figures = table.figures().astype({"n": int, "level": int})
    designs: dict[str | None, Design] = {case: table.cases[case] for case in figures["case"]}
    samples = list(dict.fromkeys(zip(figures["case"], figures["n"], strict=True)))
    if table.critical_values_from:
        designs[None] = table.critical_values_from
        samples += [(None, n) for n in figures["n"].unique().tolist()]
    seeds = [_seeds(designs[case], n, effort.replications, seed) for case, n in samples]
    jobs = [
        (designs[case], n, *pairs[replication])
        for replication in range(effort.replications)
        for (case, n), pairs in zip(samples, seeds, strict=True)
    ]
    work = partial(_replicate, list(table.tests.values()), effort.draws)
    results = list(fan_out(work, jobs, progress=progress))
    found = {
        (case, n, test): [replication[column] for replication in results[index :: len(samples)]]
        for index, (case, n) in enumerate(samples)
        for column, test in enumerate(table.tests)
    }
    return tuple(
        _rate(table, row, test, found[row["case"], row["n"], test], found.get((None, row["n"], test)))
        for _, row in figures.iterrows()
        for test in table.tests
    )


def _seeds(design: Design, n: int, replications: int, seed: int) -> list[tuple[int, int]]:
    """Seeds for the series and the test. Cases are independent, unless they differ in scale alone."""
    name = crc32(f"{design.process} {sorted(design.parameters.items())}".encode())
    series, tests = (job_seeds(seed, replications, stream=(name, n, use)) for use in (0, 1))
    return list(zip(series, tests, strict=True))


def _replicate(procedures: list[Procedure], draws: int, job: tuple[Design, int, int, int]) -> list:
    """For each test a p-value, or at warp speed the statistic and its one draw, or the reason for neither."""
    design, n, series_seed, test_seed = job
    y = design.scale * simulate(design.process, n=n, seed=series_seed, **design.parameters)
    fits: dict[object, Fit] = {}

    def run(procedure: Procedure) -> float | tuple[float, float]:
        result = procedure(y, draws=draws, seed=test_seed, fits=fits)
        value = (result.statistic, result.draws[0]) if procedure.warp_speed else result.pvalue
        if not np.isfinite(value).all():
            raise InputError("The test gave no p-value.")
        return value

    return [attempt(partial(run, procedure)) for procedure in procedures]


def _rate(
    table: SimulationTable, row: pd.Series, test: str, found: list, under_null: list | None
) -> ComparedCell:
    label = f"{row['case']}, n = {row['n']}, {row['level']}%"
    reasons = [value for value in found if isinstance(value, str)]
    failed, reason = len(reasons), "".join(reasons[:1])
    values, level = _answers(found), row["level"] / 100
    if not len(values):
        return ComparedCell(label, test, row[test], np.nan, failed=failed, reason=reason)
    if table.tests[test].warp_speed:
        ours = share_beyond(values[:, 0], values[:, 1], level)
    elif under_null:
        ours = share_beyond(-values, -_answers(under_null), level)
    else:
        ours = Share(float(np.mean(values <= level)), len(values))
    worth = table.paper.replications * ours.trials / len(values)  # the paper's method has the same handicap
    differs = bool(row[test]) and shares_differ(
        ours, Share(nearest_unrounded(row[test], 100 * ours.value) / 100, worth)
    )
    return ComparedCell(label, test, row[test], 100 * ours.value, 100 * ours.error, differs, failed, reason)


def _answers(found: list) -> np.ndarray:
    return np.array([value for value in found if not isinstance(value, str)])


def _application(
    table: ApplicationTable, cell_at: Callable[..., Cell], draws: int, seed: int, progress: Progress
) -> tuple[ComparedCell, ...]:
    def compare(job: tuple[tuple[str, ...], str, str]) -> ComparedCell:
        labels, test, printed = job
        row = ", ".join(
            f"{name} = {label}" if label.isdigit() else label
            for name, label in zip(table.labels, labels, strict=True)
        )
        cell = cell_at(test, *labels)
        result = attempt(partial(cell.procedure, cell.y, draws=draws, seed=seed))
        if isinstance(result, str):
            return ComparedCell(row, test, printed, np.nan, failed=1, reason=result)
        if table.shows == "statistic":
            differs = bool(abs(result.statistic / float(printed) - 1) > STATISTIC_TOLERANCE)
            return ComparedCell(row, test, printed, result.statistic, differs=differs)
        ours = Share(result.pvalue, draws)
        differs = shares_differ(ours, Share(nearest_unrounded(printed, ours.value), table.paper.draws))
        return ComparedCell(row, test, printed, ours.value, ours.error, differs)

    figures = table.figures().set_index(list(table.labels))
    jobs = [(index[:-1], index[-1], printed) for index, printed in figures.stack().items()]
    return tuple(fan_out(compare, jobs, progress=progress))
