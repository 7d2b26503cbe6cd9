"""`mdh replicate`: run the papers' tables again, and print our figures beside theirs."""

from __future__ import annotations

import argparse
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from mdh_core.errors import InputError
from mdh_core.version import __version__
from mdh_ui.commands.terminal import add_scheduler, check_writable, progress_bar, write_file

if TYPE_CHECKING:
    from mdh_core.studies.published.rerun import Outcome
    from mdh_core.studies.published.table import Effort, PublishedTable

FEWEST_DRAWS = 19  # with fewer, no p-value reaches 5%


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "replicate",
        description="Rerun the papers' size, power and application tables; print our figures beside theirs.\n"
        "All take about two hours on two cores; 'mdh replicate tao-1' takes a minute or two.",
    )
    add = parser.add_argument
    add(
        "tables",
        nargs="*",
        metavar="TABLE",
        help="a table such as rolla-3, or a paper such as rolla (default: all)",
    )
    add("--list", action="store_true", help="list the tables with their usual counts, and run nothing")
    add("--full", action="store_true", help="use the papers' draws in Wang's tables too (some hours)")
    add("--replications", type=int, metavar="N", help="simulated series for each case")
    add("--draws", type=int, metavar="N", help="bootstrap draws for each test")
    add("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")
    add(
        "--data", type=Path, metavar="FOLDER", help="the applications' CSV files; without it they are skipped"
    )
    add("--keep", type=Path, metavar="FOLDER", help="store finished simulations here, and reuse those found")
    add("--markdown", metavar="FILE", help="also write the outcome as one page")
    add(
        "--cells",
        metavar="FILE",
        help="with --markdown: put the cells in this file, and leave it the summary",
    )
    add_scheduler(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from mdh_core.studies.parallel import cluster
    from mdh_core.studies.published import find_tables, markdown

    tables = find_tables(args.tables)
    _check(args)
    if args.list:
        rows = [(t.key, t.source, t.subject, *markdown.effort_cells(t, _effort(t, args))) for t in tables]
        print(markdown.grid(("Table", "Source", "Subject", "Replications (paper)", "Draws (paper)"), rows))
        return 0
    outcomes = []
    with cluster(args.scheduler):
        for table in tables:
            outcomes.append(_outcome(table, args))
            print(markdown.section(outcomes[-1]), end="\n\n", flush=True)
    if args.markdown:
        _write_pages(outcomes, args.markdown, args.cells)
    print(markdown.summary(outcomes))
    print("\nA cell is: ours ± Monte Carlo standard error (the paper's). ≠ marks a difference beyond chance.")
    return 0


def _write_pages(outcomes: list[Outcome], page: str, cells: str | None) -> None:
    from mdh_core.studies.published import markdown

    def link(source: str, target: str) -> str:
        return quote(Path(os.path.relpath(target, Path(source).parent)).as_posix())

    write_file(page, markdown.page(outcomes, cells_in=link(page, cells) if cells else ""))
    if cells:
        write_file(cells, markdown.cells_page(outcomes, summary_in=link(cells, page)))


def _check(args: argparse.Namespace) -> None:
    for flag, least in {"replications": 1, "draws": FEWEST_DRAWS, "seed": 0}.items():
        if getattr(args, flag) is not None and getattr(args, flag) < least:
            raise InputError(f"--{flag} must be {least} or more.")
    if args.data and not args.data.is_dir():
        raise InputError(
            f"There is no folder '{args.data}'. Give --data the folder that holds the CSV files."
        )
    if args.cells and (not args.markdown or Path(args.cells).resolve() == Path(args.markdown).resolve()):
        raise InputError("--cells needs --markdown, which names another file for the summary.")
    for file in filter(None, (args.markdown, args.cells)):
        check_writable(file)
    if args.keep:
        try:
            args.keep.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot keep results in '{args.keep}': {error.strerror}.") from None


def _effort(table: PublishedTable, args: argparse.Namespace) -> Effort:
    from mdh_core.studies.published.table import Effort

    effort = table.paper if args.full else table.usual
    adjustable = table.paper.draws > 1  # other tables use asymptotic p-values, or one draw by design
    return Effort(args.replications or effort.replications, (adjustable and args.draws) or effort.draws)


def _outcome(table: PublishedTable, args: argparse.Namespace) -> Outcome:
    """Run the table, unless an earlier run kept it. Applications are quick, and their data may change."""
    from mdh_core.studies.published.rerun import ComparedCell, Outcome, rerun
    from mdh_core.studies.published.table import SimulationTable

    effort, kept = _effort(table, args), None
    if args.keep and isinstance(table, SimulationTable):
        kept = args.keep / f"{table.key}_{effort.replications}_{effort.draws}_{args.seed}_{__version__}.json"
        try:
            cells = tuple(ComparedCell(**cell) for cell in json.loads(kept.read_bytes()))
        except (OSError, ValueError, TypeError):
            cells = ()  # not there, or cut short
        if cells:
            return Outcome(table, effort, args.seed, cells)
        check_writable(str(kept))
    with progress_bar(table.key) as progress:
        outcome = rerun(table, effort=effort, data=args.data, seed=args.seed, progress=progress)
    if kept:
        write_file(str(kept), json.dumps([asdict(cell) for cell in outcome.cells]))
    return outcome
