"""One test on many series, with p-values adjusted for how many were tried."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.data.phrases import count, quoted
from mdh_core.data.prepare import Recipe, prepare, propose
from mdh_core.data.table import Table
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.inference.multiple_testing import adjusted, check_adjustment, passes, too_few_draws
from mdh_core.studies.parallel import fan_out
from mdh_core.studies.printing import Printable
from mdh_core.studies.screen.figures import screen_panel
from mdh_core.studies.trial import (
    Method,
    Tester,
    Trial,
    added_draws,
    held_back,
    how_far_back,
    methods_of,
    trial_seeds,
    trial_table,
)

_NAMED_FAILURES = 5
_COLUMNS = ("start", "end", "nobs", "statistic", "pvalue", "adjusted_pvalue", "rejected", "seed", "note")


@dataclass(frozen=True, eq=False, repr=False)
class Screen(Printable):
    """What `screen` returns. It prints as a table, and `plot()` gives a Plotly figure.

    Attributes
    ----------
    table : DataFrame
        A row for each series, in the order given. The columns are `start`, `end`, `nobs`, `statistic`,
        `pvalue`, `adjusted_pvalue`, `rejected` (after adjustment), `seed` (which repeats that series' test)
        and `note` (why a series has no p-value, or what to beware of). With a recipe, `transform` says
        what each series got, and with `add_draws`, `draws` says how many it took.
    adjust, alpha
        As they were given.
    draws : int
        The most bootstrap draws behind a p-value, or 0.
    title, conclusion : str
        The test's name, and the outcome in words.
    notes, warnings : tuple of str
        What the adjustment promises, and what to beware of.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> study = mdh.screen({"a": mdh.simulate("ar1", n=200), "b": mdh.simulate("arch", n=200)}, test="tsay")
    >>> study.adjusted_by("holm").adjust  # with no new tests
    'holm'
    """

    table: pd.DataFrame
    adjust: str
    alpha: float
    draws: int
    title: str
    methods: tuple[Method, ...] = ()
    remarks: tuple[str, ...] = ()  # the notes that no change of adjustment alters
    trials: tuple[Trial, ...] = ()
    ties: int = 1  # of its test: see `draws_needed`
    markets: Mapping[str, str] = field(default_factory=dict)  # how figures and reports name a column

    @property
    def notes(self) -> tuple[str, ...]:
        return promise(self.adjust, self.alpha), *self.remarks

    @property
    def warnings(self) -> tuple[str, ...]:
        too_few = held_back(self.trials, self.table["rejected"], self.alpha, self.ties)
        if not too_few and "draws" not in self.table:
            too_few = too_few_draws(self.draws, self.alpha, int(self.table["pvalue"].count()))
        return (*too_few, *_trouble(self.table))

    @property
    def headline(self) -> str:
        tested = self.table["pvalue"].count()
        others = (
            f" {count(failed, 'other')} could not be tested." if (failed := len(self.table) - tested) else ""
        )
        return (
            f"The test rejects for {self.table['rejected'].sum():,} of {tested:,} series, once their number "
            f"is allowed for.{others}"
        )

    def panel(self) -> Panel:
        return screen_panel(self.table.rename(index=self.markets), self.alpha)

    @property
    def against_chance(self) -> str:
        pvalues = self.table["pvalue"].dropna()
        return (
            f"Taken one by one it rejects for {(pvalues <= self.alpha).sum():,}, "
            f"where chance alone would give about {round(self.alpha * len(pvalues), 2):g}."
        )

    @property
    def conclusion(self) -> str:
        return f"{self.headline} {self.against_chance}"

    def adjusted_by(self, adjust: str) -> "Screen":
        """The same tests under another adjustment."""
        pvalues = adjusted(self.table["pvalue"].to_numpy(), adjust)
        table = self.table.assign(adjusted_pvalue=pvalues, rejected=passes(pvalues, self.alpha))
        return replace(self, table=table, adjust=adjust)

    def explaining(self, reasons: Mapping[str, str]) -> "Screen":
        """A copy in which the rows of these series say why they have no values."""
        notes = [reasons.get(name, note) for name, note in self.table["note"].items()]
        return replace(self, table=self.table.assign(note=notes))


def screen(
    frame: Any,
    *,
    test: Callable[..., Any] | str | None = None,
    adjust: str = "bh",
    recipe: Recipe | None = None,
    add_draws: bool = False,
    seed: int = 0,
    alpha: float = 0.05,
    progress: Callable[[float], None] | None = None,
    **options: Any,
) -> Screen:
    """Run one test on many series, and adjust the p-values for multiple testing.

    Each column is tested on the rows where it has values. One that cannot be tested keeps its reason, and is
    left out of the adjustment.

    Parameters
    ----------
    frame : DataFrame or Table
        A column for each series. Of a `Table` with no recipe, each series gets the transform proposed for it.
    test : callable or str, default `verdict`
        A test, its name, or any function of a series that gives a p-value or something with a `pvalue`.
    adjust : {'bh', 'holm'}, default 'bh'
        Benjamini-Hochberg controls the false discovery rate, and Holm the familywise error rate.
    recipe : Recipe, optional
        Chooses the columns and prepares each on its own, as in turning prices into returns.
    add_draws : bool, default False
        Test a series again with more draws if it beats them all and still fails the adjustment. Without it,
        a screen of many series can miss a clear pattern, and then warns.
    seed : int, default 0
        A column's seed is made from it and the column's name, so other columns do not change its p-value.
    alpha : float, default 0.05
        The significance level.
    progress : callable, optional
        Called with the fraction done. Raise from it to stop.
    **options
        Keywords of the test, such as `model`, `lags` and `draws`.

    Returns
    -------
    Screen
        `table` has a row for each series, and `plot()` draws the p-values before and after adjustment.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and powerful
    approach to multiple testing. Journal of the Royal Statistical Society: Series B 57, 289-300.

    Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of
    Statistics 6, 65-70.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> frame = {"noise": mdh.simulate("iid_normal", n=300), "sticky": mdh.simulate("ar1", n=300, phi=0.6)}
    >>> mdh.screen(frame, test=mdh.mddm_test, draws=199).table["rejected"].to_dict()
    {'noise': False, 'sticky': True}
    """
    tester = Tester.of(test, options, alpha)
    check_adjustment(adjust)
    if isinstance(frame, Table):
        frame, recipe = frame.frame, recipe or propose(frame, each=True)
    columns = _columns(frame, recipe)
    names = pd.Index([column.name for column in columns], name="series", tupleize_cols=False)
    seeds = [trial_seeds(seed, 1, stream=[zlib.crc32(ascii(str(name)).encode())])[0] for name in names]
    if checks.flag("add_draws", add_draws):
        tester = replace(tester, among=len(columns))
    test_column = partial(_test_column, tester, recipe)
    jobs = zip(columns, seeds, strict=True)
    starts, ends, trials = zip(*fan_out(test_column, jobs, progress=progress), strict=True)
    if all(trial.failed for trial in trials):
        raise InputError(f"No series could be tested. For {quoted(names[0])}: {trials[0].note}")

    table = trial_table(trials, names)
    table = table.assign(start=_labels(starts), end=_labels(ends), seed=seeds).reindex(columns=_COLUMNS)
    if recipe:
        table["transform"] = list(recipe.transform_of.values())
    if add_draws:
        table.insert(list(table).index("seed"), "draws", [trial.draws for trial in trials])
    draws, ties = max(trial.draws for trial in trials), tester.entry.ties if tester.entry else 1
    remarks = (*added_draws(trials, "series", "series"), *how_far_back(trials))
    found = Screen(table, adjust, alpha, draws, tester.title, methods_of(trials), remarks, trials, ties)
    return found.adjusted_by(adjust)


def _columns(frame: Any, recipe: Recipe | None) -> list[pd.Series]:
    try:
        frame = pd.DataFrame(frame)
    except (TypeError, ValueError):
        raise InputError("A screen needs a table with one column for each series.") from None
    if recipe is None:
        columns = [column for _, column in frame.items()]
    else:
        columns = [frame.get(name, pd.Series(name=name, dtype=float)) for name in recipe.columns]
    if not columns:
        raise InputError("There are no columns to test. Choose at least one.")
    return columns


def _test_column(tester: Tester, recipe: Recipe | None, job: tuple[pd.Series, int]) -> tuple[Any, Any, Trial]:
    y, seed = job
    cautions: tuple[str, ...] = ()
    try:
        if y.isna().all():
            raise InputError("There are no values for this series.")
        if recipe:
            prepared = prepare(y.to_frame(), recipe.for_column(y.name))
            y, cautions = prepared.frame[y.name], prepared.warnings
    except InputError as error:
        return None, None, Trial(0, note=str(error))
    rows = np.flatnonzero(y.notna())
    trial = tester.run_on_rows(y, seed, rows)
    if not trial.failed:
        trial = replace(trial, note=" ".join(filter(None, [*cautions, trial.note])))
    return y.index[rows[0]], y.index[rows[-1]], trial


def _labels(labels: tuple[Any, ...]) -> Any:
    """Dates or row numbers, with a gap for a series that has none. A plain list would turn rows to floats."""
    return pd.array(list(labels))


def promise(adjust: str, alpha: float) -> str:
    if adjust == "holm":
        return f"Holm's adjustment keeps the chance of even one false alarm at or below {100 * alpha:g}%."
    return (
        f"Benjamini-Hochberg keeps the expected share of false alarms among the rejections at or below "
        f"{100 * alpha:g}%, if the series are independent or move together."
    )


def _trouble(table: pd.DataFrame) -> list[str]:
    failed = table["pvalue"].isna()
    reasons = table.loc[failed, "note"]
    remarks = [f"{quoted(name)} was not tested. {why}" for name, why in reasons[:_NAMED_FAILURES].items()]
    if len(reasons) > _NAMED_FAILURES:
        remarks.append(f"{len(reasons) - _NAMED_FAILURES:,} more were not tested; each row's note says why.")
    if len(warned := table.loc[~failed & (table["note"] != ""), "note"]):
        remarks.append(
            f"{count(len(warned), 'series has', 'series have')} a warning in the note column. "
            f"For {quoted(warned.index[0])}: {warned.iloc[0]}"
        )
    return remarks
