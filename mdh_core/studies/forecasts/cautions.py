"""What can make a forecast check mislead. benchmarks/forecasts.py measures the rates."""

from collections.abc import Iterator

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.data.content import wanders
from mdh_core.data.phrases import count, when
from mdh_core.hypothesis import Hypothesis
from mdh_core.inference.causes import find_causes
from mdh_core.inference.draws import is_skewed
from mdh_core.models.sample import Sample
from mdh_core.studies.backtest.reading import lies_in_a_tail, looks_like_var
from mdh_core.studies.forecasts.benchmark import AVERAGE
from mdh_core.studies.forecasts.result import ForecastCheck

HINDSIGHT = "The model was picked after looking at the whole series, these rows included, which flatters it."
PERHAPS_HINDSIGHT = "If you picked the model after looking at the whole series, that flatters it."
MADE_BEFOREHAND = (
    "Each forecast is taken to have been made before its own row. If they are the fitted values of a model "
    "fitted elsewhere to these rows, the gain is flattered, and the test of its errors does not allow "
    "for its estimation."
)

_FEW_FORECASTS, _FEW_SPANS = 30, 10
_STRETCHES = 50
_FAR_WORSE = -3
_TOO_GOOD = 0.5


def doubts(check: ForecastCheck, series: Sample) -> Iterator[str]:
    """`series` is the one column that was forecast."""
    if check.contest.tied or check.value_at_risk:
        return
    if series.index.dtype.kind == "M" and not series.index.is_monotonic_increasing:
        yield "The dates are not in order, so later rows were taken for the past. Put the oldest row first."
    if check.suspected_horizon:
        yield (
            f"The errors overlap like those of forecasts made about {check.suspected_horizon} rows ahead, "
            f"and they were tested as made {count(check.horizon, 'row')} ahead. If they were made earlier, "
            "none of these p-values holds until the horizon is set."
        )
    if check.benchmark == AVERAGE:
        yield from _about_the_average(check, series)
    if check.nobs < max(_FEW_FORECASTS, _FEW_SPANS * check.horizon):
        overlapping = " that overlap" if check.horizon > 1 else ""
        yield f"With only {check.nobs} forecasts{overlapping}, the p-value and the interval are rough."
    if is_skewed(series.values):
        yield (
            "The values are strongly skewed. On rare events this test raised up to 30% false alarms in "
            "simulation, so rely on the test of the series for whether there is a pattern."
        )
    if check.rejected and check.contest.long_run_pvalue > 2 * check.alpha:
        yield "The gains come in runs, which the test ignores. Once they are allowed for, it could be luck."
    if check.errors:
        yield from _about_supplied(check)


def is_value_at_risk(check: ForecastCheck, name: str | None) -> bool:
    """Whether forecasts made elsewhere are a limit on the series, and no guess at its value."""
    actual, forecast = check.table["actual"], check.table["forecast"]
    if np.mean((actual - forecast) ** 2) < 1.5 * actual.var():
        return False
    varies = np.ptp(forecast) > 0  # a constant with no name may be a plain bad guess
    return looks_like_var(forecast.rename(name), actual) or (varies and lies_in_a_tail(forecast, actual))


def lucky_stretch(check: ForecastCheck) -> Iterator[str]:
    width = max(1, check.nobs // _STRETCHES)
    totals = np.append(0, check.table["gain"])
    gains = totals[width:] - totals[:-width]
    if 0 < check.r2 <= gains.max():
        start = when(check.table.index[int(gains.argmax())])
        yield f"Without the best stretch, {count(width, 'row')} from {start}, there would be no gain."


def coverage_notes(column: Floats, training: int, compared: int, horizon: int) -> Iterator[str]:
    if early := int(np.isfinite(column[:training]).sum()):
        yield (
            f"The gain leaves out the {count(early, 'forecast')} among the training rows. Fewer "
            "training rows would use more."
        )
    first = training + horizon - 1 if training else 0
    if missing := len(column) - first - compared:
        rows = count(missing, "later row" if training else "row")
        yield f"Left out {rows} with no forecast or no benchmark."


def _about_the_average(check: ForecastCheck, series: Sample) -> Iterator[str]:
    if wanders(series.values[:: check.horizon, 0]):
        yield (
            "The series wanders like a price, so its average is a poor benchmark that almost anything "
            "beats. Compare with “no change”, or forecast its returns or differences."
        )
    elif causes := find_causes(series, Hypothesis(horizon=check.horizon)):
        untradable = " Nobody can trade on what the building of the data put there." if check.trading else ""
        yield f"Any gain may come from {' or '.join(cause.name for cause in causes)}.{untradable}"


def _about_supplied(check: ForecastCheck) -> Iterator[str]:
    if check.r2 < _FAR_WORSE:
        yield (
            f"The forecasts are far worse than {check.benchmark}. Check that they forecast this very series, "
            "in its units: not prices where it holds returns, nor percent where it holds decimals."
        )
    if check.trading and check.r2 > _TOO_GOOD:
        yield "For returns this is too good to be true. Check that no forecast saw the row that it forecasts."
