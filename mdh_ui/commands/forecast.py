"""`mdh forecast`: check whether forecasts beat a benchmark, and could be improved."""

import argparse

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import SHARED_OPTIONS
from mdh_ui.commands import flags, output

_EXAMPLES = """examples:
  mdh forecast example:sp500
  mdh forecast prices.csv --model 'arma(1,1)' --training 500 --report forecasts.docx
  mdh forecast sales.csv --column Actual --forecasts Budget
  mdh forecast rates.csv --column Spot --forecasts Forward --horizon 3 --benchmark no_change"""
_UNTRANSFORMED = {None: None, "column": True, "transformed": False}


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "forecast",
        usage="%(prog)s FILE [--model M | --forecasts C] [--horizon H] [options]",
        description="Forecast each row from the rows before it, and compare with a benchmark.",
        epilog=_EXAMPLES,
    )
    group = parser.add_argument_group("forecasts")
    group.add_argument(
        "--training", type=int, metavar="N", help="rows that are only learnt from (default: a third)"
    )
    group.add_argument(
        "--forecasts", metavar="C", help="a column of forecasts made elsewhere, each on the row it forecasts"
    )
    group.add_argument(
        "--forecasts-of",
        choices=("column", "transformed"),
        help="whether they forecast the column as it stands or after its transform (default: guessed)",
    )
    group.add_argument(
        "--horizon", type=int, metavar="H", help="how many rows ahead they are made (default: 1)"
    )
    group.add_argument(
        "--benchmark",
        default="mean",
        metavar="B",
        help="what they must beat: mean, no_change, zero, or a column of other forecasts (default: mean)",
    )
    group.add_argument(
        "--hindsight", action="store_true", help="the model was picked after looking at the whole series"
    )
    output.add_output(parser)
    flags.add_sampling(flags.add_data(parser, each_column=False))
    model = parser.add_argument_group(
        "model (draws and seed serve only the test of the errors of --forecasts)"
    )
    flags.add_model(model, "ar(1)")
    flags.add_model_columns(model)
    flags.add_options(
        model, (option for option in SHARED_OPTIONS if option.name in ("alpha", "draws", "seed"))
    )
    flags.add_reading(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from mdh_core.data.examples import EXAMPLES
    from mdh_core.studies.forecasts.analysis import BENCHMARKS, ForecastStudy
    from mdh_core.studies.forecasts.check import USUAL_MODEL
    from mdh_core.studies.settings import Settings

    source, table, recipe = flags.data_from(args, each_column=False)
    example = EXAMPLES[source.name] if source.kind == "example" else None
    if example and example.forecasts and not args.model and args.forecasts in (None, example.forecasts):
        args.forecasts, args.horizon = example.forecasts, args.horizon or example.horizon
    is_named = args.benchmark in BENCHMARKS
    if args.forecasts is None:
        if args.forecasts_of and is_named:
            raise InputError("--forecasts-of describes the column of --forecasts. Name that column too.")
        settings = Settings(
            model=args.model or USUAL_MODEL.spelling,
            regressors=args.regressor or (),
            threshold_variable=args.threshold_variable,
            extra_transform=args.extra_transform,
        )
    elif args.model or args.regressor or args.threshold_variable:
        raise InputError("Give a model or --forecasts, not both.")
    else:
        settings = Settings()
    if recipe.columns == (args.forecasts,):
        raise InputError("The series and its forecasts are the same column. Name the series with --column.")
    given = {name: text for name in ForecastStudy.options_taken if (text := getattr(args, name)) is not None}
    study = ForecastStudy(
        settings=settings,
        options={name: ForecastStudy.options_taken[name].parse(text) for name, text in given.items()},
        training=args.training,
        forecasts=args.forecasts,
        untransformed=_UNTRANSFORMED[args.forecasts_of],
        hindsight=args.hindsight,
        horizon=1 if args.horizon is None else args.horizon,
        benchmark=args.benchmark if is_named else "mean",
        benchmark_column=None if is_named else args.benchmark,
    )
    output.carry_out(study.with_data(source, table, recipe), args)
