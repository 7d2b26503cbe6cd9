"""`mdh rerun`: a saved analysis again, on its own data or on a new file."""

import argparse
import sys

from mdh_core.data.source import joining
from mdh_core.version import __version__
from mdh_ui.commands import flags, output
from mdh_ui.commands.terminal import add_scheduler, read_file

DIFFERENT = 1


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "rerun",
        usage="%(prog)s SAVED [FILE ...] [options]",
        description="Repeat a saved analysis. On its own data, the exit status is 1 if the results\n"
        "differ from the saved ones. On a new FILE, the same steps are taken over all its dates.",
    )
    parser.add_argument("saved", metavar="SAVED", help="a saved analysis (.mdh.json)")
    parser.add_argument("files", nargs="*", metavar="FILE", help="new data, with columns of the same names")
    add_scheduler(parser)
    output.add_output(parser)
    flags.add_reading(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from mdh_core.report import saved

    before = saved.load(read_file(args.saved, saved.MOST_BYTES))
    if args.files:
        joined = joining(before.analysis.source.options)
        output.carry_out(before.analysis.on_new_data(*flags.read(args, joined)), args)
        return 0
    outcome = output.carry_out(before.analysis, args)
    findings = before.analysis.findings(outcome)
    same = before.agrees_with(findings.table)
    doubt = before.doubt_about(findings.conclusion) if same else None
    if doubt:
        print(f"These numbers match the saved ones. {doubt}", file=sys.stderr)
    else:
        writer = "" if before.written_by == __version__ else f" MDH Lab {before.written_by} wrote those."
        print(f"These results {'match' if same else 'DIFFER from'} the saved ones.{writer}", file=sys.stderr)
    return 0 if same else DIFFERENT
