"""How an option is named, explained, written as text and read back."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal

import numpy as np

from mdh_core.errors import InputError
from mdh_core.hypothesis import TARGETS
from mdh_core.hypothesis.hypothesis import LONGEST_HORIZON
from mdh_core.hypothesis.targets import DEFAULT_QUANTILE
from mdh_core.inference.limits import LONGEST_LIST, MAX_DRAWS, MIN_DRAWS, MOST_LAGS, MOST_PREDICTORS

Kind = Literal["choice", "flag", "integer", "number", "lags", "integers", "numbers", "columns"]

ALL_LAGS = 10_000_000  # as `max_lag`: every sum stops at the last lag that has a pair
_FLAGS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}
_WANTED = {
    "flag": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "lags": "a whole number, or several with commas between",
    "integers": "whole numbers with commas between",
    "numbers": "numbers with commas between",
}


@dataclass(frozen=True)
class Option:
    """One keyword of a test. A default of None is an automatic choice, which `blank` describes."""

    name: str
    label: str
    kind: Kind  # "lags" is a last lag or a list of lags; "columns" is data, named by its columns
    default: Any
    help: str
    labels: Mapping[Any, str] = field(default_factory=dict, hash=False)  # each choice, as people read it
    bounds: tuple[float, float] | None = None  # what a control should offer; the test has the last word
    limit: float | None = None  # no call, link or saved file may ask for more, since it multiplies the work
    prominent: bool = False
    blank: str = ""
    advised: bool = False  # a flag that the dashboard opens with on, though released calls keep it off

    @property
    def choices(self) -> tuple[Any, ...]:
        return tuple(self.labels)

    def label_of(self, choice: Any) -> str:
        return self.blank if choice is None else self.labels.get(choice, str(choice))

    def format(self, value: Any) -> str:
        """Text that `parse` reads back as `value`."""
        if value is None:
            return "auto"
        if isinstance(value, list | tuple):
            # A lone lag needs its comma: "12," is lag 12 only, and "12" is lags 1 to 12.
            return ",".join(map(str, value)) + ("," if self.kind == "lags" and len(value) == 1 else "")
        return str(value).lower() if self.kind == "flag" else str(value)

    def parse(self, text: str) -> Any:
        """The value that a flag, a link or a text box spells."""
        text = str(text).strip()
        if self.default is None and text.lower() in ("", "auto", "none"):
            return None
        try:
            value = self._read(text)
        except (KeyError, ValueError):
            wanted = _WANTED.get(self.kind) or f"one of {', '.join(map(str, self.choices))}"
            raise InputError(f"{self.label} must be {wanted}, not {text!r}.") from None
        self.require_within_limit(value)
        return value

    def require_within_limit(self, value: Any) -> None:
        """A value of the wrong type passes here, and is refused by the test."""
        if self.limit is None:
            return
        several = isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim)
        if several and len(value) > LONGEST_LIST:
            raise InputError(f"{self.label} can list at most {LONGEST_LIST:,} numbers, not {len(value):,}.")
        for number in value if several else [value]:
            if isinstance(number, Real) and math.inf > number > self.limit:  # type: ignore[operator]
                raise InputError(f"{self.label} can be at most {self.limit:,.0f}, not {number:,}.")

    def _read(self, text: str) -> Any:
        match self.kind:
            case "choice":
                return {str(choice): choice for choice in self.choices}[text.lower()]
            case "flag":
                return _FLAGS[text.lower()]
            case "columns":
                return tuple(name.strip() for name in text.split(",") if name.strip())
            case "integer":
                return int(text)
            case "number":
                return _finite(text)
            case "lags" if text.isdigit():
                return int(text)
        read = _finite if self.kind == "numbers" else int
        return tuple(map(read, re.split(r"[,;\s]+", text.strip("[](),; "))))


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


SHARED_OPTIONS = (
    Option(
        "target",
        "What to check",
        "choice",
        "mean",
        "What the past might predict: the mean, the variance (the size of the moves), the direction (up or "
        "down), or whether a value falls at or below a quantile.",
        {name: kind.label for name, kind in TARGETS.items()},
    ),
    Option(
        "quantile",
        "Quantile",
        "number",
        DEFAULT_QUANTILE,
        "For the quantile target. 0.05 asks about the lowest 5% of the values, and 0.95 about the highest.",
        bounds=(0.001, 0.999),
    ),
    Option(
        "horizon",
        "Rows ahead",
        "integer",
        1,
        "Only what was known this many rows earlier may predict, so the lags start there. Take 2 for changes "
        "of averages, and h for returns that overlap by h - 1 rows or for errors of forecasts h rows ahead.",
        bounds=(1, LONGEST_HORIZON),
        limit=LONGEST_HORIZON,
    ),
    Option(
        "draws",
        "Bootstrap draws",
        "integer",
        999,
        "How many unpredictable copies of the data the statistic is compared with. "
        "More draws give a steadier p-value and take longer.",
        bounds=(MIN_DRAWS, MAX_DRAWS),
        limit=MAX_DRAWS,
        prominent=True,
    ),
    Option(
        "multiplier",
        "Kind of draws",
        "choice",
        "auto",
        "How each unpredictable copy is made. The automatic choice flips the residuals' signs at random (a "
        "wild bootstrap with Rademacher multipliers), and shuffles them too if they are strongly skewed, as "
        "rare events are. Normal and dependent multipliers reject too seldom in short samples.",
        {
            "auto": "Automatic",
            "rademacher": "Rademacher (±1)",
            "mammen": "Mammen (two points)",
            "normal": "Normal",
            "dependent": "Dependent normal",
            "shuffle": "Shuffled",
        },
    ),
    Option(
        "memory",
        "Memory of dependent multipliers",
        "number",
        7,
        "Roughly how many rows a dependent multiplier remembers. Other multipliers ignore it.",
        bounds=(0.1, 1000),
    ),
    Option("seed", "Seed", "integer", 0, "The same seed gives the same draws.", bounds=(0, 2**32 - 1)),
    Option(
        "standardize",
        "Standardise",
        "flag",
        True,
        "Rescale the data first, so that units do not matter. Off gives the statistic as the papers print "
        "it.",
    ),
    Option(
        "leverage",
        "Correct for leverage",
        "flag",
        True,
        "Enlarge the residuals that estimation shrank, in the draws only. It keeps false alarms in check "
        "when the model has many parameters.",
    ),
    Option(
        "alpha",
        "Significance level",
        "number",
        0.05,
        "The share of false alarms that you accept. A p-value at or below it rejects.",
        bounds=(0.001, 0.25),
    ),
)

KERNEL = Option(
    "kernel",
    "Kernel",
    "choice",
    "bartlett",
    "How a lag's weight falls with its distance. The choice matters less than the bandwidth.",
    {
        "bartlett": "Bartlett",
        "parzen": "Parzen",
        "daniell": "Daniell",
        "quadratic_spectral": "Quadratic spectral",
        "truncated": "Truncated",
    },
    prominent=True,
)
EXOG = Option(
    "exog",
    "Columns tested with its past",
    "columns",
    None,
    "Further columns, whose past is tested together with that of the series. To ask whether they add "
    "anything to it, give them to `check` as `predictors`.",
    blank="None",
)
PREDICTORS = Option(
    "predictors",
    "Predictors",
    "columns",
    None,
    f"Up to {MOST_PREDICTORS} other columns. Each is asked whether its past helps to predict the mean of the "
    "series, beyond the series' own past. A persistent level, such as a yield, can be given as it is.",
    blank="None",
)
WEIGHTED = Option(
    "weighted",
    "Weigh calm rows more",
    "flag",
    False,
    "Divide each residual by the recent volatility, as `check` does, so that the plot can show what it "
    "found.",
)
HORIZON_LIST = Option(
    "horizons",
    "Horizons",
    "integers",
    (2, 5, 10),
    "The numbers of rows over which returns are added up.",
    bounds=(2, 1000),
    limit=MOST_LAGS,
    prominent=True,
)


def lags_option(
    default: int, help: str, *, kind: Kind = "integer", most: int = 500, limit: int = MOST_LAGS
) -> Option:
    return Option("lags", "Lag M", kind, default, help, bounds=(1, most), limit=limit, prominent=True)


def bandwidth_option(blank: str) -> Option:
    help = (
        "How far back the kernel reaches, in rows. Too short misses distant lags; too long dilutes near ones."
    )
    return Option(
        "bandwidth", "Bandwidth", "number", None, help, bounds=(1.1, 1000), limit=MOST_LAGS, blank=blank
    )


def max_lag_option(blank: str) -> Option:
    help = "The sum over lags stops here, or sooner if the data do."
    return Option(
        "max_lag", "Last lag", "integer", None, help, bounds=(1, ALL_LAGS), limit=ALL_LAGS, blank=blank
    )


KERNEL_SUM = (KERNEL, bandwidth_option("Rows to the power 2/5"), max_lag_option("Where the kernel ends"))
