"""What rolling windows and screens share: one test on many samples, each with a row of the table."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import pandas as pd

from mdh_core.data.prepare import Recipe
from mdh_core.data.transforms import transform_named
from mdh_core.studies import code
from mdh_core.studies.analysis import Analysis
from mdh_core.studies.findings import CaptionedTable, Findings
from mdh_core.studies.rolling.result import Rolling
from mdh_core.studies.screen.study import Screen
from mdh_core.studies.single.analysis import SingleTest

Rows = TypeVar("Rows", bound=Rolling | Screen)

_ROWS_IN_THE_TEXT = 25  # a longer table goes into a report's appendix


@dataclass(frozen=True, eq=False, kw_only=True)
class RowStudy(Analysis[Rows]):
    nouns: ClassVar[tuple[str, str]]  # one row, and several
    leading_columns: ClassVar[tuple[str, ...]]  # what a page shows first

    @abstractmethod
    def sample_lengths(self) -> list[int]:
        """Roughly the length of each sample."""

    @abstractmethod
    def row_name(self, outcome: Rows, position: int) -> str: ...

    @abstractmethod
    def _row_recipe(self, outcome: Rows, position: int) -> Recipe: ...

    @abstractmethod
    def finding(self, outcome: Rows) -> str:
        """The sentence under its table."""

    @property
    def study(self) -> dict[str, Any]:
        """A flag that is off is left out, so that files and links open in a version that lacks it."""
        return {name: value for name, value in super().study.items() if value is not False}

    def row_origin(self, outcome: Rows, position: int) -> str | None:
        """Why the p-value of `one_row` is not the one in the table, if it is not."""
        return None

    @property
    def costly_study(self) -> dict[str, Any]:
        """The part of the study that cannot change without new tests."""
        return self.study

    def refreshed(self, outcome: Rows) -> Rows:
        """This study's outcome, from that of one with the same `costly_study`."""
        return outcome

    def seconds(self) -> float:
        columns = 1 if self.each_column else len(self.recipe.columns)
        lengths = Counter(self.sample_lengths())
        return sum(times * self.test_seconds(rows, columns) for rows, times in lengths.items())

    def findings(self, outcome: Rows) -> Findings:
        table = outcome.table.reset_index()
        start = table.pop("start")
        table.insert(list(table).index("end"), "start", start)
        for name in ("start", "end"):
            if pd.api.types.is_integer_dtype(table[name]):
                table[name] += 1  # people count rows from 1
        return Findings(outcome.conclusion, table, outcome.warnings, outcome.notes, methods=outcome.methods)

    def tables(self, outcome: Rows) -> Iterator[CaptionedTable]:
        table = self.findings(outcome).shown_table
        if "series" in table and self.markets:
            table = table.replace({"series": dict(self.markets)})
        if "transform" in table:
            table = table.assign(transform=[transform_named(name).phrase for name in table["transform"]])
        is_long = len(table) > _ROWS_IN_THE_TEXT
        yield CaptionedTable(
            f"Results by {self.nouns[0]}", table, finding=self.finding(outcome), appendix=is_long
        )

    def one_row(self, outcome: Rows, position: int) -> SingleTest:
        """The single test of one row, with that row's seed and draws."""
        own = {
            name: int(outcome.table[name].iloc[position])
            for name in ("seed", "draws")
            if name in outcome.table
        }
        return SingleTest(
            source=self.source,
            frame=self.frame,
            markets=self.markets,
            notes=self.notes,
            warnings=self.warnings,
            recipe=self._row_recipe(outcome, position),
            settings=self.settings.with_options(**own if own.get("draws") else {"seed": own["seed"]}),
        )

    def _keywords_code(self) -> dict[str, str]:
        test = {"test": f"mdh.{self.settings.test}"}
        return code.literals(self.study) | test | code.keywords(self.settings)
