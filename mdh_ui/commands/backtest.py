"""`mdh backtest`: check a value at risk against what happened."""

import argparse

from mdh_core.data.phrases import listing
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import SHARED_OPTIONS
from mdh_ui.commands import flags, output

_EXAMPLES = """examples:
  mdh backtest example:value_at_risk
  mdh backtest desk.xlsx --column PnL --var VaR --level 99% --report backtest.docx
  mdh backtest desk.xlsx --var Breach --level 0.05"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "backtest",
        usage="%(prog)s FILE [--var C] [--level L] [options]",
        description="Test whether a value at risk was exceeded too often, too seldom, or foreseeably.",
        epilog=_EXAMPLES,
    )
    group = parser.add_argument_group("value at risk")
    group.add_argument(
        "--var", metavar="C", help="the column of the VaR, or of its exceptions as 1 and 0 (default: guessed)"
    )
    group.add_argument("--level", metavar="L", help="such as 99%% or 0.01 (default: its heading's, or 99%%)")
    group.add_argument(
        "--convention",
        default="auto",
        metavar="WAY",
        help="loss (positive), quantile (negative), or upper if the series holds losses (default: guessed)",
    )
    group.add_argument("--next-row", action="store_true", help="each VaR is for the row after its own")
    flags.add_options(group, (one for one in SHARED_OPTIONS if one.name in ("alpha", "draws", "seed")))
    output.add_output(parser)
    flags.add_data(parser, each_column=False)
    flags.add_reading(parser)
    parser.set_defaults(run=run, sampling="none")


def run(args: argparse.Namespace) -> None:
    from mdh_core.studies.backtest import reading
    from mdh_core.studies.backtest.analysis import BacktestStudy

    source, table, recipe = flags.data_from(args, each_column=False)
    frame, var = table.frame, args.var
    others = [name for name in frame if name != var]
    if recipe.columns == (var,) and not reading.holds_exceptions(frame[var].to_numpy()):
        if args.column or len(others) != 1:
            raise InputError("The series and its VaR are the same column. Name the series with --column.")
        args.column = others
        source, table, recipe = flags.data_from(args, each_column=False)
    series = recipe.columns[0]
    if var is None:
        found = reading.backtest_columns(frame, recipe)
        if not found and not reading.holds_exceptions(frame[series].to_numpy()):
            raise InputError(f"No column looks like a VaR. Name one of {listing(frame, 12)} with --var.")
        var = found[0] if found else series
    level = reading.usual_level(var) if args.level is None else reading.tail_probability(args.level)
    given = {name: text for name in BacktestStudy.options_taken if (text := getattr(args, name)) is not None}
    study = BacktestStudy(
        options={name: BacktestStudy.options_taken[name].parse(text) for name, text in given.items()},
        var=None if var == series else var,
        level=level,
        convention=args.convention,
        next_row=args.next_row,
    )
    output.carry_out(study.with_data(source, table, recipe), args)
