"""Several models against several tests, as in Table 4 of Wang et al. and Table 9 of Tao et al."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, cast

import pandas as pd

from mdh_core import checks
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.catalogue import SHARED_OPTIONS, TESTS, Entry, find_test
from mdh_core.inference.catalogue.entry import fit_seconds
from mdh_core.inference.mddm import pvalues_by_lag
from mdh_core.inference.options import Options, Shared
from mdh_core.inference.result import Result
from mdh_core.models import Constant, Fit, Model, as_model, natural_seasons, parse_model, presets
from mdh_core.spacing import spacing_of
from mdh_core.studies.compare.result import Comparison, Row
from mdh_core.studies.methods import model_words
from mdh_core.studies.trial import Method
from mdh_core.threads import Progress


@dataclass(frozen=True)
class Column:
    """A test, with any options that make it a variant worth a column of its own."""

    name: str
    entry: Entry
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def heading(self) -> str:
        return f"{self.name} †" if self.entry.under(self.options).assumes_constant_variance else self.name

    def keywords(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """What this test takes of `options`. A classical test keeps its own meaning of `lags`."""
        taken = {option.name for option in SHARED_OPTIONS}
        taken |= set() if self.entry.classical else self.entry.defaults.keys()
        given = {name: value for name, value in options.items() if name in taken}
        return {name: value for name, value in given.items() if not self._for_others(name, value)} | dict(
            self.options
        )

    def _for_others(self, name: str, value: Any) -> bool:
        """Whether only other tests have this choice, as MDDM and MEM have different values of `form`."""
        offered = (option for entry in TESTS.values() for option in entry.options if option.name == name)
        is_choice = isinstance(value, str) and any(value in option.choices for option in offered)
        return is_choice and value not in self.entry.option(name).choices


_MOST_MODELS = 200
_SPECTRAL = TESTS["spectral_test"]
COLUMNS = {name: Column(entry.short, entry) for name, entry in TESTS.items()} | {
    "mddm_joint": Column("MDDM, joint", TESTS["mddm_test"], {"form": "joint"}),
    "spectral_indicator": Column("Spectral, indicator", _SPECTRAL, {"weight": "indicator"}),
    "spectral_split": Column("Spectral, split", _SPECTRAL, {"split": True}),
    "spectral_indicator_split": Column(
        "Spectral, indicator, split", _SPECTRAL, {"weight": "indicator", "split": True}
    ),
}
_BY_LAG = Column("MDDM", TESTS["mddm_test"])


def compare(
    y: Any,
    *,
    models: Sequence[Model | str] | Model | str,
    tests: Sequence[str] | str = ("verdict",),
    max_m: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Test several models with several tests: which leaves nothing that the past could predict?

    Each model is fitted once, and every cell equals the p-value of that test run alone. A model or test that
    fails gets NaN and its reason. The p-values are not adjusted for their number.

    Parameters
    ----------
    y : array, Series or DataFrame
        Returns or another stationary series, oldest row first, with no missing values.
    models : Model, str, or a sequence of them
        Such as `AR(1)` or "garch(1,1)".
    tests : str or sequence of str, default ('verdict',)
        Names of tests, or the variants 'mddm_joint', 'spectral_indicator', 'spectral_split' and
        'spectral_indicator_split'.
    max_m : int, optional
        If given, the columns are instead the MDDM test on lags 1 to M, for each M up to this.
    progress : callable, optional
        Called with the fraction done. Raise from it to stop.
    **options
        Keywords of the tests, such as `lags`, `draws` and `seed`. Each goes to the tests that take it. The
        classical tests keep their own `lags`, and the row's note says so.

    Returns
    -------
    Comparison
        `table` has the models down and the tests across, and `plot()` draws it.

    References
    ----------
    Tao, Y., Jiang, F. and Shao, X. (2026). Generalized spectral testing with sample splitting.
    arXiv:2605.29315.

    Wang, G., Zhu, K. and Shao, X. (2022). Testing for the martingale difference hypothesis in multivariate
    time series models. Journal of Business & Economic Statistics 40, 980–994.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=300, phi=0.6)
    >>> found = mdh.compare(y, models=["constant", "ar(1)"], tests="mddm_test", draws=199)
    >>> (found.pvalues["MDDM"] <= 0.05).to_dict()
    {'constant': True, 'ar(1)': False}
    """
    models = [models] if isinstance(models, str | Model | Fit) else list(models)
    tests = [tests] if isinstance(tests, str) else tests
    columns = [_BY_LAG] if max_m is not None else [column_named(name) for name in dict.fromkeys(tests)]
    if not models or not columns:
        raise InputError("Choose at least one model and one test.")
    check_model_count(len(models))
    taken = {name for column in COLUMNS.values() for name in column.keywords(options)}
    if unknown := [name for name in options if name not in taken]:
        raise InputError(f"Unknown option {unknown[0]!r}. Use options of the tests, such as lags or draws.")
    shared = {option.name: options.get(option.name, option.default) for option in SHARED_OPTIONS}
    Options.checked(cast(Shared, shared), draws_optional=True)  # wrong for every row, so refuse it once
    if max_m is None:
        headings = [column.heading for column in columns]
        draws = [shared["draws"] if column.entry.uses_draws else 0 for column in columns]
    else:
        headings = [f"M = {m}" for m in range(1, checks.whole_number("max_m", max_m, 1, 500) + 1)]
        draws = [shared["draws"]] * max_m

    rows = tuple(
        _row(y, model, columns, max_m, options, _share(progress, done, len(models)))
        for done, model in enumerate(models)
    )
    daggers = any(column.heading != column.name for column in columns)
    predicted = Hypothesis.of(Constant(), shared).predicted
    by_lag = max_m is not None
    return Comparison(
        _told_apart(rows), tuple(headings), tuple(draws), shared["alpha"], by_lag, daggers, predicted
    )


def _told_apart(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Unnamed regressors can give two different models one name. The later one is numbered."""
    seen: Counter[str] = Counter()
    named = []
    for row in rows:
        seen[row.model] += 1
        twin = seen[row.model] > 1 and row not in named
        mark = f" ({seen[row.model]})" if twin else ""
        named.append(replace(row, model=row.model + mark, label=row.label + mark))
    return tuple(named)


def check_model_count(models: int) -> None:
    if models > _MOST_MODELS:
        raise InputError(f"A comparison holds up to {_MOST_MODELS} models, and this has {models:,}.")


def row_seconds(
    y: pd.DataFrame, spelling: str, tests: Sequence[str], max_m: int | None, options: Mapping[str, Any]
) -> float:
    """Roughly what `compare` spends on one model."""
    try:
        model = parse_model(spelling)
    except InputError:
        return 0.0
    if max_m is None:
        calls = [(column.entry, column.keywords(options)) for column in map(column_named, tests)]
    else:
        passes = max_m if options.get("form") == "joint" else 1
        calls = [(_BY_LAG.entry, {**options, "lags": max_m})] * passes
    testing = (
        entry.seconds(len(y), y.shape[1], options=given, model=model, fitted=True) for entry, given in calls
    )
    return fit_seconds(model, len(y)) + sum(testing)


def suitable_presets(y: pd.DataFrame) -> Iterator[Model]:
    """The models to offer. Seasonal ones are written for months, and get the cycle of its dates."""
    period, seasons = spacing_of(y.index).period, natural_seasons(y.index)
    for spelling in presets(several_columns=y.shape[1] > 1):
        if "12" in spelling and not (period and seasons):
            continue
        with suppress(InputError):
            model = parse_model(
                spelling.replace("seasonal(12)", f"seasonal({seasons})").replace("12", str(period))
            )
            if not model.objection(y.to_numpy()):
                yield model


def column_named(name: str) -> Column:
    return COLUMNS.get(name) or COLUMNS[find_test(name).name]


def _share(progress: Progress | None, done: int, total: int) -> Progress | None:
    return progress and (lambda fraction: progress((done + fraction) / total))


def _row(
    y: Any,
    model: Model | str,
    columns: list[Column],
    max_m: int | None,
    options: Mapping[str, Any],
    progress: Progress | None,
) -> Row:
    name = model if isinstance(model, str) else as_model(model).short_name
    try:
        fit = as_model(model).fit(y)
    except InputError as error:
        return Row(name, model_words(model), (math.nan,) * (max_m or len(columns)), (str(error),))

    pvalues: list[float] = []
    notes, methods = list(fit.warnings), []
    for done, column in enumerate(columns):
        keywords: dict[str, Any] = column.keywords(options) | {
            "model": fit,
            "progress": _share(progress, done, len(columns)),
        }
        try:
            if reason := column.entry.unavailable(y, Hypothesis.of(fit.model, options), options=keywords):
                raise InputError(reason)
            if max_m is None:
                result = column.entry.function(y, **keywords)
                pvalues.append(result.pvalue)
                notes += [*result.warnings, *_departures(column, result, fit, options)]
                methods.append(Method.of(result))
            else:
                keywords["lags"] = max_m
                pvalues += pvalues_by_lag(y, **keywords).tolist()
                # Those come with no result, so the quickest of the tests tells how they were made.
                methods.append(
                    Method.of(column.entry.function(y, **keywords | {"lags": 1, "progress": None}))
                )
        except InputError as error:
            pvalues += [math.nan] * (max_m or 1)
            notes.append(f"{column.name}: {error}")
    # Only the fit can say which order the data chose.
    label = fit.label if fit.model.chooses_order else fit.model.in_words(fit.sample.columns)
    return Row(name, label, tuple(pvalues), tuple(dict.fromkeys(notes)), tuple(methods))


def _departures(column: Column, result: Result, fit: Fit, options: Mapping[str, Any]) -> Iterator[str]:
    """Where a classical test did not do as its row and the options suggest."""
    if not column.entry.classical:
        return
    if result.hypothesis.model != fit.model:
        yield f"{column.name} was run on the model {result.fit.label}."
    if (lags := options.get("lags")) is not None:
        if "lags" not in column.entry.defaults:
            yield f"{column.name} does not use lags={lags}."
        elif (own := result.settings.get("lags")) != lags:
            yield f"{column.name} keeps its own lags={own}, and does not use lags={lags}."
