"""`mdh study`: make the tables of a market-efficiency study."""

import argparse

from mdh_core.inference.catalogue import TESTS
from mdh_ui.commands import flags, output
from mdh_ui.commands.terminal import add_scheduler

_EXAMPLES = """examples:
  mdh study example:markets --break 2008-09-15 --report study.docx
  mdh study japan.csv india.csv --break year --sampling daily,weekly --test check,runs,bds"""
_OPTIONS = {
    "lags": ("portmanteau_test", "M", "the last lag of the portmanteau test (default: 10)"),
    "horizons": ("variance_ratio_test", "LIST", "of the variance ratios (default: 2,5,10)"),
    "draws": ("verdict", "N", "bootstrap draws (default: 999, and more where the adjustment needs them)"),
    "alpha": ("verdict", "X", "the significance level (default: 0.05)"),
    "seed": ("verdict", "N", "the seed of every test (default: 0)"),
}


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "study",
        usage="%(prog)s FILE... [--break DATE] [--report FILE.docx] [options]",
        description="Describe and test each series in each period, and test whether the periods differ.\n"
        "A case that cannot be tested gets its reason, and does not stop the others.",
        epilog=_EXAMPLES,
    )
    group = parser.add_argument_group("study (repeat a flag, or put commas between its values)")
    group.add_argument(
        "--break",
        dest="breaks",
        action="append",
        metavar="DATE",
        help="the first date of a new period, such as 2020-03-01; 'year' for each year; without dates, a row",
    )
    group.add_argument(
        "--test",
        dest="tests",
        action="append",
        metavar="NAME",
        help="any that 'mdh test --help' lists (default: portmanteau,variance_ratio,runs,verdict)",
    )
    group.add_argument(
        "--sampling",
        dest="samplings",
        action="append",
        metavar="S",
        help="none (every row, the default), daily, weekly or monthly",
    )
    group = parser.add_argument_group("tests")
    group.add_argument(
        "--adjust",
        choices=["holm", "bh"],
        default="holm",
        help="holm (the default) limits the chance of any false alarm; bh (Benjamini-Hochberg), their share",
    )
    group.add_argument(
        "--debiased", action="store_true", help="correct the variance ratios for bias, as EViews and arch do"
    )
    for name, (_, metavar, about) in _OPTIONS.items():
        group.add_argument(f"--{name}", metavar=metavar, help=about)
    add_scheduler(group)
    output.add_output(parser)
    flags.add_data(parser, each_column=True)
    flags.add_reading(parser)
    parser.set_defaults(run=run, sampling="none")


def run(args: argparse.Namespace) -> None:
    from mdh_core.studies.efficiency.analysis import EfficiencyStudy
    from mdh_core.studies.efficiency.periods import read_breaks

    study = {name: values for name in ("tests", "samplings") if (values := _split(getattr(args, name)))}
    numbers = {
        name: TESTS[test].option(name).parse(text)
        for name, (test, *_) in _OPTIONS.items()
        if (text := getattr(args, name)) is not None
    }
    source, table, recipe = flags.data_from(args, each_column=True)
    breaks = read_breaks(",".join(args.breaks or ()), table.frame.index)
    own = {"breaks": breaks, "adjust": args.adjust, "debiased": args.debiased}
    analysis = EfficiencyStudy.from_study(study | numbers | own)
    output.carry_out(analysis.with_data(source, table, recipe), args)


def _split(texts: list[str] | None) -> tuple[str, ...]:
    return tuple(part.strip() for text in texts or () for part in text.split(",") if part.strip())
