"""One test over moving windows: when was the series predictable?"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.data.phrases import count
from mdh_core.errors import InputError
from mdh_core.inference.effects import effects_by_window
from mdh_core.models.multipliers import WindowSeed
from mdh_core.studies.parallel import fan_out
from mdh_core.studies.printing import Printable
from mdh_core.studies.rolling.scan import Scan, enough_draws, why_no_joint_pvalue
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
    window: int
    step: int
    alpha: float
    title: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    methods: tuple[Method, ...] = ()
    scan: Scan | None = None

    @property
    def pvalue(self) -> float | None:
        """For the whole scan: the least `adjusted_pvalue`. None without `joint`, or if the test has none."""
        return self.scan.pvalue if self.scan else None

    @cached_property
    def effects(self) -> pd.DataFrame:
        """By window, the first autocorrelation and the variance ratio, with their standard errors."""
        values = self.series.iloc[:, 0].to_numpy()
        starts = window_starts(len(values), self.window, self.step)
        return effects_by_window(values, starts, self.window).set_axis(self.table.index)

    @property
    def share_rejected(self) -> float:
        """Among the windows that have a p-value. Chance alone gives `alpha`, on average."""
        return float(self.table["rejected"].sum() / self.table["pvalue"].count())

    @property
    def headline(self) -> str:
        return self.scan.headline(self.methods[0]) if self.scan else f"The test rejects in {self._tally}."

    @property
    def against_chance(self) -> str:
        if self.scan:
            return f"Taken one at a time, the test rejects in {self._tally}. {self.scan.against_chance}"
        return f"Chance alone would give about {100 * self.alpha:g}%."

    @property
    def conclusion(self) -> str:
        return f"{self.headline} {self.against_chance}"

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
    starts = window_starts(len(complete), window, step)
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
    table = trial_table(trials, series.index[window - 1 :: step].rename("end"))
    table.insert(0, "start", series.index[starts])
    table.insert(4, "rejected", table["pvalue"] <= alpha)
    table.insert(5, "seed", seed if shares_draws else seeds)
    if joint:
        table.insert(5, "adjusted_pvalue", scan.adjusted(table["pvalue"].to_numpy()) if scan else np.nan)
    if scan:
        table.insert(6, "rejected_jointly", table["adjusted_pvalue"] <= alpha)
    notes = scan.notes if scan else _unadjusted_notes(starts, window, step)
    notes += _rows_left_out(len(frame), len(series), starts[-1] + window) + how_far_back(trials)
    warnings = (*filter(None, [obstacle]), *(scan.warnings if scan else ()), *_warnings(trials))
    methods = methods_of(trials)
    return Rolling(table, series, window, step, alpha, tester.title, notes, warnings, methods, scan)


def window_starts(rows: int, window: int, step: int) -> range:
    """The position at which each window begins."""
    for name, value, least in (("window", window, 2), ("step", step, 1)):
        if not isinstance(value, Integral) or isinstance(value, bool) or value < least:
            raise InputError(f"The {name} must be a whole number of rows, {least} or more, not {value!r}.")
    if window > rows:
        raise InputError(
            f"A window of {window:,} rows is longer than the series, which has {rows:,}. Shorten it."
        )
    return range(0, rows - window + 1, step)


def usual_window(rows: int) -> int:
    """A round length that gives the test something to work with and still leaves several windows."""
    return next((length for length in (500, 250, 120, 60) if 3 * length <= rows), min(rows, 40))


def usual_step(rows: int, window: int) -> int:
    """A round step that gives at most about 50 windows."""
    least = (rows - window) / 50
    steps = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
    return next(step for step in steps if step >= least)


def joint_step(rows: int, window: int) -> int:
    """Tenths of a window, for at most 20 windows: more need more draws, so work grows with their square."""
    tenth = max(1, window // 10)
    return tenth * max(1, -(-(rows - window) // (19 * tenth)))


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
            scan.add(trial.ranked, trial.unbeaten)
        kept.append(replace(trial, ranked=None))
    return kept, scan


def _unadjusted_notes(starts: range, window: int, step: int) -> tuple[str, ...]:
    notes = []
    if step < window and len(starts) > 1:
        apart = len(starts[:: -(-window // step)])
        notes.append(
            "Overlapping windows are not independent: one unusual stretch makes a whole run of them reject, "
            "so the share rejected can stray far from what chance gives on average. "
            f"These data hold only {count(apart, 'window')} with no rows in common."
        )
    return (*notes, "The p-values are not adjusted for the number of windows.")


def _rows_left_out(given: int, used: int, reached: int) -> tuple[str, ...]:
    notes = []
    if given > used:
        notes.append(f"Left out {count(given - used, 'row')} with a missing value.")
    if unused := used - reached:
        notes.append(f"The last window ends {count(unused, 'row')} before the series does.")
    return tuple(notes)


def _warnings(trials: list[Trial]) -> tuple[str, ...]:
    warnings = []
    for failed, what in ((True, "could not be tested"), (False, "came with a warning")):
        if reasons := Counter(trial.note for trial in trials if trial.note and trial.failed == failed):
            commonest = reasons.most_common(1)[0][0]
            warnings.append(f"{count(reasons.total(), 'window')} {what}. The commonest: {commonest}")
    return tuple(warnings)
