"""From the rows of a table to dated columns of numbers."""

from collections import Counter

import numpy as np
import pandas as pd

from mdh_core.data import vocabulary as words
from mdh_core.data.default_column import Rank, default_column, rank
from mdh_core.data.files.account import Account
from mdh_core.data.files.columns import stacking
from mdh_core.data.files.columns.numbers import read_numbers
from mdh_core.data.files.dating.numeric_dates import numeric_dates
from mdh_core.data.files.dating.split_dates import Timeline
from mdh_core.data.files.dating.timeline import find_timelines
from mdh_core.data.files.grid.calendar_words import month_named
from mdh_core.data.files.grid.cells import Cells, Kind
from mdh_core.data.files.layout.body import Body, report_undated
from mdh_core.data.files.layout.survey import no_numbers
from mdh_core.data.phrases import count, listing, quoted


def to_frame(body: Body, account: Account) -> tuple[pd.DataFrame, str]:
    """The frame of a `Table`, and its default column."""
    names = _unique([heading or f"Column {i + 1}" for i, heading in enumerate(body.headings)])
    account.headings = tuple(names)
    timelines = find_timelines(body, names, account)
    dating = {column for timeline in timelines for column in timeline.columns}
    if timelines and (repeats := _decimal_years(body, timelines[0]) - dating):
        account.assume(f"Left out {listing(names[c] for c in sorted(repeats))}: the date as a decimal year.")
        dating |= repeats
    numeric, labels = _sort_columns(body, names, dating, account)
    if not numeric:
        raise no_numbers()
    cells = body.rows[:, numeric]
    value_names = [names[column] for column in numeric]
    frame = pd.DataFrame(read_numbers(cells, value_names, account), columns=value_names)
    _report_text(cells, value_names, account)
    _report_unread_prices(body, names, labels, account)

    default = None
    if len(timelines) > 1:
        owners = np.searchsorted([timeline.columns[0] for timeline in timelines[1:]], numeric)
        panels = [
            _dated(frame.loc[:, owners == i], line, body, account)[0] for i, line in enumerate(timelines)
        ]
        frame = stacking.side_by_side([stacking.one_row_a_date(panel, account) for panel in panels])
    elif timelines:
        frame, kept = _dated(frame, timelines[0], body, account)
        categories = {names[column]: _categories(body.rows[kept, column]) for column in labels}
        if keys := stacking.series_keys(frame.index, categories, account):
            frame, default = stacking.unstack(frame, {key: categories[key] for key in keys}, account)
        else:
            frame = _unfold_years(stacking.one_row_a_date(frame, account), account)
    elif _counts_down(body):
        account.assume("The column of times counts down, so the rows were reversed.")
        frame = frame.iloc[::-1].reset_index(drop=True)

    empty = frame.isna().all()
    if empty.all():
        raise no_numbers()
    if empty.any():
        account.assume(f"Left out {listing(frame.columns[empty], 3)}, with no values.")
    frame = frame.loc[:, ~empty.to_numpy()]
    frame = frame.set_axis(_unique(list(frame.columns)), axis=1).rename_axis("Date" if timelines else None)
    return frame, default if default and default in frame else default_column(frame)


def _decimal_years(body: Body, timeline: Timeline) -> set[int]:
    """The columns that follow the dates as 2023.007 and 2023.010 do."""
    dates = timeline.dates[:500]
    years = 1970 + (dates - np.datetime64("1970")) / np.timedelta64(31_556_952, "s")
    values = body.rows[:500].numbers()
    follows = (np.abs(values - years[:, None]) < 0.3).mean(axis=0) > 0.9
    return set(np.flatnonzero(follows & (values != values[0]).any(axis=0)).tolist())


def _counts_down(body: Body) -> bool:
    """Whether a column of times that are no dates, such as seconds or periods, shows the newest row first."""
    timed = [i for i, heading in enumerate(body.headings) if rank(heading) == Rank.TIME or heading == "t"]
    values = body.rows[:, timed[0]].numbers() if timed and body.rows.width > 1 else np.zeros(0)
    return len(values) > 5 and bool((values[1:] < values[:-1]).all())


def _unique(names: list[str]) -> list[str]:
    taken: Counter[str] = Counter()
    unique = []
    for name in names:
        while taken[name]:
            taken[name] += 1
            name = f"{name} ({taken[name]})"
        taken[name] = 1
        unique.append(name)
    return unique


def _sort_columns(
    body: Body, names: list[str], dating: set[int], account: Account
) -> tuple[list[int], list[int]]:
    """The columns of values, and the columns that may name stacked series."""
    numbers = (body.rows.kinds == Kind.NUMBER).sum(axis=0)
    texts = (body.rows.kinds >= Kind.DATE).sum(axis=0)
    numeric, labels, bookkeeping = [], [], []
    for column, name in enumerate(names):
        if column in dating or not (numbers[column] + texts[column] or body.headings[column]):
            continue
        if numbers[column] < texts[column] / 4 or name == account.asked.series_column:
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
        account.assume(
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


def _categories(column: Cells) -> pd.Categorical:
    codes, texts = column.distinct()
    return pd.Categorical.from_codes(codes, texts)


def _report_text(cells: Cells, names: list[str], account: Account) -> None:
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
        (account.warn if spoilt_numbers or len(first) > len(cells) / 10 else account.assume)(message)


def _report_unread_prices(body: Body, names: list[str], labels: list[int], account: Account) -> None:
    """If the column that the user came for is unreadable, another must not take its place unnoticed."""
    for column in labels:
        cells = body.rows[:, column]
        is_text = cells.kinds == Kind.TEXT
        example = cells.text(int(np.argmax(is_text))) if is_text.any() else ""
        if rank(names[column]) <= Rank.RETURN and sum(map(str.isdigit, example)) > len(example) / 3:
            account.warn(
                f"Left out {quoted(names[column])}, where cells such as {quoted(example)} are no numbers."
            )


def _dated(
    frame: pd.DataFrame, timeline: Timeline, body: Body, account: Account
) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows that have a date, and which those are."""
    kept = ~np.isnat(timeline.dates)
    if (lost := ~kept & frame.notna().any(axis=1).to_numpy()).any():
        report_undated(body.rows[lost, timeline.columns[0]], int(kept.sum()), account)
    return frame[kept].set_axis(pd.DatetimeIndex(timeline.dates[kept])), kept


def _unfold_years(frame: pd.DataFrame, account: Account) -> pd.DataFrame:
    """A row for each year and a column for each month or quarter is really one series."""
    if not (frame.index.is_year_start.all() and frame.index.is_unique and len(frame)):
        return frame
    headings = [words.fold(name) for name in frame.columns]
    months = [month_named(heading) for heading in headings]
    if headings == [f"column {i}" for i in range(2, 14)]:
        account.warn("The twelve columns have no headings, and were taken for January to December.")
        months = list(range(1, 13))
    quarters = [
        next((3 * q - 2 for q in (1, 2, 3, 4) if h.replace(" ", "") in (f"q{q}", f"qtr{q}")), None)
        for h in headings
    ]
    for starts, periods in ((months, 12), (quarters, 4)):
        columns = {month: name for month, name in zip(starts, frame.columns, strict=True) if month}
        if len(columns) == periods:
            account.assume(
                f"Each row holds the {periods} periods of one year, so they were joined into one series."
            )
            parts = [
                frame[name].set_axis(frame.index + pd.DateOffset(months=month - 1))
                for month, name in columns.items()
            ]
            return pd.concat(parts).sort_index().to_frame("Value")
    return frame
