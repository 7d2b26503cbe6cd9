"""The Gaussian quasi-likelihood of a mean and a variance together, and the search for its maximum.

The search keeps arch's start and limits. arch's own `fit` differences the likelihood and every constraint at
each step; with exact derivatives the same optimiser reaches the same estimates several times sooner.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.models.estimation import quietly
from mdh_core.models.mean_equation import MeanEquation
from mdh_core.threads import checkpoint

_MOST_RESTARTS = 10
_NO_GAIN = 1e-4  # of log likelihood
_OUT_OF_BOUNDS = 1e10  # a loss that sends the optimiser back; an infinite one would stop it

# From the residuals, the mean's gradient and all the parameters, to each row's variance and its gradient.
Recursion = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]


def stacked_shocks(standardized: Floats) -> Floats:
    """What the mean equation and then the variance equation get wrong, each with variance 1 if normal."""
    return np.vstack([standardized, (standardized**2 - 1) / math.sqrt(2)])


@dataclass(frozen=True, eq=False)
class Limits:
    """Each parameter lies within its row of `bounds`, and `rows @ parameters >= floors`."""

    bounds: Floats
    rows: Floats
    floors: Floats


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The parameters run: those of the mean, then those of the variance."""

    mean: MeanEquation
    recursion: Recursion

    def at(self, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        """Residuals and sigma as columns, and the gradient that goes with `stacked_shocks`."""
        errors, design, variance, slopes = self._follow(parameters)
        sigma = np.sqrt(variance)[:, None]
        gradient = np.zeros((2 * len(errors), len(parameters)))
        gradient[: len(errors), : self.mean.size] = design / sigma
        gradient[len(errors) :] = slopes / (math.sqrt(2) * sigma**2)
        return errors[:, None], sigma, gradient

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the log likelihood, and its gradient."""
        errors, design, variance, slopes = self._follow(parameters)
        squares = errors**2 / variance
        gradient = (1 - squares) / (2 * variance) @ slopes
        gradient[: self.mean.size] -= errors / variance @ design
        return float(np.sum(np.log(2 * math.pi * variance) + squares) / 2), gradient

    def hessian(self, parameters: Floats, directions: Floats, *, smooth: bool) -> Floats:
        """Of the loss along `directions`, by differences of its exact gradient.

        A loss with kinks in the mean's parameters often has its minimum on one, where differences mean
        nothing. Those parameters get the expected Hessian.
        """
        step = 1e-7
        slopes = [
            (self.loss(parameters + move)[1] - self.loss(parameters - move)[1]) / (2 * step)
            for move in step * directions.T
        ]
        observed = np.reshape(slopes, directions.T.shape) @ directions
        if smooth:
            return observed
        gradient, in_mean = self.at(parameters)[2] @ directions, directions[: self.mean.size].any(axis=0)
        return np.where(np.logical_or.outer(in_mean, in_mean), gradient.T @ gradient, observed)

    def maximise(self, start: Floats, limits: Limits) -> tuple[Floats, bool]:
        """The estimates, and whether the search converged."""
        units = np.ones(len(start)) if self.mean.is_regression else self._precision(start)
        best, lowest, _ = self._search(start, units, limits)
        # Where volatility spans orders of magnitude the optimiser stalls, and may call that success. So it
        # starts again, with each parameter in units of its standard error, until that gains nothing.
        for _ in range(_MOST_RESTARTS):
            found, loss, converged = self._search(best, self._precision(best), limits)
            if loss > lowest - _NO_GAIN:
                return best, converged
            best, lowest = found, loss
        return best, False

    def _precision(self, parameters: Floats) -> Floats:
        return 1 / np.maximum(np.linalg.norm(self.at(parameters)[2], axis=0), 1)

    def _search(self, start: Floats, units: Floats, limits: Limits) -> tuple[Floats, float, bool]:
        from scipy.optimize import minimize

        def loss(scaled: Floats) -> tuple[float, Floats]:
            if self.mean.is_invertible(scaled * units):
                value, gradient = self.loss(scaled * units)
                if np.isfinite(value + gradient.sum()):
                    return value, gradient * units
            return _OUT_OF_BOUNDS, np.zeros(len(units))

        held = self.mean.on_bound(start)  # the limit of invertibility is not linear, so it stays where it is
        bounds, rows, floors = (
            np.where(held[:, None], start[:, None], limits.bounds),
            limits.rows * units,
            limits.floors,
        )
        with quietly():
            found = minimize(
                loss,
                start / units,
                method="SLSQP",
                jac=True,
                bounds=bounds / units[:, None],
                constraints={"type": "ineq", "fun": lambda at: rows @ at - floors, "jac": lambda _: rows},
                tol=1e-9,
                options={"maxiter": 300},
            )
        before = self.loss(start)[0]
        if found.fun < before + _NO_GAIN and np.all(rows @ found.x - floors > -1e-6):
            return found.x * units, found.fun, found.success
        return start, before, False  # it went astray

    def _follow(self, parameters: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        checkpoint()
        errors, design = self.mean.at(parameters[: self.mean.size])
        variance, slopes = self.recursion(errors, np.ascontiguousarray(design), parameters)
        return errors, design, np.maximum(variance, 1e-12), slopes
