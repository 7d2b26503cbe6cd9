"""How much better one set of forecasts was than another, and whether that could be luck."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # which loads its parts when they are first used

from mdh_core.arrays import Floats
from mdh_core.inference.asymptotics import newey_west, normal_tail
from mdh_core.inference.correlation import correlations

_HORIZONS_WIDE = 3  # Bartlett's weights then keep nine tenths of the variance that an overlap adds


@dataclass(frozen=True)
class Mean:
    """A sample mean with its standard error, and the degrees of freedom of their ratio."""

    value: float
    error: float
    freedom: float

    @classmethod
    def plain(cls, values: Floats) -> "Mean":
        return cls(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)), len(values) - 1)

    @classmethod
    def long_run(cls, values: Floats, width: int) -> "Mean":
        """Newey and West's error, but never below the plain one. It rests on few stretches of rows."""
        rows = len(values)
        width = min(width, rows // 2)
        variance = newey_west(values - values.mean(), width - 1) / (rows * (rows - width))
        return cls(float(values.mean()), max(math.sqrt(variance), cls.plain(values).error), rows / width)

    @classmethod
    def overlapping(cls, values: Floats, horizon: int) -> "Mean":
        """Of values that are uncorrelated from `horizon` rows apart."""
        return cls.plain(values) if horizon == 1 else cls.long_run(values, _HORIZONS_WIDE * horizon)

    @property
    def t(self) -> float:
        return self.value / self.error if self.error else 0.0

    @property
    def two_sided_pvalue(self) -> float:
        return _upper_tail(abs(self.t), self.freedom) * 2


@dataclass(frozen=True, eq=False)
class ForecastComparison:
    """Forecasts against a benchmark. They are `nested` if the benchmark is a special case of their model.

    With `long_run` the test allows for gains that come in runs, as they must beyond one row ahead.
    """

    actual: Floats
    forecast: Floats
    benchmark: Floats
    nested: bool
    horizon: int = 1
    long_run: bool = False

    @property
    def tied(self) -> bool:
        """Whether they differ by rounding at most, which the test would take for forecasts."""
        rounding = 1e-12 * self.actual.std() + 1e-15 * np.abs(self.benchmark)
        return bool(np.all(np.abs(self.forecast - self.benchmark) <= rounding))

    @property
    def gains(self) -> Floats:
        """The squared error saved on each row, as a share of all the benchmark's. They add up to r2."""
        error, step = self._error_and_step
        return step * (2 * error - step)

    @property
    def scores(self) -> Floats:
        """What the test averages. Clark and West give back what estimating needless parameters costs."""
        error, step = self._error_and_step
        return 2 * error * step if self.nested else self.gains

    @property
    def statistic(self) -> float:
        return (self._in_runs if self.long_run else Mean.plain(self.scores)).t

    @property
    def pvalue(self) -> float:
        if self.tied:
            return 1.0
        return self.long_run_pvalue if self.long_run else normal_tail(self.statistic)

    @property
    def long_run_pvalue(self) -> float:
        mean = self._in_runs
        return _upper_tail(mean.t, mean.freedom)

    def interval(self, alpha: float) -> tuple[float, float]:
        """For r2, by the delta method on the logarithm of the ratio of squared errors."""
        error, step = self._error_and_step
        own, benchmark = (error - step) ** 2, error**2
        if self.tied or not own.any():
            return float(self.gains.sum()), float(self.gains.sum())
        terms, rows = own / own.mean() - benchmark / benchmark.mean(), len(own)
        if self.long_run:
            mean = Mean.long_run(terms, self._width(terms))
            reach = scipy.special.stdtrit(mean.freedom, 1 - alpha / 2) * mean.error
        else:
            variance = max(newey_west(terms, math.isqrt(rows) - 1), terms @ terms) / (rows * (rows - 1))
            reach = scipy.special.stdtrit(math.isqrt(rows), 1 - alpha / 2) * math.sqrt(variance)
        return float(1 - own.sum() * math.exp(reach)), float(1 - own.sum() * math.exp(-reach))

    @property
    def _in_runs(self) -> Mean:
        return Mean.long_run(self.scores, self._width(self.scores))

    def _width(self, values: Floats) -> int:
        """The widest that the horizon, the rows or Andrews's rule for an AR(1) asks for."""
        first = min(abs(correlations(values, 1)[1]), 0.99)
        andrews = 1.1447 * (len(values) * (2 * first / (1 - first**2)) ** 2) ** (1 / 3)
        return max(_HORIZONS_WIDE * self.horizon, math.isqrt(len(values)), round(andrews))

    @property
    def _error_and_step(self) -> tuple[Floats, Floats]:
        """The benchmark's errors, scaled to unit length, and the forecasts' departures from it."""
        error = self.actual - self.benchmark
        length = np.linalg.norm(error)
        step = np.zeros_like(error) if self.tied else self.forecast - self.benchmark
        return error / length, step / length


def _upper_tail(t: float, freedom: float) -> float:
    return max(float(scipy.special.stdtr(freedom, -t)), float(np.finfo(float).tiny))
