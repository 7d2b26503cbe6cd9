"""Distance covariance by lag, after the rows have been put in another order: n log n for each."""

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.dependence.distance_covariance import Ranked, distances_to_all
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint


def reordered_covariances(x: Ranked, z: Ranked, orders: Integers, lags: Integers) -> Floats:
    """dCov^2(x_t, z_{t-j}) for each column of `orders` and each lag j: (draws, lags)."""
    levels = np.unique(z.values, return_inverse=True)[1]
    covariances = []
    for order in orders.T:
        checkpoint()
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        covariances.append(
            _by_lag(x.values[order], z.values[order], place[x.order], place[z.order], levels[order], lags)
        )
    return np.array(covariances)


@kernel
def _by_lag(x: Floats, z: Floats, by_x: Integers, by_z: Integers, levels: Integers, lags: Integers) -> Floats:
    """Rows enter by rising x, and a Fenwick tree over the levels of z holds their count, x, z and xz."""
    rows, covariances = len(x), np.empty(len(lags))
    tree = np.empty((levels.max() + 2, 4))
    for place, lag in enumerate(lags):
        n, concordant = rows - lag, 0.0
        tree[:] = 0
        for row in by_x:
            if row < lag:
                continue
            a, b, node = x[row], z[row - lag], levels[row - lag]
            while node > 0:
                concordant += a * b * tree[node, 0] - b * tree[node, 1] - a * tree[node, 2] + tree[node, 3]
                node &= node - 1
            node = levels[row - lag] + 1
            while node < len(tree):
                tree[node, 0] += 1
                tree[node, 1] += a
                tree[node, 2] += b
                tree[node, 3] += a * b
                node += node & -node
        present, past = x[lag:], z[:n]
        products = 4 * concordant - 2 * (n * np.sum(present * past) - present.sum() * past.sum())
        alpha, beta = distances_to_all(present, by_x, lag), distances_to_all(past, by_z, 0)
        covariances[place] = max(products / n**2 - 2 * np.mean(alpha * beta) + alpha.mean() * beta.mean(), 0)
    return covariances
