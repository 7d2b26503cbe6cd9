"""`mdh screen`: one test on every series of a file."""

import argparse

from mdh_ui.commands import flags, output
from mdh_ui.commands.terminal import add_scheduler

_EXAMPLES = """examples:
  mdh screen example:markets
  mdh screen japan.csv spain.csv bonds.xlsx
  mdh screen shares.csv --transform log_return --test check --add-draws --table screen.xlsx"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "screen",
        usage="%(prog)s FILE [FILE ...] [--adjust bh|holm] [options]",
        description="Test each column on its own dates, and adjust the p-values for how many were tried.\n"
        "A column that cannot be tested gets its reason, and does not stop the others.",
        epilog=_EXAMPLES,
    )
    group = parser.add_argument_group("screen")
    group.add_argument(
        "--adjust",
        choices=["bh", "holm"],
        default="bh",
        help="bh (Benjamini-Hochberg, the default) limits the share of false alarms; holm, the chance of any",
    )
    group.add_argument(
        "--add-draws",
        action="store_true",
        help="test a series again with more draws if their number is all that keeps it from passing",
    )
    add_scheduler(group)
    output.add_output(parser)
    flags.add_analysis(parser, each_column=True)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from mdh_core.studies.screen.analysis import ScreenStudy

    output.carry_out(
        flags.analysis_from(args, ScreenStudy, adjust=args.adjust, add_draws=args.add_draws), args
    )
