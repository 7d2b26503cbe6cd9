"""Which columns hold values, which name series, and which only keep the books."""

import numpy as np

from mdh_core.data import vocabulary as words
from mdh_core.data.default_column import Rank, rank
from mdh_core.data.files.dating.numeric_dates import numeric_dates
from mdh_core.data.files.dating.split_dates import Timeline
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body
from mdh_core.data.files.layout.survey import no_numbers
from mdh_core.data.options import ReadContext
from mdh_core.data.phrases import count, listing, quoted


def assign_roles(
    body: Body, names: list[str], timelines: list[Timeline], context: ReadContext
) -> tuple[list[int], list[int], dict[str, str]]:
    """The columns of values, the columns that may name stacked series, and why the rest hold no values."""
    dating = {column for timeline in timelines for column in timeline.columns}
    reasons = dict.fromkeys(names, "it has no values")
    if timelines and (repeats := _decimal_years(body, timelines[0]) - dating):
        context.assume(f"Left out {listing(names[c] for c in sorted(repeats))}: the date as a decimal year.")
        dating |= repeats
    numeric, labels = _sort_columns(body, names, dating, context)
    if not numeric:
        raise no_numbers()
    _report_text(body.rows[:, numeric], [names[column] for column in numeric], context)
    _report_unread_prices(body, names, labels, context)
    for column in labels:
        is_text = body.rows.kinds[:, column] >= Kind.DATE
        reasons[names[column]] = (
            f"it holds text such as {quoted(body.rows.text(int(np.argmax(is_text)), column))}, not numbers"
            if is_text.any()
            else "it only numbers the rows, repeats the dates or holds codes"
        )
    way_out = "it was read as the dates. If it is a series, set the column of dates to 'none' or to another"
    return numeric, labels, reasons | {names[column]: way_out for column in dating}


def _decimal_years(body: Body, timeline: Timeline) -> set[int]:
    """The columns that follow the dates as 2023.007 and 2023.010 do."""
    dates = timeline.dates[:500]
    years = 1970 + (dates - np.datetime64("1970")) / np.timedelta64(31_556_952, "s")
    values = body.rows[:500].numbers()
    follows = (np.abs(values - years[:, None]) < 0.3).mean(axis=0) > 0.9
    return set(np.flatnonzero(follows & (values != values[0]).any(axis=0)).tolist())


def _sort_columns(
    body: Body, names: list[str], dating: set[int], context: ReadContext
) -> tuple[list[int], list[int]]:
    numbers = (body.rows.kinds == Kind.NUMBER).sum(axis=0)
    texts = (body.rows.kinds >= Kind.DATE).sum(axis=0)
    numeric, labels, bookkeeping = [], [], []
    for column, name in enumerate(names):
        if column in dating or not (numbers[column] + texts[column] or body.headings[column]):
            continue
        if numbers[column] < texts[column] / 4 or name == context.asked.series_column:
            labels.append(column)
        elif _is_bookkeeping(
            body.rows[:, column], body.headings[column], first=column == 0, dated=bool(dating)
        ):
            bookkeeping.append(column)
        else:
            numeric.append(column)
    if bookkeeping and not numeric and (body.headings[bookkeeping[-1]] or not dating):
        numeric.append(bookkeeping.pop())
    if bookkeeping:
        context.assume(
            f"Left out {listing(names[column] for column in bookkeeping)}: row numbers, codes or dates."
        )
    return numeric, sorted(labels + bookkeeping)


def _is_bookkeeping(column: Cells, heading: str, *, first: bool, dated: bool) -> bool:
    """Whether the numbers only count rows, identify a security or repeat the date."""
    values = column.numbers()
    values = values[np.isfinite(values)]
    if dated and len(values) > 10 and values.min() > 1000 and numeric_dates(values[:500], ""):
        return not heading or bool(words.DATE.search(words.fold(heading)))
    if not len(values) or (values % 1).any():
        return False
    name = words.fold(heading)
    steps = np.diff(values)
    if len(values) > 2 and abs(steps[0]) == 1 and (steps == steps[0]).all() and (first or values.min() <= 1):
        return True
    if first and not name and len(values) > 2 and (steps > 0).all() and np.median(steps) == 1:
        return True  # the row names of a filtered data frame
    if rank(heading) == Rank.IDENTIFIER:
        return True
    if words.SERIES_KEY.fullmatch(name):
        return len(np.unique(values)) <= len(values) / 5
    return dated and name in words.DATE_PARTS and values.max() <= 2999


def _report_text(cells: Cells, names: list[str], context: ReadContext) -> None:
    """Words among the numbers become missing values, which the user should know."""
    stray = cells.kinds >= Kind.DATE
    columns = np.flatnonzero(stray.any(axis=0))
    for column in sorted(columns, key=lambda column: rank(names[column]))[:3]:
        first = cells[stray[:, column], column]
        message = (
            f"Read {count(len(first), 'cell')} of text in {quoted(names[column])} as missing, "
            f"first {quoted(first.text(0))} on line {first.lines[0]}."
        )
        spoilt_numbers = any(character.isdigit() for text in first[:100].texts() for character in text)
        (context.warn if spoilt_numbers or len(first) > len(cells) / 10 else context.assume)(message)


def _report_unread_prices(body: Body, names: list[str], labels: list[int], context: ReadContext) -> None:
    """If the column that the user came for is unreadable, another must not take its place unnoticed."""
    for column in labels:
        cells = body.rows[:, column]
        is_text = cells.kinds == Kind.TEXT
        example = cells.text(int(np.argmax(is_text))) if is_text.any() else ""
        if rank(names[column]) <= Rank.RETURN and sum(map(str.isdigit, example)) > len(example) / 3:
            context.warn(
                f"Left out {quoted(names[column])}, where cells such as {quoted(example)} are no numbers."
            )
