"""One test over moving windows: when was the series predictable?"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.data.phrases import count
from mdh_core.errors import InputError
from mdh_core.models import as_model
from mdh_core.models.multipliers import WindowSeed
from mdh_core.studies.parallel import fan_out
from mdh_core.studies.rolling import spells
from mdh_core.studies.rolling.result import Rolling
from mdh_core.studies.rolling.scan import Scan, enough_draws, why_no_joint_pvalue
from mdh_core.studies.rolling.windows import Windows
from mdh_core.studies.trial import Method, Tester, Trial, how_far_back, methods_of, trial_seeds, trial_table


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
    return Rolling(
        table, series, window, step, alpha, tester.title, notes, warnings, methods, scan, to_end, found
    )


def _spell(tester: Tester, y: Any, complete: np.ndarray, rows: range, window: int, method: Method) -> range:
    """The predictable part of `rows`, which rejected windows cover."""
    if method.asked.predictors:  # the pattern may lie in their past, which is not searched
        return rows
    if len(rows) == len(complete) > 2 * window:  # windows that share no row agree, from the first to the last
        return rows
    part, options = tester.on_rows(y, complete[rows.start : rows.stop])
    asked = replace(method.asked, model=as_model(options.get("model") or method.model))
    try:
        inner = spells.narrowed(part, asked, window // 10)
    except InputError:
        return rows
    # The first and the last of the windows rejected, so each holds some of it.
    return rows[min(inner.start, window - window // 10) : max(inner.stop, len(rows) - window + window // 10)]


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
