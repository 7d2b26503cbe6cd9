"""The bootstrap that every test shares: a fit, its marks, the past, and blocks of draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdh_core.arrays import Floats, Integers
from mdh_core.errors import InputError
from mdh_core.hypothesis import Conditioning
from mdh_core.inference.draws import (
    AUTO,
    BLOCK_PER_ROW_AHEAD,
    DEPENDENT,
    SHUFFLE,
    SIGNS,
    Resampling,
    memory_for,
)
from mdh_core.inference.options import Options
from mdh_core.inference.ranks import Tail, bootstrap_pvalue
from mdh_core.inference.reporting import report
from mdh_core.inference.result import Result
from mdh_core.models.multipliers import WindowSeed, permutations
from mdh_core.models.sample import Data, Sample
from mdh_core.models.schemes import Scheme
from mdh_core.models.shuffling import Shuffler
from mdh_core.threads import map_blocks

# Takes a block with draws on its last axis, and returns an array with draws on its first.
Statistic = Callable[[Floats], Floats]
Task = Callable[[], Floats]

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
    """`independence` says that the null hypothesis is that, and not an unpredictable mean.

    The columns of `exog` join the conditioning values. `predictors` only name those that the caller tests.
    """

    def __init__(
        self,
        sample: Sample,
        options: Options,
        *,
        exog: Data | None = None,
        predictors: tuple[str, ...] = (),
        split: bool = False,
        independence: bool = False,
    ) -> None:
        self.sample, self.options, self.independence = sample, options, independence
        self._outside = [] if exog is None else [sample.alongside(exog, "exog")]
        self.fit = options.fit(sample, split=split)
        names = tuple(name for outside in self._outside for name in outside.names)
        self.hypothesis = replace(
            options.hypothesis(self.fit), predictors=names or predictors, jointly=bool(names)
        )
        if reason := self.hypothesis.objection(sample.columns):
            raise InputError(reason)

    @cached_property
    def scheme(self) -> Scheme:
        options = self.options
        return options.target.scheme(self.fit, standardize=options.standardize, leverage=options.leverage)

    @cached_property
    def conditioning(self) -> Conditioning:
        """The values z: the series, then any outside columns."""
        values = np.hstack([sample.values for sample in (self.sample, *self._outside)])
        values = values - np.median(values, axis=0)
        values = values / values.std(axis=0) if self.options.standardize else values
        return Conditioning.of(values, self.fit.nobs, self.options.horizon)

    @property
    def past(self) -> Floats:
        return self.conditioning.values

    @property
    def start(self) -> int:
        return self.conditioning.start

    @property
    def nobs(self) -> int:
        """The rows of each block of marks that a statistic is given."""
        return self.conditioning.nobs

    @property
    def observed(self) -> Floats:
        """The marks of the data on those rows."""
        return self.conditioning.paired(self.scheme.observed)

    @cached_property
    def innovations(self) -> Floats:
        return self.fit.innovations(standardize=self.options.standardize)

    @cached_property
    def resampling(self) -> Resampling:
        if self.independence:
            at_risk = None if self.fit.withstands_skewness else self.innovations
        else:
            at_risk = self.scheme.observed if self.options.target.minds_skewness(self.fit) else None
        return Resampling.chosen(
            self.options.multiplier, self.hypothesis, at_risk, independence=self.independence
        )

    def run(self, plan: Plan) -> Result:
        return plan.finish(self.over_marks(plan.statistic, quadratic=plan.quadratic))

    def over_marks(self, statistic: Statistic, *, quadratic: bool = False) -> Floats:
        """One `statistic`, whose large values speak against the null: observed (row 0) and in each draw."""
        return most_cautious(self.by_kind(statistic, quadratic=quadratic))

    def pvalues(self, statistic: Statistic, *, quadratic: bool = False) -> Floats:
        """A p-value for each of several statistics, which come as (draws, statistics)."""
        by_kind = self.by_kind(statistic, quadratic=quadratic)
        return np.max([[bootstrap_pvalue(column) for column in values.T] for values in by_kind], axis=0)

    def by_kind(self, statistic: Statistic, *, quadratic: bool = False) -> Floats:
        """`statistic` for each kind of draws (first axis): observed (row 0), then in each draw."""
        return self.joined(self.perform(self.tasks(statistic, quadratic=quadratic)))

    def tasks(self, statistic: Statistic, *, quadratic: bool) -> list[Task]:
        """`by_kind`, cut into one task for each block of draws."""
        scheme = self.scheme

        def of_block(kind: str, draws: range) -> Floats:
            if kind == SHUFFLE:
                marks = scheme.reshuffle(self.permutations(draws, lambda: self._movable))
            else:
                marks = scheme.redraw(self._multipliers(kind, draws))
            if not draws.start:
                marks[:, :, 0] = scheme.observed
            return statistic(self.conditioning.paired(marks))

        # Sweeps like a block that fits the cache. Quadratic work rebuilds its distances for each block.
        return self._in_blocks(of_block, 256 if quadratic else 32 if self.nobs <= _LONG_SERIES else 16)

    def over_rows(self, weighted: Statistic, reordered: Callable[[Integers], Floats]) -> Floats:
        """`by_kind` for a statistic that takes the multipliers or the permutations themselves."""

        def of_block(kind: str, draws: range) -> Floats:
            if kind == SHUFFLE:
                orders = self.permutations(draws, lambda: self.innovations[:, 0])
                if not draws.start:
                    orders[:, 0] = np.arange(self.fit.nobs)
                return reordered(orders)
            weights = self._multipliers(kind, draws)
            if not draws.start:
                weights[:, 0] = 1
            return weighted(weights)

        return self.joined(self.perform(self._in_blocks(of_block, 256)))

    def over_signs(self, statistic: Callable[[NDArray[np.int8]], Floats]) -> Floats:
        """`over_marks` for plain sign flips, and a statistic that takes the signs: (draws, rows)."""
        assert self.resampling.name == SIGNS

        def of_block(_: str, draws: range) -> Floats:
            signs = self._seed.signs(draws, self._rows)
            if not draws.start:
                signs[0] = 1
            return statistic(signs)

        # A sign takes an eighth of the room of a mark.
        width = max(16, 8 * _CACHED_NUMBERS // self.nobs)
        return np.concatenate(self.perform(self._in_blocks(of_block, width)))

    def joined(self, blocks: Sequence[Floats]) -> Floats:
        """What the tasks gave, as (kinds, 1 + draws, ...)."""
        return np.array(np.split(np.concatenate(blocks), len(self.resampling.kinds)))

    def perform(self, tasks: Sequence[Callable[[], Any]]) -> list[Any]:
        numbers = self.nobs * self.sample.columns * (self.options.draws + 1)
        return map_blocks(lambda task: task(), tasks, parallel=numbers >= _WORTH_THREADS)

    def settings(self, **own: Any) -> dict[str, Any]:
        options = self.options
        return {
            "model": self.fit.model.spelling,
            **self.hypothesis.options,
            **own,
            **({"exog": list(self.hypothesis.predictors)} if self.hypothesis.jointly else {}),
            "draws": options.draws,
            "multiplier": self.resampling.name,
            **({"memory": self._memory} if DEPENDENT in self.resampling.kinds else {}),
            "seed": options.seed,
            "standardize": options.standardize,
            "leverage": options.leverage and not self.fit.split,
            "alpha": options.alpha,
        }

    def result(self, test: str, title: str, values: Floats, own: dict[str, Any], **details: Any) -> Result:
        """The result of a test whose large values speak against the null, unless it gives a `tail`."""
        details.setdefault("pvalue", details.get("tail", Tail.UPPER).pvalue(values))
        if self.options.draws:
            details["notes"] = (*self.resampling.notes, *details.get("notes", ()))
            details["warnings"] = (*self.resampling.warnings, *details.get("warnings", ()))
        settings = self.settings(**own)
        details.setdefault("nobs", self.nobs)
        return report(
            details.pop("hypothesis", self.hypothesis),
            self.fit,
            test,
            title,
            settings,
            statistic=values[0],
            draws=values[1:],
            **details,
        )

    def permutations(self, draws: range, moved: Callable[[], Floats]) -> Integers:
        """`moved` gives the values that will be shuffled. Only a window among others needs them."""
        if self.options.window:
            return self.options.window.permutations(draws, self._rows, moved())
        rows, horizon = self.fit.nobs, self.options.horizon
        if horizon == 1:
            return permutations(draws, rows, seed=self.options.seed)
        # Whole blocks change places, which keeps the overlap within them.
        length = BLOCK_PER_ROW_AHEAD * horizon
        blocks = permutations(draws, -(-rows // length), seed=self.options.seed).T
        orders = blocks[:, :, None] * length + np.arange(length)
        return np.ascontiguousarray(orders[orders < rows].reshape(len(draws), rows).T)

    @property
    def _memory(self) -> float:
        options, needed = self.options, memory_for(self.options.horizon, self.fit.nobs)
        if options.horizon == 1:
            return options.memory
        return needed if options.multiplier == AUTO else max(needed, options.memory)

    def _multipliers(self, kind: str, draws: range) -> Floats:
        return self._seed.multipliers(kind, draws, self._rows, memory=self._memory)

    @property
    def _rows(self) -> range:
        """The residuals' places among the rows of `_seed`."""
        return range(self.fit.start, self.sample.rows)

    @property
    def _seed(self) -> WindowSeed:
        """A series on its own counts its rows from the first residual."""
        return self.options.window or WindowSeed(self.options.seed, -self.fit.start, self.fit.nobs)

    @cached_property
    def _movable(self) -> Floats:
        return Shuffler.of(self.scheme.observed).movable[:, 0]

    def _in_blocks(self, of_block: Callable[[str, range], Floats], narrowest: int) -> list[Task]:
        total, numbers = self.options.draws + 1, self.nobs * self.sample.columns
        width = max(narrowest, _CACHED_NUMBERS // numbers // 32 * 32)
        width = min(width, max(8, _MOST_NUMBERS // numbers // 8 * 8))
        # After freeing an array this large, glibc reuses a block's memory rather than fault it in anew.
        np.empty(min(4 * width * numbers, _KEPT_NUMBERS))
        blocks = [range(first, min(first + width, total)) for first in range(0, total, width)]
        return [partial(of_block, kind, block) for kind in self.resampling.kinds for block in blocks]


def most_cautious(by_kind: Floats, pvalue: Callable[[Floats], float] = bootstrap_pvalue) -> Floats:
    """The values from the kind of draws that gives the larger p-value."""
    return by_kind[0] if len(by_kind) == 1 else max(by_kind, key=pvalue)
