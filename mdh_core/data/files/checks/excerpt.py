"""The first rows of a file, and what became of each of their cells."""

import numpy as np
import pandas as pd

from mdh_core.data.files import limits
from mdh_core.data.files.columns.series import Columns
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body
from mdh_core.data.table import Excerpt

_TITLE_ROWS, _HEADING_ROWS, _VALUE_ROWS = 3, 3, 6
_LONGEST_CELL = 80


def excerpt_of(grid: Cells, body: Body, columns: Columns, dating: list[int]) -> Excerpt:
    """`dating` lists the columns of `body` that gave the dates."""
    start = int(np.searchsorted(grid.lines[:, 0], body.rows.lines[0].min()))
    rows = {*range(min(start, _TITLE_ROWS)), *range(max(start - _HEADING_ROWS, 0), start + _VALUE_ROWS)}
    top = grid[sorted(row for row in rows if row < len(grid)), : limits.MAX_COLUMNS]
    place = {cell: divmod(at, top.width) for at, cell in enumerate(top.ids.ravel().tolist()) if cell}
    is_shown = body.rows.lines <= top.lines[-1, 0]

    frame, sources = columns.frame, {}
    index = frame.index.to_numpy()
    values, position = frame.to_numpy(), {name: at for at, name in enumerate(frame.columns)}
    for name, origin in columns.origins.items():
        shown = np.flatnonzero(is_shown[origin.rows, origin.columns])
        if name not in position:
            continue
        labels, written = origin.written.index.to_numpy()[shown], origin.written.to_numpy()[shown]
        cells = body.rows.ids[origin.rows, origin.columns][shown]
        # A code for a missing value was not used, nor was the row that a repeated date lost to.
        first, stop = index.searchsorted(labels, "left"), index.searchsorted(labels, "right")
        sources[name] = tuple(
            (*place[cell], label)
            for cell, label, value, a, b in zip(cells.tolist(), labels, written, first, stop, strict=True)
            if cell in place and value in values[a:b, position[name]]
        )
    dates = body.rows.ids[:, dating][is_shown[:, dating]].tolist()
    is_number = body.rows.kinds == Kind.NUMBER
    left_out = np.setdiff1d(np.arange(body.rows.width), columns.numeric)
    total = (grid.kinds[start:] == Kind.NUMBER).sum() - is_number[:, left_out].sum()
    texts = np.array([text[:_LONGEST_CELL] for text in top.texts()], dtype=object).reshape(top.ids.shape)
    cells = pd.DataFrame(texts, top.lines[:, 0], range(1, top.width + 1), dtype=object)
    return Excerpt(cells, sources, tuple(place[cell] for cell in dates if cell in place), int(total))
