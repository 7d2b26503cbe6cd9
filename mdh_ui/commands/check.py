"""`mdh check`: find whether a series is predictable, from its own past or another column. Start here."""

import argparse

from mdh_ui.commands import flags, output

_EXAMPLES = """examples:
  mdh check example:sp500
  mdh check prices.csv --column Close --report report.docx
  mdh check prices.csv --target direction --horizon 5
  mdh check cad.csv oil.csv --column CAD --predictor Oil"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "check",
        usage="%(prog)s FILE... [--predictor COLUMN] [--horizon H] [--target T] [options]",
        description="Find whether the past predicts a series, or what a model gets wrong. This is the\n"
        "dashboard's answer. Prices are turned into returns unless --transform says otherwise.",
        epilog=_EXAMPLES,
    )
    output.add_output(parser)
    flags.add_analysis(parser, test="check")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from mdh_core.studies.single.analysis import SingleTest

    output.carry_out(flags.analysis_from(args, SingleTest), args)
