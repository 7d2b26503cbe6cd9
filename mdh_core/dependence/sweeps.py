"""Martingale difference divergence, and the indicator form, for one conditioning column.

With c summing to zero, -sum c_s c_t |z_s - z_t| = 2 sum_k gap_k (running sum of c)^2 along the sorted z.
The indicator form is the same sweep with counts in place of gaps. One sort serves every lag.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, Integers, tie_counts
from mdh_core.dependence.pairs import lag_means
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

_SUMS_AT_ONCE = 1024  # running sums that stay in the first-level cache


@dataclass(frozen=True, eq=False)
class Sweep:
    order: Integers
    weights: Floats
    start: int

    @classmethod
    def distance(cls, past: Floats, start: int) -> "Sweep":
        """Gives n_j^2 MDD^2."""
        order = np.argsort(past)
        return cls(order, 2 * np.diff(past[order], append=past[order[-1]]), start)

    @classmethod
    def indicator(cls, past: Floats, start: int) -> "Sweep":
        """Gives the mean, over the lag-1 conditioning values x, of (sum of marks with z <= x)^2."""
        order = np.argsort(past)
        ends = np.flatnonzero(tie_counts(past[order]))
        conditioning = np.cumsum((order >= start - 1) & (order < len(past) - 1))
        weights = np.zeros(len(past))
        weights[ends] = np.diff(conditioning[ends], prepend=0) / conditioning[-1]
        return cls(order, weights, start)

    def __call__(self, marks: Floats, lags: Integers, *, center: bool = True) -> Floats:
        """Marks (rows, draws) and rising lags in, (lags, draws) out."""
        draws = marks.shape[1]
        means = lag_means(marks, self.start, lags) if center else np.zeros((len(lags), draws))
        sums = np.zeros((len(lags), draws))
        flat = np.ascontiguousarray(marks).ravel()
        for run in _consecutive(lags, max(1, _SUMS_AT_ONCE // draws)):
            checkpoint()
            shift = int(lags[run.start]) - self.start
            centres, squares = means[run].ravel(), sums[run].ravel()
            _sweep(flat, draws, self.order, self.weights, shift, centres, np.zeros(len(squares)), squares)
        return sums


def _consecutive(lags: Integers, longest: int) -> Iterator[slice]:
    first = 0
    for last in range(1, len(lags) + 1):
        if last == len(lags) or last - first == longest or lags[last] != lags[last - 1] + 1:
            yield slice(first, last)
            first = last


@kernel
def _sweep(
    marks: Floats,
    draws: int,
    order: Integers,
    weights: Floats,
    shift: int,
    means: Floats,
    running: Floats,
    sums: Floats,
) -> None:
    """Consecutive lags read consecutive rows of marks, so lags and draws share one flat inner loop."""
    width = len(sums)
    last = len(marks) - width
    k = 0
    while k < len(order):
        at = (order[k] + shift) * draws
        then = (order[k + 1] + shift) * draws if k + 1 < len(order) else -1
        if 0 <= at <= last and 0 <= then <= last:  # two rows a pass halve the traffic to the sums
            first, second = marks[at : at + width], marks[then : then + width]
            first_weight, second_weight = weights[k], weights[k + 1]
            for i in range(width):
                one = running[i] + first[i] - means[i]
                two = one + second[i] - means[i]
                running[i] = two
                sums[i] += first_weight * one * one + second_weight * two * two
            k += 2
        else:
            for i in range(-at if at < 0 else 0, len(marks) - at if at > last else width):
                running[i] += marks[at + i] - means[i]
            for i in range(width):
                sums[i] += weights[k] * running[i] * running[i]
            k += 1
