"""Least squares on a growing sample, at a cost for each row that does not grow.

The cross-products are held as their triangular square root, which each new row is rotated into. Forming the
products themselves would square the condition number.
"""

from collections.abc import Iterator

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

_BLOCK_VALUES = 2**20
_COLLINEAR = 1e-10


def growing_fits(design: Floats, responses: Floats, known: int) -> Iterator[tuple[Floats, Floats]]:
    """For blocks of the rows from `known` on: what the regression on all earlier rows gives.

    That is a forecast of the first response, and the responses' columns of the triangle, shaped
    (rows, predictors + responses, responses). Their entries from j on hold what j predictors leave over.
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
    forecasts, left_over = np.zeros(len(rows)), np.empty((len(rows), width, width - predictors))
    slopes = np.zeros(predictors)
    for t in range(len(rows)):
        row = rows[t]
        for i in range(predictors - 1, -1, -1):
            rest, size = triangle[i, predictors], 0.0
            for j in range(i + 1, predictors):
                rest -= triangle[i, j] * slopes[j]
            for j in range(i):
                size += abs(triangle[j, i])
            slopes[i] = rest / triangle[i, i] if abs(triangle[i, i]) > _COLLINEAR * size else 0.0
            forecasts[t] += slopes[i] * row[i]
        for i in range(width):
            for j in range(predictors, width):
                left_over[t, i, j - predictors] = triangle[i, j]
            if row[i] != 0:
                length = np.hypot(triangle[i, i], row[i])
                cosine, sine = triangle[i, i] / length, row[i] / length
                for j in range(i, width):
                    above = triangle[i, j]
                    triangle[i, j], row[j] = cosine * above + sine * row[j], cosine * row[j] - sine * above
    return forecasts, left_over
