"""Outcomes as Markdown, padded so that they read well in a terminal too."""

from collections.abc import Iterable, Sequence
from importlib.resources import files
from textwrap import fill

import numpy as np

from mdh_core.studies.published.compare import FALSE_MARKS, STATISTIC_TOLERANCE
from mdh_core.studies.published.datasets import DATASETS
from mdh_core.studies.published.rerun import Comparison, Outcome
from mdh_core.studies.published.table import ApplicationTable, Effort, PublishedTable, SimulationTable

WIDEST = 6  # tests side by side


def page(outcomes: Sequence[Outcome]) -> str:
    """A document that stands alone: the summary, the method, then every table."""
    method = (files(__package__) / "method.md").read_text(encoding="utf-8").rstrip()
    datasets = [
        (f"`{d.file}`", ", ".join((d.time, *d.columns)), f"{d.first} to {d.last}", d.what) for d in DATASETS
    ]
    parts = [
        "# The published tables, run again",
        "`mdh replicate` reruns the size, power and application tables of the five papers behind MDH Lab,\n"
        "for every test that it has. The command wrote this page.",
        summary(outcomes, links=True),
        method.format(false_marks=FALSE_MARKS, tolerance=STATISTIC_TOLERANCE),
        grid(("File", "Columns", "Period", "Series"), datasets),
        *map(section, outcomes),
    ]
    return "\n\n".join(parts) + "\n"


def summary(outcomes: Sequence[Outcome], *, links: bool = False) -> str:
    rows = []
    for outcome in outcomes:
        table, compared = outcome.table, _compared(outcome.cells)
        agreeing = sum(not cell.differs for cell in compared)
        name = f"[{table.key}](#{table.key})" if links else table.key
        score = "skipped" if outcome.skipped else f"{agreeing} of {len(compared)}"
        why = table.explanation("brief") if agreeing < len(compared) else ""
        rows.append((name, table.subject, *effort_cells(table, outcome.effort), score, why))
    compared = _compared(cell for outcome in outcomes for cell in outcome.cells)
    differing = sum(cell.differs for cell in compared)
    total = (
        f"{len(compared) - differing:,} of {len(compared):,} cells agree with the papers and {differing:,} "
        f"differ; chance alone would mark up to about {FALSE_MARKS * len(compared):.0f}. Where our count of "
        "replications or draws is not the paper's, the paper's is in brackets."
    )
    if any(outcome.effort.replications < outcome.table.paper.replications for outcome in outcomes):
        total += " With few replications, agreement rules out only a large difference."
    header = ("Table", "Subject", "Replications", "Draws", "Cells that agree", "Where the rest differ")
    return f"## Summary\n\n{wrap(total)}\n\n{grid(header, rows)}"


def section(outcome: Outcome) -> str:
    table = outcome.table
    parts = [f"## {table.key}"]
    if outcome.skipped:
        return "\n\n".join([*parts, f"{table.source}. Skipped. {outcome.skipped}"])
    parts += map(wrap, [f"{table.source}. {table.subject}. {_what_was_run(outcome)}", *table.notes])
    if any(cell.differs for cell in outcome.cells) and (detail := table.explanation("detail")):
        parts.append(wrap(f"**Differences.** {detail}"))
    if failures := [cell for cell in outcome.cells if cell.failed]:
        worst = max(failures, key=lambda cell: cell.failed)
        parts.append(
            wrap(
                f"A test gave no answer in {len(failures)} of these cells at least once; they say how "
                f"often, and leave those runs out. For {worst.test} at {worst.row}: {worst.reason}"
            )
        )
    text = {(cell.row, cell.test): _cell(table, cell) for cell in outcome.cells}
    rows, tests = (list(dict.fromkeys(keys)) for keys in zip(*text, strict=True))
    for block in np.array_split(tests, -(-len(tests) // WIDEST)):
        parts.append(grid(("", *block), [(row, *(text[row, test] for test in block)) for row in rows]))
    return "\n\n".join(parts)


def effort_cells(table: PublishedTable, effort: Effort) -> tuple[str, str]:
    """Replications and draws, each with the paper's count in brackets if that is another."""

    def beside(ours: int, paper: int) -> str:
        return f"{ours:,}" if ours == paper else f"{ours:,} ({paper:,})"

    simulated = isinstance(table, SimulationTable)
    return (
        beside(effort.replications, table.paper.replications) if simulated else "real data",
        beside(effort.draws, table.paper.draws) if table.paper.draws else "none",
    )


def grid(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = [header, ["-" * width for width in widths], *rows]
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


def wrap(text: str) -> str:
    return fill(text, 110, break_long_words=False, break_on_hyphens=False)


def _compared(cells: Iterable[Comparison]) -> list[Comparison]:
    return [cell for cell in cells if cell.paper and not np.isnan(cell.ours)]


def _what_was_run(outcome: Outcome) -> str:
    table, effort = outcome.table, outcome.effort
    if not isinstance(table, ApplicationTable):
        return f"Rejections in per cent of {effort.replications:,} replications, seed {outcome.seed}."
    if table.shows == "statistic":
        return "Statistics."
    return f"P-values from {effort.draws:,} draws, seed {outcome.seed}."


def _cell(table: PublishedTable, cell: Comparison) -> str:
    digits = {"pvalue": 3, "statistic": 2}[table.shows] if isinstance(table, ApplicationTable) else 1
    if np.isnan(cell.ours):
        return f"no answer ({cell.paper or '-'})"
    error = "" if np.isnan(cell.error) else f" ± {cell.error:.{digits}f}"
    text = f"{cell.ours:.{digits}f}{error} ({cell.paper or '-'})"
    return (f"**{text} ≠**" if cell.differs else text) + (f", {cell.failed} failed" if cell.failed else "")
