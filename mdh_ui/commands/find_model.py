"""`mdh find-model`: search for the simplest model that leaves nothing to predict."""

import argparse
from dataclasses import replace

from mdh_core.studies.search.analysis import SearchStudy
from mdh_core.studies.settings import Settings
from mdh_ui.commands import flags, output

_EXAMPLES = """examples:
  mdh find-model example:macro --column m1
  mdh find-model passengers.csv --transform seasonal_log_return --report search.docx
  mdh find-model prices.csv --model "ar(1)" --keep-mean"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "find-model",
        usage="%(prog)s FILE... [options]",
        description="Rank models by BIC, and check the best few: the mean, and then the variance.\n"
        "A --model joins the candidates, and each --regressor joins them all.",
        epilog=_EXAMPLES,
    )
    output.add_output(parser)
    flags.add_sampling(flags.add_data(parser, each_column=False))
    group = parser.add_argument_group("search")
    flags.add_model(group, "constant")
    group.add_argument("--keep-mean", action="store_true", help="keep the mean of --model if it passes")
    flags.add_model_columns(group)
    flags.add_options(group, SearchStudy.options_taken.values())
    flags.add_reading(parser)
    parser.set_defaults(run=run, test="check", paper=False)


def run(args: argparse.Namespace) -> None:
    study = flags.analysis_from(args, SearchStudy, keep_mean=args.keep_mean)
    given = study.settings
    settings = replace(given, test=Settings.test, options={})
    output.carry_out(replace(study, settings=settings, options=given.options), args)
