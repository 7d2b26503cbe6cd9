"""White's neural network test of linearity."""

from typing import Unpack

import numpy as np

from mdh_core.inference.asymptotics import chi_square_tail
from mdh_core.inference.catalogue import cite
from mdh_core.inference.classical.common import LinearityEntry, LinearityProblem
from mdh_core.inference.options import Shared
from mdh_core.inference.procedure import catalogued
from mdh_core.inference.result import Result
from mdh_core.models.multipliers import uniforms
from mdh_core.models.sample import Data

HIDDEN_UNITS = 10
COMPONENTS = 3


ENTRY = LinearityEntry(
    title="White's neural network test",
    short="White",
    detects="Smooth nonlinear functions of the last M values that the model leaves out.",
    formula=r"T = n R^2",
    symbols="The series is scaled to $[0, 1]$ and its lags feed 10 logistic units, with weights drawn "
    "uniformly from $[-2, 2]$ under the seed. $R^2$ comes from regressing the residuals on the model's "
    "regressors and the units' second to fourth principal components. The law is chi-square with 3 degrees "
    "of freedom.",
    references=cite("white1989", "hong2005"),
    shared=("seed",),
)


@catalogued(ENTRY)
def white_test(y: Data, *, lags: int = 1, **shared: Unpack[Shared]) -> Result:
    """Test whether random logistic functions of the past improve a linear model. Assumes a constant variance.

    The residuals are regressed on the second to fourth principal components of ten hidden units, whose
    weights are uniform on [-2, 2] and depend on `seed`. n R^2 is compared with a chi-square(3).

    The model must be a regression, such as an AR or a HAR. One with no lags gains an AR(1).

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
