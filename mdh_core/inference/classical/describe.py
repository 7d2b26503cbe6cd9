"""Descriptive statistics and unit-root tests, one row for each series."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mdh_core import checks
from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.models.estimation import quietly
from mdh_core.models.sample import FEWEST_RESIDUALS, Data
from mdh_core.threads import checkpoint, computation

TRENDS = ("c", "ct")
_MOMENTS = ("count", "mean", "std", "min", "max", "skewness", "kurtosis")
_ROOTS = [f"{test}{part}" for test in ("adf", "kpss") for part in ("", "_pvalue", "_lags")]
COLUMNS = (
    *_MOMENTS,
    *("jarque_bera", "jarque_bera_pvalue", "arch_lm", "arch_lm_pvalue"),
    *_ROOTS,
    *(f"level_{name}" for name in _ROOTS),
)
_WANDERING = 0.9  # a first autocorrelation that no returns have
_Figures = dict[str, float]


@computation
def describe(y: Data, *, level: Data | None = None, lags: int = 5, trend: str = "c") -> pd.DataFrame:
    """Describe each series, and test it and its level for a unit root.

    Each column is taken on its own rows: its missing values are dropped, and the rest closed up.

    Parameters
    ----------
    y : array_like, Series or DataFrame
        Returns, one column for each series.
    level : array_like, Series or DataFrame, optional
        The levels behind them, such as log prices, tested as given. Columns are matched by name if all the
        names are there, and otherwise by position. The default is the running sum of `y`, from 0.
    lags : int, default 5
        The lags of the ARCH-LM test.
    trend : {"c", "ct"}, default "c"
        Whether the tests of the level allow for a constant, or a linear trend too. Those of `y` have a
        constant.

    Returns
    -------
    DataFrame
        One row for each series, with these columns.

        - `count`, `mean`, `std` (divisor n - 1), `min`, `max`, `skewness` and `kurtosis` (3 for a normal law;
          neither has a small-sample correction).
        - `jarque_bera`, whose null is normality, and `arch_lm`, Engle's n R^2, whose null is a constant
          variance. Each has its `_pvalue`.
        - `adf`, whose null is a unit root, and `kpss`, whose null is stationarity, each with its `_pvalue`
          and `_lags`; then the same for the level, as `level_adf` and so on. They come from the arch
          package: ADF's lag by AIC, and KPSS's by the rule of Hobijn, Franses and Ooms.
        - `note`, only if some figure is missing or some series looks like a level: the reason.

    References
    ----------
    Jarque, C. M. and Bera, A. K. (1987). International Statistical Review 55, 163-172.
    Engle, R. F. (1982). Econometrica 50, 987-1007.
    Dickey, D. A. and Fuller, W. A. (1979). Journal of the American Statistical Association 74, 427-431.
    Kwiatkowski, D., Phillips, P. C. B., Schmidt, P. and Shin, Y. (1992). Journal of Econometrics 54, 159-178.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> row = mdh.describe(mdh.simulate("garch", n=1_000, seed=1)).iloc[0]
    >>> int(row["count"]), bool(row["adf_pvalue"] < 0.01), bool(row["level_adf_pvalue"] < 0.01)
    (1000, True, False)
    """
    lags = checks.whole_number("The lags of the ARCH-LM test", lags, 1)
    checks.one_of("trend", trend, TRENDS)
    frame = _as_frame(y, "The series")
    series = _without_gaps(frame)
    if level is None:
        levels = [np.cumsum(np.append(0.0, values)) for values in series]
    else:
        levels = _without_gaps(_matched(_as_frame(level, "The level"), frame.columns))
    rows = [_row(values, walk, lags, trend) for values, walk in zip(series, levels, strict=True)]
    table = pd.DataFrame(rows, frame.columns.to_flat_index().rename("series"), [*COLUMNS, "note"])
    return table if any(row["note"] for row in rows) else table.drop(columns="note")


def _as_frame(data: Any, role: str) -> pd.DataFrame:
    try:
        frame = pd.DataFrame(data)
        if any(kind.kind in "cmM" for kind in frame.dtypes):
            raise TypeError
        frame = frame.astype(float)
    except (TypeError, ValueError):
        raise InputError(
            f"{role} must be one column of real numbers or a table of them. Leave out text and date columns."
        ) from None
    if frame.empty:
        raise InputError(f"{role} is empty.")
    if not isinstance(data, pd.DataFrame | dict) and getattr(data, "name", None) is None:
        count = frame.shape[1]
        frame.columns = ["y"] if count == 1 else [f"y{number}" for number in range(1, count + 1)]
    if (infinite := np.isinf(frame.to_numpy()).any(axis=0)).any():
        name = frame.columns[infinite.argmax()]
        raise InputError(f"{role} has infinite values in column {name!r}. Remove or correct those rows.")
    return frame


def _matched(levels: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    if levels.columns.is_unique and names.isin(levels.columns).all():
        return levels[names]
    if levels.shape[1] != len(names):
        raise InputError(
            f"The level has {levels.shape[1]} columns and the series has {len(names)}. Give one for each, "
            "under the same name or in the same order."
        )
    return levels


def _without_gaps(frame: pd.DataFrame) -> list[Floats]:
    return [column[~np.isnan(column)] for column in frame.to_numpy().T]


def _row(values: Floats, level: Floats, lags: int, trend: str) -> dict[str, Any]:
    checkpoint()
    if not len(values):
        return {"count": 0, "note": "The series has no values."}
    row: dict[str, Any] = {"count": len(values), "mean": values.mean(), "min": values.min()}
    row |= {"max": values.max(), "std": values.std(ddof=1) if len(values) > 1 else np.nan}
    if reason := _untestable(values):
        return row | {"note": f"The series {reason}, so it has no shape or tests."}

    scores = _standardized(values)
    tests: dict[str, Callable[[], _Figures]] = {
        "Jarque-Bera": partial(_shape, scores),
        "ARCH-LM": partial(_arch_lm, scores, lags),
        "ADF": partial(_unit_root, "adf", scores, "c"),
        "KPSS": partial(_unit_root, "kpss", scores, "c"),
    }
    notes = []
    if reason := _untestable(level):
        notes.append(f"The level {reason}, so it has no tests.")
    else:
        tests["ADF of the level"] = partial(_unit_root, "adf", _standardized(level), trend, "level_")
        tests["KPSS of the level"] = partial(_unit_root, "kpss", _standardized(level), trend, "level_")
    failed = []
    for name, test in tests.items():
        row |= (figures := _attempt(test))
        if not figures:
            failed.append(name)
    if failed:
        notes.append(f"The series is too short or too regular for: {', '.join(failed)}.")
    if scores[1:] @ scores[:-1] > _WANDERING * len(scores):
        notes.append("The series looks like a level. Describe its returns, and give it as `level`.")
    return row | {"note": " ".join(notes)}


def _untestable(values: Floats) -> str | None:
    if len(values) < FEWEST_RESIDUALS:
        return f"has fewer than {FEWEST_RESIDUALS} values"
    return "is constant" if np.ptp(values) <= 1e-13 * np.abs(values).max() else None


def _standardized(values: Floats) -> Floats:
    """No test here depends on level or units, and the regressions keep more digits without them."""
    centred = (values - values.mean()) / np.ptp(values)
    return centred / centred.std()


def _attempt(test: Callable[[], _Figures]) -> _Figures:
    """Nothing, where a regression is singular or exact."""
    from arch.utility.exceptions import InfeasibleTestException

    try:
        with quietly():
            figures = test()
    except (InfeasibleTestException, ValueError, OverflowError):
        return {}
    return figures if np.isfinite(list(figures.values())).all() else {}


def _shape(scores: Floats) -> _Figures:
    from statsmodels.stats.stattools import jarque_bera

    names = ("jarque_bera", "jarque_bera_pvalue", "skewness", "kurtosis")
    return dict(zip(names, jarque_bera(scores), strict=True))


def _arch_lm(scores: Floats, lags: int) -> _Figures:
    from statsmodels.stats.diagnostic import het_arch

    if len(scores) < 2 * lags + FEWEST_RESIDUALS or _untestable(scores[lags:] ** 2):
        return {}
    statistic, pvalue, *_ = het_arch(scores, nlags=lags)
    return {"arch_lm": statistic, "arch_lm_pvalue": pvalue}


def _unit_root(test: str, scores: Floats, trend: Any, prefix: str = "") -> _Figures:
    from arch.unitroot import ADF, KPSS

    found = (ADF if test == "adf" else KPSS)(scores, trend=trend)
    if isinstance(found, ADF) and found.regression.ssr < 1e-20:
        return {}
    name = prefix + test
    return {name: found.stat, f"{name}_pvalue": found.pvalue, f"{name}_lags": found.lags}
