"""Weighs calm rows more than stormy ones, as weighted least squares does.

The scale of a row is known from the rows before it, so dividing by it keeps the null hypothesis.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mdh_core.arrays import Floats, recursive_filter, root_mean_square
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.models.schemes import orthonormal_basis

DECAYS = (0.3, 0.6, 0.8, 0.9, 0.95, 0.98)
SHARES = (0.3, 0.6, 0.8, 0.95)
_LEAST_GAIN = 3  # in Laplace log-likelihood, over a constant scale


@dataclass(frozen=True, eq=False)
class Weighting:
    """Divides the marks by a scale, and estimates the model again by weighted least squares."""

    marks: Floats  # (rows, columns): those of the data, before weighting
    scale: Floats  # likewise
    bases: tuple[Floats, ...]  # for each column, orthonormal: the model's gradient over the scale
    varies: bool

    @classmethod
    def equal(cls, bootstrap: Bootstrap) -> "Weighting":
        """Leaves the marks as they are."""
        basis = orthonormal_basis(bootstrap.conditioning.paired(bootstrap.scheme.gradient))
        marks = bootstrap.observed
        return cls(marks, np.ones_like(marks), (basis,) * marks.shape[1], varies=False)

    @classmethod
    def chosen(cls, bootstrap: Bootstrap) -> "Weighting":
        """By the recent size of the residuals, where that predicts their next size and no model has yet."""
        hypothesis, marks = bootstrap.hypothesis, bootstrap.observed
        if not hypothesis.target.is_location or bootstrap.fit.scale is not None:
            return cls.equal(bootstrap)
        scale = np.column_stack([predictable_scale(column, hypothesis.horizon) for column in marks.T])
        if not np.ptp(scale, axis=0).any():
            return cls.equal(bootstrap)
        scale *= root_mean_square(marks / scale) / root_mean_square(marks)
        gradient = bootstrap.conditioning.paired(bootstrap.scheme.gradient)
        bases = tuple(orthonormal_basis(gradient / own[:, None]) for own in scale.T)
        return cls(marks, scale, bases, varies=True)

    @cached_property
    def observed(self) -> Floats:
        return self(self.marks[:, :, None])[:, :, 0]

    def __call__(self, marks: Floats) -> Floats:
        """(rows, columns, draws) in and out."""
        if not self.varies:
            return marks
        weighted = self.divide(marks)
        for column, basis in enumerate(self.bases):
            weighted[:, column] -= np.dot(basis, basis.T @ weighted[:, column])
        return weighted

    def divide(self, marks: Floats) -> Floats:
        return marks * (1 / self.scale)[:, :, None] if self.varies else marks


def predictable_scale(marks: Floats, horizon: int = 1) -> Floats:
    """An exponential average of the sizes known `horizon` rows earlier, shrunk towards their mean of 1."""
    sizes = np.abs(marks) / np.abs(marks).mean()
    news = np.append(np.zeros(horizon), sizes - 1)[: len(sizes)]
    # Overlapping rows repeat their evidence.
    best, least = np.ones(len(sizes)), len(sizes) - _LEAST_GAIN * horizon
    for decay in DECAYS:
        average = 1 + recursive_filter((1 - decay) * news, decay)
        for share in SHARES:
            scale = share * average + (1 - share)
            if (loss := np.sum(sizes / scale + np.log(scale))) < least:
                best, least = scale, loss
    return best
