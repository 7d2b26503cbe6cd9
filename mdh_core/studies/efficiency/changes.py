"""Whether a series' dependence changed from one period to the next."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.data.cautions import SHORT_SAMPLE
from mdh_core.inference.multiple_testing import adjusted, passes
from mdh_core.studies.efficiency.cells import Battery, StudyCell

_LABELS = ("series", "sampling", "earlier", "later", "measure")
_FIGURES = ("before", "after", "difference", "std_error", "z", "pvalue")


def changes_between(cells: Sequence[StudyCell], design: Battery, adjust: str) -> pd.DataFrame:
    """A row for each measure and each pair of neighbouring periods."""
    table = pd.DataFrame(list(_rows(cells, design.horizon)), columns=[*_LABELS, *_FIGURES, "note"])
    pvalues = adjusted(table["pvalue"].to_numpy(float), adjust)
    notes = table.pop("note")
    return table.assign(adjusted_pvalue=pvalues, rejected=passes(pvalues, design.alpha), note=notes)


def _rows(cells: Sequence[StudyCell], horizon: int) -> Iterator[tuple[Any, ...]]:
    measures = ("First autocorrelation", f"Variance ratio at {horizon}")
    runs = defaultdict(list)
    for cell in cells:
        runs[cell.series, cell.sampling].append(cell)
    for labels, run in runs.items():
        for first, second in pairwise(run):
            fewest = min(first.rows, second.rows)
            for measure, before, after in zip(measures, first.effects, second.effects, strict=True):
                change = after.change_since(before)
                figures = change.estimate, change.std_error, change.z, change.pvalue
                note = f"A period has under {SHORT_SAMPLE} rows, so the p-value is rough."
                if fewest < 6 * horizon or np.isnan(change.pvalue):
                    figures, note = (np.nan,) * 4, "A period has too few rows that vary for a comparison."
                elif fewest >= SHORT_SAMPLE:
                    note = ""
                periods, estimates = (first.period, second.period), (before.estimate, after.estimate)
                yield (*labels, *periods, measure, *estimates, *figures, note)
