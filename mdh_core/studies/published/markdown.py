"""Outcomes as Markdown, padded so that they read well in a terminal too."""

from collections.abc import Sequence
from importlib.resources import files
from textwrap import fill

import numpy as np

from mdh_core.studies.published.compare import FALSE_MARKS, STATISTIC_TOLERANCE
from mdh_core.studies.published.datasets import DATASETS
from mdh_core.studies.published.rerun import ComparedCell, Outcome
from mdh_core.studies.published.table import ApplicationTable, Effort, PublishedTable, SimulationTable

WIDEST = 6  # tests side by side


def page(outcomes: Sequence[Outcome], *, cells_in: str = "") -> str:
    """The summary, the method, and then every table, unless `cells_in` names the file that holds those."""
    method = (files(__package__) / "method.md").read_text(encoding="utf-8").rstrip()
    datasets = [
        (f"`{d.file}`", ", ".join((d.time, *d.columns)), f"{d.first} to {d.last}", d.what) for d in DATASETS
    ]
    parts = [
        "# The published tables, run again",
        "`mdh replicate` reruns the size, power and application tables of the five papers behind MDH Lab,\n"
        "for every test that it has. The command wrote this page. Each table's name leads to its cells.",
        summary(outcomes, links_to=cells_in),
        method.format(false_marks=FALSE_MARKS, tolerance=STATISTIC_TOLERANCE),
        grid(("File", "Columns", "Period", "Series"), datasets),
        *map(section, () if cells_in else outcomes),
    ]
    return "\n\n".join(parts) + "\n"


def cells_page(outcomes: Sequence[Outcome], *, summary_in: str) -> str:
    opening = (
        "A cell is our figure ± its Monte Carlo standard error, with the paper's in brackets. ≠ marks a "
        f"difference beyond chance. [The summary]({summary_in}) counts those, and gives the method. "
        "`mdh replicate` wrote this page."
    )
    return (
        "\n\n".join(["# The published tables, cell by cell", wrap(opening), *map(section, outcomes)]) + "\n"
    )


def summary(outcomes: Sequence[Outcome], *, links_to: str | None = None) -> str:
    """`links_to` is the file that holds the cells: empty for this one, and None for no links."""
    rows, totals = [], np.zeros(3, dtype=int)
    for outcome in outcomes:
        table, counts = outcome.table, _tally(outcome)
        totals += counts
        name = table.key if links_to is None else f"[{table.key}]({links_to}#{table.key})"
        scores = ("skipped", "", "") if outcome.skipped else map(str, counts)
        why = table.explanation("brief") if any(counts[1:]) else ""
        rows.append((name, table.subject, *effort_cells(table, outcome.effort), *scores, why))
    agreeing, explained, unexplained = totals
    total = (
        f"{agreeing:,} of {totals.sum():,} cells agree with the papers. Of the {explained + unexplained:,} "
        f"that differ, {explained:,} are explained and {unexplained:,} are not; chance alone would mark up "
        f"to about {FALSE_MARKS * totals.sum():.0f}. Where our count of replications or draws is not the "
        "paper's, the paper's is in brackets."
    )
    if any(outcome.effort.replications < outcome.table.paper.replications for outcome in outcomes):
        total += " With few replications, agreement rules out only a large difference."
    header = (
        "Table",
        "Subject",
        "Replications",
        "Draws",
        "Agree",
        "Explained",
        "Unexplained",
        "The differences",
    )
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


def _tally(outcome: Outcome) -> tuple[int, int, int]:
    """The cells that agree, those that differ for a known cause, and the rest."""
    compared = [cell for cell in outcome.cells if cell.paper and not np.isnan(cell.ours)]
    explained = [outcome.table.explains(cell.row, cell.test) for cell in compared if cell.differs]
    return len(compared) - len(explained), explained.count(True), explained.count(False)


def _what_was_run(outcome: Outcome) -> str:
    table, effort = outcome.table, outcome.effort
    if not isinstance(table, ApplicationTable):
        return f"Rejections in per cent of {effort.replications:,} replications, seed {outcome.seed}."
    if table.shows == "statistic":
        return "Statistics."
    return f"P-values from {effort.draws:,} draws, seed {outcome.seed}."


def _cell(table: PublishedTable, cell: ComparedCell) -> str:
    digits = {"pvalue": 3, "statistic": 2}[table.shows] if isinstance(table, ApplicationTable) else 1
    if np.isnan(cell.ours):
        return f"no answer ({cell.paper or '-'})"
    error = "" if np.isnan(cell.error) else f" ± {cell.error:.{digits}f}"
    text = f"{cell.ours:.{digits}f}{error} ({cell.paper or '-'})"
    return (f"**{text} ≠**" if cell.differs else text) + (f", {cell.failed} failed" if cell.failed else "")
