"""What the tables of an efficiency study share: their rows, labels, notes and tallies."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.formatting import level
from mdh_core.inference.catalogue import TESTS
from mdh_core.inference.multiple_testing import ADJUSTMENTS
from mdh_core.studies.efficiency.cells import StudyCell
from mdh_core.studies.efficiency.result import Efficiency
from mdh_core.studies.findings import CaptionedTable

Row = dict[str, Any]


@dataclass(frozen=True)
class Layout:
    study: Efficiency

    def of_test(
        self,
        caption: str,
        test: str,
        figures: Callable[[StudyCell], Iterable[Row]],
        notes: tuple[str, ...],
        *,
        name: str = "the test",
        known: str = "",
    ) -> CaptionedTable:
        tally = self.tally(cell.trials[test].pvalue for cell in self.cells)
        finding = f"{self.at_level}, before any adjustment, {name} rejects in {tally}."
        warnings = self.study.remarks(test, known)
        return self.table(caption, figures, notes, warnings=warnings, finding=finding, test=TESTS[test].title)

    def table(
        self,
        caption: str,
        figures: Callable[[StudyCell], Iterable[Row]],
        notes: tuple[str, ...],
        *,
        keyed: bool = True,
        **more: Any,
    ) -> CaptionedTable:
        """A cell with no figures keeps a row. `keyed`: a note gives the dates of the periods."""
        rows = [self.labels(cell.labels) | row for cell in self.cells for row in list(figures(cell)) or [{}]]
        notes = (*self.key, *notes) if keyed else notes
        return CaptionedTable(caption, pd.DataFrame(rows), notes, groups=len(self._label_names), **more)

    @cached_property
    def cells(self) -> list[StudyCell]:
        """Each series' whole sample comes before its periods."""
        cells = [cell for study in self._studies for cell in study.cells]
        order = {key: place for place, key in enumerate(dict.fromkeys((c.series, c.sampling) for c in cells))}
        return sorted(cells, key=lambda cell: order[cell.series, cell.sampling])

    @property
    def _studies(self) -> list[Efficiency]:
        return [study for study in (self.study.whole_sample, self.study) if study]

    @cached_property
    def results(self) -> dict[StudyCell, dict[str, Row]]:
        """For each cell and test, its row of the study's table, with the outcome in the overview."""
        found: dict[StudyCell, dict[str, Row]] = {}
        for study in self._studies:
            rows = iter(study.table.to_dict("records"))
            for cell, outcome in zip(study.cells, study.outcomes, strict=True):
                found[cell] = {
                    test: dict[Any, Any](next(rows), outcome=outcome) for test in study.design.tests
                }
        return found

    @cached_property
    def short_periods(self) -> dict[str, str]:
        """Two dates in every row would turn the page on its side, so a note gives them."""
        periods = list(self.study.overview.columns)
        if len(periods) == 1 or all(period.isdecimal() for period in periods):
            return {}
        names = ("Before", "After") if len(periods) == 2 else map(str, range(1, len(periods) + 1))
        return dict(zip(periods, names, strict=True))

    @property
    def key(self) -> tuple[str, ...]:
        key = "; ".join(f"{short} is {period}" for period, short in self.short_periods.items())
        return (*[f"Periods: {key}."] * bool(key), *self.study.about_dates)

    @property
    def _label_names(self) -> list[str]:
        """A period or sampling that all rows share is left to the caption."""
        return [name for name in ("series", "sampling", "period") if name in self.study.telling_labels]

    def labels(self, row: Any, *, period: bool = True) -> Row:
        names = {"series": self.study.markets, "period": self.short_periods}
        return {
            name.capitalize(): names.get(name, {}).get(row[name], row[name])
            for name in self._label_names
            if period or name != "period"
        }

    def gaps(self) -> tuple[str, ...]:
        def gap(cell: StudyCell) -> str:
            return cell.description.get("note", "") if cell.rows else cell.trials[self.study.lead.name].note

        return self.study.grouped((cell, gap(cell)) for cell in self.study.cells)

    def described(self, pvalue: str) -> str:
        return self.tally(cell.description.get(pvalue, np.nan) for cell in self.cells)

    def tally(self, pvalues: Iterable[float]) -> str:
        """Such as "3 of the 8 samples"."""
        given = pd.Series(list(pvalues), dtype=float).dropna()
        rejected = int((given <= self.alpha).sum())
        if len(given) <= 1:
            return "the one sample" if rejected else "no sample"
        return f"{'all' if rejected == len(given) else rejected or 'none'} of the {len(given):,} samples"

    def null(self, test: str) -> str:
        return f"The null hypothesis is that {TESTS[test].null.claim('the values')}."

    @property
    def adjusted(self) -> str:
        whole = " The whole samples are adjusted among themselves." * bool(self.study.whole_sample)
        return (
            f"The adjusted p allows for all the series and periods ({ADJUSTMENTS[self.study.adjust]}).{whole}"
        )

    @property
    def alpha(self) -> float:
        return self.study.design.alpha

    @property
    def at_level(self) -> str:
        return f"At the {level(self.alpha)}"
