"""A backtest of a value at risk: how many exceptions there were, and when they came."""

import math
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.data.phrases import count, quoted
from mdh_core.errors import InputError
from mdh_core.inference.multiple_testing import too_few_draws
from mdh_core.inference.options import Options
from mdh_core.models.sample import Data, as_numbers
from mdh_core.studies.alignment import aligned, called, name_of
from mdh_core.studies.backtest import reading, statistics
from mdh_core.studies.backtest.reading import CONVENTIONS, USUAL_LEVEL, confidence
from mdh_core.studies.backtest.result import Backtest
from mdh_core.threads import Progress, computation

FEWEST_ROWS = 20
_OVERLAPPING = 0.4  # the autocorrelation of two-row sums is 0.5
_SEES_ITS_ROW = 0.5
_USUAL_SIZE = (0.1, 20)  # of a VaR, in standard deviations of the series


@computation
def backtest(
    y: Data,
    var: Data | None = None,
    level: float | str = USUAL_LEVEL,
    *,
    convention: str = "auto",
    draws: int = 999,
    seed: int = 0,
    alpha: float = 0.05,
    progress: Progress | None = None,
) -> Backtest:
    """Is a value at risk any good? Its exceptions should be as rare as it claims, and unforeseeable.

    Their number gets the exact binomial test. Their timing gets a permutation test against earlier
    exceptions, earlier values and the VaR itself. The p-value is twice the smaller of the two.

    Parameters
    ----------
    y : array or Series
        Returns, or profit and loss, oldest row first. Without `var`: 1 for an exception, and else 0.
    var : array, Series or float, optional
        The VaR in the units of `y`, each on the row that it is for; or the exceptions, as ones and zeros. It
        is matched by index if both have one, else by position. Rows that lack either (NaN) are left out.
    level : float or str, default 0.01
        The chance of an exception, or the confidence: 0.01, 0.99, 99 and "99%" all mean the same.
    convention : {"auto", "loss", "quantile", "upper"}
        An exception is `y < -var`, `y < var` or, where `y` holds losses, `y > var`. "auto" goes by the signs.
    draws, seed : int
        For the permutation test.
    alpha : float, default 0.05
        The level of the test.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    Backtest

    References
    ----------
    Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement models. Journal of
    Derivatives 3, 73-84.

    Christoffersen, P. F. (1998). Evaluating interval forecasts. International Economic Review 39, 841-862.

    Engle, R. F. and Manganelli, S. (2004). CAViaR: conditional autoregressive value at risk by regression
    quantiles. Journal of Business & Economic Statistics 22, 367-381.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> returns = mdh.load_example("sp500").frame["Adj Close"].pct_change()
    >>> var = -returns.rolling(250).quantile(0.01).shift()
    >>> result = mdh.backtest(returns, var, level="99%")
    >>> result.exceptions, result.expected, result.rejected
    (81, 47.8, True)
    """
    given: Any = {"alpha": alpha, "draws": draws, "seed": seed}
    options, level = Options.checked(given), reading.tail_probability(level)
    checks.one_of("convention", convention, ["auto", *CONVENTIONS])
    columns, left_out = _shared_rows(y, var)
    name = name_of(y if var is None else var)
    subject = "The column" if name is None else quoted(name)
    series = columns["series"].to_numpy() if "series" in columns else None
    values = columns["var"].to_numpy()

    if series is None or (convention == "auto" and reading.holds_exceptions(values)):
        if not np.isin(values, (0, 1)).all():
            raise InputError(
                f"{subject} holds other values than 0 and 1, so it is no column of exceptions. Give the "
                "VaR beside it."
            )
        hits, quantile = values, None
        rows = columns.drop(columns="var")
        taken = f"{subject} was taken as the exceptions of a {confidence(level)} VaR, with 1 for each."
    else:
        if convention == "auto":
            convention = reading.guess_convention(series, values, name_of(y) or "")
        sign = CONVENTIONS[convention]
        series, quantile = sign.series_sign * series, sign.var_sign * values
        hits = 1.0 * (series < quantile)
        rows = columns.drop(columns="var").assign(limit=sign.series_sign * quantile)
        taken = (
            f"{subject} was taken as a {confidence(level)} VaR written as {sign.label}, so an exception is "
            f"a row on which {sign.rule}."
        )
    if quantile is None and not values.any() and series is not None and reading.named_as_var(name or ""):
        raise InputError(f"{subject} is 0 on every row, so it is no VaR. Choose another column.")

    known = statistics.signals(hits, series, quantile)
    timing = statistics.timing_test(hits, known, options)
    warnings = [*_about_level(hits, level, name or ""), *_about_columns(series, quantile)]
    warnings += too_few_draws(options.draws, options.alpha, 2) if timing else ()
    notes = [f"Left out {count(left_out, 'row')} with a missing value."] if left_out else []
    if quantile is None:
        notes.append("Without the VaR itself, the tests of timing have less to go on.")
    elif not np.ptp(quantile):
        notes.append(f"{subject} is constant, so it was taken as a VaR that was never updated.")
    if isinstance(rows.index, pd.DatetimeIndex) and not rows.index.is_monotonic_increasing:
        warnings.append("The dates are not in order, and the tests of timing need the oldest row first.")
    return Backtest(
        rows=rows.assign(exception=hits == 1),
        table=statistics.classical_tests(hits, series, quantile, level),
        label=called(y if var is None else var, f"the {confidence(level)} VaR"),
        reading=taken,
        level=level,
        alpha=options.alpha,
        draws=options.draws,
        count_pvalue=statistics.binomial_pvalue(int(hits.sum()), len(hits), level),
        timing=timing,
        signals=len(known),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _shared_rows(y: Any, var: Any) -> tuple[pd.DataFrame, int]:
    """The columns `series` and `var` on the rows that have both, and how many rows do not."""
    if isinstance(y, pd.Series | pd.DataFrame):
        index = y.index
    else:
        index = pd.RangeIndex(len(as_numbers(y, "the series")))
    given = {"var": (y, "the exceptions")}
    if var is not None:
        var = np.full(len(index), var) if isinstance(var, Real) else var
        given = {"series": (y, "the series"), "var": (var, "the VaR")}
    columns = pd.DataFrame({key: aligned(data, index, role) for key, (data, role) in given.items()}, index)
    kept = columns.dropna()
    if len(kept) < FEWEST_ROWS:
        raise InputError(
            f"A backtest needs at least {FEWEST_ROWS} rows, and {len(kept)} have a value for "
            f"{' and '.join(called(*column) for column in given.values())}."
        )
    if "series" in kept and not np.ptp(kept["series"]):
        raise InputError(
            f"Every value of {called(y, 'the series')} is {kept['series'].iloc[0]:g}. Choose the column of "
            "returns, or of profit and loss."
        )
    if "series" in kept and kept["series"].equals(kept["var"]):
        raise InputError(f"The series is the same as {called(var, 'the VaR')}. Choose another column.")
    return kept, len(columns) - len(kept)


def _about_level(hits: Floats, level: float, name: str) -> Iterator[str]:
    if (stated := reading.level_in_name(name)) not in (None, level):
        yield (
            f"The heading {quoted(name)} suggests a level of {confidence(stated or 0)}, and it was tested at "
            f"{confidence(level)}."
        )
    if reading.named_as_shortfall(name):
        yield f"{quoted(name)} sounds like an expected shortfall, which is exceeded less often than a VaR."
    if hits.mean() > 0.5:
        yield "Most rows count as exceptions. Check the sign of the VaR, and that 1 marks an exception."


def _about_columns(y: Floats | None, quantile: Floats | None) -> Iterator[str]:
    if y is None:
        return
    if _rank_correlation(y[1:], y[:-1]) > _OVERLAPPING:
        yield (
            "Each value of the series is like the one before, as prices and overlapping sums are. The "
            "exceptions of a sound VaR then come in bunches too, so the p-values do not hold. Test one-row "
            "returns or, for a 10-day VaR, every tenth row."
        )
    if quantile is None:
        return
    size = np.median(np.abs(quantile - np.median(y))) / y.std()
    if not _USUAL_SIZE[0] < size < _USUAL_SIZE[1]:
        yield (
            f"The VaR lies {size:.3g} standard deviations from the middle of the series, where about 2 is "
            "usual. Check that both are in the same units: money, percent or decimals."
        )
    if quantile.all():
        widening, surprise = quantile[1:] / quantile[:-1], np.abs(y[1:] / quantile[:-1])
        if _rank_correlation(widening, surprise) > max(_SEES_ITS_ROW, 4 / math.sqrt(len(y))):
            yield (
                "The VaR widens on the very row of a large move, so it seems to have seen that move, which "
                "flatters it. If each was worked out at the close, it belongs on the next row."
            )


def _rank_correlation(first: Floats, second: Floats) -> float:
    ranks = [pd.Series(values).rank() for values in (first, second)]
    return float(ranks[0].corr(ranks[1])) if np.ptp(first) and np.ptp(second) else 0.0
