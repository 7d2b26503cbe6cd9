"""One row for each date: stacked series become columns, and repeated dates are settled."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from mdh_core.data.default_column import Rank, rank
from mdh_core.data.files import limits
from mdh_core.data.files.layout.headings import join
from mdh_core.data.options import CHOICES, AmbiguousInput, ReadContext
from mdh_core.data.phrases import count, listing, quoted, when


def unstack(
    frame: pd.DataFrame,
    labels: dict[str, pd.Categorical],
    choose: Callable[[pd.DataFrame], str],
    context: ReadContext,
) -> tuple[pd.DataFrame, dict[str, np.ndarray], str, str]:
    """One column for each field and series, named like 'Close AAPL'.

    Also the rows of each series, the field that `choose` prefers, and the leading series.
    """
    groups = pd.DataFrame(labels).groupby(list(labels), sort=False, observed=True).indices
    is_dated = isinstance(frame.index, pd.DatetimeIndex)
    length = frame.index.nunique() if is_dated else max(map(len, groups.values()))
    limits.check_size(length, len(groups) * frame.shape[1])
    series, rows_of = {}, {}
    for key, rows in sorted(groups.items(), key=lambda group: group[1][0]):
        name = join(key if isinstance(key, tuple) else [key]) or "(blank)"
        part, rows_of[name] = frame.iloc[rows], rows
        series[name] = (
            one_row_a_date(part, context, f" for {quoted(name)}") if is_dated else part.reset_index(drop=True)
        )
    context.assume(
        f"The file stacks {count(len(series), 'series', 'series')}, told apart by {listing(labels)}: "
        f"{listing(series, 3)}. Each has its own columns.",
        series_column=next(iter(labels)) if len(labels) == 1 else None,
    )
    wide = side_by_side([part.add_suffix(f" {name}") for name, part in series.items()])
    by_field = np.arange(wide.shape[1]).reshape(len(series), -1).T.ravel()
    # The field is chosen apart from the series, or a ticker such as LOW would have a say in it.
    field = choose(max(series.values(), key=len))
    lead = min(series, key=lambda name: (series[name][field].nunique() < 2, min(rank(name), Rank.PRICE)))
    return wide.iloc[:, by_field], rows_of, field, lead


def side_by_side(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Join on dates. Where a date is kept several times, its first rows are matched, then its second."""
    if all(frame.index.is_unique for frame in frames):
        return pd.concat(frames, axis=1, sort=True)
    numbered = [frame.set_index(frame.groupby(level=0).cumcount(), append=True) for frame in frames]
    return pd.concat(numbered, axis=1).sort_index().droplevel(1)


def one_row_a_date(frame: pd.DataFrame, context: ReadContext, whose: str = "") -> pd.DataFrame:
    """Sort oldest first, and merge the rows of a date if they agree or the user says how."""
    choice = context.asked.duplicates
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
        context.assume(f"{how} where a date is repeated.")
        if clashes.any() and len(clashes) < len(frame) / 2:
            context.warn(f"Only {len(clashes):,} of {len(frame):,} rows are left, one for each date.")
        frame = by_date.last() if choice == "last" else by_date.first()
    if frame.index.is_monotonic_increasing:
        return frame
    if frame.index.is_monotonic_decreasing:
        context.assume("The rows were newest first, and are now oldest first.")
        return frame.iloc[::-1]
    context.assume("Sorted the rows by date.")
    return frame.sort_index(kind="stable")
