"""Run an analysis for a command, print it, and write the files that were asked for."""

import argparse
import json
import math
import sys
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from mdh_core.data.reading import Reading
from mdh_core.errors import InputError
from mdh_core.version import __version__
from mdh_ui.commands.terminal import are_one_file, check_writable, make_folder, progress_bar, write_file

if TYPE_CHECKING:
    from mdh_core.studies.analysis import Analysis

Outcome = TypeVar("Outcome")

_FILES = {
    "report": "write a report: Word if FILE ends in .docx, else HTML that opens offline",
    "table": "write the tables; FILE ends in .csv, .xlsx, .tex or .md",
    "script": "write a Python script that gives the same numbers",
    "save": "write a saved analysis (.mdh.json), for the dashboard or 'mdh rerun'",
}


def add_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print one JSON object, with every digit")
    for name, about in _FILES.items():
        group.add_argument(f"--{name}", metavar="FILE", help=about)
    group.add_argument("--plots", metavar="FOLDER", help="write each figure of the report as a file")
    group.add_argument(
        "--plot-format", choices=["png", "svg", "pdf"], default="png", help="of those files (default: png)"
    )


def carry_out(analysis: "Analysis[Outcome]", args: argparse.Namespace) -> Outcome:
    """Return the outcome, once it is printed and written. A file that fails costs only that file."""
    from mdh_core.studies.cluster import cluster

    paths = {name: path for name in _FILES if (path := getattr(args, name)) is not None}
    used = [*args.files, *([args.saved] if "saved" in args else [])]
    _check(paths, used)
    if args.plots:
        make_folder(args.plots)
    table = vars(args).get("table_read")
    reading = Reading(table, analysis.recipe, analysis.extra_columns) if table else None
    if reading and args.show_rows:  # now, since a wrong reading may stop the test
        print(*reading.excerpt_lines(), "", sep="\n", file=sys.stderr if args.json else sys.stdout)
    with cluster(getattr(args, "scheduler", None)), progress_bar("Testing") as progress:
        outcome = analysis.run(progress)
    line = reading.line if reading else None
    try:
        print((_as_json if args.json else _as_text)(analysis, outcome, line), flush=True)
    except OSError:  # as after `| head` or on a full disk, which is no reason to lose the files
        _write(_files(analysis, outcome, args, paths), used)
        raise
    _write(_files(analysis, outcome, args, paths), used)
    return outcome


def _check(paths: dict[str, str], inputs: list[str]) -> None:
    from mdh_core.report.tables import FORMATS

    if "table" in paths and _suffix(paths["table"]) not in FORMATS:
        raise InputError(f"The name given to --table must end in {', '.join('.' + end for end in FORMATS)}.")
    taken = list(inputs)
    for name, path in paths.items():
        check_writable(path)
        _refuse_if_taken(f"--{name}", path, taken)
        taken.append(path)


def _refuse_if_taken(flag: str, path: str, taken: list[str]) -> None:
    if any(are_one_file(path, other) for other in taken):
        raise InputError(
            f"{flag} would overwrite '{path}', which this command also uses. Choose another name."
        )


def _write(files: Iterator[tuple[str, Callable[[], str | bytes]]], inputs: list[str]) -> None:
    failures, taken = [], list(inputs)
    for path, make in files:
        try:
            _refuse_if_taken("A plot", path, taken)  # the others were checked beforehand
            write_file(path, make())
        except InputError as error:
            failures.append(str(error))
        else:
            taken.append(path)
            print(f"Wrote {path}", file=sys.stderr)
    if failures:
        raise InputError(" ".join(failures))


def _files(
    analysis: "Analysis[Outcome]", outcome: Outcome, args: argparse.Namespace, paths: dict[str, str]
) -> Iterator[tuple[str, Callable[[], str | bytes]]]:
    """Each file's path and maker. Those with plots take longest, and come last."""
    from mdh_core.report import saved, script, tables
    from mdh_core.report.report import Report
    from mdh_core.studies.subject import slug

    if "save" in paths:
        yield paths["save"], partial(saved.dump, analysis, outcome)
    if "script" in paths:
        yield paths["script"], partial(script.script_of, analysis)
    if "table" in paths:
        write = tables.FORMATS[_suffix(paths["table"])].write
        yield paths["table"], partial(write, Report.of(analysis, outcome, ()))
    if "report" not in paths and not args.plots:
        return
    report = Report.of(analysis, outcome)
    if "report" in paths:
        yield paths["report"], report.docx if _suffix(paths["report"]) == "docx" else report.html
    if args.plots:
        from mdh_core.report.printed import image_of

        for figure in report.figures:
            name = f"figure-{figure.number}-{slug(figure.title, 40)}.{args.plot_format}"
            yield (
                str(Path(args.plots, name)),
                partial(image_of, figure.panel, args.plot_format, figure.subject),
            )


def _suffix(path: str) -> str:
    return Path(path).suffix.lower().lstrip(".")


def _as_text(analysis: "Analysis[Outcome]", outcome: Outcome, reading: str | None) -> str:
    from mdh_core.inference.causes import CAUSES_HEADING
    from mdh_core.report.readable import Readable
    from mdh_core.report.tables import to_text

    data, findings = analysis.about_data(), analysis.findings(outcome)
    opening = [data.description, *(f"  {note}" for note in data.notes), *_remarks(data.warnings)]
    opening[1:1] = [f"  {reading}"] if reading else []
    causes = [f"{CAUSES_HEADING}: {cause}" for cause in analysis.causes(outcome)]
    if findings.printout:
        parts = [_wrapped(opening), findings.printout, _wrapped(causes)]
    else:
        if "test" in analysis.settings_used:
            model = analysis.subject(outcome).model
            opening.append(f"{analysis.settings.entry.title}. Model: {model}")
        parts, tables = [_wrapped(opening)], list(analysis.tables(outcome))
        for table in tables:
            caption = _wrapped([table.caption] if len(tables) > 1 else [])
            grid = to_text(Readable.of(table))
            lines = [caption, grid, _wrapped(_remarks(table.warnings, table.notes))]
            parts.append("\n".join(filter(None, lines)))
        parts.append(_wrapped([findings.conclusion, *_remarks(findings.warnings, findings.notes), *causes]))
    return _printable("\n\n".join(filter(None, parts)))


def _remarks(warnings: tuple[str, ...], notes: tuple[str, ...] = ()) -> list[str]:
    return [*(f"Warning: {text}" for text in warnings), *(f"Note: {text}" for text in notes)]


def _wrapped(lines: list[str]) -> str:
    return "\n".join(textwrap.fill(line, 100, subsequent_indent="    ") for line in lines)


def _printable(text: str) -> str:
    """A name in a file must not reach the terminal as a control sequence."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def _as_json(analysis: "Analysis[Outcome]", outcome: Outcome, reading: str | None) -> str:
    from mdh_core.report.saved import steps

    findings = analysis.findings(outcome)
    document = analysis.headline(outcome) | {
        "conclusion": findings.conclusion,
        "table": findings.table.to_dict("records"),
        "warnings": findings.warnings,
        "notes": findings.raw_notes,
        "causes": analysis.causes(outcome),
        "data": vars(analysis.about_data()) | {"reading": reading},
    }
    return json.dumps(
        _plain(document | steps(analysis) | {"version": __version__}), indent=2, allow_nan=False
    )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if hasattr(value, "isoformat"):
        return None if value != value else value.isoformat().removesuffix("T00:00:00")
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
