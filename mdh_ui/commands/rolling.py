"""`mdh rolling`: one test over moving windows."""

import argparse
from dataclasses import replace

from mdh_ui.commands import flags, output
from mdh_ui.commands.terminal import add_scheduler

_EXAMPLES = """examples:
  mdh rolling example:nasdaq --window 500 --step 100 --joint
  mdh rolling prices.csv --window 250 --step 20 --test auto_portmanteau --table windows.csv"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "rolling",
        usage="%(prog)s FILE [--window N] [--step N] [--joint] [options]",
        description="Run a test over windows that move along a series, to see when it was predictable.",
        epilog=_EXAMPLES,
    )
    group = parser.add_argument_group("windows")
    group.add_argument(
        "--window", type=int, metavar="N", help="rows in a window (default: 500, or to suit the data)"
    )
    group.add_argument(
        "--step", type=int, metavar="N", help="rows from one to the next (default: so as to cover every row)"
    )
    group.add_argument(
        "--joint",
        action="store_true",
        help="give one p-value for all the windows, with enough draws for it unless --draws is given",
    )
    add_scheduler(group)
    output.add_output(parser)
    flags.add_analysis(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from mdh_core.studies.rolling.analysis import RollingStudy
    from mdh_core.studies.rolling.windows import usual_step, usual_window

    analysis = flags.analysis_from(args, RollingStudy, window=2, joint=args.joint)
    # The usual window depends on the data.
    rows = len(analysis.bind().y)
    window = usual_window(rows) if args.window is None else args.window
    step = usual_step(rows, window) if args.step is None else args.step
    analysis = replace(analysis, window=window, step=step, to_end=args.step is None)
    output.carry_out(analysis.with_enough_draws(), args)
