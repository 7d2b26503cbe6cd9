"""`mdh test`: run one test of your choice on a series, or on several jointly."""

import argparse

from mdh_ui.commands import flags, output

_EXAMPLES = """examples:
  mdh test example:sp500
  mdh test prices.csv --column Close --transform log_return --report report.html
  mdh test rates.xlsx --model "ar(2)" --test mddm --lags 10 --draws 9999 --json"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "test",
        usage="%(prog)s FILE [options]",
        description="Test whether the past of a series predicts its mean, or what a model gets wrong.\n"
        "Prices are turned into returns unless --transform says otherwise.\n"
        "Unless you need a particular test, use 'mdh check', which finds more.",
        epilog=_EXAMPLES,
    )
    output.add_output(parser)
    flags.add_analysis(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from mdh_core.studies.single.analysis import SingleTest

    output.carry_out(flags.analysis_from(args, SingleTest), args)
    if args.test is None and not args.json:
        print("\n'mdh check' is the recommended test, and finds more than this verdict.")
