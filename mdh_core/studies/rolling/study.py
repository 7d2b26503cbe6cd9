"""One test over moving windows: when was the series predictable?"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.data.phrases import count
from mdh_core.errors import InputError
from mdh_core.figures import Panel
from mdh_core.inference.effects import effects_by_window
from mdh_core.models import as_model
from mdh_core.models.multipliers import WindowSeed
from mdh_core.studies.parallel import fan_out
from mdh_core.studies.printing import Printable
from mdh_core.studies.rolling import figures, spells
from mdh_core.studies.rolling.scan import Scan, enough_draws, why_no_joint_pvalue
from mdh_core.studies.rolling.windows import Windows
from mdh_core.studies.trial import Method, Tester, Trial, how_far_back, methods_of, trial_seeds, trial_table


@dataclass(frozen=True, eq=False, repr=False)
class Rolling(Printable):
    """What `rolling` returns. It prints as a table, and `plot()` gives a Plotly figure.

    Attributes
    ----------
    table : DataFrame
        A row for each window, under the label of its last row (`end`). The columns are `start`, `nobs`,
        `statistic`, `pvalue`, `rejected`, `seed` (which repeats that window's test) and `note` (why a window
        has no p-value, or what to beware of). A joint scan adds `adjusted_pvalue` and `rejected_jointly`,
        which allow for all the windows, and its `seed` is the scan's.
    pvalue : float or None
        For the whole scan: the least `adjusted_pvalue`. None without `joint`, or if the test has none.
    effects : DataFrame
        By window, the first column's `autocorrelation` at lag 1 and its `variance_ratio` over 5 rows, each
        with a standard error (`_se`) that allows for changing volatility.
    spells : DataFrame
        After a joint rejection, the estimated `start` and `end` of each predictable stretch.
    series : DataFrame
        The rows that were used.
    window, step, alpha
        As they were given.
    share_rejected : float
        Among the windows that have a p-value. Chance alone gives `alpha`, on average.
    title, conclusion : str
        The test's name, and the outcome in words.
    notes, warnings : tuple of str
        How to read it, and what to beware of.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> study = mdh.rolling(mdh.simulate("ar1", n=300, phi=0.6), window=150, step=150, test="portmanteau")
    >>> study.share_rejected
    1.0
    """

    table: pd.DataFrame
    series: pd.DataFrame
    windows: Windows
    alpha: float
    title: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    methods: tuple[Method, ...] = ()
    scan: Scan | None = None
    spell_rows: tuple[range, ...] = ()

    @property
    def window(self) -> int:
        """The rows in a window."""
        return self.windows.length

    @property
    def step(self) -> int:
        """The rows from the start of one window to the start of the next."""
        return self.windows.step

    @property
    def pvalue(self) -> float | None:
        """For the whole scan: the least `adjusted_pvalue`. None without `joint`, or if the test has none."""
        return self.scan.pvalue if self.scan else None

    @cached_property
    def effects(self) -> pd.DataFrame:
        """By window, the first autocorrelation and the variance ratio, with their standard errors."""
        values = self.series.iloc[:, 0].to_numpy()
        return effects_by_window(values, self.windows.starts, self.window).set_axis(self.table.index)

    @property
    def spells(self) -> pd.DataFrame:
        """After a joint rejection, the estimated `start` and `end` of each predictable stretch."""
        index = self.series.index
        return pd.DataFrame(
            [index[[rows[0], rows[-1]]] for rows in self.spell_rows], columns=["start", "end"]
        )

    @property
    def about_spells(self) -> str:
        if not self.spell_rows:
            return ""
        *others, last = (f"from {spells.in_words(self.series.index, rows)}" for rows in self.spell_rows[:4])
        more = len(self.spell_rows) - len(others) - 1
        where = ", ".join([*others, last]) + f", and in {count(more, 'later stretch', 'later stretches')}" * (
            more > 0
        )
        if others and not more:
            where = f"{', '.join(others)} and {last}"
        return f"The evidence is strongest {where}. These dates are estimates."

    def panel(self) -> Panel:
        line = self.scan.line if self.scan else None
        return figures.scan_panel(self.table, self.series, self.windows, self.alpha, line, self.spell_rows)

    @property
    def share_rejected(self) -> float:
        """Among the windows that have a p-value. Chance alone gives `alpha`, on average."""
        return float(self.table["rejected"].sum() / self.table["pvalue"].count())

    @property
    def headline(self) -> str:
        if self.scan is None:
            return f"The test rejects in {self._tally}."
        whole = self.windows.tested_rows == self.windows.rows and self.table["pvalue"].notna().all()
        return self.scan.headline(self.methods[0], "period" if whole else "window that was tested")

    @property
    def against_chance(self) -> str:
        if self.scan:
            return f"Taken one at a time, the test rejects in {self._tally}. {self.scan.against_chance}"
        return f"Chance alone would give about {100 * self.alpha:g}%."

    @property
    def conclusion(self) -> str:
        return " ".join(filter(None, [self.headline, self.about_spells, self.against_chance]))

    @property
    def _tally(self) -> str:
        tested = count(int(self.table["pvalue"].count()), "window")
        return f"{self.table['rejected'].sum():,} of {tested} ({round(100 * self.share_rejected, 1):g}%)"


def rolling(
    y: Any,
    *,
    window: int,
    step: int = 1,
    test: Callable[..., Any] | str | None = None,
    joint: bool = False,
    to_end: bool = False,
    seed: int = 0,
    alpha: float = 0.05,
    progress: Callable[[float], None] | None = None,
    **options: Any,
) -> Rolling:
    """Run one test over rolling windows: when was the series predictable?

    The model is fitted afresh in each window. A window that cannot be tested keeps its reason and does not
    stop the others. Among many windows some reject by chance: `joint` allows for that.

    Parameters
    ----------
    y : array, Series or DataFrame
        Returns or another stationary series, oldest row first. Rows with a missing value are left out.
    window : int
        The rows in a window.
    step : int, default 1
        The rows from the start of one window to the start of the next.
    test : callable or str, default `verdict`
        A test, its name, or any function of a series that gives a p-value or something with a `pvalue`.
    joint : bool, default False
        Give one p-value for the whole scan. A row then keeps its multiplier in every window, and the smallest
        p-value is ranked among the smallest of each draw. Unless `draws` is given, it grows with the number
        of windows. Only the library's wild-bootstrap and shuffle tests have such a p-value.
    to_end : bool, default False
        If the steps leave the last rows out, add a window that ends on the last row.
    seed : int, default 0
        Each window's seed is made from it, so the numbers do not depend on the number of workers.
    alpha : float, default 0.05
        The significance level.
    progress : callable, optional
        Called with the fraction done. Raise from it to stop.
    **options
        Keywords of the test, such as `model`, `lags` and `draws`.

    Returns
    -------
    Rolling
        `table` has a row for each window, and `plot()` draws the p-values under the series.

    References
    ----------
    Lo, A. W. (2004). The adaptive markets hypothesis. Journal of Portfolio Management 30(5), 15-29.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> y = mdh.simulate("ar1", n=400, phi=0.6)
    >>> study = mdh.rolling(y, window=200, step=100, test=mdh.mddm_test, draws=99)
    >>> study.table["rejected"].tolist()
    [True, True, True]
    >>> mdh.rolling(y, window=200, step=100, test=mdh.mddm_test, joint=True).pvalue < 0.05
    True
    """
    tester = Tester.of(test, options, alpha)
    y, frame = _as_given_and_as_frame(y)
    complete = np.flatnonzero(frame.notna().all(axis=1))
    windows = Windows(len(complete), window, step, checks.flag("to_end", to_end))
    starts = windows.starts.tolist()
    seeds: list[Any] = trial_seeds(seed, len(starts))
    obstacle = why_no_joint_pvalue(tester.entry, tester.given) if checks.flag("joint", joint) else None
    if shares_draws := joint and not obstacle:
        assert tester.entry
        draws = tester.given.get("draws", enough_draws(tester.entry, len(starts), step / window, alpha))
        tester = replace(tester, options={**tester.options, "draws": draws})
        seeds = [WindowSeed(int(seed), start, len(complete)) for start in starts]
    test_window = partial(_test_window, tester, y, complete, window)
    trials, scan = _gather(fan_out(test_window, zip(starts, seeds, strict=True), progress=progress), alpha)
    if all(trial.failed for trial in trials):
        raise InputError(f"No window of {count(window, 'row')} could be tested. {trials[0].note}")

    series = frame.iloc[complete]
    table = trial_table(trials, series.index[windows.last_rows].rename("end"))
    table.insert(0, "start", series.index[starts])
    table.insert(4, "rejected", table["pvalue"] <= alpha)
    table.insert(5, "seed", seed if shares_draws else seeds)
    if joint:
        table.insert(5, "adjusted_pvalue", scan.adjusted(table["pvalue"].to_numpy()) if scan else np.nan)
    if scan:
        table.insert(6, "rejected_jointly", table["adjusted_pvalue"] <= alpha)
    notes = scan.notes if scan else _unadjusted_notes(windows)
    if missing := len(frame) - len(series):
        notes += (f"Left out {count(missing, 'row')} with a missing value.",)
    warnings = (*filter(None, [obstacle]), *(scan.warnings if scan else ()), *_warnings(trials))
    if windows.has_gaps:
        warnings = (windows.skipped, *warnings)
    elif windows.skipped:
        notes += (windows.skipped,)
    notes += how_far_back(trials)
    methods = methods_of(trials)
    stretches = windows.stretches(table["rejected_jointly"].to_numpy()) if scan else []
    found = tuple(_spell(tester, y, complete, rows, window, methods[0]) for rows in stretches)
    return Rolling(table, series, windows, alpha, tester.title, notes, warnings, methods, scan, found)


def _spell(tester: Tester, y: Any, complete: np.ndarray, rows: range, window: int, method: Method) -> range:
    """The predictable part of `rows`, which rejected windows cover."""
    if method.asked.predictors:  # the pattern may lie in their past, which is not searched
        return rows
    part, options = tester.on_rows(y, complete[rows.start : rows.stop])
    asked = replace(method.asked, model=as_model(options.get("model") or method.model))
    try:
        inner = spells.narrowed(part, asked, window // 10)
    except InputError:
        return rows
    return rows[inner.start : inner.stop]


def _as_given_and_as_frame(y: Any) -> tuple[Any, pd.DataFrame]:
    try:
        y = y if isinstance(y, pd.Series | pd.DataFrame) else np.asarray(y, dtype=float)
        return y, pd.DataFrame(y).astype(float)
    except (TypeError, ValueError):
        raise InputError("The series must be one or several columns of numbers.") from None


def _test_window(tester: Tester, y: Any, complete: np.ndarray, window: int, job: tuple[int, Any]) -> Trial:
    start, seed = job
    return tester.run_on_rows(y, seed, complete[start : start + window])


def _gather(trials: Iterable[Trial], alpha: float) -> tuple[list[Trial], Scan | None]:
    """Each window's draws are folded into the scan as they arrive, and not kept."""
    kept, scan = [], None
    for trial in trials:
        if trial.ranked is not None:
            scan = scan or Scan(len(trial.ranked) - 1, alpha)
            scan.add(trial.ranked, trial.at_floor)
        kept.append(replace(trial, ranked=None))
    return kept, scan


def _unadjusted_notes(windows: Windows) -> tuple[str, ...]:
    notes = []
    if windows.step < windows.length and len(windows) > 1:
        notes.append(
            "Overlapping windows are not independent: one unusual stretch makes a whole run of them reject, "
            "so the share rejected can stray far from what chance gives on average. These data hold only "
            f"{count(windows.tested_rows // windows.length, 'window')} with no rows in common."
        )
    return (*notes, "The p-values are not adjusted for the number of windows.")


def _warnings(trials: list[Trial]) -> tuple[str, ...]:
    warnings = []
    for failed, what in ((True, "could not be tested"), (False, "came with a warning")):
        if reasons := Counter(trial.note for trial in trials if trial.note and trial.failed == failed):
            commonest = reasons.most_common(1)[0][0]
            warnings.append(f"{count(reasons.total(), 'window')} {what}. The commonest: {commonest}")
    return tuple(warnings)
