"""Weighs calm rows more than stormy ones, as weighted least squares does.

The scale of a row is known from the rows before it, so dividing by it keeps the null hypothesis.
"""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats, root_mean_square
from mdh_core.jit import kernel
from mdh_core.models.schemes import orthonormal_basis

DECAYS = (0.3, 0.6, 0.8, 0.9, 0.95, 0.98)
SHARES = (0.3, 0.6, 0.8, 0.95)
_LEAST_GAIN = 3  # in Laplace log-likelihood, over a constant scale


def predictable_scale(marks: Floats) -> Floats | None:
    """An exponential average of earlier sizes, shrunk to their mean. None if the mean alone does as well."""
    sizes = np.abs(marks) / np.abs(marks).mean()
    best, least = None, len(sizes) - _LEAST_GAIN
    for decay in DECAYS:
        average = _average_before(sizes, decay)
        for share in SHARES:
            scale = share * average + (1 - share)
            if (loss := np.sum(sizes / scale + np.log(scale))) < least:
                best, least = scale, loss
    return best


@kernel
def _average_before(sizes: Floats, decay: float) -> Floats:
    average = np.ones(len(sizes))
    for row in range(1, len(sizes)):
        average[row] = decay * average[row - 1] + (1 - decay) * sizes[row - 1]
    return average


@dataclass(frozen=True, eq=False)
class Weighting:
    """Divides one column of marks by a scale, and estimates the model again by weighted least squares."""

    scale: Floats  # (rows, 1)
    basis: Floats

    @classmethod
    def of(cls, observed: Floats, gradient: Floats) -> "Weighting | None":
        scale = predictable_scale(observed[:, 0])
        if scale is None:
            return None
        scale = scale[:, None] * root_mean_square(observed[:, 0] / scale)
        return cls(scale, orthonormal_basis(gradient / scale))

    def __call__(self, marks: Floats) -> Floats:
        """(rows, 1, draws) in and out."""
        weighted = marks[:, 0] / self.scale
        weighted -= self.basis @ (self.basis.T @ weighted)
        return weighted[:, None]
