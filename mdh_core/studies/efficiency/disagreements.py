"""Finding the tests that disagree with the adjusted verdict, each with its likely reason."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mdh_core.inference.catalogue import TESTS
from mdh_core.studies.efficiency.cells import LABELS, Battery, StudyCell
from mdh_core.studies.efficiency.reasons import REASONS


def disagreements_in(results: pd.DataFrame, cells: Sequence[StudyCell], design: Battery) -> pd.DataFrame:
    """`results` has a row for each cell and test, in that order."""
    names = [*LABELS, "test", "pvalue", "verdict_pvalue", "verdict_adjusted_pvalue", "reason"]
    table = pd.DataFrame(list(_rows(results, cells, design)), columns=names)
    return table.assign(explanation=table["reason"].map(REASONS))


def _rows(results: pd.DataFrame, cells: Sequence[StudyCell], design: Battery) -> Iterator[tuple[Any, ...]]:
    rows, alpha = iter(results.to_dict("records")), design.alpha
    for cell in cells:
        by_test = {test: next(rows) for test in design.tests}
        if cell.signs is None:
            continue
        verdict = by_test.pop(design.lead)
        for test, row in by_test.items():
            if np.isnan(row["pvalue"]) or (row["pvalue"] <= alpha) == verdict["rejected"]:
                continue
            if verdict["rejected"]:
                reason = cell.signs.why_it_misses(TESTS[test])
            else:
                robust = cell.tables.get(test, pd.DataFrame()).get("pvalue_robust")
                reason = cell.signs.why_only_it_rejects(
                    TESTS[test],
                    strongly=row["rejected"],
                    robust_rejects=robust is not None and robust.iloc[-1] <= alpha,
                    verdict_rejects=verdict["pvalue"] <= alpha,
                )
            pvalues = row["pvalue"], verdict["pvalue"], verdict["adjusted_pvalue"]
            yield (*cell.labels.values(), test, *pvalues, reason)
