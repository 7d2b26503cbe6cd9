"""Causes that leave a known pattern of autocorrelation."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats, lagged_columns, recursive_filter
from mdh_core.inference.causes.cause import Cause, Column
from mdh_core.inference.correlation import correlation_scores, correlations, variance_inflation

_CLEAR = 2.8  # standard errors
_WEAKEST = 0.1  # a first autocorrelation below this is ordinary in real returns
_STALEST = 0.55
_LONGEST_OVERLAP = 260  # a year of trading days
_AVERAGED = (0.2, 0.268)  # the MA coefficient of changes in a random walk's means, of 3 values up to many
_BENEFIT_OF_DOUBT = 2.0  # by how much a rival's deviance may be lower
_LEFT_OVER_LAGS, _LEFT_OVER_LIMIT = 10, 27.7  # chi-square's 0.2% point
_MOST_ROWS = 2_000  # beyond these, any real series departs a little from any pattern


def serial_causes(column: Column) -> Iterator[Cause]:
    """The exact signs come first, since what they find also correlates neighbouring rows."""
    if exact := _interpolated(column) or _overlapping(column) or _differenced(column.standard):
        yield exact
    elif column.could_be_changes:
        yield from _one_lag(column)


def _interpolated(column: Column) -> Cause | None:
    """Along a straight line each change repeats the last. Smooth dependence has as many near misses."""
    values = column.values
    moving = values[values != 0]
    if not column.could_be_changes:
        return None
    chance = np.sum((np.unique(moving, return_counts=True)[1] / len(moving)) ** 2)
    gaps, sizes = np.abs(np.diff(values)), np.abs(values[1:])
    repeats = np.count_nonzero(gaps < 0.05 * sizes)
    near_misses = np.count_nonzero(gaps < 0.15 * sizes) - repeats
    share = repeats / len(gaps)
    if chance > 0.15 or share < 0.05 + 3 * chance or repeats < 8 + 1.5 * near_misses:
        return None
    return Cause(
        f"interpolated {column.levels}",
        f"The {column.levels} may be interpolated: {share:.0%} of the changes all but repeat the one "
        "before, as they do along a straight line between two known values. Keep only the dates that were "
        "really observed.",
    )


def _overlapping(column: Column) -> Cause | None:
    """A sum of k shocks gains one and loses one each row, so its changes correlate -0.5 at lag k alone."""
    series = column.standard
    first = correlations(series, 1)[1]
    if first < 0.35:
        return None
    changes = np.diff(series)
    of_changes = correlations(changes, min(_LONGEST_OVERLAP, len(series) // 4) + 1)
    span = 2 + int(of_changes[2:-1].argmin())
    noise = 1 / np.sqrt(len(series))
    dip = min(of_changes[span - 1], of_changes[span + 1]) - of_changes[span]
    if of_changes[span] > -max(0.3, 3.5 * noise) or dip < 0.2 or 1 - first > 1.5 / span + 2 * noise:
        return None
    # Short spans resemble ordinary moving averages and cycles, whose sums cannot be undone.
    if span <= 3 and not _undoes_to_noise(changes, span):
        return None
    # The changes of a cycle dip too, half a cycle back, but they come up again a whole cycle back.
    if 2 * span < len(changes) and correlations(changes, 2 * span)[-1] > max(0.25, 4 * noise):
        return None
    what = "returns" if column.traded else "changes" if column.could_be_changes else "sums"
    return Cause(
        f"overlapping {what}",
        f"These may be overlapping {what}, each over {span} rows: neighbours then share most of their "
        f"content, and the correlation fades out at lag {span}. Test {span} rows ahead: that horizon allows "
        "for the overlap and keeps every row.",
        horizon=span,
    )


def _differenced(series: Floats) -> Cause | None:
    first = correlations(series, 1)[1]
    if first > -0.2 or correlation_scores(series, 1)[0] > -_CLEAR or not _undoes_to_noise(series, 1):
        return None
    return Cause(
        "differencing once too often",
        f"The series may have been differenced once too often: its first autocorrelation is {first:.2f}, and "
        "its running total does not wander. Test it with one difference fewer: returns need no transform.",
    )


def _undoes_to_noise(changes: Floats, span: int) -> bool:
    """Whether adding up differences taken `span` rows apart gives a series that soon forgets its past."""
    phase = np.arange(len(changes)) % span
    totals = pd.Series(changes - changes.mean()).groupby(phase).cumsum()
    totals -= totals.groupby(phase).transform("mean")
    trend = np.linspace(-1, 1, len(totals))  # what an error in the mean of the changes adds up to
    level = totals.to_numpy() - trend * (trend @ totals.to_numpy()) / (trend @ trend)
    memory = correlations(level, 6 * span)[span::span]
    return bool(abs(memory[0]) < 0.6 and abs(memory[2:].mean()) < 0.1 + 1 / np.sqrt(len(changes)))


def _one_lag(column: Column) -> Iterator[Cause]:
    """Averages and a bounce give an MA(1), and stale prices an AR(1). Each must fit as well as its rivals."""
    series = column.standard
    first = correlations(series, 1)[1]
    if abs(first) < _WEAKEST or abs(correlation_scores(series, 1)[0]) < _CLEAR:
        return
    ar_1, ar_2, ma_1 = _ar_errors(series, 1), _ar_errors(series, 2), _ma_errors(series, (-0.99, 0.99))
    if _bends(series[1:-1], ar_1):
        return
    weight = len(ar_1) / variance_inflation(ar_1)

    def deviance(errors: Floats) -> float:
        return float(weight * np.log(errors @ errors + 1e-12))

    # One more free parameter has to earn its place.
    best = min(deviance(ar_1), deviance(ma_1) + 2 * (first > 0), deviance(ar_2) + 4)

    def fits(errors: Floats, doubt: float = _BENEFIT_OF_DOUBT) -> bool:
        left_over = np.sum(correlation_scores(errors, _LEFT_OVER_LAGS) ** 2) * min(
            1, _MOST_ROWS / len(errors)
        )
        return deviance(errors) < best + doubt and bool(left_over < _LEFT_OVER_LIMIT)

    if first < 0:
        if (
            column.could_bounce
            and fits(ma_1)
            and (column.looks_like_returns or deviance(ma_1) < deviance(ar_1))
        ):
            yield Cause(
                "bid-ask bounce",
                "If these are prices at which one asset traded, this may be bid-ask bounce: the first "
                f"autocorrelation is {first:.2f} and later ones are near zero, as when trades jump between "
                "the bid and the ask. Nobody can trade on that. Test 2 rows ahead, or use mid-quotes.",
                horizon=2,
                brief="bid-ask bounce (test 2 rows ahead)",
            )
        return
    stale = first < _STALEST and column.looks_like_returns and fits(ar_1)
    # The two are easily confused, so stale prices are named alone only when averages fit clearly worse.
    doubt = (3 if stale else 1) * _BENEFIT_OF_DOUBT
    if not column.is_daily_close and fits(_ma_errors(series, _AVERAGED), doubt):
        yield Cause(
            f"{column.levels} that are period averages",
            f"The {column.levels} may be averages or totals over each period: that alone gives their "
            f"changes a first autocorrelation near 0.25 (here {first:.2f}) and none later. Test 2 rows "
            "ahead: that horizon looks past it, or use end-of-period values.",
            horizon=2,
        )
    if stale:
        opening = "An index or a fund" if column.is_basket else "If this is an index or a fund, it"
        yield Cause(
            "stale prices",
            f"{opening} may hold stale prices: members that trade late pass old news "
            f"into the next return, which gives a first autocorrelation like this one ({first:.2f}) that "
            "then fades. Nobody can trade at those prices. Test a future or a liquid member, or sample less "
            "often.",
            brief="stale prices in an index or a fund (sample less often)",
        )


def _bends(past: Floats, errors: Floats) -> bool:
    """Whether the size of the last value predicts the next, as it does under none of these causes."""
    line = np.column_stack([np.ones(len(past)), past])
    terms = errors * (np.abs(past) - line @ np.linalg.lstsq(line, np.abs(past))[0])
    return bool(abs(terms.sum()) > _CLEAR * np.linalg.norm(terms) + 1e-9)


def _ar_errors(series: Floats, order: int) -> Floats:
    """From the third row on, as for every rival."""
    lags = lagged_columns(series[:, None], range(1, order + 1), 2)
    return series[2:] - lags @ np.linalg.lstsq(lags, series[2:])[0]


def _ma_errors(series: Floats, bounds: tuple[float, float]) -> Floats:
    from scipy.optimize import minimize_scalar

    def errors(coefficient: float) -> Floats:
        return recursive_filter(series, -coefficient)[2:]

    return errors(minimize_scalar(lambda c: np.sum(errors(c) ** 2), bounds=bounds, options={"xatol": 1e-3}).x)
