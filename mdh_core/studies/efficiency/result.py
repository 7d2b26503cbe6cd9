"""What an efficiency study found."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.phrases import count, listing
from mdh_core.data.transforms import transform_named
from mdh_core.figures import Panel
from mdh_core.inference.catalogue import TESTS, Entry, find_test
from mdh_core.inference.classical.describe import COLUMNS as DESCRIPTIVE
from mdh_core.inference.multiple_testing import adjusted, passes, too_few_draws
from mdh_core.studies.efficiency.cells import LABELS, Battery, StudyCell
from mdh_core.studies.efficiency.changes import changes_between
from mdh_core.studies.efficiency.disagreements import disagreements_in
from mdh_core.studies.efficiency.figures import overview_panel
from mdh_core.studies.printing import Printable
from mdh_core.studies.screen.study import promise
from mdh_core.studies.trial import Method, Trial, added_draws, held_back, how_far_back, methods_of

_MOST_REMARKS = 8
_ABOUT_HORIZONS = " That is a choice for a single test of this case: a study looks one row ahead."


@dataclass(frozen=True, eq=False, repr=False)
class Efficiency(Printable):
    """The outcome of `efficiency_study`. It prints as a table, and `plot()` draws the overview.

    A *cell* is one series in one period at one sampling.

    Attributes
    ----------
    table : DataFrame
        A row for each `series`, `period`, `sampling` and `test`, with `nobs`, `statistic`, `pvalue`,
        `adjusted_pvalue` (over that test's cells), `rejected` (after adjustment), `start`, `end`,
        `transform`, `draws`, `seed`, and a `note`: why it has no p-value, or what to beware of.
    overview : DataFrame
        The verdict's adjusted p-values, with series and sampling down and periods across.
    descriptives : DataFrame
        The columns of `describe`, for each cell.
    differences : DataFrame
        The change from each period to the next in the first autocorrelation and the variance ratio, with
        its robust `std_error`, `z`, `pvalue` and `adjusted_pvalue`.
    disagreements : DataFrame
        The tests that disagree with the adjusted verdict, with the likely `reason` and its `explanation`.
    whole_sample : Efficiency or None
        If it was asked for, the study of the unsplit series, with an adjustment of its own.
    conclusion : str
    notes, warnings : tuple of str

    Examples
    --------
    >>> import mdh_core as mdh
    >>> study = mdh.efficiency_study(mdh.simulate("ar1", n=400, seed=1, phi=0.4), breaks=[200])
    >>> study.overview.shape, len(study.differences)
    ((1, 2), 2)
    >>> study.details("variance_ratio_test")["horizon"].tolist()
    [2, 5, 10, 2, 5, 10]
    """

    cells: tuple[StudyCell, ...]
    design: Battery
    adjust: str
    whole_sample: "Efficiency | None" = None
    markets: Mapping[str, str] = field(default_factory=dict)  # how sentences and reports name a column

    title = "Efficiency study"

    @cached_property
    def table(self) -> pd.DataFrame:
        table = pd.DataFrame([self._row(cell, test) for cell in self.cells for test in self.design.tests])
        by_test = table.groupby("test")["pvalue"]
        pvalues = by_test.transform(lambda column: adjusted(column.to_numpy(), self.adjust))
        after = list(table).index("pvalue") + 1
        table.insert(after, "adjusted_pvalue", pvalues)
        table.insert(after + 1, "rejected", passes(pvalues.to_numpy(), self.design.alpha))
        starts, ends = zip(*(cell.dates for cell in self.cells for _ in self.design.tests), strict=True)
        return table.assign(start=pd.array(list(starts)), end=pd.array(list(ends)))

    def rows_of(self, test: str) -> pd.DataFrame:
        """One test's part of `table`, in the order of `cells`."""
        return self.table[self.table["test"] == test].reset_index(drop=True)

    @property
    def lead(self) -> Entry:
        """The test of the overview: the first that joins several tests, or else the first."""
        return TESTS[self.design.lead]

    @property
    def overview(self) -> pd.DataFrame:
        rows = self.rows_of(self.lead.name)
        wide = rows.set_index(LABELS)["adjusted_pvalue"].unstack("period")
        order = pd.MultiIndex.from_frame(rows[["series", "sampling"]].drop_duplicates())
        return wide.reindex(index=order, columns=rows["period"].unique())

    @property
    def outcome_words(self) -> tuple[str, str, str]:
        found = ("Predictable", "No evidence") if self.lead.joins_tests else ("Rejected", "Not rejected")
        return (*found, "Not tested")

    @property
    def outcomes(self) -> list[str]:
        """One of `outcome_words` for each cell."""
        rows, (rejected, kept, untested) = self.rows_of(self.lead.name), self.outcome_words
        return np.select([rows["rejected"], rows["pvalue"].isna()], [rejected, untested], kept).tolist()

    @property
    def descriptives(self) -> pd.DataFrame:
        rows = [cell.labels | {"count": 0, "note": ""} | dict(cell.description) for cell in self.cells]
        return pd.DataFrame(rows, columns=[*LABELS, *DESCRIPTIVE, "note"])

    def details(self, test: str) -> pd.DataFrame:
        """A test's own table, such as that by lag or by horizon, for every cell that has one."""
        name = find_test(test).name
        parts = [
            cell.tables[name].reset_index().assign(**cell.labels)
            for cell in self.cells
            if name in cell.tables
        ]
        table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=LABELS)
        return table[list(dict.fromkeys([*LABELS, *table]))]

    @cached_property
    def differences(self) -> pd.DataFrame:
        return changes_between(self.cells, self.design, self.adjust)

    @cached_property
    def disagreements(self) -> pd.DataFrame:
        return disagreements_in(self.table, self.cells, self.design)

    @property
    def methods(self) -> tuple[Method, ...]:
        """The lead test's first."""
        tests = dict.fromkeys([self.lead.name, *self.design.tests])
        return tuple(one for test in tests for one in methods_of(cell.trials[test] for cell in self.cells))

    @property
    def headline(self) -> str:
        rows = self.rows_of(self.lead.name)
        tested, rejected = int(rows["pvalue"].count()), int(rows["rejected"].sum())
        claim = "Evidence of predictability" if self.lead.joins_tests else f"{self.lead.title}: rejected"
        if not rejected:
            claim = "No evidence of predictability" if self.lead.joins_tests else f"{claim} nowhere"
            return f"{claim} in {'the one case' if tested == 1 else f'the {tested:,} cases'} tested."
        return f"{claim} in {rejected:,} of {count(tested, 'case')}{' tested' * (tested < len(rows))}."

    @property
    def about_changes(self) -> str:
        """Whether the periods differ, if there are several."""
        if not self.differences["pvalue"].count():
            return ""
        what = "the first autocorrelation or the variance ratio"
        changed = self.differences.loc[self.differences["rejected"], "series"].unique()
        if len(changed):
            return (
                f"There is evidence that {what} changed between periods for "
                f"{listing([self.markets.get(name, name) for name in changed])}."
            )
        same = f"No evidence that {what} changed between periods."
        if (self.rows_of(self.lead.name).groupby(["series", "sampling"])["rejected"].nunique() == 1).all():
            return same
        return f"{same} A rejection in one period and none in another does not by itself show a change."

    @property
    def conclusion(self) -> str:
        return f"{self.headline} {self.about_changes}".strip()

    @property
    def notes(self) -> tuple[str, ...]:
        by_transform = defaultdict(list)
        for name, transform in {self.series_name(cell): cell.recipe.transform for cell in self.cells}.items():
            by_transform[transform].append(name)
        steps = [
            f"Tested {listing(names, 8)} as given."
            if kind == "none"
            else f"Tested the {transform_named(kind).phrase} of {listing(names, 8)}."
            for kind, names in by_transform.items()
        ]
        adjustment = promise(self.adjust, self.design.alpha)
        return (
            " ".join(steps),
            *self.about_dates,
            *how_far_back(self._lead_trials),
            adjustment,
            *self.about_draws,
        )

    @property
    def about_draws(self) -> tuple[str, ...]:
        return added_draws(self._lead_trials, "case")

    @property
    def about_dates(self) -> tuple[str, ...]:
        """Which series start late or end early, and so cover less than their period's label says."""
        short = dict.fromkeys(
            f"{self.series_name(cell)} has data for only {cell.own_dates}{self._within(cell)}"
            for cell in self.cells
            if cell.own_dates
        )
        more = f"; and {len(short) - _MOST_REMARKS:,} more fall short" * (len(short) > _MOST_REMARKS)
        return (f"{'; '.join(list(short)[:_MOST_REMARKS])}{more}.",) if short else ()

    def _within(self, cell: StudyCell) -> str:
        return f" in the period {cell.period}" if "period" in self.telling_labels else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Of the overview. Each other test's are in the `note` column."""
        lead, rows = self.lead.under(self.design.keywords(self.lead.name)), self.rows_of(self.lead.name)
        too_few = held_back(self._lead_trials, rows["rejected"], self.design.alpha, lead.ties)
        if not too_few and self.design.draws and not rows["rejected"].any():
            too_few = too_few_draws(rows["draws"].max(), self.design.alpha, rows["pvalue"].count())
        return (*too_few, *self.remarks(self.lead.name), *self.cautions)

    @property
    def _lead_trials(self) -> list[Trial]:
        return [cell.trials[self.lead.name] for cell in self.cells]

    def panel(self) -> Panel:
        rows = self.rows_of(self.lead.name).assign(
            outcome=self.outcomes,
            series=[self.series_name(cell) for cell in self.cells],
            name=[self.name_of(cell) for cell in self.cells],
            own_dates=[cell.own_dates for cell in self.cells],
        )
        return overview_panel(rows, self.outcome_words, self.lead.title, self.design.alpha)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Of the data."""
        return self.grouped((cell, warning) for cell in self.cells for warning in cell.warnings)

    @property
    def causes(self) -> tuple[str, ...]:
        """Signs that the way a series was built may decide the answer, each once for a series."""
        found = {
            (cell.series, one.name): (cell, one.sentence + _ABOUT_HORIZONS * bool(one.horizon))
            for cell in self.cells
            for one in cell.causes
        }
        return self.grouped(found.values())

    def explaining(self, reasons: Mapping[str, str], markets: Mapping[str, str]) -> "Efficiency":
        """A copy that gives the reasons why some series have no values, and names series by their markets."""
        cells = tuple(
            replace(cell, trials=dict.fromkeys(cell.trials, Trial(0, note=reasons[cell.series])))
            if cell.series in reasons
            else cell
            for cell in self.cells
        )
        whole = self.whole_sample and self.whole_sample.explaining(reasons, markets)
        return replace(self, cells=cells, whole_sample=whole, markets=markets)

    def remarks(self, test: str, known: str = "") -> tuple[str, ...]:
        """One test's warnings but a `known` one, and its reasons for giving no p-value."""
        trials = ((cell, cell.trials[test]) for cell in self.cells if cell.trials[test].note != known)
        return self.grouped((cell, f"Not tested. {t.note}" if t.failed else t.note) for cell, t in trials)

    def grouped(self, remarks: Iterable[tuple[StudyCell, str]]) -> tuple[str, ...]:
        """Each remark once, after the cells that it is about."""
        cells = defaultdict(list)
        for cell, remark in remarks:
            if remark:
                cells[remark].append(self.name_of(cell))
        texts = []
        for remark, names in cells.items():
            where = "; ".join(names[:3]) + (f"; and {len(names) - 3:,} more" if len(names) > 3 else "")
            texts.append(remark if len(names) == len(self.cells) else f"{where}: {remark}")
        if len(texts) > _MOST_REMARKS:
            texts[_MOST_REMARKS - 1 :] = [f"There are {len(texts) - _MOST_REMARKS + 1:,} more such remarks."]
        return tuple(texts)

    def name_of(self, cell: StudyCell) -> str:
        """Its series, and whatever else tells it from the other cells."""
        names = cell.labels | {"series": self.series_name(cell), "period": cell.own_dates or cell.period}
        return ", ".join(names[label] for label in self.telling_labels)

    def series_name(self, cell: StudyCell) -> str:
        return self.markets.get(cell.series, cell.series)

    @cached_property
    def telling_labels(self) -> list[str]:
        return [label for label in LABELS if label == "series" or self.table[label].nunique() > 1]

    def _shown(self) -> pd.DataFrame:
        table = super()._shown()
        table["period"] = [cell.own_dates or cell.period for cell in self.cells for _ in self.design.tests]
        return table[[*self.telling_labels, "test", "nobs", "statistic", "pvalue", "adjusted_pvalue"]]

    def _row(self, cell: StudyCell, test: str) -> dict[str, Any]:
        trial = cell.trials[test]
        return cell.labels | {
            "test": test,
            "nobs": trial.nobs,
            "statistic": trial.statistic,
            "pvalue": trial.pvalue,
            "start": None,
            "end": None,
            "transform": cell.recipe.transform,
            "draws": trial.draws,
            "seed": self.design.seed,
            "note": trial.note if trial.failed else " ".join([*cell.warnings, trial.note]).strip(),
        }
