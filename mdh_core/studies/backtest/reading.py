"""How a value at risk is written down: its sign, its level, and what gives its column away."""

import re
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats
from mdh_core.data.prepare import Recipe
from mdh_core.data.transforms import transform
from mdh_core.data.vocabulary import unaccented
from mdh_core.errors import InputError

USUAL_LEVEL = 0.01

_VAR = re.compile(r"(?<![a-z])[a-z]?var(?![a-z])|value.?at.?risk|riskmetrics")
_SHORTFALL = re.compile(r"(?<![a-z])([ct]var|es)(?![a-z])|shortfall|(conditional|tail).va")
_EXCEPTIONS = re.compile(r"exception|breach|violation|exceed|overshoot|(?<![a-z])hits?(?![a-z])")
_PROFIT = re.compile(r"profit|gain|p.?(n|&|and|/).?l")
# "10d" is a horizon and "var2" a variable's number, so a small figure needs more to count as a level.
_LEVEL = re.compile(
    r"(?<![\d.])(0[.,]\d+|9\d(?:[.,]?\d)?|0[15]|\d{1,2}(?:[.,]\d+)?(?= ?%)|(?<=[R_ ])(?:5|2\.5)$)"
    r"(?![\d.]|[ -]?(?i:d|days?)\b)"
)


@dataclass(frozen=True)
class Convention:
    """An exception is a row on which `series_sign` times the series is below `var_sign` times the VaR."""

    label: str
    rule: str
    series_sign: int
    var_sign: int


CONVENTIONS = {
    "loss": Convention("a positive loss", "the series fell below minus the VaR", 1, -1),
    "quantile": Convention("a lower quantile", "the series fell below it", 1, 1),
    "upper": Convention("an upper limit on a series of losses", "the series rose above it", -1, -1),
}


def guess_convention(y: Floats, var: Floats, series_name: str) -> str:
    """From the side of the series on which the VaR lies. The count of exceptions has no say."""
    if np.median(var) <= np.median(y):
        return "quantile"
    name = unaccented(series_name)
    holds_losses = y.min() >= 0 or ("loss" in name and not _PROFIT.search(name))
    return "upper" if holds_losses else "loss" if np.median(var) > 0 else "quantile"


def tail_probability(level: object) -> float:
    """0.01, from any of 0.01, 0.99, 1, 99, '1%' and '99%'."""
    number = float(level) if isinstance(level, Real) and not isinstance(level, bool) else np.nan
    in_percent = False
    if isinstance(level, str) and (match := re.fullmatch(r"\s*(\d*[.,]?\d+)\s*(%?)\s*", level)):
        number, in_percent = float(match[1].replace(",", ".")), bool(match[2])
    share = number / 100 if in_percent or number >= 1 else number
    tail = round(min(share, 1 - share), 12)
    if not 0 < tail < 0.5:
        raise InputError(
            f"The level of the VaR must be a confidence such as 99%, or a chance of an exception such as "
            f"0.01, not {level!r}."
        )
    return tail


def confidence(level: float) -> str:
    return f"{100 * (1 - level):.10g}%"


def level_in_name(name: str) -> float | None:
    """The level that a heading such as 'VaR 95%', 'var_975' or 'VaR 0.05' states."""
    for text in sorted(_LEVEL.findall(name), key=lambda text: text[0] != "9"):
        number = float(text.replace(",", "."))
        number = number / 10 if number > 100 else number
        share = number / 100 if number >= 1 or f"{text}%" in name.replace(" ", "") else number
        if 0 < (tail := round(min(share, 1 - share), 12)) <= 0.1:
            return tail
    return None


def usual_level(name: str) -> float:
    return level_in_name(name) or USUAL_LEVEL


def is_in_percent(var: Floats, decimals: Floats) -> bool:
    return bool(50 < np.median(np.abs(var)) / (decimals.std() or np.inf) < 800)


def named_as_var(name: str) -> bool:
    return bool(_VAR.search(_words(name)))


def named_as_shortfall(name: str) -> bool:
    return bool(_SHORTFALL.search(_words(name)))


def holds_exceptions(values: Floats) -> bool:
    """Ones and zeros. A column of ones alone is a VaR of 1."""
    known = values[~np.isnan(values)]
    return bool(np.isin(known, (0, 1)).all() and (known == 0).any())


def lies_in_a_tail(values: Floats, y: Floats) -> bool:
    """Whether a column keeps to one side of a series of gains and losses, about as far out as a VaR does."""
    is_centred = np.quantile(y, 0.2) < 0 < np.quantile(y, 0.8)
    return bool(is_centred and _is_one_signed(values) and 1.1 < np.mean(np.abs(values)) / y.std() < 6)


def looks_like_var(column: pd.Series, series: pd.Series) -> bool:
    var, y, name = column.dropna().to_numpy(), series.dropna().to_numpy(), str(column.name)
    if not len(var) or not len(y) or holds_exceptions(var) or named_as_shortfall(name):
        return False
    if named_as_var(name) and not re.fullmatch(r"var ?[1-8]?\d", name):  # which only numbers a variable
        # A vector autoregression's forecasts have the same name, and run through the middle of the series.
        is_central = y.min() * y.max() > 0 and np.quantile(y, 0.2) < np.median(var) < np.quantile(y, 0.8)
        return _is_one_signed(var) and not is_central
    # With no name to go by, a positive column may as well be a range or an interest rate.
    return lies_in_a_tail(var, y) and bool(np.median(var) < 0 or level_in_name(name))


def looks_like_exceptions(column: pd.Series) -> bool:
    return bool(_EXCEPTIONS.search(_words(str(column.name)))) and holds_exceptions(column.to_numpy(float))


def backtest_columns(frame: pd.DataFrame, recipe: Recipe) -> list[str]:
    """The columns that look like a VaR of the series of `recipe`, then those that look like exceptions."""
    if len(recipe.columns) != 1:
        return []
    series = frame[recipe.columns[0]]
    with suppress(InputError):
        series = transform(series, recipe.transform)
    series = series.dropna()
    shared = frame.index.isin(series.index)
    limits = [name for name in frame if name != series.name and looks_like_var(frame[name][shared], series)]
    return limits + [name for name in frame if looks_like_exceptions(frame[name])]


def _is_one_signed(values: Floats) -> bool:
    return bool(max(np.mean(values > 0), np.mean(values < 0)) >= 0.98)


def _words(name: str) -> str:
    """'histVaR99' becomes 'hist var99'."""
    return unaccented(re.sub(r"(?<=[a-zA-Z]{2})(?=VaR)|(?<=VaR)(?=[A-Za-z])", " ", name))
