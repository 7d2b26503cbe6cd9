"""The parts of Hong and Lee's generalized spectral derivative test, from features of the past residuals.

With real features, each integral over v becomes a sum of squares. `weights` are k^2(j/p) for j = 1, 2, ...
"""

import math
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.lag_kernels import LagKernel
from mdh_core.threads import checkpoint

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class SpectralDerivative:
    marks: Floats  # (rows,)
    features: Floats  # (features, rows): centred and uncorrelated
    variances: Floats  # of the features

    def plug_in_bandwidth(self, kernel: LagKernel, pilot: float) -> float:
        rows, q = len(self.marks), kernel.exponent
        reach = pilot * (10 * rows) ** 0.2
        curvature = level = 0.0
        for lag in range(math.ceil(min(reach, rows - 1))):
            checkpoint()
            count = rows - lag
            weight = (2 if lag else 1) * count * (1 - lag / reach) ** 2
            present, past = self.features[:, lag:], self.features[:, :count]
            slopes = past @ (self.marks[lag:] - self.marks[lag:].mean()) / count
            curvature += weight * lag ** (2 * q) * (slopes @ slopes)
            trace = np.vecdot(present, past).sum() / count - self._mean_products(lag).trace()
            level += weight * trace * (self.marks[lag:] @ self.marks[:count]) / count
        if level <= 0:
            return max(math.log(rows), reach)
        ratio = rows * 2 * q * kernel.curvature**2 * curvature / (kernel.square_integral * level)
        return max(math.log(rows), float(ratio ** (1 / (2 * q + 1))))

    def robust_moments(self, weights: Floats) -> tuple[float, float, float]:
        """C, D, and the share of D that was extrapolated because the exact sum was too large."""
        rows, squares = len(self.marks), self.marks**2
        lengths = np.einsum("ft,ft->t", self.features, self.features)
        centre = sum(w * (squares[j:] @ lengths[:-j]) / (rows - j) for j, w in enumerate(weights, start=1))

        # D is one product of the stacked lagged features. A feature at a lag matters by its weight times
        # its variance, so late lags need few.
        importance = np.outer(weights, self.variances)
        affordable = int(np.clip(math.sqrt(2e11 / rows), 1_000, 3_000))
        kept = np.argsort(-importance.ravel(), kind="stable")[:affordable]
        kept = np.sort(kept[importance.ravel()[kept] > _NEGLIGIBLE * importance.max()])
        places, counts = np.unique(kept // len(self.variances), return_counts=True)
        ends = np.cumsum(counts)

        products = np.zeros((len(kept), len(kept)))
        step = max(500, 500_000 // len(kept))
        for first in range(0, rows, step):
            checkpoint()
            stop = min(first + step, rows)
            stack = np.zeros((len(kept), stop - first))
            for lag, count, end in zip(places + 1, counts, ends, strict=True):
                if (low := max(first, lag)) < stop:
                    stack[end - count : end, low - first :] = self.features[:count, low - lag : stop - lag]
            stack *= self.marks[first:stop]
            products += stack @ stack.T

        lags, kept_weights = np.repeat(places + 1, counts), np.repeat(weights[places], counts)
        products /= rows - np.maximum.outer(lags, lags)
        covered = np.sum(importance.ravel()[kept] ** 2) / np.sum(importance**2)
        return (
            float(centre),
            float(2 * kept_weights @ products**2 @ kept_weights / covered),
            float(1 - covered),
        )

    def constant_variance_moments(self, weights: Floats, *, independent: bool) -> tuple[float, float]:
        """C and D when the variance is constant, or when the residuals are `independent` as well."""
        rows, power = len(self.marks), np.mean(self.marks**2)
        spread = weights @ weights * np.sum(self.variances**2)
        for gap in range(1, 1 if independent else len(weights)):
            checkpoint()
            products = self.features[:, gap:] @ self.features[:, :-gap].T / (rows - gap)
            spread += (
                2 * (weights[gap:] @ weights[:-gap]) * np.sum((products - self._mean_products(gap)) ** 2)
            )
        return float(power * self.variances.sum() * weights.sum()), float(2 * power**2 * spread)

    def _mean_products(self, lag: int) -> Floats:
        """Each feature sums to zero, so its mean over a lag's pairs comes from the rows left out."""
        rows = len(self.marks)
        heads, tails = self.features[:, :lag].sum(axis=1), self.features[:, rows - lag :].sum(axis=1)
        return np.outer(heads, tails) / (rows - lag) ** 2
