"""How much better one set of forecasts was than another, and whether that could be luck."""

import math
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Contest:
    """Forecasts against a benchmark. They are `nested` if the benchmark is a special case of their model."""

    actual: Floats
    forecast: Floats
    benchmark: Floats
    nested: bool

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
        return t_ratio(self.scores)

    @property
    def pvalue(self) -> float:
        return 1.0 if self.tied else upper_tail(self.statistic)

    @property
    def cautious_pvalue(self) -> float:
        """The p-value if the scores may come in runs."""
        return upper_tail(float(self.scores.mean()) / long_run_error(self.scores))

    def interval(self, alpha: float) -> tuple[float, float]:
        """For r2, by the delta method on the logarithm of the ratio of squared errors."""
        from scipy.special import stdtrit

        error, step = self._error_and_step
        own, benchmark = (error - step) ** 2, error**2
        if self.tied or not own.any():
            return float(self.gains.sum()), float(self.gains.sum())
        # The long-run error rests on few stretches of rows, as a variance on few degrees of freedom does.
        quantile = stdtrit(math.isqrt(len(own)), 1 - alpha / 2)
        reach = quantile * long_run_error(own / own.mean() - benchmark / benchmark.mean())
        return float(1 - own.sum() * math.exp(reach)), float(1 - own.sum() * math.exp(-reach))

    @property
    def _error_and_step(self) -> tuple[Floats, Floats]:
        """The benchmark's errors, scaled to unit length, and the forecasts' departures from it."""
        error = self.actual - self.benchmark
        length = np.linalg.norm(error)
        step = np.zeros_like(error) if self.tied else self.forecast - self.benchmark
        return error / length, step / length


def t_ratio(values: Floats) -> float:
    spread = values.std(ddof=1)
    return float(values.mean() / spread * math.sqrt(len(values))) if spread else 0.0


def upper_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def long_run_error(values: Floats) -> float:
    """Of a mean: Newey and West's over the square root of the rows, but never below the plain one."""
    centred, rows = values - values.mean(), len(values)
    width = math.isqrt(rows)
    # Squared moving sums weigh the autocovariances as Bartlett's kernel does.
    totals = np.cumsum(np.pad(centred, (width, width - 1)))
    in_runs = np.sum((totals[width:] - totals[:-width]) ** 2) / width
    return math.sqrt(max(in_runs, centred @ centred) / (rows * (rows - 1)))
