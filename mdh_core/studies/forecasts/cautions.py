"""What can make a forecast check mislead. docs/forecasts.md has the measured rates."""

from collections.abc import Iterator

import numpy as np

from mdh_core.data.content import wanders
from mdh_core.data.phrases import count, when
from mdh_core.inference.causes import find_causes
from mdh_core.inference.draws import is_skewed
from mdh_core.models.sample import Sample
from mdh_core.studies.forecasts.result import ForecastCheck

HINDSIGHT = "The model was picked after looking at the whole series, these rows included, which flatters it."
PERHAPS_HINDSIGHT = "If you picked the model after looking at the whole series, that flatters it."
MADE_BEFOREHAND = (
    "Each forecast is taken to have been made before its own row. If they are the fitted values of a model "
    "fitted elsewhere to these rows, the gain is flattered, and the verdict on its residuals does not allow "
    "for its estimation."
)

_FEW_FORECASTS = 30
_STRETCHES = 50
_FAR_WORSE = -3
_TOO_GOOD = 0.5


def doubts(check: ForecastCheck, series: Sample) -> Iterator[str]:
    """`series` is the one column that was forecast."""
    if check.contest.tied:
        return
    if wanders(series.values[:, 0]):
        yield (
            "The series wanders like a price, so its average is a poor benchmark that almost anything "
            "beats. Forecast its returns or differences."
        )
    elif causes := find_causes(series):
        untradable = " Nobody can trade on what the building of the data put there." if check.trading else ""
        yield f"Any gain may come from {' or '.join(cause.name for cause in causes)}.{untradable}"
    if check.nobs < _FEW_FORECASTS:
        yield f"With only {check.nobs} forecasts, the p-value and the interval are rough."
    if is_skewed(series.values):
        yield (
            "The values are strongly skewed. On rare events this test raised up to 30% false alarms in "
            "simulation, so rely on the verdict for whether there is a pattern."
        )
    if check.rejected and check.contest.cautious_pvalue > 2 * check.alpha:
        yield "The gains come in runs, which the test ignores. Once they are allowed for, it could be luck."
    if not check.contest.nested:
        yield from _about_supplied(check)


def lucky_stretch(check: ForecastCheck) -> Iterator[str]:
    width = max(1, check.nobs // _STRETCHES)
    totals = np.append(0, check.table["gain"])
    gains = totals[width:] - totals[:-width]
    if 0 < check.r2 <= gains.max():
        start = when(check.table.index[int(gains.argmax())])
        yield f"Without the best stretch, {count(width, 'row')} from {start}, there would be no gain."


def _about_supplied(check: ForecastCheck) -> Iterator[str]:
    if check.r2 < _FAR_WORSE:
        yield (
            "The forecasts are far worse than the average. Check that they forecast this very series, in "
            "its units: not prices where it holds returns, nor percent where it holds decimals."
        )
    if check.trading and check.r2 > _TOO_GOOD:
        yield "For returns this is too good to be true. Check that no forecast saw the row that it forecasts."
