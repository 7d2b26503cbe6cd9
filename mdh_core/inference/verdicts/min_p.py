"""Joins tests that share their draws into one p-value, by Westfall and Young's min-p method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdh_core.arrays import Floats
from mdh_core.hypothesis import Claim
from mdh_core.inference.bootstrap import Bootstrap, most_cautious
from mdh_core.inference.multiple_testing import too_few_draws
from mdh_core.inference.ranks import Tail, rank_pvalues
from mdh_core.inference.result import Result, Verdict

FORMULA = (
    r"\begin{aligned} m_b &= \min_i \lambda_i \frac{\#\{c : T_{i,c} \ge T_{i,b}\}}{B+1} \\"
    r" \text{p-value} &= \frac{\#\{b : m_b \le m_0\}}{B+1} \end{aligned}"
)
SYMBOLS = (
    "$T_{i,b}$ is test $i$ on draw $b = 1, \\dots, B$, and $b = 0$ is the data; both counts run from 0 to "
    "$B$. The statistic is $m_0$, so small values are the extreme ones. A test's adjusted p-value is the "
    "share of the $m_b$ at or below its own p-value times $\\lambda_i$."
)
_TAIL_SHARE = 0.1


@dataclass(frozen=True)
class Member:
    """One of the tests. Its p-value is multiplied by `penalty` before the smallest is taken."""

    finish: Callable[[Floats], Result]
    penalty: float = 1


class MinP:
    """Ranks the data's smallest p-value among those of the draws.

    `values` has a row for the data, then one for each draw, and a column for each test.

    By rank alone the leaders of all the tests tie, so no pattern, however strong, reaches the smallest
    p-value that the draws allow. `break_ties` extrapolates each leader's p-value. It treats the data as it
    treats a draw, so the level stays.
    """

    def __init__(self, values: Floats, penalties: ArrayLike = 1, *, break_ties: bool = False) -> None:
        pvalues = np.column_stack([rank_pvalues(column) for column in values.T])
        self.penalties = np.broadcast_to(penalties, values.shape[1])
        # In whole ranks, so that 3 x 1/1000 ties with 3/1000.
        ranks = np.rint(pvalues * len(values))
        if break_ties:
            ranks = np.where(ranks == 1, _beyond_the_runner_up(values), ranks)
        self.ranks = ranks * self.penalties
        least = self.ranks.min(axis=1)
        self.smallest = least / len(values)
        self.adjusted = [float(np.mean(least <= rank * (1 + 1e-9))) for rank in self.ranks[0]]
        self.pvalue = min(self.adjusted)

    def possible_ties(self, alpha: float) -> int:
        """If a test beats every draw, how many draws can still tie with it by way of the others; else 0."""
        leading = self.penalties[self.ranks[0] == self.penalties]
        if not len(leading) or 1 / len(self.ranks) > alpha:
            return 0
        return int(np.sum(leading.min() // self.penalties))


def _beyond_the_runner_up(values: Floats) -> Floats:
    """For each test, the chance of so long a lead under an exponential tail fitted to those behind it."""
    top = -np.sort(-values, axis=0)[: max(4, round(_TAIL_SHARE * len(values)))]
    if len(top) < 3:
        return np.ones(values.shape[1])
    scale = np.mean(top[1:-1] - top[-1], axis=0)
    return np.exp(-np.minimum((top[0] - top[1]) / np.where(scale > 0, scale, np.inf), 300))


def joined(
    bootstrap: Bootstrap,
    test: str,
    title: str,
    members: Sequence[Member],
    by_kind: Floats,
    own: dict[str, Any],
    *,
    break_ties: bool = False,
    claim: Callable[[MinP], Claim] | None = None,
    warnings: tuple[str, ...] = (),
    **details: Any,
) -> Verdict:
    """`by_kind` holds, for each kind of draws, a column of values for each member."""
    penalties, options = [member.penalty for member in members], bootstrap.options

    def ranked(values: Floats) -> MinP:
        return MinP(values, penalties, break_ties=break_ties)

    values = most_cautious(by_kind, lambda values: ranked(values).pvalue)
    ranking = ranked(values)
    if not break_ties and ranking.pvalue > options.alpha and (ties := ranking.possible_ties(options.alpha)):
        warnings += too_few_draws(options.draws, options.alpha, ties=ties)
    details["claim"] = claim(ranking) if claim else None
    whole = bootstrap.result(
        test, title, ranking.smallest, own, tail=Tail.LOWER, warnings=warnings, **details
    )
    parts = zip(members, values.T, ranking.adjusted, strict=True)
    results = (replace(member.finish(column), adjusted_pvalue=p) for member, column, p in parts)
    return Verdict(**vars(whole), results=tuple(results))
