"""The flags that the commands share, and the analysis that they describe."""

import argparse
import os
import textwrap
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, TypeVar

from mdh_core.data.options import CHOICES, AmbiguousInput, ReadContext, ReadOptions
from mdh_core.data.phrases import quoted
from mdh_core.data.prepare import Recipe, propose
from mdh_core.data.sampling import SAMPLINGS
from mdh_core.data.source import Source
from mdh_core.data.table import Table
from mdh_core.data.transforms import TRANSFORMS
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Option, find_test

if TYPE_CHECKING:
    from mdh_core.studies.analysis import Analysis

Kind = TypeVar("Kind", bound="Analysis[Any]")

EXAMPLE = "example:"
_READING = {
    "member": ("NAME", "the file to read inside a zip archive, or 'all' to join them"),
    "sheet": ("NAME", "the sheet of a workbook (or object, or variable), or 'all' to join them"),
    "encoding": ("NAME", "the text's encoding, such as utf-8 or cp1252"),
    "separator": ("CHAR", "what stands between cells: a character, 'tab', or 'none' for one column"),
    "decimal": ("CHAR", "the decimal mark: '.' or ','"),
    "skip_rows": ("N", "rows to skip at the top"),
    "header_rows": ("N", "rows that hold the names of the columns"),
    "layout": ("WAY", "which way the dates run"),
    "date_column": ("C", "the column of dates, or 'none'"),
    "date_order": ("ORDER", "the order of day, month and year"),
    "series_column": ("C", "in a stacked file, the column that says which series a row belongs to"),
    "duplicates": ("WHICH", "the rows to keep when a date repeats"),
    "missing": ("TEXT", "what marks a missing value, such as --missing=-99"),
}
_METAVARS = {"choice": "NAME", "integer": "N", "number": "X", "lags": "M"}


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (each is guessed unless given)")
    group.add_argument(
        "--show-rows", action="store_true", help="print its first rows, marking the cells used"
    )
    for name, (metavar, about) in _READING.items():
        choices = f": {', '.join(CHOICES[name])}" if name in CHOICES and name != "decimal" else ""
        group.add_argument(
            flag(name), metavar=metavar, type=int if metavar == "N" else str, help=about + choices
        )


def add_data(parser: argparse.ArgumentParser, *, each_column: bool) -> argparse._ArgumentGroup:
    """Add FILE and the flags for its columns, transform and dates."""
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help=f"a table, such as a CSV or Excel file, or {EXAMPLE}sp500; several files are joined by date",
    )
    data = parser.add_argument_group("data")
    usual = "every series in the file" if each_column else "the likeliest one; several are tested jointly"
    data.add_argument(
        "--column", action="append", metavar="C", help=f"a column to test; repeat for more (default: {usual})"
    )
    data.add_argument(
        "--transform",
        metavar="T",
        help=f"{', '.join(TRANSFORMS)} "
        f"(default{', for each column' if each_column else ''}: "
        "log_return for prices, difference for other levels, else none)",
    )
    data.add_argument(
        "--seasonal-period",
        type=int,
        metavar="N",
        help="rows in a cycle, for a seasonal transform (default: from the dates)",
    )
    data.add_argument(
        "--start",
        metavar="DATE",
        help="the first date tested, such as 2020-01-31; without dates, a row from 1",
    )
    data.add_argument("--end", metavar="DATE", help="the last date tested")
    return data


def add_analysis(
    parser: argparse.ArgumentParser, *, each_column: bool = False, test: str | None = None
) -> None:
    """Add FILE and the flags for the data, the model and the test, which a command may fix as `test`."""
    add_sampling(add_data(parser, each_column=each_column))
    if test and not each_column:
        _add_predictors(parser.add_argument_group("another column"))
    group = parser.add_argument_group("model and test")
    add_model(group, "constant")
    if not each_column:
        add_model_columns(group)
    if test:
        entry = find_test(test)
        own = [option for option in entry.own_options if option.kind != "columns"]
        add_options(group, [*entry.shared_options, *own])
        parser.set_defaults(test=test, paper=False)
    else:
        _add_any_test(parser, group, each_column=each_column)
    add_reading(parser)


def _add_any_test(
    parser: argparse.ArgumentParser, group: argparse._ArgumentGroup, *, each_column: bool
) -> None:
    group.add_argument("--test", metavar="NAME", help="one of the tests listed below (default: verdict)")
    group.add_argument("--paper", action="store_true", help="start from the settings of the test's paper")
    if not each_column:
        about = "a further column, whose past is tested together with that of the series"
        group.add_argument("--exog", action="append", metavar="C", help=about)
    add_options(group, SHARED_OPTIONS)
    own = parser.add_argument_group("options that only some tests take")
    for uses in _own_options().values():
        lines = [f"{', '.join(tests)}: {values}" for values, tests in _grouped(uses).items()]
        first = next(iter(uses.values()))
        listed = ", or for check, verdict and mddm a list such as 1,2,12" if first.kind == "lags" else ""
        _add_option(own, first, f"{first.label}{listed}. For " + "; for ".join(lines))
    parser.epilog = "\n".join(filter(None, [_listing(), parser.epilog]))


def _add_predictors(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--predictor",
        action="append",
        metavar="C",
        help="ask whether this column's past helps, beyond the series' own; repeat for more",
    )
    group.add_argument(
        "--predictor-transform",
        action="append",
        metavar="[C=]T",
        help="the transform of that predictor, or of all (default: log_return for prices, else none)",
    )


def add_sampling(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--sampling", default="none", metavar="S", help=f"{', '.join(SAMPLINGS)} (default: none)"
    )


def add_model(group: argparse._ArgumentGroup, usual: str) -> None:
    """`usual` is only named in the help, so that a command can tell whether a model was given."""
    group.add_argument(
        "--model",
        metavar="M",
        help='such as zero, "ar(1)", "ar(bic)", "ar([1,12])", "var(2)", "arma(1,1)", "seasonal(12)", har, '
        '"sarma(1,0,1,0,12)", "garch(1,1)", "gjr(1,1)", "egarch(1,1)", "tar(1,1,delay=2)", "acd(1,1)" or '
        f'mem; + joins parts, as in "arma(1,1)+garch(1,1)" (default: {usual})',
    )


def add_model_columns(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--regressor", action="append", metavar="C", help="a further column in an AR model's mean"
    )
    group.add_argument(
        "--threshold-variable", metavar="C", help="the column that decides a threshold model's regime"
    )
    group.add_argument(
        "--extra-transform", metavar="T", help="the transform of these columns (default: as the series)"
    )


def add_options(group: argparse._ArgumentGroup, options: Iterable[Option]) -> None:
    for option in options:
        _add_option(group, option, f"{option.help.rstrip('.')}: {_values(option)}")


def analysis_from(args: argparse.Namespace, kind: type[Kind], **study: Any) -> Kind:
    from mdh_core.studies.settings import Settings

    entry = find_test(args.test or "verdict")
    if args.paper and not entry.paper:
        raise InputError(f"{entry.name} has no settings of its own from a paper. Leave out --paper.")
    options = dict(entry.paper) if args.paper else {}
    for name in (*(option.name for option in SHARED_OPTIONS), *_own_options()):
        if (text := getattr(args, name, None)) is not None:
            options[name] = entry.option(name).parse(text)
    given = vars(args)
    settings = Settings(entry.name, "constant" if args.model is None else args.model, options)
    source, table, recipe = data_from(args, each_column=kind.each_column)

    def columns(texts: list[str] | None) -> tuple[str, ...]:
        return tuple(_columns(texts, table, joined=len(args.files) > 1))

    predictors, threshold = columns(given.get("predictor")), given.get("threshold_variable")
    if given.get("predictor_transform") and not predictors:
        raise InputError("--predictor-transform needs a --predictor.")
    settings = replace(
        settings,
        exog=columns(given.get("exog")),
        regressors=columns(given.get("regressor")),
        threshold_variable=threshold and columns([threshold])[0],
        extra_transform=given.get("extra_transform"),
        predictors=predictors,
        predictor_transforms=_predictor_transforms(given.get("predictor_transform") or (), predictors, table),
    )
    return kind(settings=settings, **study).with_data(source, table, recipe)


def data_from(args: argparse.Namespace, *, each_column: bool) -> tuple[Source, Table, Recipe]:
    source, table = read(args, many=each_column and not args.column)
    return source, table, _recipe(args, table, each_column=each_column)


def read(
    args: argparse.Namespace, usual: dict[str, Any] | None = None, *, many: bool = False
) -> tuple[Source, Table]:
    """`usual` holds keywords of the reader that apply where no flag is given.

    A table from files is also left in `args.table_read`, so that the output can say how it was read.
    """
    from mdh_core.data.examples import load_example
    from mdh_core.data.read import read_with

    if any(path.startswith(EXAMPLE) for path in args.files):
        if len(args.files) > 1:
            raise InputError("An example cannot be joined to other data. Name it alone.")
        name = args.files[0].removeprefix(EXAMPLE)
        return Source("example", name), load_example(name)
    options = (usual or {}) | {
        part.name: value
        for part in fields(ReadOptions)
        if (value := getattr(args, part.name, None)) is not None
    }
    if options.get("separator") in ("tab", "\\t"):
        options["separator"] = "\t"
    try:
        table = read_with(args.files, ReadContext(ReadOptions(**options)), many=many)
    except AmbiguousInput as error:
        ways = (
            f"{flag(error.option)} {value!r} ({meaning})"
            for value, meaning in list(error.choices.items())[:6]
        )
        raise InputError(f"{error.cause} Add {' or '.join(ways)}.") from None
    args.table_read = table
    return Source.of_files(
        [os.fsencode(path).decode(errors="replace") for path in args.files], options, table
    ), table


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _recipe(args: argparse.Namespace, table: Table, *, each_column: bool) -> Recipe:
    joined = len(args.files) > 1
    columns, predictors = (
        _columns(vars(args).get(name), table, joined=joined) for name in ("column", "predictor")
    )
    if not columns and table.default_column in predictors:
        columns = [name for name in table.series if name not in predictors][:1]
    recipe = propose(table, columns or None, each=each_column)
    if args.transform:
        recipe = replace(recipe, transform=args.transform, transforms=())
    start, end = (_bound(text, table) for text in (args.start, args.end))
    return replace(recipe, start=start, end=end, sampling=args.sampling, seasonal_period=args.seasonal_period)


def _columns(texts: Iterable[str] | None, table: Table, *, joined: bool) -> list[str]:
    """Commas part names, unless they are in a column's own."""
    names = [
        name.strip() if text not in table.frame else name
        for text in texts or ()
        for name in ([text] if text in table.frame else text.split(","))
    ]
    return [_in_full(name, table) for name in names] if joined else names


def _in_full(name: str, table: Table) -> str:
    """Joining files names a column after its file too. Either half will do, if it leaves no doubt."""
    for columns in (table.frame.columns, table.series):
        found = [one for one in columns if one.startswith(f"{name} ") or one.endswith(f" {name}")]
        if len(found) == 1 and name not in table.frame:
            return found[0]
    return name


def _predictor_transforms(texts: Iterable[str], predictors: tuple[str, ...], table: Table) -> dict[str, str]:
    kinds: dict[str, str] = {}
    for name, _, kind in sorted((text.rpartition("=") for text in texts), key=lambda parts: bool(parts[0])):
        if name and _in_full(name, table) not in predictors:
            raise InputError(f"--predictor-transform names {quoted(name)}, which is no --predictor.")
        kinds |= dict.fromkeys([_in_full(name, table)] if name else predictors, kind)
    return kinds


def _bound(text: str | None, table: Table) -> str | int | None:
    undated = table.frame.index.dtype.kind == "i"
    return int(text) - 1 if text and undated and text.isdecimal() else text


def _own_options() -> dict[str, dict[str, Option]]:
    """For each option's name, the tests that take it."""
    uses: dict[str, dict[str, Option]] = defaultdict(dict)
    for entry in TESTS.values():
        for option in entry.options:
            if option.kind != "columns":
                uses[option.name][entry.name.removesuffix("_test")] = option
    return uses


def _grouped(uses: dict[str, Option]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for test, option in uses.items():
        groups[_values(option)].append(test)
    return groups


def _values(option: Option) -> str:
    default = option.blank.lower() if option.default is None else option.format(option.default)
    choices = ", ".join(map(str, option.choices))
    return f"{choices} (default: {default})" if choices else f"{default} by default"


def _add_option(group: argparse._ArgumentGroup, option: Option, about: str) -> None:
    about = about.replace("%", "%%")
    if option.kind == "flag":
        group.add_argument(flag(option.name), action=argparse.BooleanOptionalAction, help=about)
    else:
        group.add_argument(flag(option.name), metavar=_METAVARS.get(option.kind, "LIST"), help=about)


def _listing() -> str:
    lines = (
        textwrap.fill(
            f"  {entry.name.removesuffix('_test'):<22}{entry.title}", 79, subsequent_indent=" " * 24
        )
        for entry in TESTS.values()
    )
    return "\n".join(["tests:", *lines, ""])
