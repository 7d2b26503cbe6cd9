"""What a simulated process is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from types import SimpleNamespace

import numpy as np

from mdh_core.errors import InputError
from mdh_core.jit import kernel

Generate = Callable[..., np.ndarray]  # (random generator, length, **parameters) -> values
Condition = Callable[[SimpleNamespace], bool]  # of the parameter values, as attributes


@dataclass(frozen=True)
class Parameter:
    """An adjustable number. An `int` default marks a whole number."""

    name: str
    label: str
    default: float
    low: float
    high: float

    @property
    def whole(self) -> bool:
        return isinstance(self.default, int)

    @property
    def step(self) -> float:
        """A slider step on which the default lies."""
        if self.whole:
            return 1
        return 0.01 if round(self.default, 2) == self.default else 0.001

    def checked(self, value: object) -> float:
        kind = "a whole number" if self.whole else "a number"
        number = float(value) if isinstance(value, Real) else np.nan
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise InputError(f"{self.name} must be {kind} from {self.low:g} to {self.high:g}, not {value!r}.")
        return int(number) if self.whole else number


@dataclass(frozen=True, kw_only=True)
class Process:
    """A recipe for a time series. Its first parameter is the natural one to vary for a power curve."""

    title: str
    description: str
    formula: str  # LaTeX; epsilon and u are independent standard normal shocks
    generate: Generate
    parameters: tuple[Parameter, ...] = ()
    martingale: bool | Condition = False
    requires: tuple[Condition, str] | None = None  # what ranges cannot say, and its wording
    columns: int = 1
    used_in: str = ""
    reading: str = ""  # how a misprinted, incomplete or explosive original was read

    def settings(self, **parameters: float) -> dict[str, float]:
        """Every parameter's value: the given ones, checked, and the defaults of the rest."""
        names = [parameter.name for parameter in self.parameters]
        if unknown := sorted(set(parameters) - set(names)):
            raise InputError(
                f"{self.title} has no parameter {unknown[0]}. It has: {', '.join(names) or 'none'}."
            )
        values = {p.name: p.checked(parameters.get(p.name, p.default)) for p in self.parameters}
        if self.requires and not self.requires[0](SimpleNamespace(**values)):
            raise InputError(f"{self.title} explodes with these parameters: it needs {self.requires[1]}.")
        return values

    @property
    def axes(self) -> dict[str, str]:
        """What a power curve can run along, with the label of each."""
        return {one.name: one.label for one in self.parameters} | {"n": "Sample size"}

    def definition(self, parameters: Mapping[str, float]) -> str:
        """In words and as a formula, in Markdown."""
        values = ", ".join(f"{name} = {value:g}" for name, value in parameters.items())
        return f"{self.title}. {self.description}\n\n${self.formula}$" + (
            f", with {values}" if values else ""
        )

    def is_martingale_difference(self, **parameters: float) -> bool:
        """Whether, at these parameters, the past says nothing about the next value's mean."""
        values = SimpleNamespace(**self.settings(**parameters))
        return self.martingale(values) if callable(self.martingale) else self.martingale


def driven_by_normals(recursion: Callable[..., np.ndarray], *shape: int) -> Generate:
    """Feed `recursion` standard normal shocks, `shape` of them at each time."""
    return lambda rng, n, **parameters: recursion(rng.standard_normal((n, *shape)), **parameters)


def when_zero(*names: str) -> Condition:
    return lambda values: all(getattr(values, name) == 0 for name in names)


def autoregression(shocks: np.ndarray, *coefficients: float) -> np.ndarray:
    """y_t = coefficients[0] y_{t-1} + coefficients[1] y_{t-2} + ... + shocks_t, from rest."""
    return _autoregression(np.ascontiguousarray(shocks), np.array(coefficients))


@kernel
def _autoregression(shocks: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    y = shocks.copy()
    for t in range(len(y)):
        for j in range(min(t, len(coefficients))):
            y[t] += coefficients[j] * y[t - 1 - j]
    return y


def lagged(values: np.ndarray, lag: int = 1) -> np.ndarray:
    """`values` delayed by `lag` rows, with zeros before the start."""
    return np.concatenate([np.zeros_like(values[:lag]), values[:-lag]])


def phi(default: float) -> Parameter:
    return Parameter("phi", "Weight of the last value, φ", default, -0.99, 0.99)
