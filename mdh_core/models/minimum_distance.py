"""Koul and Perera's minimum distance estimator, compiled so that every draw can run it."""

import math

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.models.estimation import factorise, solve

# For (a, b, c) in psi = a + b z + c sqrt z, on a series whose mean is about 1.
LOWER = np.array([1e-8, 0.0, 0.0])
UPPER = np.array([np.inf, 1 - 1e-8, np.inf])
_MOST_STEPS = 200


@kernel
def _distance(theta: Floats, y: Floats, z: Floats, normal: Floats, slope: Floats) -> float:
    """The sum of n U(x)^2 over the observed z. Fills in the Gauss-Newton equations for the next step."""
    total = u = da = db = dc = 0.0
    aa = ab = ac = bb = bc = cc = ua = ub = uc = 0.0
    ties = 0
    for t in range(len(z)):
        root = math.sqrt(z[t])
        inverse = 1 / (theta[0] + theta[1] * z[t] + theta[2] * root)
        u += y[t] * inverse - 1
        pull = y[t] * inverse * inverse
        da, db, dc = da + pull, db + pull * z[t], dc + pull * root
        ties += 1
        if t + 1 == len(z) or z[t + 1] != z[t]:  # U(x) counts every row with z <= x, ties included
            total += ties * u * u
            ua, ub, uc = ua + ties * u * da, ub + ties * u * db, uc + ties * u * dc
            aa, ab, ac = aa + ties * da * da, ab + ties * da * db, ac + ties * da * dc
            bb, bc, cc = bb + ties * db * db, bc + ties * db * dc, cc + ties * dc * dc
            ties = 0
    slope[0], slope[1], slope[2] = ua, ub, uc
    normal[0, 0], normal[1, 0], normal[2, 0] = aa, ab, ac
    normal[1, 1], normal[2, 1], normal[2, 2] = bb, bc, cc
    return total


@kernel
def minimise(y: Floats, z: Floats, size: int) -> tuple[Floats, float, bool]:
    """Levenberg-Marquardt within the bounds, on rows sorted by z, in the first `size` parameters.

    Returns the estimates, the least mean of U^2, and whether the steps settled.
    """
    theta, trial, step = np.array([0.8, 0.2, 0.0]), np.zeros(3), np.zeros(3)
    normal, slope, factor = np.zeros((3, 3)), np.zeros(3), np.zeros((3, 3))
    trial_normal, trial_slope = np.zeros((3, 3)), np.zeros(3)
    held = np.zeros(3, np.bool_)
    least, damping = _distance(theta, y, z, normal, slope), 1e-6
    for _ in range(_MOST_STEPS):
        for i in range(size):
            held[i] = (theta[i] <= LOWER[i] and slope[i] < 0) or (theta[i] >= UPPER[i] and slope[i] > 0)
            step[i] = 0.0 if held[i] else slope[i]
            for j in range(i):
                factor[i, j] = normal[i, j]
            factor[i, i] = normal[i, i] * (1e30 if held[i] else 1 + damping)
        factorise(factor, size)
        solve(factor, step, size)
        promised = 0.0
        for i in range(size):
            if held[i]:
                step[i] = 0.0  # even a step of 1e-37 would lift it off its bound
            trial[i] = min(max(theta[i] + step[i], LOWER[i]), UPPER[i])
            promised += step[i] * slope[i]
        if promised <= 1e-12 * least:
            return theta, least / len(z) ** 2, True
        found = _distance(trial, y, z, trial_normal, trial_slope)
        if found < least:
            theta, trial = trial, theta
            normal, trial_normal = trial_normal, normal
            slope, trial_slope = trial_slope, slope
            least, damping = found, damping / 10
        else:
            damping = max(10 * damping, 1e-6)
    return theta, least / len(z) ** 2, False


@kernel
def rebuild(theta: Floats, weights: Floats, shocks: Floats) -> tuple[Floats, Floats]:
    """The series that these shocks drive from starting values of 1, and its z."""
    start = len(weights)
    y, z = np.ones(start + len(shocks)), np.zeros(len(shocks))
    for t in range(len(shocks)):
        for lag in range(start):
            z[t] += weights[lag] * y[start + t - 1 - lag]
        y[start + t] = shocks[t] * (theta[0] + theta[1] * z[t] + theta[2] * math.sqrt(z[t]))
    return y[start:], z
