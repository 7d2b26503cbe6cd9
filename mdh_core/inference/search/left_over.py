"""When no model passes: what is left in the residuals of the closest, and which transform may help."""

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.data.content import wanders
from mdh_core.data.phrases import at, in_a_sentence, quoted
from mdh_core.inference.asymptotics import newey_west
from mdh_core.inference.causes import find_causes
from mdh_core.inference.check import leading_member
from mdh_core.inference.correlation import correlation_scores, correlations, ratio
from mdh_core.inference.result import Result
from mdh_core.inference.verdicts.members import FINDINGS
from mdh_core.models import Fit
from mdh_core.spacing import spacing_of

_CLEAR = 3  # standard errors
_CLEAR_BREAK = 3.5  # the 1% point of the largest t-ratio over the middle 70% of the rows (Andrews, 1993)
_LAST_LAG, _MOST_LAGS = 36, 5
_SEASONAL_MEMORY = 0.6


def left_in_the_mean(fit: Fit, answer: Result | None) -> tuple[str, ...]:
    finding = FINDINGS.get(leading_member(answer).title) if answer and answer.rejected else None
    said = [f"The check of the closest model finds {finding}."] if finding else []
    marks, values = fit.innovations(standardize=True), fit.sample.values
    for name, errors, raw, series in zip(fit.sample.names, marks.T, fit.errors.T, values.T, strict=True):
        found = [
            *_lags(errors, "The residuals"),
            *_drift(errors, fit, "mean"),
            *_transforms(series, raw, fit),
        ]
        said += [
            sentence if len(marks.T) == 1 else f"Column {quoted(name)}: {sentence}" for sentence in found
        ]
    return (*said, *_outliers(fit))


def left_in_the_variance(fit: Fit) -> tuple[str, ...]:
    errors = fit.innovations(standardize=True)
    sizes = np.abs(errors).mean(axis=1)
    said = [*_lags(sizes, "The sizes of the residuals"), *_drift(sizes, fit, "volatility")]
    logs = _logarithms(fit.sample.values[:, 0], errors[:, 0], fit) if errors.shape[1] == 1 else []
    return (*said, *logs, *_outliers(fit))


def _lags(series: Floats, subject: str) -> list[str]:
    scores = np.abs(correlation_scores(series, min(_LAST_LAG, len(series) // 4)))
    lags = [int(lag) + 1 for lag in np.argsort(-scores)[:_MOST_LAGS] if scores[lag] > _CLEAR]
    return [f"{subject} are still correlated at {name_lags(sorted(lags))}."] if lags else []


def _drift(series: Floats, fit: Fit, what: str) -> list[str]:
    """A trend or a break, whichever fits better."""
    rows, centred = len(series), series - series.mean()
    time, before = np.arange(rows, dtype=np.float64), np.arange(1, rows)
    steps = np.abs(np.cumsum(centred)[:-1]) / np.sqrt(before * (rows - before) / rows)
    edge = max(1, round(0.15 * rows))
    row = edge + int(steps[edge - 1 : rows - edge].argmax())

    def score(predictor: Floats) -> float:
        predictor = (predictor - predictor.mean()) / np.linalg.norm(predictor - predictor.mean())
        terms = predictor * (centred - predictor * (predictor @ centred))
        return float(ratio(predictor @ centred, np.sqrt(newey_west(terms, int(np.cbrt(rows))))))

    trend, shift = score(time), score(np.where(np.arange(rows) >= row, 1.0, 0.0))
    # The best of many breaks fits a little better by chance.
    if abs(trend) > _CLEAR and trend**2 > shift**2 - 4:
        return [f"The {what} trends {'up' if trend > 0 else 'down'}wards, which none of these models allows."]
    if abs(shift) > _CLEAR_BREAK:
        return [
            f"The {what} seems to break {at(fit.sample.index[fit.start + row])}, and is "
            f"{'higher' if shift > 0 else 'lower'} afterwards. Search the rows before and after separately."
        ]
    return []


def _transforms(series: Floats, errors: Floats, fit: Fit) -> list[str]:
    period, growing = spacing_of(fit.sample.index).period, _logarithms(series, errors, fit)
    drifts = wanders(series) or abs(np.corrcoef(series, np.arange(len(series)))[0, 1]) > 0.7
    changes = np.diff(series) if drifts else series
    seasonal = bool(
        period and 3 * period < len(changes) and correlations(changes, period)[-1] > _SEASONAL_MEMORY
    )
    if drifts:
        remedy = "log returns" if growing else "differences"
        return [f"The series wanders or trends. Try its {remedy}{', then a seasonal difference' * seasonal}."]
    return ["Each cycle repeats much of the last. Try a seasonal difference."] * seasonal + growing


def _logarithms(series: Floats, errors: Floats, fit: Fit) -> list[str]:
    level = fit.fitted.to_numpy().mean(axis=1)
    if series.min() <= 0 or not np.ptp(level) or not np.ptp(np.abs(errors)):
        return []
    grows = np.corrcoef(level, np.abs(errors))[0, 1] * np.sqrt(len(errors)) > _CLEAR
    return ["The residuals grow with the level of the series. Try its logarithm."] * bool(grows)


def _outliers(fit: Fit) -> list[str]:
    return [cause.sentence for cause in find_causes(fit.sample) if cause.of_any_target]


def name_lags(lags: list[int]) -> str:
    if len(lags) > 2 and lags[-1] - lags[0] == len(lags) - 1:
        return f"lags {lags[0]} to {lags[-1]}"
    return f"lag{'s' * (len(lags) > 1)} {in_a_sentence(lags)}"
