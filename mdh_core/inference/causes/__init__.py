"""Dependence that the building of a series puts there. docs/diagnosis.md has each sign and its rates."""

from collections import defaultdict

import pandas as pd

from mdh_core.data.phrases import count, quoted
from mdh_core.inference.causes.calendar import seasons
from mdh_core.inference.causes.cause import Cause, Suspect
from mdh_core.inference.causes.extremes import outlier, volatile_logs
from mdh_core.inference.causes.serial import serial_causes
from mdh_core.models.sample import Data, Sample, as_sample

CAUSES_HEADING = "How the data were built may matter"
_FEWEST_ROWS = 30


def suspected_causes(y: Data | Sample) -> tuple[str, ...]:
    """One sentence for each way of building data that `y` shows signs of, with what to do about it.

    It looks at the series alone and makes no draws, so it is quick, and the same for every model and test.
    """
    return tuple(cause.sentence for cause in find_causes(as_sample(y)))


def find_causes(sample: Sample) -> list[Cause]:
    """With several columns, a cause is described for the first column that shows it."""
    if sample.rows < _FEWEST_ROWS:
        return []
    if sample.columns == 1:
        return _of_column(sample, 0)
    by_name = defaultdict(list)
    for position, column in enumerate(sample.names):
        for cause in _of_column(sample, position):
            by_name[cause.name].append((column, cause))
    causes = []
    for name, ((column, cause), *others) in by_name.items():
        more = f" (and {count(len(others), 'other')})" if others else ""
        causes.append(Cause(name, f"Column {quoted(column)}{more}: {cause.sentence}"))
    return causes


def _of_column(sample: Sample, position: int) -> list[Cause]:
    index = sample.index.to_timestamp() if isinstance(sample.index, pd.PeriodIndex) else sample.index
    column = Suspect(sample.values[:, position], index)
    return [cause for look in (outlier, serial_causes, seasons, volatile_logs) for cause in look(column)]
