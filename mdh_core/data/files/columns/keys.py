"""Finding the columns that tell stacked series apart."""

import re
from functools import reduce

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.default_column import Rank, rank
from mdh_core.data.files.columns.patterns import between_over_within, returns_in_turn
from mdh_core.data.files.grid.calendar_words import month_named
from mdh_core.data.options import AmbiguousInput, ReadContext
from mdh_core.data.phrases import listing, quoted
from mdh_core.errors import InputError

Labels = dict[str, pd.Categorical]

_MOST_KEYS = 4
_FEWEST_ROWS = 10


def series_keys(values: pd.Series, labels: Labels, codes: Labels, context: ReadContext) -> list[str]:
    """The columns that tell stacked series apart; none if the table is not stacked.

    `values` is the main column in the order of the file. `codes` are columns of numbers that may be labels.
    """
    asked = context.asked.series_column
    if asked is not None:
        if asked != "none" and asked not in labels:
            raise InputError(
                f"No column {quoted(asked)} names series. Choose from {listing([*labels, 'none'], 12)}."
            )
        return [] if asked == "none" else [asked]
    dates = values.index
    if dates.is_unique:
        return _keys_by_values(values, labels, context)
    if keys := _settling(dates, labels):
        return keys
    keys = _settling(dates, labels | codes) if codes else []
    for name in keys:
        if name in codes and _may_count_periods(name, codes[name], values):
            raise AmbiguousInput(
                f"Dates repeat, and {quoted(name)} may number several series or the rows of each date.",
                "series_column",
                {name: f"one series for each {quoted(name)}", "none": "one series in all"},
            )
    return keys


def _may_count_periods(name: str, code: pd.Categorical, values: pd.Series) -> bool:
    """Whether a code runs 1, 2, 3 within each date, and the values do not jump with it."""
    numbers = pd.to_numeric(np.asarray(code), errors="coerce")
    in_turn = np.mean(np.abs(np.diff(numbers)) == 1) >= 0.5 and np.nanmin(numbers) <= 1
    return bool(
        in_turn and between_over_within(values.to_numpy(), code.codes) < 3 and not _names_series(name)
    )


def _keys_by_values(values: pd.Series, labels: Labels, context: ReadContext) -> list[str]:
    """With no repeated date to go by, a label parts the rows if the values jump wherever it changes."""
    is_dated = isinstance(values.index, pd.DatetimeIndex)
    for name, label in labels.items():
        sizes = np.unique(label.codes, return_counts=True)[1]
        if len(sizes) < 2 or np.median(sizes) < _FEWEST_ROWS:
            continue
        changes = np.count_nonzero(np.diff(label.codes))
        is_named = (
            _names_series(name) or rank(name) == Rank.IDENTIFIER or words.SERIES_KEY.search(words.fold(name))
        )
        jumps = between_over_within(values.to_numpy(), label.codes)
        if is_dated:  # a ticker that changes once is a new name, and an unknown label may be a season
            is_key = is_named and changes > 2 * len(sizes) and jumps > 3
        elif is_named and (changes < len(sizes) or jumps > 3 or _names_series(name)):
            is_key = True
        else:
            is_key = (jumps > 15 or _names_the_turns(label, values)) and not _is_season(name, label)
        if is_key:
            return [name]
    for name in filter(_names_series, labels):
        if is_dated and len(labels[name].unique()) > 1:
            context.warn(
                f"{quoted(name)} changes within the file ({listing(labels[name].unique(), 3)}), but no date "
                "repeats, so the rows were read as one series. If they are several, part them by it."
            )
            break
    return []


def _names_the_turns(label: pd.Categorical, values: pd.Series) -> bool:
    """Returns do not jump from one series to the next, but a label may go round in step with them."""
    codes, size = label.codes, len(label.unique())
    return np.array_equal(codes[size:], codes[:-size]) and returns_in_turn(values.to_numpy()) == size


def _is_season(heading: str, label: pd.Categorical) -> bool:
    first = words.fold(label[0])
    return bool(
        words.DATE.search(words.fold(heading)) or month_named(first) or re.fullmatch(r"[qmt]\d+", first)
    )


def _settling(dates: pd.Index, labels: Labels) -> list[str]:
    """As few labels as leave each series one row a date."""
    sizes = {name: len(np.unique(label.codes)) for name, label in labels.items()}
    candidates = [name for name, size in sizes.items() if 1 < size <= len(dates) / 2]
    groups = pd.factorize(dates)[0]
    at_first = repeats = _repeats(groups)
    keys: list[str] = []
    while repeats > 0.02 * at_first and candidates and len(keys) < _MOST_KEYS:
        split = {name: _refine(groups, labels[name]) for name in candidates}
        left = {name: _repeats(split[name]) for name in candidates}
        # Of labels that settle the dates, the one with the fewest series: a ticker changes over the years,
        # and a permanent number does not.
        best = min(
            candidates,
            key=lambda name: (left[name] == repeats, sizes[name] * (1 + left[name]), not _names_series(name)),
        )
        groups, repeats = split[best], left[best]
        keys.append(best)
        candidates.remove(best)
    # A flag that settled a few dates early on may be of no use beside the labels that came after it.
    for key in sorted(keys, key=_names_series) if len(keys) > 1 else ():
        rest = [name for name in keys if name != key]
        if _repeats(reduce(_refine, (labels[name] for name in rest), pd.factorize(dates)[0])) == repeats:
            keys = rest
    if keys and repeats <= 0.02 * at_first and (at_first > len(dates) / 10 or any(map(_names_series, keys))):
        return sorted(keys, key=list(labels).index)
    return []


def _refine(groups: np.ndarray, label: pd.Categorical) -> np.ndarray:
    return pd.factorize(groups * len(label.categories) + label.codes)[0]


def _repeats(groups: np.ndarray) -> int:
    return len(groups) - int(groups.max(initial=-1)) - 1


def _names_series(heading: str) -> bool:
    return bool(words.SERIES_NAME.search(words.fold(heading)))


def possible_codes(frame: pd.DataFrame) -> list[str]:
    """Where dates repeat, the columns with so few different numbers that they may be codes of series."""
    if frame.shape[1] < 2 or frame.index.nunique() > 0.9 * len(frame):
        return []
    names = [name for name in frame.columns[:50] if rank(name) in (Rank.PLAIN, Rank.IDENTIFIER, Rank.VALUE)]
    most = min(len(frame) / 3, 3 * frame.index.value_counts().max())
    codes = [name for name in names if frame[name].notna().all() and 1 < frame[name].nunique() <= most]
    return codes[: frame.shape[1] - 1]
