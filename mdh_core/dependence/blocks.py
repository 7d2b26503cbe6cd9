"""Sums over all pairs of rows, for several conditioning columns. No n x n matrix is held at once."""

import math
from collections.abc import Iterator

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.jit import kernel
from mdh_core.threads import checkpoint

_ROWS_AT_ONCE = 192


def row_blocks(rows: int) -> Iterator[slice]:
    step = _ROWS_AT_ONCE if rows > 1_000 else 64  # less is wasted above the diagonal
    for first in range(0, rows, step):
        checkpoint()
        yield slice(first, min(first + step, rows))


def distance_forms(points: Floats, marks: Floats) -> Floats:
    """sum_{s,t} c_s c_t' ||z_s - z_t||: (rows, columns, draws) in, (draws, columns, columns) out."""
    rows, columns, draws = marks.shape
    flat = marks.reshape(rows, -1)
    coordinates = np.ascontiguousarray(points.T)
    space = np.empty(_ROWS_AT_ONCE * rows)
    lower = np.zeros((columns, columns, draws))
    for block in row_blocks(rows):
        distances = space[: (block.stop - block.start) * block.stop].reshape(-1, block.stop)
        _lower_distances(coordinates, block.start, distances)
        product = (distances @ flat[: block.stop]).reshape(-1, columns, draws)
        _add_outer_products(marks[block], product, lower)
    return lower.transpose(2, 0, 1) + lower.T


def dominated(points: Floats, corners: Floats) -> np.ndarray:
    """Entry (u, t) says whether point t is at most corner u in every column."""
    below = np.ones((len(corners), len(points)), dtype=bool)
    for column, corner in zip(points.T, corners.T, strict=True):
        below &= column <= corner[:, None]
    return below


@kernel
def _add_outer_products(left: Floats, right: Floats, sums: Floats) -> None:
    """sums[i, k, draw] += the sum over rows of left[row, i, draw] right[row, k, draw]."""
    for row in range(len(left)):
        for i in range(len(sums)):
            for k in range(len(sums)):
                one, other, total = left[row, i], right[row, k], sums[i, k]
                for draw in range(len(total)):
                    total[draw] += one[draw] * other[draw]


@kernel
def _lower_distances(coordinates: Floats, first: int, distances: Floats) -> None:
    """Rows `first` onwards of the distance matrix, with 0 on and above the diagonal."""
    for row in range(len(distances)):
        s, out = first + row, distances[row]
        for t in range(len(out)):
            out[t] = 0.0
        for axis in range(len(coordinates)):
            line = coordinates[axis]
            here = line[s]
            for t in range(s):
                out[t] += (here - line[t]) ** 2
        for t in range(s):
            out[t] = math.sqrt(out[t])
