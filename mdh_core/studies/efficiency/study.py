"""The cells of a study, and their fan-out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from mdh_core import checks
from mdh_core.data.clocks import without_zone
from mdh_core.data.phrases import listing, quoted
from mdh_core.data.prepare import Recipe, propose, select, span_of
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_core.inference.catalogue import find_test
from mdh_core.inference.classical.ratios import HORIZONS
from mdh_core.inference.limits import MAX_DRAWS
from mdh_core.inference.multiple_testing import check_adjustment
from mdh_core.studies.efficiency.cells import Battery, StudyCell, tested
from mdh_core.studies.efficiency.periods import periods_of
from mdh_core.studies.efficiency.result import Efficiency
from mdh_core.studies.parallel import fan_out

USUAL_TESTS = ("portmanteau_test", "variance_ratio_test", "runs_test", "verdict")
WHOLE_SAMPLE = "Whole sample"
MOST_CELLS = 2_000


def efficiency_study(
    frame: Any,
    *,
    breaks: Any = (),
    samplings: Sequence[str] | str = (),
    tests: Sequence[Any] | str = USUAL_TESTS,
    recipe: Recipe | None = None,
    lags: int = 10,
    horizons: Sequence[int] = HORIZONS,
    debiased: bool = False,
    whole_sample: bool = False,
    adjust: str = "holm",
    draws: int | None = None,
    seed: int = 0,
    alpha: float = 0.05,
    progress: Callable[[float], None] | None = None,
) -> Efficiency:
    """Test weak-form market efficiency in several series and periods, with the tables that a thesis prints.

    Each series keeps its own dates. Returns are taken before the split into periods, so a break costs no row.
    A cell that cannot be tested gets its reason, and does not stop the others.

    Parameters
    ----------
    frame : DataFrame or Table
        A column for each series, of prices or of returns, indexed by date.
    breaks : dates or "year", optional
        Each date, year first, opens a later period. Without dates, give labels of the index. They are sorted
        and used once each, and one outside the data is refused.
    samplings : sequence of {"none", "daily", "weekly", "monthly"}, optional
        By default the recipe's, or "none", which is every row.
    tests : sequence of str, optional
        Names of tests. By default Ljung-Box with the robust Q, the variance ratio, runs and the wide verdict.
        Name "check" in place of "verdict" for more power.
    recipe : Recipe, optional
        The columns, their transforms and the range of dates. By default each column gets what `propose`
        gives it: log returns of prices, and returns as they are. The result's `notes` say which.
    lags : int, default 10
        The last lag of the portmanteau test.
    horizons : sequence of int, default (2, 5, 10)
        Of the variance ratio tests. The middle one is compared between periods.
    debiased : bool, default False
        Correct the variance ratio test for small-sample bias, as EViews and arch do by default.
    whole_sample : bool, default False
        If there are breaks, also study each series unsplit. The result's `whole_sample` holds that study.
    adjust : {"holm", "bh"}, default "holm"
        How p-values allow for the number of cells, as in `screen`.
    draws : int, optional
        By default 999, and more for a verdict that their number alone keeps from passing the adjustment.
    seed : int, default 0
        Every cell uses it, so a single test with this seed and the table's `draws` repeats a row.
    alpha : float, default 0.05
        The significance level.
    progress : callable, optional
        Called with the fraction done. Raise from it to stop.

    Returns
    -------
    Efficiency
        `table` has a row for each `series`, `period`, `sampling` and `test`. `plot()` draws the overview.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> prices = mdh.load_example("markets").frame.loc["2007":"2009", ["S&P 500", "WTI oil"]]
    >>> study = mdh.efficiency_study(prices, breaks=["2008-09-15"])
    >>> study.overview.columns.tolist()
    ['2007-01-03 to 2008-09-14', '2008-09-15 to 2009-12-31']
    >>> len(study.table), study.notes[0]
    (16, "Tested the log returns of 'S&P 500', 'WTI oil'.")
    """
    check_adjustment(adjust)
    table = _as_table(frame, recipe)
    recipes = _recipes(table, recipe, frame)
    cells = cells_of(table.frame, recipes, breaks, samplings)
    unsplit = [replace(cell, period=WHOLE_SAMPLE) for cell in cells_of(table.frame, recipes, (), samplings)]
    if not checks.flag("whole_sample", whole_sample) or len(unsplit) == len(cells):
        unsplit = []
    design = Battery(
        tests=names_of(tests),
        lags=checks.whole_number("lags", lags, 1),
        horizons=tuple(sorted(set(checks.whole_numbers("horizons", _listed(horizons), 2)))),
        draws=None if draws is None else checks.whole_number("draws", draws, 1, MAX_DRAWS),
        seed=checks.whole_number("seed", seed, 0),
        alpha=checks.number_between("alpha", alpha, 0, 1),
        cells=len(cells),
        debiased=checks.flag("debiased", debiased),
    )
    of_whole = replace(design, cells=len(unsplit))
    jobs = [
        (plan, cell, table.frame[[cell.series]])
        for plan, part in ((design, cells), (of_whole, unsplit))
        for cell in part
    ]
    found = tuple(fan_out(tested, jobs, progress=progress))
    done = found[: len(cells)]
    if all(trial.failed for cell in done for trial in cell.trials.values()):
        first = max(done, key=lambda cell: cell.rows)
        why = first.trials[design.lead].note
        raise InputError(f"Nothing could be tested. For {quoted(first.series)}, {first.period}: {why}")
    whole = Efficiency(found[len(cells) :], of_whole, adjust) if unsplit else None
    return Efficiency(done, design, adjust, whole).explaining({}, table.labels)


def cells_of(frame: pd.DataFrame, recipes: Sequence[Recipe], breaks: Any, samplings: Any) -> list[StudyCell]:
    """The untested cells. `recipes` are of one column each, and share their dates and sampling."""
    if not recipes:
        raise InputError("There are no columns to test. Choose at least one.")
    index = frame[[recipe.columns[0] for recipe in recipes]].dropna(how="all").index
    index = index[span_of(index, recipes[0])]
    if index.empty:
        raise InputError("There are no values to test. Choose other columns, or a wider range of dates.")
    periods = periods_of(index, breaks)
    chosen = [replace(recipes[0], sampling=name).sampling for name in _listed(samplings)]
    if (cases := len(recipes) * len(periods) * max(1, len(set(chosen)))) > MOST_CELLS:
        raise InputError(
            f"This study has {cases:,} cases (series times periods times samplings), and the limit is "
            f"{MOST_CELLS:,}. Choose fewer, or use a screen for many series."
        )
    return [
        StudyCell(
            recipe=replace(
                recipe,
                sampling=sampling,
                start=recipe.start if period.start is None else period.start,
                end=recipe.end if period.end is None else period.end,
            ),
            period=period.label,
            span=period.span,
        )
        for recipe in recipes
        for sampling in dict.fromkeys(chosen) or [recipe.sampling]
        for period in periods
    ]


def names_of(tests: Any) -> tuple[str, ...]:
    """Each once. A test's function stands for its name."""
    names = [find_test(getattr(test, "__name__", test)).name for test in _listed(tests)]
    if tests is None:
        return USUAL_TESTS
    if not names:
        raise InputError("Choose at least one test, such as check.")
    return tuple(dict.fromkeys(names))


def _listed(values: Any) -> list[Any]:
    if values is None:
        return []
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _recipes(table: Table, recipe: Recipe | None, given: Any) -> list[Recipe]:
    if recipe is None:
        return [
            propose(table, [name]) for name in (table.series if isinstance(given, Table) else table.frame)
        ]
    return [recipe.for_column(name) for name in recipe.columns]


def _as_table(data: Any, recipe: Recipe | None) -> Table:
    """Numbers under distinct names, oldest row first, by date or by row."""
    if not isinstance(recipe, Recipe | None):
        raise InputError(f"recipe must be a Recipe, not {type(recipe).__name__}.")
    try:
        frame = _with_plain_index(pd.DataFrame(data.frame if isinstance(data, Table) else data))
    except (TypeError, ValueError):
        raise InputError("A study needs a table with one column for each series.") from None
    frame = frame.set_axis([str(name) for name in frame.columns.to_flat_index()], axis=1)
    frame = (select(frame, recipe.columns) if recipe else frame).infer_objects()
    if frame.empty:
        raise InputError("There are no values to test. Choose at least one column that has some.")
    if frame.columns.has_duplicates:
        raise InputError(f"Two columns are called {quoted(frame.columns[frame.columns.duplicated()][0])}.")
    if text := [name for name, column in frame.items() if column.dtype.kind not in "biuf"]:
        raise InputError(f"{listing(text)} must hold numbers. Leave out text, and put dates in the index.")
    frame = frame.astype(float)
    return replace(data, frame=frame) if isinstance(data, Table) else Table(frame, frame.columns[0])


def _with_plain_index(frame: pd.DataFrame) -> pd.DataFrame:
    dates = [name for name, column in frame.items() if column.dtype.kind == "M"]
    index = frame.index
    if len(dates) == 1 and index.dtype.kind == "i":
        frame, index = frame.drop(columns=dates), pd.Index(frame[dates[0]])
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.dtype.kind == "O" and not isinstance(index, pd.MultiIndex):
        index = pd.to_datetime(index, format="ISO8601", errors="coerce")
        index = pd.RangeIndex(len(frame)) if index.hasnans else index
    if isinstance(index, pd.DatetimeIndex):
        return without_zone(frame.set_axis(index))
    is_plain = index.dtype.kind == "i" and index.is_monotonic_increasing
    return frame if is_plain else frame.reset_index(drop=True)
