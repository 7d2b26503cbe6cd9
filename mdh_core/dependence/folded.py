"""A weighted sum over lags of kernel forms, folded into one n x n matrix.

sum_j weight_j sum_{s,t} a_s a_t K[s-j, t-j] is a'Ga, where G adds up copies of K shifted down its diagonal.
A draw then costs one product however many lags there are. This suits short series, and kernels of high rank.
"""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.blocks import dominated, row_blocks
from mdh_core.dependence.features import normal_gap, product_gap
from mdh_core.dependence.pairs import lag_means, pair_counts
from mdh_core.jit import kernel


class FoldedKernel:
    """K is `constant` plus `matrix`, which is overwritten. `weights` belong to lags 1, 2, ..."""

    def __init__(self, matrix: Floats, constant: float, start: int, weights: Floats, center: bool) -> None:
        self.constant, self.start, self.weights, self.center = constant, start, weights, center
        self.lags = np.arange(1, len(weights) + 1)
        self.counts = pair_counts(len(matrix), start, self.lags)
        if center:
            self.row_sums = np.ascontiguousarray(_row_sums(matrix, start, len(weights)).T)
            self.totals = self.row_sums.sum(axis=1, keepdims=True)
        _fold(matrix, weights)
        self.lower = matrix[start:, start:]

    @classmethod
    def characteristic(cls, past: Floats, start: int, weights: Floats, center: bool) -> "FoldedKernel":
        matrix = np.empty((len(past), len(past)))
        for block in row_blocks(len(past)):
            matrix[block, : block.stop] = -product_gap(normal_gap, past[block, None] - past[: block.stop])
            matrix[: block.start, block] = matrix[block, : block.start].T
        return cls(matrix, 1.0, start, weights, center)

    @classmethod
    def indicator(cls, past: Floats, start: int, weights: Floats, center: bool) -> "FoldedKernel":
        # Single precision counts exactly up to 16 million.
        below = dominated(past, past[max(start, 1) - 1 : -1]).astype(np.float32)
        if past.shape[1] == 1:  # a corner lies above two values when it lies above the larger
            shares = below.mean(axis=0, dtype=np.float64)
            return cls(np.minimum.outer(shares, shares), 0.0, start, weights, center)
        return cls(np.divide(below.T @ below, len(below), dtype=np.float64), 0.0, start, weights, center)

    def __call__(self, marks: Floats) -> Floats:
        """Marks (rows, draws) in, one number for each draw out."""
        forms = np.zeros(marks.shape[1])
        for block in row_blocks(len(marks)):
            forms += 2 * np.einsum(
                "tb,tb->b", marks[block], self.lower[block, : block.stop] @ marks[: block.stop]
            )
        if not (self.center or self.constant):
            return forms
        means = lag_means(marks, self.start, self.lags)
        if self.center:
            return forms + self.weights @ (means * (means * self.totals - 2 * (self.row_sums @ marks)))
        return forms + self.constant * ((self.weights * self.counts**2) @ means**2)


@kernel
def _row_sums(matrix: Floats, start: int, lags: int) -> Floats:
    """For each mark and lag, the sum of its row of K over the past values that pair up at that lag."""
    rows = len(matrix)
    sums, before = np.zeros((rows - start, lags)), np.zeros(rows + 1)
    for u in range(rows):
        running = 0.0
        for v in range(rows):
            running += matrix[u, v]
            before[v + 1] = running
        for lag in range(max(1, start - u), min(lags, rows - 1 - u) + 1):
            sums[u + lag - start, lag - 1] = before[rows - lag] - before[max(start - lag, 0)]
    return sums


@kernel
def _fold(matrix: Floats, weights: Floats) -> None:
    """Leaves the lower triangle of G, its diagonal halved. Row s needs earlier rows only, so go upwards."""
    for s in range(len(matrix) - 1, -1, -1):
        row, last = matrix[s], min(len(weights), s)
        for t in range(len(row)):
            row[t] = 0.0
        for lag in range(1, last - 2, 4):  # four lags a pass, which spares most of the traffic to the row
            w0, w1, w2, w3 = weights[lag - 1], weights[lag], weights[lag + 1], weights[lag + 2]
            k0, k1, k2, k3 = matrix[s - lag], matrix[s - lag - 1], matrix[s - lag - 2], matrix[s - lag - 3]
            row[lag] += w0 * k0[0]
            row[lag + 1] += w0 * k0[1] + w1 * k1[0]
            row[lag + 2] += w0 * k0[2] + w1 * k1[1] + w2 * k2[0]
            target, k0, k1, k2 = row[lag + 3 : s + 1], k0[3:], k1[2:], k2[1:]
            for t in range(len(target)):
                target[t] += w0 * k0[t] + w1 * k1[t] + w2 * k2[t] + w3 * k3[t]
        for lag in range(last - last % 4 + 1, last + 1):
            weight, source, target = weights[lag - 1], matrix[s - lag], row[lag : s + 1]
            for t in range(len(target)):
                target[t] += weight * source[t]
        row[s] /= 2
