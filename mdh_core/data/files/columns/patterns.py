"""What gives away a column that is no series: it counts, or it holds several series in turn."""

import numpy as np
import pandas as pd

_FEWEST_ROWS = 12
_ROWS_JUDGED = 5000


def counts_on(values: np.ndarray) -> bool:
    """Whether the values go like a row number, a count of working days, a year, or the hand of a clock."""
    values = values[np.isfinite(values)][:_ROWS_JUDGED]
    if len(values) < _FEWEST_ROWS or np.ptp(values) == 0:
        return False
    if _steps_alike(values, 0.95):
        return True
    if ((values - values[0]) % 1).any():
        return False
    return _is_clock(values) or any(_counts_up(run) or _goes_round(run) for run in (values, values[::-1]))


def ticks_unevenly(values: np.ndarray) -> bool:
    """Whether the values go like the times of events: one way only, each gap unlike the last.

    An index or a population that never falls grows far more steadily.
    """
    steps = np.diff(values[:_ROWS_JUDGED])
    is_one_way = (steps >= 0).all() or (steps <= 0).all()
    return bool(is_one_way and np.count_nonzero(steps) >= 25 and roughness(steps) > abs(steps.mean()) / 2)


def _steps_alike(values: np.ndarray, share: float) -> bool:
    steps = np.diff(values)
    usual = np.median(steps)
    return bool(usual and np.mean(np.abs(steps - usual) <= 1e-6 * abs(usual)) >= share)


def _is_clock(values: np.ndarray) -> bool:
    """Whether the values are evenly spaced times, written hhmm or hhmmss."""
    if values.min() < 0 or values.max() > 240_000 or not np.ptp(values // 100) or (values % 100 >= 60).any():
        return False
    return _steps_alike(values // 10_000 * 3600 + values // 100 % 100 * 60 + values % 100, 0.85)


def _counts_up(values: np.ndarray) -> bool:
    steps = np.diff(values)
    if values.min() >= 1800 and values.max() <= 2100 and np.isin(steps, (0, 1)).all():
        return bool(np.mean(steps == 0) > 0.7)
    skips_weekends = len(np.unique(values % 7)) == 5 and np.mean(steps == 1) > 0.7
    return bool(steps.min() > 0 and skips_weekends)


def _goes_round(values: np.ndarray) -> bool:
    """Months, days and hours rise by one step, and fall only to start again."""
    steps = np.diff(values)
    rises, falls = steps[steps > 0], -steps[steps < 0]
    if values.min() < 0 or values.max() > 366 or len(rises) < 9 or not len(falls):
        return False
    usual = np.median(rises)
    is_even = np.mean(rises == usual) >= 0.7 and np.ptp(values) >= 3 * usual
    return bool(is_even and falls.min() > 0.75 * np.ptp(values) and (usual == 1 or len(falls) > 1))


def roughness(values: np.ndarray, lag: int = 1) -> float:
    """The mean distance between values that lie `lag` rows apart."""
    values = values[np.isfinite(values)]
    return float(np.abs(values[lag:] - values[:-lag]).mean()) if len(values) > lag else np.nan


def series_in_turn(values: np.ndarray) -> int:
    """How many levels take turns in the rows: each is far closer to its own past than to its neighbours."""
    values = values[:_ROWS_JUDGED]
    # A season comes on gradually.
    if len(values) < _FEWEST_ROWS or not roughness(values) > 0.6 * np.nanstd(values):
        return 1
    limit = roughness(values) / 8
    lags = range(2, min(60, len(values) // 6) + 1)
    return next((lag for lag in lags if 0 < roughness(values, lag) < limit), 1)


def returns_in_turn(values: np.ndarray) -> int:
    """How many related returns take turns in the rows: neighbours move together, but not across dates."""
    ranks = pd.Series(values[:_ROWS_JUDGED]).rank().to_numpy()
    breaks = {size: _break_between_groups(ranks, size) for size in range(2, min(30, len(ranks) // 30) + 1)}
    return max((size for size in breaks if breaks[size] > 4.5), key=breaks.__getitem__, default=1)


def _break_between_groups(ranks: np.ndarray, size: int) -> float:
    """By how many standard errors the tie between neighbours drops, if it vanishes once in `size` rows."""
    groups = ranks[: len(ranks) // size * size].reshape(-1, size)
    if not groups.std(axis=0).all() or not (means := groups.mean(axis=1)).std():
        return 0.0
    scores, means = (groups - groups.mean(axis=0)) / groups.std(axis=0), (means - means.mean()) / means.std()
    within = (scores[:, 1:] * scores[:, :-1]).mean(axis=0)
    across = (scores[1:, 0] * scores[:-1, -1]).mean()
    # A season or a real memory would tie each group to the next.
    is_tied = max(abs(across), abs((means[1:] * means[:-1]).mean())) > 0.1 + 3 / np.sqrt(len(groups))
    if is_tied or within.min() < within.mean() / 2:
        return 0.0
    return float((within.mean() - across) * np.sqrt(len(groups) * (size - 1) / size))


def between_over_within(values: np.ndarray, groups: np.ndarray) -> float:
    """How many times larger the steps from one group to another are than the steps within a group."""
    known = np.isfinite(values)
    values, groups = values[known], groups[known]
    order = np.argsort(groups, kind="stable")
    across = np.abs(np.diff(values))[np.diff(groups) != 0]
    within = np.abs(np.diff(values[order]))[np.diff(groups[order]) == 0]
    return float(np.median(across) / within.mean()) if len(across) and within.any() else 1.0
