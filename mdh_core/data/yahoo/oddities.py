"""Warnings about faults that are known to occur in Yahoo's prices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mdh_core.data.phrases import at, count, quoted, when

# By Yahoo's codes for the currency, and by the suffix of the exchange.
_UNITS = {
    ("GBp", "GBX", "GBP", ".L"): "pence and pounds",
    ("ZAc", "ZAR", ".JO"): "cents and rand",
    ("ILA", "ILS", ".TA"): "agorot and shekels",
}
_ORDINARY_MOVE = np.log(1.5)  # what the price itself may do in the bar of the switch


def oddities(ticker: str, close: pd.Series, currency: str | None) -> Iterator[str]:
    positive = close[close > 0]
    units = next(
        (name for codes, name in _UNITS.items() if currency in codes or ticker.endswith(codes[-1])), None
    )
    moves = np.abs(np.diff(np.log(positive.to_numpy())))
    switches = np.flatnonzero(np.abs(moves - np.log(100)) < _ORDINARY_MOVE)
    if units and len(switches):
        before, after = positive.iloc[switches[0] : switches[0] + 2]
        yield (
            f"Yahoo seems to switch between {units} in {quoted(ticker)}: the price goes from {before:g} to "
            f"{after:g} {at(positive.index[switches[0] + 1])} ({count(len(switches), 'such jump')} in all). "
            "A false return of that size can decide a test. "
            f"Choose dates without one, such as those after {when(positive.index[switches[-1] + 1])}."
        )
    if len(low := close[close <= 0]):
        yield (
            f"{quoted(ticker)} closes at {low.iloc[0]:g} {at(low.index[0])} ({count(len(low), 'bar')} at or "
            "below zero in all). Such a price has no log return, so test the differences of the prices. "
            f"For log returns, download only the dates after {when(low.index[-1])}."
        )
