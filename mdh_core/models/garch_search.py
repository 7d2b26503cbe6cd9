"""Maximises the GARCH likelihood, from arch's start and within arch's limits.

arch's own `fit` differences the likelihood and every constraint at each step. With exact derivatives the
same optimiser reaches the same estimates several times sooner.
"""

from typing import Any

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.models.estimation import quietly
from mdh_core.models.garch_path import GarchPath

_MOST_RESTARTS = 10
_NO_GAIN = 1e-4  # of log likelihood


def maximise(path: GarchPath, process: Any) -> tuple[Floats, bool]:
    """The estimates, and whether the search converged. `process` is arch's description of the variance."""
    from scipy.optimize import minimize

    mean = np.linalg.lstsq(path.design, path.response)[0]
    errors = path.response - path.design @ mean
    bounds = np.array([(-np.inf, np.inf)] * len(mean) + process.bounds(errors))
    rows, floors = process.constraints()
    rows = np.pad(rows, [(0, 0), (len(mean), 0)])

    def search(start: Floats, units: Floats) -> tuple[Floats, float, bool]:
        def loss(scaled: Floats) -> tuple[float, Floats]:
            value, gradient = path.loss(scaled * units)
            return value, gradient * units

        limits = rows * units
        with quietly():
            found = minimize(
                loss,
                start / units,
                method="SLSQP",
                jac=True,
                bounds=bounds / units[:, None],
                constraints={"type": "ineq", "fun": lambda at: limits @ at - floors, "jac": lambda _: limits},
                tol=1e-9,
                options={"maxiter": 300},
            )
        before = path.loss(start)[0]
        if found.fun < before + _NO_GAIN and np.all(limits @ found.x - floors > -1e-6):
            return found.x * units, found.fun, found.success
        return start, before, False  # it went astray

    best, lowest, _ = search(np.append(mean, process.starting_values(errors)), np.ones(len(bounds)))
    # Where volatility spans orders of magnitude the optimiser stalls, and may call that success. So it starts
    # again, with each parameter in units of its standard error, until that gains nothing.
    for _ in range(_MOST_RESTARTS):
        found, loss, converged = search(best, 1 / np.maximum(np.linalg.norm(path.at(best)[2], axis=0), 1))
        if loss > lowest - _NO_GAIN:
            return best, converged
        best, lowest = found, loss
    return best, False
