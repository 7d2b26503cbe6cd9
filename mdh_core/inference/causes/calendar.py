"""Means that differ by month, quarter, weekday or hour."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats, Integers, lagged_columns
from mdh_core.inference.causes.cause import Cause, Column
from mdh_core.inference.correlation import ratio

_LEVEL = 0.003  # for each of two tests of each calendar
_FEWEST_CYCLES = 4


def seasons(column: Column) -> Iterator[Cause]:
    # Clipped, so that no single value makes a season.
    series = np.clip(column.standard, *np.quantile(column.standard, [0.005, 0.995]))
    for unit, labels in _calendars(column):
        groups, names = pd.factorize(labels)
        cycles = np.count_nonzero(np.diff(groups)) / len(names)
        if cycles < _FEWEST_CYCLES - 0.5 or _pvalue(series, groups) > _LEVEL:
            continue
        means = _means(series, groups)
        yield Cause(
            f"a seasonal pattern by {unit}",
            f"The series may be seasonal: its mean differs by {unit}, highest for {names[means.argmax()]} "
            f"and lowest for {names[means.argmin()]}. A fixed calendar pattern makes the past look "
            f"informative. Give the model a mean for each {unit}, or take seasonal differences.",
            seasonal=True,
        )


def _calendars(column: Column) -> Iterator[tuple[str, pd.Index]]:
    dates, days = column.index, column.days_apart
    if days is None or not isinstance(dates, pd.DatetimeIndex):
        return
    if days < 0.5:
        yield "hour", pd.Index([f"{hour:02}:00" for hour in range(24)])[dates.hour]
    if days < 5:
        yield "weekday", dates.day_name()
    if days < 70:
        yield "month", dates.month_name()
    elif days < 200:
        yield "quarter", pd.Index(["Q1", "Q2", "Q3", "Q4"])[dates.quarter - 1]


def _means(series: Floats, groups: Integers) -> Floats:
    return ratio(np.bincount(groups, series).astype(float), np.bincount(groups).astype(float))


def _pvalue(series: Floats, groups: Integers) -> float:
    """The smaller of two p-values: for all the means together, and for the one that stands out most."""
    from scipy.special import fdtrc, stdtr

    # Autocorrelation, from row to row or from cycle to cycle, would pass for a difference in means.
    count = int(groups.max()) + 1
    lags = tuple(sorted({1, 2, 3, count}))
    within = series - _means(series, groups)[groups]
    slopes = np.linalg.lstsq(lagged_columns(within[:, None], lags, lags[-1]), within[lags[-1] :])[0]
    series = series[lags[-1] :] - lagged_columns(series[:, None], lags, lags[-1]) @ slopes
    groups = groups[lags[-1] :]

    rows, sizes, means = len(series), np.bincount(groups), _means(series, groups)
    squares = (series - means[groups]) ** 2
    freedom = rows - count - len(lags)
    if freedom < count:
        return 1.0
    # A season counts as no calmer than the whole, since a few skewed values understate their own spread.
    spreads = np.maximum(_means(squares, groups), squares.mean()) * rows / freedom + 1e-20
    scores = sizes * (means - series.mean()) ** 2 / spreads
    together = fdtrc(count - 1, freedom, scores.sum() / (count - 1))
    alone = 2 * count * stdtr(freedom, -np.sqrt(ratio(scores, 1 - sizes / rows).max()))
    return float(min(together, alone))
