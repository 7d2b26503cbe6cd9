"""Run an analysis for a command, print it, and write the files that were asked for."""

import argparse
import json
import math
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from mdh_core.errors import InputError
from mdh_core.version import __version__
from mdh_ui.commands.terminal import check_writable, progress_bar, write_file

if TYPE_CHECKING:
    from mdh_core.studies.kinds import Analysis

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


def carry_out(analysis: "Analysis[Outcome]", args: argparse.Namespace) -> Outcome:
    """Return the outcome, once it is written and printed."""
    from mdh_core.studies.cluster import cluster

    paths = {name: path for name in _FILES if (path := getattr(args, name)) is not None}
    _check(paths, [*args.files, *([args.saved] if "saved" in args else [])])
    with cluster(getattr(args, "scheduler", None)), progress_bar("Testing") as progress:
        outcome = analysis.run(progress)
    for name, path in paths.items():
        write_file(path, _content(name, path, analysis, outcome))
    print(_as_json(analysis, outcome) if args.json else _as_text(analysis, outcome))
    for path in paths.values():
        print(f"Wrote {path}", file=sys.stderr)
    return outcome


def _check(paths: dict[str, str], inputs: list[str]) -> None:
    from mdh_core.report.tables import FORMATS

    if "table" in paths and _suffix(paths["table"]) not in FORMATS:
        raise InputError(f"The name given to --table must end in {', '.join('.' + end for end in FORMATS)}.")
    taken = {Path(path).resolve() for path in inputs}
    for name, path in paths.items():
        check_writable(path)
        if Path(path).resolve() in taken:
            raise InputError(
                f"--{name} would overwrite '{path}', which this command also uses. Choose another name."
            )
        taken.add(Path(path).resolve())


def _suffix(path: str) -> str:
    return Path(path).suffix.lower().lstrip(".")


def _content(name: str, path: str, analysis: "Analysis[Outcome]", outcome: Outcome) -> str | bytes:
    from mdh_core.report import saved, script, tables

    if name in ("script", "save"):
        return script.script_of(analysis) if name == "script" else saved.dump(analysis, outcome)
    from mdh_core.report.report import Report

    if name == "table":
        return tables.FORMATS[_suffix(path)].write(Report.of(analysis, outcome, ()))
    return (
        Report.of(analysis, outcome, ()).docx()
        if _suffix(path) == "docx"
        else Report.of(analysis, outcome).html()
    )


def _as_text(analysis: "Analysis[Outcome]", outcome: Outcome) -> str:
    from mdh_core.inference.causes import CAUSES_HEADING
    from mdh_core.report.readable import Readable
    from mdh_core.report.tables import to_text

    data, findings = analysis.about_data(), analysis.findings(outcome)
    opening = [data.description, *(f"  {note}" for note in data.notes), *_remarks(data.warnings)]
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


def _as_json(analysis: "Analysis[Outcome]", outcome: Outcome) -> str:
    from mdh_core.report.saved import steps

    findings = analysis.findings(outcome)
    document = analysis.headline(outcome) | {
        "conclusion": findings.conclusion,
        "table": findings.table.to_dict("records"),
        "warnings": findings.warnings,
        "notes": findings.raw_notes,
        "causes": analysis.causes(outcome),
        "data": vars(analysis.about_data()),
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
