"""The wild bootstrap that every test shares: a fit, its marks, the past, and blocks of draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.inference.options import Options
from mdh_core.inference.ranks import bootstrap_pvalue
from mdh_core.inference.reporting import report
from mdh_core.inference.result import Result
from mdh_core.models.multipliers import multipliers
from mdh_core.models.sample import Data, Sample
from mdh_core.models.schemes import Scheme
from mdh_core.reuse import reusable
from mdh_core.threads import map_blocks

# Takes a block with draws on its last axis, and returns an array with draws on its first.
Statistic = Callable[[Floats], Floats]

_CACHED_NUMBERS = 2**17
_MOST_NUMBERS = 2**24  # in one block: 128 MB
_LONG_SERIES = 20_000
_KEPT_NUMBERS = 4_000_000  # just under the 32 MB past which glibc always returns memory
_WORTH_THREADS = 500_000


@dataclass(frozen=True)
class Plan:
    """A test made ready for one series. `finish` turns the statistic and its draws into the result."""

    statistic: Statistic
    finish: Callable[[Floats], Result]
    quadratic: bool = False


class Bootstrap:
    def __init__(
        self, sample: Sample, options: Options, *, exog: Data | None = None, split: bool = False
    ) -> None:
        self.sample, self.options = sample, options
        self.exog = None if exog is None else sample.alongside(exog, "exog")
        self.fit = options.fit(sample, split=split)
        self.start, self.nobs = self.fit.start, self.fit.nobs

    @cached_property
    def scheme(self) -> Scheme:
        options = self.options
        return self.fit.scheme(options.target, standardize=options.standardize, leverage=options.leverage)

    @cached_property
    def past(self) -> Floats:
        """The conditioning values z: the series, then the columns of `exog`."""
        return _past(self.sample, self.exog, self.options.standardize)

    @cached_property
    def innovations(self) -> Floats:
        return self.fit.innovations(standardize=self.options.standardize)

    def run(self, plan: Plan) -> Result:
        return plan.finish(self.over_marks(plan.statistic, quadratic=plan.quadratic))

    def over_marks(self, statistic: Statistic, *, quadratic: bool = False) -> Floats:
        """`statistic` of the observed marks (row 0) and of every draw's."""
        return np.concatenate(self.perform(self.tasks(statistic, quadratic=quadratic)))

    def tasks(self, statistic: Statistic, *, quadratic: bool) -> list[Callable[[], Floats]]:
        """`over_marks`, cut into one task for each block of draws."""
        scheme = self.scheme

        def of_block(draws: range) -> Floats:
            return statistic(_marks(scheme, self._multipliers(draws), not draws.start))

        # Sweeps like a block that fits the cache. Quadratic work rebuilds its distances for each block.
        return self._in_blocks(of_block, 256 if quadratic else 32 if self.nobs <= _LONG_SERIES else 16)

    def over_multipliers(self, statistic: Statistic) -> Floats:
        """`statistic` of a column of ones (row 0) and of every draw's multipliers."""

        def of_block(draws: range) -> Floats:
            weights = self._multipliers(draws)
            if not draws.start:
                weights = weights.copy()
                weights[:, 0] = 1
            return statistic(weights)

        return np.concatenate(self.perform(self._in_blocks(of_block, 64)))

    def perform(self, tasks: Sequence[Callable[[], Any]]) -> list[Any]:
        numbers = self.nobs * self.sample.columns * (self.options.draws + 1)
        return map_blocks(lambda task: task(), tasks, parallel=numbers >= _WORTH_THREADS)

    def settings(self, **own: Any) -> dict[str, Any]:
        options = self.options
        return {
            "model": self.fit.model.spelling,
            "target": options.target,
            **own,
            **({} if self.exog is None else {"exog": list(self.exog.names)}),
            "draws": options.draws,
            "multiplier": options.multiplier,
            **({"memory": options.memory} if options.multiplier == "dependent" else {}),
            "seed": options.seed,
            "standardize": options.standardize,
            "leverage": options.leverage and not self.fit.split,
            "alpha": options.alpha,
        }

    def result(self, test: str, title: str, values: Floats, own: dict[str, Any], **details: Any) -> Result:
        """The result of a test whose large values speak against the null."""
        details.setdefault("pvalue", bootstrap_pvalue(values))
        settings = self.settings(**own)
        return report(self.fit, test, title, settings, statistic=values[0], draws=values[1:], **details)

    def _multipliers(self, draws: range) -> Floats:
        options = self.options
        return multipliers(options.multiplier, draws, self.nobs, seed=options.seed, memory=options.memory)

    def _in_blocks(self, of_block: Callable[[range], Floats], narrowest: int) -> list[Callable[[], Floats]]:
        total, numbers = self.options.draws + 1, self.nobs * self.sample.columns
        width = max(narrowest, _CACHED_NUMBERS // numbers // 32 * 32)
        width = min(width, max(8, _MOST_NUMBERS // numbers // 8 * 8))
        # After freeing an array this large, glibc reuses a block's memory rather than fault it in anew.
        np.empty(min(4 * width * numbers, _KEPT_NUMBERS))
        return [
            partial(of_block, range(first, min(first + width, total))) for first in range(0, total, width)
        ]


@reusable
def _past(sample: Sample, exog: Sample | None, standardize: bool) -> Floats:
    values = sample.values if exog is None else np.hstack([sample.values, exog.values])
    values = values - np.median(values, axis=0)
    return values / values.std(axis=0) if standardize else values


@reusable
def _marks(scheme: Scheme, weights: Floats, observed_first: bool) -> Floats:
    marks = scheme.redraw(weights)
    if observed_first:
        marks[:, :, 0] = scheme.observed
    return marks
