"""Distance covariance of two columns, and its wild bootstrap, in n log n time.

The double-centred distance matrix is A_st = |x_s - x_t| - alpha_s - alpha_t. Multiplying out w'(A*B)w
leaves plain sums, and terms of two kinds:

    F(x, f) = sum_{s,t} w_s f_s w_t |x_s - x_t|, from one sweep in which each gap counts the pairs it parts;
    sum_{s,t} w_s w_t |x_s - x_t| |z_s - z_t| = 4 sum_t w_t x_t L_t - 2 F(z, x),

where L_t adds up w_s |z_t - z_s| over the rows s below t in x. That is twice the sum over those that are
below t in z too, which Fenwick trees give, less the sum of w_s (z_t - z_s) over all of them.
"""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

_GROUP, _STRETCH = 8, 512  # neighbours in z that share a leaf of a tree, and that share a tree


@dataclass(frozen=True, eq=False)
class Ranked:
    """A column with its sort order. Values should lie around zero."""

    values: Floats
    order: Integers

    @classmethod
    def of(cls, values: Floats) -> "Ranked":
        return cls(np.ascontiguousarray(values - np.median(values)), np.argsort(values))

    def between(self, first: int, stop: int) -> "Ranked":
        """A stretch of rows, with no need to sort again."""
        order = self.order.compress((self.order >= first) & (self.order < stop))
        return Ranked(self.values[first:stop], order - first)

    def mean_distances(self) -> Floats:
        """From each value to all of them."""
        return distances_to_all(self.values, self.order, 0)

    def ranks(self) -> Integers:
        ranks = np.empty_like(self.order)
        ranks[self.order] = np.arange(len(ranks))
        return ranks

    def distance_variance(self) -> float:
        """dCov^2 of the column with itself."""
        if self.values[self.order[0]] == self.values[self.order[-1]]:
            return 0.0
        means = self.mean_distances()
        return max(0.0, float(2 * self.values.var() - 2 * np.mean(means**2) + means.mean() ** 2))


def weighted_covariance(x: Ranked, z: Ranked, weights: Floats) -> Floats:
    """w'(A*B)w / n^2 for each column w of `weights`. A column of ones gives dCov^2 itself."""
    checkpoint()
    alpha, beta = (
        means - means.sum() / (2 * len(means)) for means in (x.mean_distances(), z.mean_distances())
    )
    w, wx, w_alpha, w_beta, w_both = _totals(x.values, alpha, beta, weights)
    both = x.values, z.values
    form = _by_rising_x(*both, x.order, weights, beta, w, w_beta)
    form += _by_rising_z(*both, z.order, x.ranks(), weights, alpha + x.values, w, w_alpha + wx)
    form += 8 * _across_groups(*both, x.order, z.ranks(), weights)
    return np.maximum(form + 2 * (w * w_both + w_alpha * w_beta), 0) / len(weights) ** 2


@kernel
def distances_to_all(values: Floats, order: Integers, first: int) -> Floats:
    """Mean distances within `values`, the rows from `first` on of a longer column that `order` sorts."""
    count, total = len(values), 0.0
    for value in values:
        total += value
    means, seen, below = np.empty(count), 0, 0.0
    for row in order:
        if first <= row < first + count:
            value = values[row - first]
            seen, below = seen + 1, below + value
            means[row - first] = (value * (2 * seen - count) + total - 2 * below) / count
    return means


@kernel
def _totals(x: Floats, alpha: Floats, beta: Floats, weights: Floats) -> tuple[Floats, ...]:
    draws = weights.shape[1]
    plain, by_x, by_alpha = np.zeros(draws), np.zeros(draws), np.zeros(draws)
    by_beta, by_both = np.zeros(draws), np.zeros(draws)
    for row in range(len(x)):
        value, a, b = x[row], alpha[row], beta[row]
        for i in range(draws):
            w = weights[row, i]
            plain[i] += w
            by_x[i] += value * w
            by_alpha[i] += a * w
            by_beta[i] += b * w
            by_both[i] += a * b * w
    return plain, by_x, by_alpha, by_beta, by_both


def _across_groups(x: Floats, z: Floats, order: Integers, z_ranks: Integers, weights: Floats) -> Floats:
    """sum w_t x_t w_s (z_t - z_s) where s is below t in x, and in a lower group of z.

    One tree of all the groups would not fit the cache. So stretches of z are set against one another, and
    then the groups within each stretch.
    """
    if len(order) <= _STRETCH:
        return _across(x, z, order, z_ranks // _GROUP, weights)
    stretches, groups = z_ranks // _STRETCH, z_ranks % _STRETCH // _GROUP
    sums = _across(x, z, order, stretches, weights)
    by_stretch = order[np.argsort(stretches[order].astype(np.uint16), kind="stable")]  # a radix sort
    for first in range(0, len(order), _STRETCH):
        sums += _across(x, z, by_stretch[first : first + _STRETCH], groups, weights)
    return sums


@kernel
def _across(x: Floats, z: Floats, rows: Integers, groups: Integers, weights: Floats) -> Floats:
    """The `rows` enter by rising x. A node of the tree holds sums of w and wz over a range of groups."""
    draws, size = weights.shape[1], 0
    for row in rows:
        size = max(size, groups[row] + 1)
    plain, by_z = np.zeros((size, draws)), np.zeros((size, draws))
    below, sums = np.zeros(draws), np.zeros(draws)
    for row in rows:
        a, b = x[row], z[row]
        node = groups[row]
        while node > 0:
            for i in range(draws):
                below[i] += b * plain[node, i] - by_z[node, i]
            node &= node - 1
        for i in range(draws):
            sums[i] += a * weights[row, i] * below[i]
            below[i] = 0
        node = groups[row] + 1
        while node < size:
            for i in range(draws):
                plain[node, i] += weights[row, i]
                by_z[node, i] += b * weights[row, i]
            node += node & -node
    return sums


@kernel
def _by_rising_x(
    x: Floats, z: Floats, order: Integers, weights: Floats, beta: Floats, total: Floats, beta_total: Floats
) -> Floats:
    """-4 sum w_t x_t w_s (z_t - z_s) where s is below t in x, less 2 F(x, beta)."""
    draws = weights.shape[1]
    seen, seen_z, seen_beta, form = np.zeros(draws), np.zeros(draws), np.zeros(draws), np.zeros(draws)
    for k, row in enumerate(order):
        a, b, scale = x[row], z[row], beta[row]
        gap = x[order[min(k + 1, len(order) - 1)]] - a
        for i in range(draws):
            w = weights[row, i]
            differences = b * seen[i] - seen_z[i]
            left, scaled = seen[i] + w, seen_beta[i] + scale * w
            seen[i], seen_z[i], seen_beta[i] = left, seen_z[i] + b * w, scaled
            apart = scaled * (total[i] - left) + left * (beta_total[i] - scaled)
            form[i] -= 4 * a * w * differences + 2 * gap * apart
    return form


@kernel
def _by_rising_z(
    x: Floats,
    z: Floats,
    order: Integers,
    x_ranks: Integers,
    weights: Floats,
    factor: Floats,
    total: Floats,
    factor_total: Floats,
) -> Floats:
    """8 times the sum of `_across_groups` for the pairs within a group, one by one, less 2 F(z, factor)."""
    draws = weights.shape[1]
    seen, seen_factor, below, form = np.zeros(draws), np.zeros(draws), np.zeros(draws), np.zeros(draws)
    for k, row in enumerate(order):
        a, b, scale = x[row], z[row], factor[row]
        for i in range(draws):
            below[i] = 0
        for before in range(k - k % _GROUP, k):
            other = order[before]
            if x_ranks[other] < x_ranks[row]:
                distance = b - z[other]
                for i in range(draws):
                    below[i] += distance * weights[other, i]
        gap = z[order[min(k + 1, len(order) - 1)]] - b
        for i in range(draws):
            w = weights[row, i]
            left, scaled = seen[i] + w, seen_factor[i] + scale * w
            seen[i], seen_factor[i] = left, scaled
            apart = scaled * (total[i] - left) + left * (factor_total[i] - scaled)
            form[i] += 8 * a * w * below[i] - 2 * gap * apart
    return form
