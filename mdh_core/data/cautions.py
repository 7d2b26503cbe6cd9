"""Warnings about a series that can be tested but may mislead."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mdh_core.data.content import RETURNS, likely_unit_root
from mdh_core.data.phrases import at, count, quoted, when
from mdh_core.errors import InputError

SHORT_SAMPLE = 100
STALE_RUN = 5
STALE_SHARE = 0.2
JUMP_IN_DEVIATIONS = 10
AFTERMATH = 10  # rows
LONG_GAP_DAYS, LONG_GAP_STEPS = 20, 5
SPLIT_RATIOS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000])
_RESIDUALS = re.compile(r"(?<![a-z])(resid(ual)?s?|[eu][ _]?hat)(?![a-z])", re.IGNORECASE)


def gap_notes(frame: pd.DataFrame, *, spanned: bool) -> Iterator[str]:
    complete = frame.notna().all(axis=1).to_numpy()
    if complete.all() or not complete.any():
        return
    first, last = np.flatnonzero(complete)[[0, -1]]
    gaps = int((~complete[first:last]).sum())
    dropped = count(int((~complete).sum()), "row")
    if frame.shape[1] > 1:
        yield f"Kept the dates that all columns share, and dropped {dropped} with a missing value."
    else:
        yield f"Dropped {dropped} with no value."
    if gaps:
        across = "a change runs from the last value before a gap to the first after it"
        yield f"Nothing was filled in: {across if spanned else 'the rows around a gap count as neighbours'}."


def about_length(rows: int) -> Iterator[str]:
    if rows < SHORT_SAMPLE:
        yield (
            f"Short sample: {count(rows, 'observation')}. With fewer than {SHORT_SAMPLE} the tests miss "
            "all but strong patterns, and their p-values are rough."
        )


def about_unit_root(tested: pd.Series, *, content: str, differenced: bool) -> Iterator[str]:
    name = quoted(tested.name)
    if likely_unit_root(tested.to_numpy()):
        way_out = "its log returns" if content == "prices" and not differenced else "its differences"
        yield (
            f"Likely unit root: {name} wanders like a price or a trend, so its past predicts it trivially. "
            f"The tests assume a stable series: test {way_out} instead."
        )


def about_column(raw: pd.Series, *, content: str, differenced: bool) -> Iterator[str]:
    """Warnings about one column as it was before its transform."""
    name = quoted(raw.name)
    if _RESIDUALS.search(str(raw.name)):
        yield (
            f"If {name} holds the residuals of a model fitted elsewhere, that model's estimation is not "
            "allowed for, and the p-value is most often too large. If you can, test the series itself "
            "and choose the model here."
        )
    if differenced and content in RETURNS:
        yield (
            f"{name} looks like returns already. Differencing them again makes them predictable "
            "by construction: choose no transform."
        )
    if content in RETURNS:
        yield from _stale(raw == 0, name)
    elif content == "prices" or differenced:
        yield from _stale(raw.diff().iloc[1:] == 0, name)
    yield from _far_repeats(raw, name)
    zeros = raw.index[raw == 0]
    if (
        0 < len(zeros) < len(raw) / 10
        and raw.min() == 0
        and raw[raw > 0].min() > 20 * raw.diff().abs().median()
    ):
        yield (
            f"Possible bad tick: {name} is 0 {at(zeros[0])}{_others(len(zeros))}, far from its other "
            "values. If 0 stands for a missing value, declare it so where the file is read."
        )
    if content == "prices" and len(raw) > 10 and raw.min() > 0:
        yield from _jumps(raw, name)


def about_gaps(index: pd.Index, *, spanned: bool) -> Iterator[str]:
    """A gap far longer than a weekend, a holiday or the usual wait between these rows."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 10:
        return
    days = np.asarray((index[1:] - index[:-1]) / pd.Timedelta(days=1))
    long = days > max(LONG_GAP_DAYS, LONG_GAP_STEPS * np.quantile(days, 0.9, method="lower"))
    if long.any():
        row = int(days.argmax())
        length = next(
            count(round(days[row] / size), unit)
            for unit, size in (("year", 365.25), ("month", 30.44), ("day", 1))
            if days[row] >= 2 * size
        )
        effect = (
            "The change across it counts as one row" if spanned else "The rows around it count as neighbours"
        )
        yield (
            f"Long gap: there are no values for {length}, between {when(index[row])} and "
            f"{when(index[row + 1])}{_others(long.sum())}. {effect}. To avoid that, choose dates on one side."
        )


def refuse_rounding(raw: pd.Series, *, relative: bool) -> None:
    """Refuse a level whose changes are equal but for the digits that were dropped when it was saved."""
    values = raw.to_numpy()
    digits = next((n for n in range(11) if np.array_equal(values[:100], values[:100].round(n))), None)
    if digits is None or len(values) < 20 or np.ptp(values) < 10.0 ** (2 - digits):
        return

    def misfit(part: np.ndarray) -> float:
        """How far the values stray from a steady path, in units of their last digit."""
        path, steps = np.log(part) if relative else part, np.arange(len(part))
        errors = path - np.polyval(np.polyfit(steps, path, 1), steps)
        return float(np.abs(errors * (part if relative else 1)).max() * 10.0**digits)

    if misfit(values[:100]) < 2 and 0.01 < misfit(values) < 0.8:
        raise InputError(
            f"{quoted(raw.name)} changes by the same {'percentage' if relative else 'amount'} in every row, "
            "but for rounding error, so there is nothing to test. Choose another column."
        )


def _far_repeats(raw: pd.Series, name: str) -> Iterator[str]:
    values, uses = np.unique(raw.to_numpy(), return_counts=True)
    for end, rest in ((0, values[1:]), (-1, values[:-1])):
        is_far = len(rest) >= 8 and np.abs(rest - values[end]).min() > 2 * np.ptp(rest)
        if is_far and uses[end] > 1 and values[end] != 0:
            yield (
                f"Possible code for a missing value: {name} is {values[end]:g} in {uses[end]:,} rows, "
                "far from all its other values. If so, add it to the numbers that mean missing."
            )


def _stale(unchanged: pd.Series, name: str) -> Iterator[str]:
    edges = np.flatnonzero(np.diff(np.r_[0, unchanged.to_numpy(dtype=int), 0]))
    starts, lengths = edges[::2], edges[1::2] - edges[::2]
    if len(lengths) and (lengths.max() >= STALE_RUN or unchanged.mean() > STALE_SHARE):
        yield (
            f"Stale values: {name} does not move in {unchanged.sum():,} of {len(unchanged):,} rows; "
            f"the longest run is {count(lengths.max(), 'row')}, "
            f"from {when(unchanged.index[starts[lengths.argmax()]])}. "
            "Thin trading or filled-in holidays can look like predictability."
        )


def _jumps(prices: pd.Series, name: str) -> Iterator[str]:
    moves = np.diff(np.log(prices.to_numpy()))
    sizes = np.abs(moves)
    if not sizes.any():
        return
    deviation = 1.4826 * np.median(sizes[sizes > 0])
    large = sizes > JUMP_IN_DEVIATIONS * deviation
    undone = large & np.r_[np.abs(moves[1:] + moves[:-1]) < 0.2 * sizes[:-1], False]
    rebounds = np.r_[False, undone[:-1]]
    for row in np.flatnonzero(undone).tolist():  # a crash and its rebound come amid other large moves
        around = np.r_[sizes[max(row - AFTERMATH, 0) : row], sizes[row + 2 : row + 2 + AFTERMATH]]
        undone[row] = sizes[row] > JUMP_IN_DEVIATIONS * np.median(around) * 0.75
    if undone.any():
        row = int(np.argmax(sizes * undone))
        yield (
            f"Possible bad tick: {name} jumps from {prices.iloc[row]:g} to {prices.iloc[row + 1]:g} "
            f"{at(prices.index[row + 1])} and straight back{_others(undone.sum())}. "
            "One wrong price can decide a test."
        )
    lasting = np.flatnonzero(large & ~np.r_[rebounds[1:], False] & ~rebounds & (sizes > 0.35)).tolist()
    splits = [row for row in lasting if _is_like_a_split(moves, row, deviation)]
    others = [row for row in lasting if row not in splits and sizes[row] > np.log(2)]

    def first_of(rows: list[int]) -> str:
        row = rows[0]
        return (
            f"{name} goes from {prices.iloc[row]:g} to {prices.iloc[row + 1]:g} "
            f"{at(prices.index[row + 1])}{_others(len(rows))}"
        )

    if splits and abs(sizes[splits[0]] - np.log(100)) < 0.2:
        yield (
            f"Possible switch of units, such as pence to pounds, or a split: {first_of(splits)}. "
            "If so, put all the prices in one unit."
        )
    elif splits:
        yield f"Possible split: {first_of(splits)}. If so, use adjusted prices."
    if others:
        yield f"Very large move: {first_of(others)}. Check it against the source: one move can decide a test."


def _is_like_a_split(moves: np.ndarray, row: int, deviation: float) -> bool:
    """A split is a round ratio plus an ordinary move, and trading goes on as before. A crash shakes it."""
    size = abs(moves[row])
    ratios = SPLIT_RATIOS if moves[row] < 0 else SPLIT_RATIOS[SPLIT_RATIOS >= 2]  # reverse splits are whole
    distance = np.abs(size - np.log(ratios)).min()
    if size > np.log(2.8):  # markets hardly ever move so far
        return bool(distance < max(0.05, 3 * deviation))
    after = np.abs(moves[row + 1 : row + 1 + AFTERMATH])
    shaken = len(after) > 0 and after.mean() > 2 * deviation
    return bool(distance < np.clip(3 * deviation, 0.01, 0.08) and not shaken)


def _others(found: int) -> str:
    return f" (and {found - 1:,} more like it)" if found > 1 else ""
