"""The GARCH recursion on one series, with the derivatives that the fit, its errors and the bootstrap need."""

import math
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint


def stacked_shocks(standardized: Floats) -> Floats:
    """What the mean equation and then the variance equation get wrong, each with variance 1 if normal."""
    return np.vstack([standardized, (standardized**2 - 1) / math.sqrt(2)])


def add_halves(stack: Floats) -> Floats:
    return stack[: len(stack) // 2] + stack[len(stack) // 2 :]


@dataclass(frozen=True, eq=False)
class GarchPath:
    """Parameters run: those of the mean, omega, the alphas, any gammas, the betas."""

    response: Floats
    design: Floats  # of the mean
    p: int
    q: int
    asymmetric: bool
    backcast: float  # the variance assumed before the first row

    def at(self, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        """Residuals and sigma as columns, and the gradient that goes with `stacked_shocks`."""
        errors, variance, slopes = self._follow(parameters)
        sigma = np.sqrt(variance)[:, None]
        gradient = np.zeros((2 * len(errors), len(parameters)))
        gradient[: len(errors), : self.design.shape[1]] = self.design / sigma
        gradient[len(errors) :] = slopes / (math.sqrt(2) * sigma**2)
        return errors[:, None], sigma, gradient

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the Gaussian log likelihood, and its gradient."""
        errors, variance, slopes = self._follow(parameters)
        squares = errors**2 / variance
        gradient = (1 - squares) / (2 * variance) @ slopes
        gradient[: self.design.shape[1]] -= errors / variance @ self.design
        return float(np.sum(np.log(2 * math.pi * variance) + squares) / 2), gradient

    def scores(self, parameters: Floats) -> Floats:
        """The gradient of each row's log likelihood."""
        errors, sigma, gradient = self.at(parameters)
        return add_halves(gradient * stacked_shocks(errors / sigma))

    def information(self, parameters: Floats, directions: Floats) -> Floats:
        """The Hessian of the loss along `directions`, by differences of its exact gradient."""
        step = 1e-7
        slopes = [
            (self.loss(parameters + move)[1] - self.loss(parameters - move)[1]) / (2 * step)
            for move in step * directions.T
        ]
        return np.reshape(slopes, directions.T.shape) @ directions

    def _follow(self, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        checkpoint()
        errors = self.response - self.design @ parameters[: self.design.shape[1]]
        variance, slopes = _recursion(
            errors, self.design, parameters, self.p, self.q, self.asymmetric, self.backcast
        )
        return errors, np.maximum(variance, 1e-12), slopes


@kernel
def _recursion(
    errors: Floats, design: Floats, parameters: Floats, p: int, q: int, asymmetric: bool, backcast: float
) -> tuple[Floats, Floats]:
    """Each row's variance, and its derivative in each parameter."""
    variance, slopes = np.zeros(len(errors)), np.zeros((len(errors), len(parameters)))
    omega = design.shape[1]
    for t in range(len(errors)):
        variance[t], slopes[t, omega] = parameters[omega], 1.0
        for news in range(2 * p if asymmetric else p):
            at, then, falls_only = omega + 1 + news, t - 1 - news % p, news >= p
            if then < 0:
                slopes[t, at] = backcast / 2 if falls_only else backcast
            elif errors[then] < 0 or not falls_only:
                slopes[t, at] = errors[then] ** 2
                for k in range(omega):
                    slopes[t, k] -= 2 * parameters[at] * errors[then] * design[then, k]
            variance[t] += parameters[at] * slopes[t, at]
        for lag in range(1, q + 1):
            at = len(parameters) - q + lag - 1
            earlier = variance[t - lag] if t >= lag else backcast
            variance[t] += parameters[at] * earlier
            slopes[t, at] += earlier
            for k in range(len(parameters) if t >= lag else 0):
                slopes[t, k] += parameters[at] * slopes[t - lag, k]
    return variance, slopes
