"""Dependence that the building of a series puts there. A cause speaks only where it can apply."""

from collections import defaultdict
from dataclasses import replace

import pandas as pd

from mdh_core.data.phrases import count, quoted
from mdh_core.data.source import Source
from mdh_core.data.transforms import TRANSFORMS
from mdh_core.hypothesis import VARIANCE, Hypothesis
from mdh_core.inference.causes.calendar import seasons
from mdh_core.inference.causes.cause import Cause, Column
from mdh_core.inference.causes.extremes import outlier, volatile_logs
from mdh_core.inference.causes.serial import serial_causes
from mdh_core.inference.result import Result
from mdh_core.models import SARMA, Seasonal
from mdh_core.models.sample import Data, Sample, as_sample

CAUSES_HEADING = "How the data were built may matter"
_FEWEST_ROWS = 30


def causes_behind(
    result: Result, *, transform: str | None = None, source: Source | None = None
) -> tuple[Cause, ...]:
    """The ways of building data that could explain this rejection. With none, there is nothing to explain.

    `transform` and `source` say how the tested series came about, where that is known.
    """
    if not result.rejected:
        return ()
    return tuple(find_causes(result.fit.sample, result.hypothesis, transform=transform, source=source))


def suspected_causes(
    y: Data | Sample, *, transform: str | None = None, source: Source | None = None
) -> tuple[str, ...]:
    """The sentence of each cause that `y` shows signs of. It makes no draws, so it is quick."""
    return tuple(cause.sentence for cause in find_causes(as_sample(y), transform=transform, source=source))


def find_causes(
    sample: Sample,
    hypothesis: Hypothesis | None = None,
    *,
    transform: str | None = None,
    source: Source | None = None,
) -> list[Cause]:
    """With several columns, a cause is described for the first column that shows it."""
    hypothesis = hypothesis or Hypothesis()
    if sample.rows < _FEWEST_ROWS or (hypothesis.predictors and not hypothesis.jointly):
        return []
    index = sample.index.to_timestamp() if isinstance(sample.index, pd.PeriodIndex) else sample.index
    by_name = defaultdict(list)
    for values, name in zip(sample.values.T, sample.names, strict=True):
        for cause in _of_column(
            Column(values, index, name, TRANSFORMS.get(transform or ""), source), hypothesis
        ):
            by_name[cause.name].append((name, cause))
    causes = []
    for (name, cause), *others in by_name.values():
        more = f" (and {count(len(others), 'other')})" if others else ""
        named = replace(cause, sentence=f"Column {quoted(name)}{more}: {cause.sentence}")
        causes.append(cause if sample.columns == 1 else named)
    return causes


def _of_column(column: Column, hypothesis: Hypothesis) -> list[Cause]:
    """Those that need a market share one line, unless the column is known to come from one."""
    seasonal = list(seasons(column))
    # A cycle passes for many a pattern of autocorrelation, so a season speaks alone.
    found = [*outlier(column), *(seasonal or serial_causes(column)), *volatile_logs(column)]
    found = [cause for cause in found if _bears_on(cause, hypothesis)]
    maybes = [] if column.traded else [cause for cause in found if cause.brief]
    if not maybes:
        return found
    line = Cause(
        " or ".join(cause.name for cause in maybes),
        "If these are market returns, the pattern may come from "
        f"{', or '.join(one.brief for one in maybes)}.",
        max(cause.horizon or 0 for cause in maybes) or None,
    )
    return [*(cause for cause in found if cause not in maybes), line]


def _bears_on(cause: Cause, hypothesis: Hypothesis) -> bool:
    if cause.of_any_target:
        return not hypothesis.target.permuted  # a hit does not know its size
    if cause.seasonal and any(isinstance(part, Seasonal | SARMA) for part in hypothesis.model.parts):
        return False
    passed = hypothesis.horizon > 1 and hypothesis.horizon >= (cause.horizon or 2) and not cause.seasonal
    return hypothesis.target != VARIANCE and not passed
