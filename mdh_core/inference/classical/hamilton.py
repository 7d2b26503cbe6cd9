"""Hamilton's random field test of linearity."""

import math
from typing import Unpack

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.dependence.blocks import row_blocks
from mdh_core.errors import InputError
from mdh_core.inference.asymptotics import chi_square_tail
from mdh_core.inference.catalogue import Cost, Request, Scope, cite
from mdh_core.inference.classical.common import LinearityEntry, LinearityProblem
from mdh_core.inference.limits import require_quadratic
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.sample import Data

ENTRY = LinearityEntry(
    title="Hamilton's random field test",
    short="Hamilton",
    detects="Residuals that are alike wherever the last M values are alike.",
    formula=r"T = \frac{\big( e^\top H e - s^2 \, \mathrm{tr} \, G \big)^2}"
    r"{2 s^4 \, \mathrm{tr} \big[ (G - R \, \mathrm{tr} \, G / \nu)^2 \big]}, \quad G = RHR",
    symbols="$H$ holds Hamilton's correlations between rows, which fall with the distance between their "
    "lags. $R$ projects off the model's regressors, $\\nu$ is the degrees of freedom left and $s^2 = e^\\top "
    "e / \\nu$. The law is chi-square with one degree of freedom.",
    references=cite("hamilton2001", "hong2005"),
    scope=Scope(regressions=True, rule=Request.every_pair),
    cost=Cost(pair=8),
)


@catalogued(ENTRY)
def hamilton_test(y: Data, *, lags: int = 1, **shared: Unpack[Shared]) -> Result:
    """Test whether rows with a similar past have similar residuals. Assumes a constant variance.

    With H the covariance of a random field at the past values and M the model's residual maker, the
    statistic is (e'He - s^2 tr MHM)^2 over its variance, and is compared with a chi-square(1). It visits
    every pair of rows, so it stops at 20,000 rows.

    The model must be a regression, such as an AR or a HAR. One with no lags gains an AR(1).

    Parameters
    ----------
    lags : int, default 1
        How many past values decide whether two rows are similar.

    Returns
    -------
    Result
        A rejection says that the model neglects a nonlinear pattern, or that volatility clusters.

    References
    ----------
    Hamilton, J. D. (2001). A parametric approach to flexible nonlinear inference. Econometrica 69, 537-573.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.hamilton_test(mdh.simulate("threshold_ar", n=500, seed=1)).rejected
    True
    """
    from scipy.spatial.distance import cdist

    problem = LinearityProblem.of(y, lags, shared, "Hamilton's test")
    require_quadratic(problem.fit.sample.rows, "Hamilton's test", "Use the pairwise MDDM test")
    (rows, lags), residuals, basis = problem.past.shape, problem.residuals, problem.basis
    points = (problem.past - problem.past.mean(axis=0)) / (math.sqrt(lags) * problem.past.std(axis=0))

    vectors = np.column_stack([residuals, basis])
    images, squares = np.empty_like(vectors), 0.0
    for block in row_blocks(rows):
        field = _overlap(np.minimum(cdist(points[block], points), 1), lags) / _overlap(np.zeros(1), lags)
        images[block] = field @ vectors
        squares += np.vdot(field, field)

    inside = basis.T @ images[:, 1:]
    trace, freedom = rows - inside.trace(), rows - basis.shape[1]
    spread = squares - 2 * np.sum(images[:, 1:] ** 2) + np.sum(inside**2) - trace**2 / freedom
    if spread <= 1e-10 * squares:
        raise InputError(
            "The series takes too few distinct values for Hamilton's test, or the lag is too long."
        )
    statistic = (residuals @ images[:, 0] * freedom / (residuals @ residuals) - trace) ** 2 / (2 * spread)
    return problem.result("hamilton_test", "Hamilton's test", statistic, chi_square_tail(statistic, 1))


def _overlap(h: Floats, dimensions: int) -> Floats:
    """The integral of (1 - z^2)^((dimensions - 1) / 2) from h to 1: how far two unit balls overlap."""
    rest = 1 - h**2
    integral = 1 - h if dimensions % 2 else (np.arccos(h) - h * np.sqrt(rest)) / 2
    for power in range(3 - dimensions % 2, dimensions, 2):
        integral = (power * integral - h * rest ** (power / 2)) / (power + 1)
    return integral
