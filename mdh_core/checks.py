"""Checks of single options. Each returns the value as a plain Python object, or says what is wrong."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real

import numpy as np

from mdh_core.errors import InputError


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"The {name} cannot be {value!r}. Choose one of: {', '.join(choices)}.")
    return value


def whole_number(name: str, value: object, lowest: int, highest: int | None = None) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if whole and isinstance(value, Real) and not isinstance(value, bool):
        number = int(value if isinstance(value, Integral) else float(value))
        if lowest <= number and (highest is None or number <= highest):
            return number
    span = f"of {lowest:,} or more" if highest is None else f"from {lowest:,} to {highest:,}"
    raise InputError(f"{name} must be a whole number {span}, not {value!r}.")


def whole_numbers(name: str, values: object, lowest: int) -> tuple[int, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable) or not (items := list(values)):
        raise InputError(f"{name} must be a list of whole numbers, not {values!r}.")
    return tuple(whole_number(f"Each of the {name}", item, lowest) for item in items)


def number_between(name: str, value: object, above: float, below: float = math.inf) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and above < float(value) < below:
        return float(value)
    limits = [f" above {above:g}"] * math.isfinite(above) + [f" below {below:g}"] * math.isfinite(below)
    raise InputError(f"{name} must be a finite number{' and'.join(limits)}, not {value!r}.")


def numbers(name: str, values: object) -> tuple[float, ...]:
    """One finite number, or a list of them."""
    items = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return tuple(number_between(f"Each of the {name}", item, -math.inf) for item in items)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)
