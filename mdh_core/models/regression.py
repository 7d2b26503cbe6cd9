"""Least squares: once, and again at every row of a growing sample."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.jit import kernel
from mdh_core.models.sample import first_collinear
from mdh_core.threads import checkpoint

_BLOCK_VALUES = 2**20
_COLLINEAR = 1e-10


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats  # (parameters, columns), the intercepts first
    std_errors: Floats  # White's
    errors: Floats  # on every row
    basis: Floats  # of the design, on the rows used for estimation


def regress(
    response: Floats, predictors: Floats, *, intercept: bool | Floats, rows: int | None = None
) -> Regression:
    """Estimate on the first `rows` rows (default: all), and take residuals on all.

    `intercept` may be dummy columns, which give each group of rows its own.
    """
    dummies = intercept if isinstance(intercept, np.ndarray) else np.ones((len(response), int(intercept)))
    count = dummies.shape[1]
    to_units = np.eye(predictors.shape[1] + count)
    design, level = predictors, np.zeros(response.shape[1])
    if count:
        # Centring first keeps a huge level from eating the digits that matter.
        centres, level = predictors[:rows].mean(axis=0), response[:rows].mean(axis=0)
        design = np.column_stack([dummies, predictors - centres])
        to_units[:count, count:] = -centres
    response = response - level
    if (design.shape[1] > 1 and first_collinear(design[:rows]) is not None) or not design[:rows].any(0).all():
        raise InputError(
            "The model's predictors are collinear: one lag or regressor is constant, or is fitted exactly "
            "by the others. Lower the order, or leave out a column."
        )

    basis, triangle = np.linalg.qr(design[:rows])
    solver = np.linalg.inv(triangle) @ basis.T
    slopes = solver @ response[:rows]
    errors = response - design @ slopes
    coefficients = to_units @ slopes
    coefficients[:count] += level
    std_errors = np.sqrt((to_units @ solver) ** 2 @ errors[:rows] ** 2)
    return Regression(coefficients, std_errors, errors, basis)


def growing_fits(design: Floats, responses: Floats, known: int) -> Iterator[tuple[Floats, Floats]]:
    """For blocks of the rows from `known` on: what the regression on all earlier rows gives.

    That is its coefficients, shaped (rows, predictors, responses), and the responses' columns of its QR
    triangle, whose entries from j on hold what j predictors leave over. Each new row is rotated into that
    triangle. Updating the cross-products themselves would square the condition number.
    """
    table = np.hstack([design, responses])
    width = table.shape[1]
    triangle = np.zeros((width, width))
    start = np.asarray(np.linalg.qr(table[:known], mode="r"))
    triangle[: len(start)] = start
    step = max(1, _BLOCK_VALUES // width**2)
    for first in range(known, len(table), step):
        checkpoint()
        yield _take_in(triangle, table[first : first + step].copy(), design.shape[1])


@kernel
def _take_in(triangle: Floats, rows: Floats, predictors: int) -> tuple[Floats, Floats]:
    width = len(triangle)
    slopes = np.zeros((len(rows), predictors, width - predictors))
    left_over = np.empty((len(rows), width, width - predictors))
    for t in range(len(rows)):
        row = rows[t]
        for i in range(predictors - 1, -1, -1):
            size = 0.0
            for j in range(i):
                size += abs(triangle[j, i])
            for response in range(width - predictors if abs(triangle[i, i]) > _COLLINEAR * size else 0):
                rest = triangle[i, predictors + response]
                for j in range(i + 1, predictors):
                    rest -= triangle[i, j] * slopes[t, j, response]
                slopes[t, i, response] = rest / triangle[i, i]
        for i in range(width):
            for j in range(predictors, width):
                left_over[t, i, j - predictors] = triangle[i, j]
            if row[i] != 0:
                length = np.hypot(triangle[i, i], row[i])
                cosine, sine = triangle[i, i] / length, row[i] / length
                for j in range(i, width):
                    above = triangle[i, j]
                    triangle[i, j], row[j] = cosine * above + sine * row[j], cosine * row[j] - sine * above
    return slopes, left_over
