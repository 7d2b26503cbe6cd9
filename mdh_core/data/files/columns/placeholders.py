"""Numbers that stand for a missing value. Only the rest of their series tells them from data."""

import re

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.content import could_be_a_rate, said_to_hold, wanders
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import at, count, listing

_FEWEST_VALUES = 8
_LONGEST_HOLIDAY = 10  # rows
_FAR = 8  # usual steps
_TYPICAL_CODE = re.compile(r"(\d)\1\.?\1[\d.]*|\d999+|32767|65535|.*e\+\d\d+")
_GAIN = re.compile(r"\b(changes?|chg|diff\w*|profit|pnl|gain|payoff|sign|direction|signal|position)\b")


def blank_placeholders(frame: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    """The frame without them, unless the user has said which numbers mean missing."""
    if context.asked.missing is not None:
        return frame
    values = frame.to_numpy(copy=True)
    _blank_far_codes(values, frame, context)
    for code in (-1, -9, 0):
        found = np.zeros(values.shape, bool)
        for column in np.flatnonzero((values == code).any(axis=0)):
            known = np.isfinite(values[:, column])
            series = pd.Series(values[known, column], frame.index[known], name=frame.columns[column])
            if (series != code).sum() >= _FEWEST_VALUES:
                found[known, column] = _negative_codes(series, code) if code else _closed_days(series)
        if found.any():
            reason = "no other value is negative" if code else "a closed market is often written so"
            _blank(values, found, frame, reason, context)
    return pd.DataFrame(values, frame.index, frame.columns)


def _blank(
    values: np.ndarray, found: np.ndarray, frame: pd.DataFrame, reason: str, context: ReadContext
) -> None:
    rows = found.any(axis=1)
    context.warn(
        f"Read {values[found][0] + 0:g} as missing in {count(rows.sum(), 'row')} of "
        f"{listing(frame.columns[found.any(axis=0)], 3)}, first {at(frame.index[rows][0])}: "
        f"{reason}. If these are real values, set the numbers that mean missing to 'none'."
    )
    values[found] = np.nan


def _blank_far_codes(values: np.ndarray, frame: pd.DataFrame, context: ReadContext) -> None:
    """A code that one column gives away is a code wherever else it is the extreme."""
    for extreme in (np.fmin, np.fmax):
        ends = extreme.reduce(values, axis=0)
        is_end = values == ends
        repeated = np.flatnonzero((is_end.sum(axis=0) > 1) & np.isfinite(ends))
        codes = {ends[c] for c in repeated if _is_far_code(values[:, c], ends[c], str(frame.columns[c]))}
        for code in sorted(codes):
            _blank(values, is_end & (ends == code), frame, "it lies far from all other values", context)


def _is_far_code(values: np.ndarray, code: float, heading: str) -> bool:
    """Whether a repeated extreme is surely no measurement. In doubt it stays, and `cautions` warns of it."""
    name, values = words.fold(heading), values[np.isfinite(values)]
    rest = np.unique(values[values != code])
    if code in (0, -1, -9) or len(rest) < _FEWEST_VALUES or _GAIN.search(name) or words.PROFIT.search(name):
        return False
    gap, spread = np.abs(rest - code).min(), np.ptp(rest)
    changes = np.count_nonzero(np.diff(values == code))
    if code > 0:  # a peg, a cap or a monthly payment is real
        is_typical = _TYPICAL_CODE.fullmatch(f"{code:.10g}")
        return (
            code > rest[-1] and gap > 2 * spread and bool(is_typical or (changes > 2 and gap > 50 * spread))
        )
    if code > rest[0] or (code == -100 and (rest[0] < 0 or words.RETURN.search(name))):  # a total loss
        return False
    is_a_stake = (
        abs(values.mean()) < 0.15 * values.std() and rest[-1] < -20 * code and changes > len(values) / 4
    )
    is_sign_wrong = rest[0] >= 0 and gap > 20 * np.median(np.diff(rest)) and not code % 1 and not is_a_stake
    return bool(gap > 2 * spread or is_sign_wrong)


def _negative_codes(series: pd.Series, code: int) -> np.ndarray:
    """Where the code stands among values that cannot be negative."""
    values, name = series.to_numpy(), words.fold(series.name)
    coded = values == code
    rest = values[~coded]
    if rest.min() < 0 or words.RETURN.search(name) or _GAIN.search(name):
        return np.zeros_like(coded)
    if _is_named_a_count(name):
        return coded
    # A bet loses its stake, a sign is -1 or 1, and a thermometer passes 0 on its way to -1.
    is_balanced = rest.max() <= -2 * code or abs(values.mean()) < 0.15 * values.std()
    is_tail = np.abs(np.diff(rest)).mean() < -4 * code and coded.sum() <= (rest == 0).sum()
    is_tail &= coded.mean() < 0.05 or wanders(rest)
    if (rest % 1).any():
        is_balanced, is_tail = (
            is_balanced and values.mean() < 0.15 * values.std() and coded.mean() > 0.3,
            False,
        )
    return coded & (not (is_balanced or is_tail))


def _closed_days(series: pd.Series) -> np.ndarray:
    """Where zeros stand for days with no quote."""
    values, name = series.to_numpy(), words.fold(series.name)
    zero = values == 0
    rest = values[~zero]
    is_whole, weekend = not (rest % 1).any(), zero_weekends(series)
    if rest.min() < 0 < rest.max() and (np.mean(np.diff(rest > 0)) > 0.3 or not wanders(rest)):
        return weekend  # returns, where a zero on a weekday may be real
    said = said_to_hold(series[~zero])
    if is_whole and not said and (_is_named_a_count(name) or not wanders(rest)):
        return np.zeros_like(zero)
    may_reach_zero = said == "level" or (not said and could_be_a_rate(rest))
    holidays = np.zeros_like(zero)
    holidays[~weekend] = _far_zeros(values[~weekend], may_reach_zero)
    return weekend | holidays


def _is_named_a_count(name: str) -> bool:
    return bool(words.COUNT.search(name) or words.VOLUME.search(name))


def zero_weekends(series: pd.Series) -> np.ndarray:
    """The zeros on a Friday, Saturday or Sunday that always has them, when the other days mostly do not."""
    zero = series.to_numpy() == 0
    if not isinstance(series.index, pd.DatetimeIndex):
        return np.zeros_like(zero)
    weekday = series.index.day_of_week.to_numpy()
    shut = [day for day in (4, 5, 6) if (weekday == day).sum() >= 3 and zero[weekday == day].mean() >= 0.95]
    closed = np.isin(weekday, shut)
    share = (zero[~closed].sum() + 1) / ((~closed).sum() + 2)
    is_no_chance = share < 0.5 and share ** (zero & closed).sum() < 1e-5
    beside = ~closed & (np.r_[closed[1:], False] | np.r_[False, closed[:-1]])
    ends_with_weekend = zero[beside].sum() < beside.sum() / 2  # unlike a spell at a zero rate
    return zero & closed & (is_no_chance and ends_with_weekend)


def _far_zeros(values: np.ndarray, may_reach_zero: bool) -> np.ndarray:
    """The zeros that a level jumps to from far away. A rate that walks down to zero, or stays, is real."""
    zero = values == 0
    rest = values[~zero]
    moves = np.abs(np.diff(rest))
    if not zero.any() or not moves.any():
        return np.zeros_like(zero)
    step = np.median(moves[moves > 0])
    starts, stops = np.flatnonzero(np.diff(np.r_[0, zero, 0])).reshape(-1, 2).T
    is_inside = (starts > 0) & (stops < len(values))
    is_level = len(rest) >= 20 and rest.min() > 0 and wanders(rest)
    if not is_level and is_inside.sum() < (1 if rest.min() > 0 else 2):  # a series may well start from zero
        return np.zeros_like(zero)
    padded = np.abs(np.r_[np.inf, values, np.inf])
    distances = np.minimum(padded[starts], padded[stops + 1]) / step
    if not may_reach_zero:
        return zero & bool(np.median(distances) > (_FAR / 2 if wanders(rest) else _FAR))
    is_brief = stops - starts <= _LONGEST_HOLIDAY
    comes_near = np.abs(rest).min() < 3 * step
    if not comes_near and is_brief.all() and np.median(distances) > _FAR:
        return zero
    far = (distances > 2 * _FAR) & is_brief
    found = np.zeros_like(zero)
    found[zero] = np.repeat(far, stops - starts)
    return found
