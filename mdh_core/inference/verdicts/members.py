"""The tests that `check` joins. Each looks for one kind of pattern.

Two are the MDD tests. The others are built from t-ratios. With c the centred residuals, their predictors are
the lags of c and of its size |c|, moving averages of both, products of two lags, and waves in the series.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.limits import VERDICT_JOINT_ROWS
from mdh_core.inference.mdd import plan_mdd
from mdh_core.inference.mddm import plan_mddm
from mdh_core.inference.options import lag_setting, lag_steps
from mdh_core.inference.verdicts.long_range import LAST_LAG, spans_for
from mdh_core.inference.verdicts.t_ratios import TRatios
from mdh_core.inference.verdicts.weighting import Weighting

LINEAR_LAGS, NEAR_LAGS = 10, 3
FREQUENCIES = (1, 2)
WIDEST_BANDWIDTH = 16  # the t-ratios cover later lags at a fraction of the cost


@dataclass(frozen=True, eq=False)
class Test:
    """Its p-value is multiplied by `penalty`, which is larger for a pattern that is met less often."""

    title: str
    penalty: float
    settings: dict[str, Any]
    source: Callable[[Floats], Floats]  # of a block of marks; tests with the same source compute it once
    statistic: Callable[[Floats], Floats] = np.asarray  # of what the source gives
    name: str = "check"
    weighted: bool = True


class Members:
    def __init__(
        self, bootstrap: Bootstrap, weighting: Weighting, lags: int | Sequence[int], kernel: str
    ) -> None:
        self.bootstrap, self.weighting = bootstrap, weighting
        rows, horizon = bootstrap.nobs, bootstrap.hypothesis.horizon
        asked = lag_steps(lags, bootstrap.conditioning)
        self.lags = lag_setting(asked, horizon)
        self.steps = max(min(max(LAST_LAG, int(rows**0.4)), rows // 4), int(asked[-1]))
        self.spans = spans_for(rows // horizon)
        self.quadratic = bootstrap.sample.columns > 1 and rows <= VERDICT_JOINT_ROWS
        self.tests = [*self._divergences(lags, kernel), *self._t_ratios()]

    def __call__(self, marks: Floats) -> Floats:
        """(draws, tests)"""
        weighted = self.weighting(marks)
        sources = {test.source: test.weighted for test in self.tests}
        found = {source: source(weighted if weigh else marks) for source, weigh in sources.items()}
        return np.column_stack([test.statistic(found[test.source]) for test in self.tests])

    def _divergences(self, lags: int | Sequence[int], kernel: str) -> list[Test]:
        bootstrap, tests = self.bootstrap, []
        if bootstrap.sample.columns == 1 or self.quadratic:
            pairwise = plan_mddm(bootstrap, lags, "pairwise", "frobenius").statistic
            tests.append(Test("Pairwise MDDM test", 1.5, {"lags": self.lags}, pairwise, name="mddm_test"))
        if bootstrap.sample.columns == 1:
            window: dict[str, Any] = {
                "kernel": kernel,
                "bandwidth": min(bootstrap.nobs**0.4, WIDEST_BANDWIDTH),
            }
            summed = plan_mdd(bootstrap, max_lag=None, **window).statistic
            tests.append(Test("Kernel MDD test", 4, window, summed, name="mdd_test"))
        return tests

    def _t_ratios(self) -> list[Test]:
        bootstrap, width = self.bootstrap, self.bootstrap.sample.columns
        shocks, past = _standardized(bootstrap.innovations), _standardized(bootstrap.sample.values)
        sizes = _centred(np.abs(shocks))
        waves = [_centred(wave(frequency * past)) for frequency in FREQUENCIES for wave in (np.sin, np.cos)]
        ratios = partial(TRatios, bootstrap, self.weighting)
        lagged, steps = ratios([shocks, sizes], self.steps), np.arange(1, self.steps + 1)
        near = min(NEAR_LAGS, self.steps)
        far, few = {"lags": self.steps}, {"lags": near}
        # Sizes are the first place to look for a variance or a tail, and among the last for a mean.
        size, recent = (5, 12) if bootstrap.hypothesis.target.is_location else (1, 1)
        late, later = 2 * np.log(np.maximum(steps / NEAR_LAGS, 1)), 3 * np.log(steps)
        tests = [
            Test(
                "Linear", 1, {"lags": min(LINEAR_LAGS, self.steps)}, lagged, lambda t: _summed(t[:, :width])
            ),
            Test("Single lags", 1.25, far, lagged, lambda t: _largest(t[:, :width], late)),
            Test("Size of past values", size, far, lagged, lambda t: _largest(t[:, width:], later)),
            Test("Fourier terms", 4, few, ratios(waves, near), _summed),
            Test("Products of lags", 20, {"lags": NEAR_LAGS}, ratios(_products(shocks), 1), _largest),
        ]
        if self.spans:
            slow = ratios([_moving_average(c, span) for c in (shocks, sizes) for span in self.spans], 1)
            half, spans = width * len(self.spans), {"spans": self.spans}
            tests += [
                Test("Slow movements", 3, spans, slow, lambda t: _largest(t[:, :half])),
                Test("Recent volatility", recent, spans, slow, lambda t: _largest(t[:, half:])),
            ]
        if self.weighting.varies:  # for a pattern that lives in the storms
            plain = TRatios(bootstrap, Weighting.equal(bootstrap), [shocks], near)
            tests.append(Test("Linear, unweighted", 2, few, plain, _summed, weighted=False))
        return tests


def _summed(ratios: Floats) -> Floats:
    """Over the features and columns, and over the lags with weights 1/j^2."""
    ratios = ratios[:LINEAR_LAGS]
    return np.asarray(np.arange(1, len(ratios) + 1) ** -2.0 @ ratios.sum(axis=(1, 2)))


def _largest(ratios: Floats, discount: Floats | float = 0.0) -> Floats:
    """`discount` comes off each squared t-ratio. One of 2 ln k suits a lag that is k times less likely."""
    return np.asarray(np.max(ratios.max(axis=(1, 2)).T - discount, axis=1))


def _centred(columns: Floats) -> Floats:
    return np.asarray(columns - columns.mean(axis=0))


def _standardized(columns: Floats) -> Floats:
    return np.asarray(_centred(columns) / np.maximum(columns.std(axis=0), np.finfo(float).tiny))


def _products(shocks: Floats) -> list[Floats]:
    """Of each pair of the last three, bounded so that no two large values decide."""
    bounded = np.pad(_centred(np.tanh(shocks / 2)), [(2, 0), (0, 0)])
    first, second, third = bounded[2:], bounded[1:-1], bounded[:-2]
    return [first * second, first * third, second * third]


def _moving_average(columns: Floats, span: int) -> Floats:
    """At lag 1 it gives sum_j (1 - j/k) c_{t-j}, for the span k."""
    taps = 1 - np.arange(1, span) / span
    return np.column_stack([np.convolve(column, taps)[: len(columns)] for column in columns.T])
