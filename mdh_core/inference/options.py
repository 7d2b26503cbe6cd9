"""The options that every test and profile shares."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from mdh_core import checks
from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.errors import InputError
from mdh_core.hypothesis import MEAN, Conditioning, Hypothesis, Target, target_of
from mdh_core.hypothesis.hypothesis import checked_horizon
from mdh_core.inference.draws import AUTO, MULTIPLIERS
from mdh_core.inference.limits import FEWEST_PAIRS, MAX_DRAWS, MOST_LAGS
from mdh_core.models import Constant, Fit, Model, parse_model
from mdh_core.models.multipliers import WindowSeed
from mdh_core.models.sample import Sample
from mdh_core.threads import Progress


class Shared(TypedDict, total=False):
    """The keywords of `Options`, for type checkers and editors."""

    model: Model | Fit | str | None
    target: str | Target
    quantile: float
    horizon: int
    draws: int
    multiplier: str
    memory: float
    seed: int | WindowSeed | None
    standardize: bool
    leverage: bool
    alpha: float
    progress: Progress | None


KEYWORDS = tuple(Shared.__annotations__)


@dataclass(frozen=True)
class Options:
    model: Model | Fit = Constant()  # noqa: RUF009 (it is frozen)
    target: Target = MEAN
    horizon: int = 1
    draws: int = 999
    multiplier: str = AUTO
    memory: float = 7.0
    seed: int = 0
    standardize: bool = True
    leverage: bool = True
    alpha: float = 0.05
    progress: Progress | None = None
    window: WindowSeed | None = None  # no keyword: it arrives as the `seed`

    @classmethod
    def checked(cls, shared: Shared, *, draws_optional: bool = False) -> "Options":
        given: dict[str, Any] = dict(shared)
        if unknown := [name for name in given if name not in KEYWORDS]:
            raise InputError(
                f"Unknown option {unknown[0]!r}. Besides its own, this function takes: {', '.join(KEYWORDS)}."
            )
        if isinstance(window := given.get("seed"), WindowSeed):
            given |= {"seed": window.seed, "window": window}
        raw = cls(**{name: value for name, value in given.items() if name != "quantile"})
        return cls(
            model=_model(raw.model),
            target=target_of(given),
            horizon=checked_horizon(raw.horizon),
            draws=checks.whole_number(
                "The number of draws", raw.draws, 0 if draws_optional else 1, MAX_DRAWS
            ),
            multiplier=checks.one_of("multiplier", raw.multiplier, MULTIPLIERS),
            memory=checks.number_between("memory", raw.memory, 0),
            seed=secrets.randbits(32) if raw.seed is None else checks.whole_number("The seed", raw.seed, 0),
            standardize=checks.flag("standardize", raw.standardize),
            leverage=checks.flag("leverage", raw.leverage),
            alpha=checks.number_between("The level alpha", raw.alpha, 0, 1),
            window=raw.window,
        )

    def hypothesis(self, fit: Fit) -> Hypothesis:
        return Hypothesis(fit.model, self.target, horizon=self.horizon)

    def fit(self, sample: Sample, *, split: bool = False) -> Fit:
        if not isinstance(self.model, Fit):
            return self.model.fit(sample, split=split)
        if not np.array_equal(self.model.sample.values, sample.values):
            raise InputError(
                "This fit belongs to another series. Pass the model itself, or fit it to this one."
            )
        return self.model if self.model.split == split else self.model.model.fit(sample, split=split)


def _model(model: object) -> Model | Fit:
    if model is None or isinstance(model, str):
        return parse_model("constant" if model is None else model)
    if not isinstance(model, Model | Fit):
        raise InputError(f"Unknown model {model!r}. Pass one such as Constant(), AR(1) or GARCH(1, 1).")
    return model


def last_lag(lags: object, rows: int) -> int:
    """A lag M that leaves a few pairs among `rows` rows."""
    lag = checks.whole_number("The lag M", lags, 1)
    if lag > rows - FEWEST_PAIRS:
        raise InputError(
            f"Lag {lag:,} reaches beyond the data: it needs at least {lag + FEWEST_PAIRS:,} rows, and there "
            f"are {rows:,}. Use lags up to {rows - FEWEST_PAIRS:,}, or a longer series."
        )
    return checks.whole_number("The lag M", lag, 1, MOST_LAGS)


def lag_list(lags: object, rows: int) -> Integers:
    """1 to M for a number M; a list as it is, sorted."""
    if isinstance(lags, Iterable) and not isinstance(lags, str):
        listed = sorted(set(checks.whole_numbers("lags", lags, 1)))
        last_lag(listed[-1], rows)
        return np.array(listed)
    return np.arange(1, last_lag(lags, rows) + 1)


def lag_steps(lags: object, conditioning: Conditioning) -> Integers:
    """M steps from the horizon on for a number M, or the steps of a list of lags."""
    horizon = conditioning.horizon
    if horizon == 1 or not isinstance(lags, Iterable):
        return lag_list(lags, conditioning.rows)
    listed = lag_list(lags, conditioning.rows + horizon - 1)
    if listed[0] < horizon:
        raise InputError(f"Lag {listed[0]} is not known {horizon} rows ahead. List lags from {horizon} on.")
    return listed - horizon + 1


def lag_setting(steps: Integers, horizon: int = 1) -> int | list[int]:
    """The shortest way to ask for these steps again."""
    return len(steps) if steps[-1] == len(steps) else (steps + horizon - 1).tolist()


@dataclass(frozen=True, eq=False)
class LagWindow:
    """A kernel and bandwidth, and the weight k(j/p) that they give to lags 1, 2, ..."""

    weights: Floats
    settings: dict[str, Any]

    @classmethod
    def checked(cls, kernel: str, bandwidth: float, max_lag: int | None, last: int) -> "LagWindow":
        checks.one_of("kernel", kernel, KERNELS)
        bandwidth = checks.number_between("The bandwidth", bandwidth, 0)
        max_lag = None if max_lag is None else checks.whole_number("max_lag", max_lag, 1)
        weights = KERNELS[kernel].weights(bandwidth, last, max_lag)
        if not len(weights):
            raise InputError(
                f"With a bandwidth of {bandwidth:g} the {kernel} kernel gives no weight to any lag. "
                "Use a bandwidth above 1."
            )
        return cls(weights, {"kernel": kernel, "bandwidth": bandwidth, "max_lag": max_lag})

    @property
    def lags(self) -> Integers:
        return np.arange(1, len(self.weights) + 1)
