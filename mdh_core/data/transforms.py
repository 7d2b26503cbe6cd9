"""From a column to the series that is tested: returns, differences, squares and absolute values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import at, quoted
from mdh_core.errors import InputError


@dataclass(frozen=True)
class Transform:
    """One transform. `uses_previous` costs the first row; `needs_positive` refuses zero and less."""

    label: str
    phrase: str
    apply: Callable[[np.ndarray], np.ndarray]
    uses_previous: bool = False
    needs_positive: bool = False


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
}


def transform_named(kind: str) -> Transform:
    """Look a transform up, or refuse with the names there are."""
    if not isinstance(kind, str) or kind not in TRANSFORMS:
        raise InputError(f"Unknown transform {quoted(kind)}. Choose one of: {', '.join(TRANSFORMS)}.")
    return TRANSFORMS[kind]


def transform(y: Any, kind: str) -> Any:
    """Transform an array, Series or DataFrame, and return the same type.

    Rows with a missing value are dropped first, so a return spans a gap and is never a made-up zero, and
    several columns keep only their common dates. Returns are plain decimals, not percent.

    Parameters
    ----------
    y : array, Series or DataFrame
        Time runs down the rows.
    kind : str
        "none", "log_return", "simple_return", "difference", "log", "square", "absolute",
        "squared_log_return" or "absolute_log_return". Logarithms and returns need values above zero.

    Returns
    -------
    array, Series or DataFrame
        One row shorter for returns and differences.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.transform([100, 125, float("nan"), 250], "simple_return").tolist()
    [0.25, 1.0]
    """
    chosen = transform_named(kind)
    frame = _as_frame(y).dropna()
    _refuse(frame, np.isinf(frame.to_numpy()), "Remove that value or mark it as missing.")
    if chosen.needs_positive:
        _refuse(
            frame,
            frame.to_numpy() <= 0,
            f"{chosen.phrase.capitalize()} need values above zero. Choose the transform 'difference', "
            "or 'none' if these are returns already, or leave that date out.",
        )
    values = chosen.apply(frame.to_numpy())
    index = frame.index[1:] if chosen.uses_previous else frame.index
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
