"""The tests that `check` joins. Each looks for one kind of pattern.

Two are the MDD tests. The others are built from t-ratios. With c the centred residuals, their predictors are
the lags of c and of its size |c|, moving averages of both, products of two lags, and waves in the series.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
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
_MOST_NUMBERS, _FEWEST_DRAWS = 2**23, 8
FREQUENCIES = (1, 2)
WIDEST_BANDWIDTH = 16  # the t-ratios cover later lags at a fraction of the cost


ZERO_MEAN = "Zero mean"
# By each test's title: what it finds.
FINDINGS = {
    "Pairwise MDDM test": "a pattern in the last few values",
    "Joint MDDM test": "a pattern in the last few values",
    "Kernel MDD test": "a pattern spread over many lags",
    "Linear": "a linear pattern",
    "Linear, unweighted": "a linear pattern",
    "Single lags": "a linear pattern at one lag",
    "Size of past values": "an effect of the size of a past move",
    "Fourier terms": "a curved pattern",
    "Products of lags": "an effect of two past moves together",
    "Slow movements": "a slow movement",
    "Recent volatility": "an effect of recent volatility",
    ZERO_MEAN: "a mean that is not zero",
}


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


@dataclass(frozen=True, eq=False)
class Predictor:
    """The one that did most in a test that takes the largest t-ratio."""

    step: int
    present: int  # the column that it predicts
    past: int  # and the column that it is made from
    words: str  # what it is, if not just a past value or its size
    values: Floats  # it ends on the last row of the series, and acts `step` rows later


@dataclass(frozen=True, eq=False)
class Largest:
    """Among the squared t-ratios of some `predictors`, which begin at feature `first`.

    `discount` comes off at each step. One of 2 ln k suits a lag that is k times less likely.
    """

    predictors: dict[str, Floats]
    first: int = 0
    discount: Floats | float = 0.0

    def __call__(self, ratios: Floats) -> Floats:
        return np.asarray(np.max(self._own(ratios).max(axis=(1, 2)).T - self.discount, axis=1))

    def strongest(self, ratios: Floats) -> Predictor:
        """`ratios` are those of the data alone."""
        own = (self._own(ratios)[..., 0].T - self.discount).T
        step, feature, present = map(int, np.unravel_index(own.argmax(), own.shape))
        place, past = divmod(feature, own.shape[2])
        words, values = list(self.predictors.items())[place]
        return Predictor(step + 1, present, past, words, values[:, past])

    def _own(self, ratios: Floats) -> Floats:
        return ratios[:, self.first :][:, : len(self.predictors) * ratios.shape[2]]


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
        """(draws, tests). The work takes several copies of a block, so a huge one goes in halves."""
        if marks.size > _MOST_NUMBERS and marks.shape[2] > _FEWEST_DRAWS and not self.quadratic:
            return np.vstack([self(np.ascontiguousarray(half)) for half in np.array_split(marks, 2, axis=2)])
        weighted = self.weighting(marks)
        sources = {test.source: test.weighted for test in self.tests}
        found = {source: source(weighted if weigh else marks) for source, weigh in sources.items()}
        return np.column_stack([test.statistic(found[test.source]) for test in self.tests])

    def strongest(self, title: str) -> Predictor | None:
        test = next((test for test in self.tests if test.title == title), None)
        if test is None or not isinstance(test.statistic, Largest):
            return None
        return test.statistic.strongest(test.source(self.weighting.observed[..., None]))

    def _divergences(self, lags: int | Sequence[int], kernel: str) -> list[Test]:
        bootstrap, tests = self.bootstrap, []
        if bootstrap.sample.columns == 1 or self.quadratic:
            pairwise = plan_mddm(bootstrap, lags, "pairwise", "frobenius").statistic
            tests.append(Test("Pairwise MDDM test", 1.5, {"lags": self.lags}, pairwise, name="mddm_test"))
        if self.quadratic:  # the largest t-ratio misses what is spread over many pairs of columns
            joint = plan_mddm(bootstrap, NEAR_LAGS, "joint", "frobenius").statistic
            tests.append(Test("Joint MDDM test", 1, {"lags": NEAR_LAGS}, joint, name="mddm_test"))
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
        products = _products(shocks, bootstrap.hypothesis.horizon)
        tests = [
            Test(
                "Linear", 1, {"lags": min(LINEAR_LAGS, self.steps)}, lagged, lambda t: _summed(t[:, :width])
            ),
            Test("Single lags", 1.25, far, lagged, Largest({"": shocks}, 0, late)),
            Test("Size of past values", size, far, lagged, Largest({"": sizes}, width, later)),
            Test("Fourier terms", 4, few, ratios(waves, near), _summed),
            Test(
                "Products of lags",
                20,
                {"lags": NEAR_LAGS},
                ratios([*products.values()], 1),
                Largest(products),
            ),
        ]
        if self.spans:
            means, volatilities = (
                {f"Recent {what} ({span} rows)": _moving_average(series, span) for span in self.spans}
                for what, series in {"average": shocks, "volatility": sizes}.items()
            )
            slow, spans = ratios([*means.values(), *volatilities.values()], 1), {"spans": self.spans}
            tests += [
                Test("Slow movements", 3, spans, slow, Largest(means)),
                Test("Recent volatility", recent, spans, slow, Largest(volatilities, width * len(means))),
            ]
        if self.weighting.varies:  # for a pattern that lives in the storms
            plain = TRatios(bootstrap, Weighting.equal(bootstrap), [shocks], near)
            tests.append(Test("Linear, unweighted", 2, few, plain, _summed, weighted=False))
        return tests


def _summed(ratios: Floats) -> Floats:
    """Over the features and columns, and over the lags with weights 1/j^2."""
    ratios = ratios[:LINEAR_LAGS]
    return np.asarray(np.arange(1, len(ratios) + 1) ** -2.0 @ ratios.sum(axis=(1, 2)))


def _centred(columns: Floats) -> Floats:
    return np.asarray(columns - columns.mean(axis=0))


def _standardized(columns: Floats) -> Floats:
    return np.asarray(_centred(columns) / np.maximum(columns.std(axis=0), np.finfo(float).tiny))


def _products(shocks: Floats, horizon: int) -> dict[str, Floats]:
    """Of each pair of the last three, bounded so that no two large values decide."""
    bounded = np.pad(_centred(np.tanh(shocks / 2)), [(2, 0), (0, 0)])
    back = [bounded[2:], bounded[1:-1], bounded[:-2]]
    pairs = combinations(range(NEAR_LAGS), 2)
    return {f"Lag {horizon + i} times lag {horizon + j}": back[i] * back[j] for i, j in pairs}


def _moving_average(columns: Floats, span: int) -> Floats:
    """At lag 1 it weighs c_{t-j} by 1 - j/k, for the span k."""
    taps = 1 - np.arange(1, span) / span
    return np.column_stack([np.convolve(column, taps / taps.sum())[: len(columns)] for column in columns.T])
