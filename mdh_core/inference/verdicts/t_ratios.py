"""Regresses the marks on one lagged predictor at a time, with errors that allow for a changing variance."""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.lagged_products import LaggedProducts
from mdh_core.inference.bootstrap import Bootstrap
from mdh_core.inference.draws import SHUFFLE
from mdh_core.inference.verdicts.weighting import Weighting
from mdh_core.models.shuffling import is_two_valued

# Of a predictor's variance. One that the model has all but fitted would magnify the error of the fit.
_LEAST_LEFT = 0.05


class TRatios:
    """(sum x_t a_t)^2 / (r sum x_t^2 a_t^2), for weighted marks a.

    x is a feature of the past over the scale, at each step up to `steps`, and 0 before the series starts.
    r is the share of its variance that the model's gradient leaves.

    Multipliers keep each mark's size in its row, so the observed marks serve below the line in every draw.
    Shuffles do not, and each is studentised by its own. Hits have a constant variance under the null.
    """

    def __init__(self, bootstrap: Bootstrap, weighting: Weighting, columns: list[Floats], steps: int) -> None:
        """Each of the `columns` is one feature or several, and ends on the last row of the series."""
        features = np.pad(np.hstack(columns), [(bootstrap.sample.rows - len(columns[0]), 0), (0, 0)])
        features = np.ascontiguousarray(bootstrap.conditioning.known(features).T)
        self._weighting = weighting
        self._products = LaggedProducts(features, bootstrap.start, steps)
        self._squares = LaggedProducts(features**2, bootstrap.start, steps)
        scale, observed = weighting.scale, weighting.observed
        lengths = self._squares.sums(scale**-2.0)
        fitted = [
            np.sum(self._products.sums(basis / own[:, None]) ** 2, axis=2)
            if basis.size
            else 0 * lengths[..., 0]
            for basis, own in zip(weighting.bases, scale.T, strict=True)
        ]
        lengths[lengths <= 1e-12 * lengths.max()] = np.inf
        self._left = np.maximum(1 - np.stack(fitted, axis=-1) / lengths, _LEAST_LEFT)[..., None]
        self._usual = (lengths * np.mean(observed**2, axis=0))[..., None]

        self._variances: Floats | None = None
        if bootstrap.hypothesis.target.permuted or is_two_valued(observed):
            self._variances = self._usual * self._left
        elif SHUFFLE not in bootstrap.resampling.kinds:
            self._variances = self._variances_of((observed / scale)[..., None])
        if self._variances is not None:
            del self._squares  # as large as the features, and of no further use

    def __call__(self, marks: Floats) -> Floats:
        """Weighted marks (rows, columns, draws) in; (steps, features, columns, draws) out."""
        marks = self._weighting.divide(marks)
        variances = self._variances_of(marks) if self._variances is None else self._variances
        return _sums(self._products, marks) ** 2 / variances

    def _variances_of(self, marks: Floats) -> Floats:
        return np.maximum(_sums(self._squares, marks**2), 1e-9 * self._usual) * self._left


def _sums(products: LaggedProducts, marks: Floats) -> Floats:
    sums = products.sums(marks.reshape(len(marks), -1))
    return sums.reshape(*sums.shape[:2], *marks.shape[1:])
