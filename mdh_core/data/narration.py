"""The steps of a preparation, in words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, when
from mdh_core.data.sampling import PERIOD_NAMES
from mdh_core.data.transforms import transform_named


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


def sampling_note(sampling: str, contents: list[str]) -> str:
    period = PERIOD_NAMES[sampling]
    rules = {
        "log_returns": f"added up the returns within each {period}",
        "returns": f"compounded the returns (read as decimals) within each {period}",
        "percent_returns": f"compounded the returns (read as percent) within each {period}",
    }
    done = dict.fromkeys(rules.get(content, f"kept the last value of each {period}") for content in contents)
    return f"{' and '.join(done).capitalize()}. The first and last {period} may be incomplete."


def transform_note(phrase: str, period: int, lost: int) -> str:
    cycle = f", with a seasonal period of {period:,}" if period else ""
    if lost:
        return f"Took {phrase}{cycle}. That costs the first {'row' if lost == 1 else count(lost, 'row')}."
    return (
        f"Took {phrase}{cycle}. The first uses the value{'s' if period else ''} just before the start date."
    )


def describe(tested: pd.DataFrame, transform: str, sampling: str) -> str:
    names = ", ".join(map(str, tested.columns[:4]))
    if len(tested.columns) > 4:
        names += f" and {len(tested.columns) - 4:,} more"
    what = transform_named(transform).phrase
    if sampling != "none":
        what = f"{sampling} {what}"
    dates = f"{when(tested.index[0])} to {when(tested.index[-1])}"
    return f"{what.capitalize()} of {names}, {dates}, {count(len(tested), 'observation')}"
