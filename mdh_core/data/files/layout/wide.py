"""Tables whose dates run along a row."""

import numpy as np

from mdh_core.data.files import limits
from mdh_core.data.files.dating.numeric_dates import numeric_dates
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body
from mdh_core.data.files.layout.headings import join
from mdh_core.data.files.layout.survey import no_numbers
from mdh_core.data.options import ReadContext

_ROWS_SEARCHED = 60
_FEWEST_DATES = 3


def find_wide_body(cells: Cells, context: ReadContext) -> Body | None:
    """The table turned on its side, or None if its dates do not run along a row."""
    layout = context.asked.layout
    if layout in ("down", "columns"):
        return None
    row = next(
        (row for row in range(min(len(cells), _ROWS_SEARCHED)) if _is_date_row(cells, row, layout)), None
    )
    if row is not None:
        dated = np.isin(cells.kinds[row], (Kind.NUMBER, Kind.DATE))
        header, below = cells[row], cells[row + 1 :]
    elif layout == "across" or (len(cells) == 1 and (cells.kinds == Kind.NUMBER).sum() >= 10):
        dated, header, below = (cells.kinds == Kind.NUMBER).any(axis=0), None, cells
    else:
        return None
    series = below[(below.kinds[:, dated] == Kind.NUMBER).any(axis=1)]
    limits.check_size(int(dated.sum()), len(series), raw=True)
    if header is not None:  # a long listing repeats its row of dates
        ends = np.flatnonzero(dated)[[0, -1]]
        series = series[[series[i, ends].texts() != header[ends].texts() for i in range(len(series))]]
    if not len(series):
        raise no_numbers()
    context.assume(
        "Each row of the file is one series, so the table was turned on its side.", layout="across"
    )
    labels = np.flatnonzero(np.arange(cells.width) < np.argmax(dated))
    names = _names(series, labels)
    titles = [join(cells[line].texts()) for line in range(row or 0)]
    captions = [(*filter(None, series[i, labels].texts()), *titles) for i in range(len(series))]
    if header is None:
        return Body(series[:, dated].transposed, names, captions)
    stacked = Cells(cells.pool, np.vstack([header.ids, series.ids]), np.vstack([header.lines, series.lines]))
    return Body(stacked[:, dated].transposed, ["Date", *names], [(), *captions])


def _is_date_row(cells: Cells, row: int, layout: str | None) -> bool:
    dates = distinct_dates(cells[row])
    if dates < _FEWEST_DATES or row + 1 == len(cells):
        return False
    if layout == "across":
        return True
    dated = np.isin(cells.kinds[row], (Kind.NUMBER, Kind.DATE))
    numbers = cells[: row + 2000][:, dated].kinds == Kind.NUMBER
    if (numbers[:row].mean(axis=1) > 0.5).any() or not numbers[row + 1 :].any():
        return False
    below = cells[row + 1 : row + 2001]
    first = int(np.argmax((below.kinds != Kind.EMPTY).any(axis=0)))
    return distinct_dates(below[:, first]) < max(_FEWEST_DATES, len(below) / 4)


def distinct_dates(line: Cells) -> int:
    """How many dates a row or column holds, if they outnumber its other values."""
    is_date, is_number = line.kinds == Kind.DATE, line.kinds == Kind.NUMBER
    if is_date.sum() > is_number.sum():
        return len(set(line[is_date].texts()))
    if is_number.sum() >= _FEWEST_DATES and numeric_dates(line[is_number].numbers(), ""):
        return int(is_number.sum())
    return 0


def _names(series: Cells, label_columns: np.ndarray) -> list[str]:
    """The first label that tells the rows apart, or else as few labels together as will."""
    labels = [texts for column in label_columns if any(texts := series[:, column].texts())]
    if not labels:
        return [f"Line {line}" for line in series.lines[:, 0]]
    chosen: list[list[str]] = []
    for label in labels:
        if len(set(zip(*chosen, label, strict=True))) > max(1, len(set(zip(*chosen, strict=True)))):
            chosen.append(label)
    return [join(parts) for parts in zip(*(chosen or labels[:1]), strict=True)]
