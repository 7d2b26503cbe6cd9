"""White's neural network test of linearity."""

from typing import Unpack

import numpy as np

from mdh_core.inference.classical.common import LinearityProblem, chi_square_tail
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import procedure
from mdh_core.inference.result import Result
from mdh_core.models.multipliers import uniforms
from mdh_core.models.sample import Data

HIDDEN_UNITS = 10
COMPONENTS = 3


@procedure
def white_test(y: Data, *, lags: int = 1, **shared: Unpack[Shared]) -> Result:
    """Test whether random logistic functions of the past improve a linear model. Assumes a constant variance.

    The residuals are regressed on the second to fourth principal components of ten hidden units, whose
    weights are uniform on [-2, 2] and depend on `seed`. n R^2 is compared with a chi-square(3).

    The model must be an AR; the constant model gives way to an AR(1).

    Parameters
    ----------
    lags : int, default 1
        How many past values feed the hidden units.

    Returns
    -------
    Result
        A rejection says that the model neglects a nonlinear pattern, or that volatility clusters.

    References
    ----------
    White, H. (1989). An additional hidden unit test for neglected nonlinearity in multilayer feedforward
    networks. Proceedings of the International Joint Conference on Neural Networks, 451-455.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.white_test(mdh.simulate("threshold_ar", n=500, seed=1)).rejected
    True
    """
    problem = LinearityProblem.of(y, lags, shared, "White's test")
    series, seed = problem.fit.sample.values, problem.options.seed
    inputs = (problem.past - series.min()) / np.ptp(series)
    weights = 4 * uniforms(range(inputs.shape[1] + 1), HIDDEN_UNITS, seed=seed) - 2
    units = 1 / (1 + np.exp(-weights[0] - inputs @ weights[1:]))
    components, strengths, _ = np.linalg.svd(units - units.mean(axis=0), full_matrices=False)
    components *= strengths > 1e-12 * strengths[0]  # a series with few distinct values has few components
    explained = problem.beyond_the_model(components[:, 1 : 1 + COMPONENTS]).T @ problem.residuals
    statistic = np.sum(explained**2) / np.mean(problem.residuals**2)
    pvalue = chi_square_tail(statistic, len(explained))
    return problem.result("white_test", "White's neural network test", statistic, pvalue, seed=seed)
