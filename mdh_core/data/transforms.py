"""From a column to the series that is tested: returns, differences, squares and absolute values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import at, quoted
from mdh_core.errors import InputError
from mdh_core.spacing import spacing_of

LONGEST_PERIOD = 100_000


@dataclass(frozen=True)
class Transform:
    """One transform. `uses_previous` costs the first row; `needs_positive` refuses zero and less.

    A `seasonal` one goes on to subtract the value of one cycle before, which costs the first cycle.
    """

    label: str
    phrase: str
    apply: Callable[[np.ndarray], np.ndarray]
    uses_previous: bool = False
    needs_positive: bool = False
    seasonal: bool = False

    @property
    def takes_changes(self) -> bool:
        return self.uses_previous or self.seasonal


def _difference(values: np.ndarray) -> np.ndarray:
    return np.diff(values, axis=0)


def _log_return(values: np.ndarray) -> np.ndarray:
    return _difference(np.log(values))


def _simple_return(values: np.ndarray) -> np.ndarray:
    return values[1:] / values[:-1] - 1


TRANSFORMS = {
    "none": Transform("None", "values", np.copy),
    "log_return": Transform("Log return", "log returns", _log_return, True, True),
    "simple_return": Transform("Simple return", "simple returns", _simple_return, True, True),
    "difference": Transform("Difference", "differences", _difference, True),
    "log": Transform("Logarithm", "logarithms", np.log, needs_positive=True),
    "square": Transform("Square", "squares", np.square),
    "absolute": Transform("Absolute value", "absolute values", np.abs),
    "squared_log_return": Transform(
        "Squared log return", "squared log returns", lambda v: _log_return(v) ** 2, True, True
    ),
    "absolute_log_return": Transform(
        "Absolute log return", "absolute log returns", lambda v: np.abs(_log_return(v)), True, True
    ),
    "seasonal_difference": Transform("Seasonal difference", "seasonal differences", np.copy, seasonal=True),
    "seasonal_log_return": Transform(
        "Log return, then seasonal difference",
        "seasonal differences of log returns",
        _log_return,
        True,
        True,
        True,
    ),
}


def transform_named(kind: str) -> Transform:
    """Look a transform up, or refuse with the names there are."""
    if not isinstance(kind, str) or kind not in TRANSFORMS:
        raise InputError(f"Unknown transform {quoted(kind)}. Choose one of: {', '.join(TRANSFORMS)}.")
    return TRANSFORMS[kind]


def check_period(period: object) -> None:
    if period is not None and not (isinstance(period, int | np.integer) and 2 <= period <= LONGEST_PERIOD):
        raise InputError(
            f"The seasonal period must be a whole number from 2 to {LONGEST_PERIOD:,}, such as 12 for months."
        )


def period_of(index: pd.Index, given: int | None = None) -> int:
    """The length of a seasonal cycle: the one that was given, or else the one that the dates suggest."""
    check_period(given)
    spacing = spacing_of(index)
    if period := given or spacing.period:
        return int(period)
    raise InputError(
        f"These rows are {spacing.words}, so they do not say how long a seasonal cycle is. "
        "Give the seasonal period: the number of rows in one cycle, such as 12 for months."
    )


def transform(y: Any, kind: str, *, seasonal_period: int | None = None) -> Any:
    """Transform an array, Series or DataFrame, and return the same type.

    Rows with a missing value are dropped first, so a return spans a gap and is never a made-up zero, and
    several columns keep only their common dates. Returns are plain decimals, not percent.

    Parameters
    ----------
    y : array, Series or DataFrame
        Time runs down the rows.
    kind : str
        "none", "log_return", "simple_return", "difference", "log", "square", "absolute",
        "squared_log_return", "absolute_log_return", "seasonal_difference" (each value less that of one cycle
        before) or "seasonal_log_return" (the seasonal difference of log returns, as in the airline model).
        Logarithms and returns need values above zero.
    seasonal_period : int, optional
        The length of a cycle. By default it follows from the dates: 12 months, 4 quarters, 52 weeks, the days
        of a week or the rows of a day. Seasons keep to the calendar where a date is missing.

    Returns
    -------
    array, Series or DataFrame
        One row shorter for returns and differences, and one cycle shorter for seasonal ones.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.transform([100, 125, float("nan"), 250], "simple_return").tolist()
    [0.25, 1.0]
    >>> mdh.transform([1, 5, 2, 7, 4], "seasonal_difference", seasonal_period=2).tolist()
    [1.0, 2.0, 2.0]
    """
    chosen = transform_named(kind)
    frame = _as_frame(y).dropna()
    _refuse(frame, np.isinf(frame.to_numpy()), "Remove that value or mark it as missing.")
    if chosen.needs_positive:
        way_out = (
            "'seasonal_difference'"
            if chosen.seasonal
            else "'difference', or 'none' if these are returns already"
        )
        _refuse(
            frame,
            frame.to_numpy() <= 0,
            f"{chosen.phrase.capitalize()} need values above zero. Choose the transform {way_out}, "
            "or leave that date out.",
        )
    values = chosen.apply(frame.to_numpy())
    index = frame.index[1:] if chosen.uses_previous else frame.index
    if chosen.seasonal:
        seasons = spacing_of(frame.index).seasons(period_of(frame.index, seasonal_period))
        changes = pd.DataFrame(values, index).groupby(seasons[chosen.uses_previous :]).diff().dropna()
        values, index = changes.to_numpy(), changes.index
    if isinstance(y, pd.DataFrame):
        return pd.DataFrame(values, index=index, columns=y.columns)
    if isinstance(y, pd.Series):
        return pd.Series(values[:, 0], index=index, name=y.name)
    return values[:, 0] if np.ndim(y) == 1 else values


def _as_frame(y: Any) -> pd.DataFrame:
    try:
        frame = pd.DataFrame(y)
        if all(dtype.kind not in "Mmc" for dtype in frame.dtypes):
            return frame.astype(float)
    except (TypeError, ValueError):
        pass
    raise InputError("The series must be one or several columns of real numbers, with no text or dates.")


def _refuse(frame: pd.DataFrame, bad: np.ndarray, way_out: str) -> None:
    if bad.any():
        row, column = np.argwhere(bad)[0]
        name = frame.columns[column]
        subject = quoted(name) if isinstance(name, str) else "The series"
        raise InputError(f"{subject} is {frame.iat[row, column]:g} {at(frame.index[row])}. {way_out}")
