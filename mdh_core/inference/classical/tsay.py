"""Tsay's test of linearity."""

from typing import Unpack

import numpy as np

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import cite
from mdh_core.inference.classical.common import LinearityEntry, LinearityProblem
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.base import rows_needed
from mdh_core.models.sample import Data

_MOST_NUMBERS = 50_000_000


ENTRY = LinearityEntry(
    title="Tsay's linearity test",
    short="Tsay",
    detects="Squares and products of the last M values that the model leaves out.",
    formula=r"F = \frac{(\mathrm{RSS}_0 - \mathrm{RSS}_1) / q}{\mathrm{RSS}_1 / \nu},"
    r" \quad q = \frac{M(M+1)}{2}",
    symbols="$\\mathrm{RSS}_0$ and $\\mathrm{RSS}_1$ are the residual sums of squares without and with the "
    "$q$ products $y_{t-j} y_{t-k}$, and $\\nu$ is the degrees of freedom left. The law is $F(q, \\nu)$.",
    references=cite("tsay1986", "hong2005"),
)


@catalogued(ENTRY)
def tsay_test(y: Data, *, lags: int = 1, **shared: Unpack[Shared]) -> Result:
    """Test whether products of two past values improve a linear model. Assumes a constant variance.

    With RSS_0 and RSS_1 the residual sums of squares without and with the q = M (M + 1) / 2 products
    y_{t-j} y_{t-k}, and v the degrees of freedom left::

        F = ((RSS_0 - RSS_1) / q) / (RSS_1 / v)

    It is compared with an F(q, v) law.

    The model must be a regression, such as an AR or a HAR. One with no lags gains an AR(1).

    Parameters
    ----------
    lags : int, default 1
        How many past values M the products are built from.

    Returns
    -------
    Result
        A rejection says that the model neglects a nonlinear pattern, or that volatility clusters.

    References
    ----------
    Tsay, R. S. (1986). Nonlinearity tests for time series. Biometrika 73, 461-466.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.tsay_test(mdh.simulate("threshold_ar", n=500, seed=1)).rejected
    True
    """
    from scipy.special import fdtrc

    problem = LinearityProblem.of(y, lags, shared, "Tsay's test")
    (rows, lags), residuals = problem.past.shape, problem.residuals
    fitted, terms = max(problem.basis.shape[1], lags + 1), lags * (lags + 1) // 2
    sample = problem.fit.sample
    sample.require_rows(
        rows_needed(sample.rows - rows, fitted + terms, False), f"Tsay's test with lag {lags}"
    )
    if rows * terms > _MOST_NUMBERS:
        raise InputError(
            f"Tsay's test would need {terms:,} products on each of {rows:,} rows. Use fewer lags."
        )

    past = problem.past
    if problem.fit.model.has_intercept and problem.fit.start >= lags:
        past = past - past.mean()  # the model spans what a shift adds, and a huge level would eat the digits
    first, second = np.triu_indices(lags)
    basis = problem.beyond_the_model(past[:, first] * past[:, second])
    explained = basis.T @ residuals
    unexplained = max(np.sum((residuals - basis @ explained) ** 2), 1e-30)
    freedom = rows - fitted - len(explained)
    statistic = np.mean(explained**2) * freedom / unexplained
    return problem.result("tsay_test", "Tsay's test", statistic, fdtrc(len(explained), freedom, statistic))
