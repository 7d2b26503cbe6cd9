"""One row for each date: stacked series become columns, and repeated dates are settled."""

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.default_column import Rank, default_column, rank
from mdh_core.data.files import limits
from mdh_core.data.files.account import Account
from mdh_core.data.files.layout.headings import join
from mdh_core.data.options import CHOICES, AmbiguousInput
from mdh_core.data.phrases import count, listing, quoted, when
from mdh_core.errors import InputError

_MOST_KEYS = 4


def series_keys(dates: pd.Index, labels: dict[str, pd.Categorical], account: Account) -> list[str]:
    """The label columns that tell stacked series apart; none if the table is not stacked."""
    asked = account.asked.series_column
    if asked is not None:
        if asked != "none" and asked not in labels:
            raise InputError(
                f"No column {quoted(asked)} names series. Choose from {listing([*labels, 'none'], 12)}."
            )
        return [] if asked == "none" else [asked]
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
    if keys and repeats <= 0.02 * at_first and (at_first > len(dates) / 10 or any(map(_names_series, keys))):
        return sorted(keys, key=list(labels).index)
    for name in filter(_names_series, labels):
        if sizes[name] > 1 and not at_first:
            account.warn(
                f"{quoted(name)} changes within the file ({listing(labels[name].unique(), 3)}), but no date "
                "repeats, so the rows were read as one series. If they are several, part them by it."
            )
            break
    return []


def _refine(groups: np.ndarray, label: pd.Categorical) -> np.ndarray:
    return pd.factorize(groups * len(label.categories) + label.codes)[0]


def _repeats(groups: np.ndarray) -> int:
    return len(groups) - int(groups.max(initial=-1)) - 1


def _names_series(heading: str) -> bool:
    return bool(words.SERIES_NAME.search(words.fold(heading)))


def unstack(
    frame: pd.DataFrame, labels: dict[str, pd.Categorical], account: Account
) -> tuple[pd.DataFrame, str]:
    """One column for each field and series, named like 'Close AAPL'; and the default among them."""
    groups = pd.DataFrame(labels).groupby(list(labels), sort=False, observed=True).indices
    limits.check_size(frame.index.nunique(), len(groups) * frame.shape[1])
    series = {}
    for key, rows in sorted(groups.items(), key=lambda group: group[1][0]):
        name = join(key if isinstance(key, tuple) else [key]) or "(blank)"
        series[name] = one_row_a_date(frame.iloc[rows], account, f" for {quoted(name)}")
    account.assume(
        f"The file stacks {count(len(series), 'series', 'series')}, told apart by {listing(labels)}: "
        f"{listing(series, 3)}. Each has its own columns.",
        series_column=next(iter(labels)) if len(labels) == 1 else None,
    )
    wide = side_by_side([part.add_suffix(f" {name}") for name, part in series.items()])
    by_field = np.arange(wide.shape[1]).reshape(len(series), -1).T.ravel()
    # The field is chosen apart from the series, or a ticker such as LOW would have a say in it.
    field = default_column(max(series.values(), key=len))
    lead = min(series, key=lambda name: (series[name][field].nunique() < 2, min(rank(name), Rank.PRICE)))
    return wide.iloc[:, by_field], f"{field} {lead}"


def side_by_side(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Join on dates. Where a date is kept several times, its first rows are matched, then its second."""
    if all(frame.index.is_unique for frame in frames):
        return pd.concat(frames, axis=1, sort=True)
    numbered = [frame.set_index(frame.groupby(level=0).cumcount(), append=True) for frame in frames]
    return pd.concat(numbered, axis=1).sort_index().droplevel(1)


def one_row_a_date(frame: pd.DataFrame, account: Account, whose: str = "") -> pd.DataFrame:
    """Sort oldest first, and merge the rows of a date if they agree or the user says how."""
    choice = account.asked.duplicates
    if not frame.index.is_unique and choice != "keep":
        by_date = frame.groupby(level=0, sort=False)
        clashes = (by_date.max() > by_date.min()).any(axis=1)
        if clashes.any() and choice is None:
            times = "twice" if by_date.size()[clashes].max() == 2 else "more than once"
            raise AmbiguousInput(
                f"{count(clashes.sum(), 'date appears', 'dates appear')} {times} with different values"
                f"{whose} (the first is {when(clashes.index[clashes].min())}), and no time or ticker column "
                "tells these duplicates apart.",
                "duplicates",
                CHOICES["duplicates"],
            )
        how = f"Kept the {choice} value" if clashes.any() else "Merged the rows, which agree,"
        account.assume(f"{how} where a date is repeated.")
        frame = by_date.last() if choice == "last" else by_date.first()
    if frame.index.is_monotonic_increasing:
        return frame
    if frame.index.is_monotonic_decreasing:
        account.assume("The rows were newest first, and are now oldest first.")
        return frame.iloc[::-1]
    account.assume("Sorted the rows by date.")
    return frame.sort_index(kind="stable")
