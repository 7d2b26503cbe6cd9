"""One way to read the rows of a table, and what its default series shows to be wrong with it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mdh_core.data.content import wanders
from mdh_core.data.default_column import Rank, rank
from mdh_core.data.files.columns.patterns import counts_on, roughness, ticks_unevenly
from mdh_core.data.files.columns.series import Columns, names_of, to_columns
from mdh_core.data.files.dating.date_parts import turns_in
from mdh_core.data.files.dating.numeric_dates import is_calendar
from mdh_core.data.files.dating.split_dates import Timeline
from mdh_core.data.files.dating.timeline import find_timelines
from mdh_core.data.files.layout.body import Body
from mdh_core.data.options import AmbiguousInput, ReadContext


@dataclass(frozen=True, eq=False)
class Candidate:
    """`outcome` is a question if the dates repeat and nothing settles them."""

    context: ReadContext
    timelines: list[Timeline]
    outcome: Columns | AmbiguousInput

    @classmethod
    def of(cls, body: Body, context: ReadContext, passed_over: Collection[str] = ()) -> "Candidate":
        timelines = find_timelines(body, names_of(body), context)
        try:
            return cls(context, timelines, to_columns(body, timelines, passed_over, context))
        except AmbiguousInput as question:
            if question.option not in ("duplicates", "series_column"):
                raise
            return cls(context, timelines, question)

    @property
    def columns(self) -> Columns:
        if isinstance(self.outcome, AmbiguousInput):
            raise self.outcome
        return self.outcome

    @property
    def asks(self) -> bool:
        return isinstance(self.outcome, AmbiguousInput)

    @cached_property
    def values(self) -> np.ndarray:
        """The default series as it would be tested."""
        values = self.columns.frame[self.columns.default].to_numpy()
        return values[np.isfinite(values)]

    @cached_property
    def dates(self) -> np.ndarray:
        """The date of every row that has one, in the order of the file."""
        dates = self.timelines[0].dates if len(self.timelines) == 1 else np.zeros(0, "M8[us]")
        return dates[~np.isnat(dates)]

    @cached_property
    def is_a_calendar(self) -> bool:
        return is_calendar(self.values)

    @cached_property
    def counts_or_dates(self) -> bool:
        return self.is_a_calendar or counts_on(self.values)

    @property
    def may_be_times(self) -> bool:
        """Whether a file with no dates leads with a column that could well be its uneven times."""
        frame, default = self.columns.frame, self.columns.default
        if self.timelines or default != frame.columns[0] or rank(default) < Rank.PLAIN:
            return False
        return ticks_unevenly(self.values) and bool((frame.max() > frame.min()).iloc[1:].any())

    @property
    def has_coarse_dates(self) -> bool:
        """Whether the dates leave most rows unaccounted for, or cut the file into many scraps."""
        if not len(self.dates):
            return False
        if self.asks:
            return len(np.unique(self.dates)) <= len(self.dates) / 2
        rows = len(self.columns.frame)
        return rows < 30 and rows <= len(self.dates) / 4 and self.context.asked.duplicates is None

    @property
    def shuffles(self) -> bool:
        """Whether sorting by date does more than reverse the series or move a few of its rows."""
        if self.asks or not len(self.dates):
            return False
        dates = self.columns.as_written.index.to_numpy()
        return len(dates) >= 10 and turns_in(dates) > len(dates) / 5

    @property
    def sorting_mends(self) -> bool:
        return roughness(self.columns.as_written.to_numpy()) > 1.5 * roughness(self.values)

    @property
    def sorting_spoils(self) -> bool:
        """Whether a level turns into noise. A file that is sorted by its values only seems to be one."""
        written = self.columns.as_written.dropna().to_numpy()
        steps = np.diff(written)
        is_ranked = (steps >= 0).all() or (steps <= 0).all()
        return not is_ranked and wanders(written) and not wanders(self.values)
