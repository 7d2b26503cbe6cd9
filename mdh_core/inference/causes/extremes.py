"""Causes that lie in the size of the values."""

from collections.abc import Iterator

import numpy as np

from mdh_core.data.phrases import at
from mdh_core.data.transforms import TRANSFORMS
from mdh_core.inference.causes.cause import Cause, Column
from mdh_core.inference.correlation import ratio, recent_mean

_DOMINANT_SHARE = 0.12  # of the sum of squares
_FAR = 7  # standard deviations of the other rows
_DECAYS = (0.5, 0.8, 0.94)


def outlier(column: Column) -> Iterator[Cause]:
    """The rows on either side are not rivals: one wrong price spoils two returns."""
    series = column.standard
    row = int(np.abs(series).argmax())
    others = np.delete(series, np.s_[max(row - 1, 0) : row + 2])
    distance, next_farthest = abs(series[row] - others.mean()), np.abs(others - others.mean()).max()
    share = series[row] ** 2 / len(series)
    if share >= _DOMINANT_SHARE and distance > max(_FAR * others.std(), 2.5 * next_farthest):
        yield Cause(
            "one outlier",
            f"One outlier may decide the result: the value {column.values[row]:.4g} {at(column.index[row])} "
            f"makes up {share:.0%} of all the variation. Check it against the source, and test again on the "
            "rows before it and after it.",
            of_any_target=True,
        )


def volatile_logs(column: Column) -> Iterator[Cause]:
    """If simple returns have a fixed mean, log returns fall short of it by half their variance."""
    values, made = column.values, column.transform
    if column.traded is False or (made and made.takes_changes and made is not TRANSFORMS["log_return"]):
        return
    if not column.could_be_changes or not 0.02 < values.std() < 2 or len(np.unique(values)) < 10:
        return
    centred = values - values.mean()
    expected, found = 0.0, 0.0
    for decay in _DECAYS:
        variance = recent_mean(centred**2, decay) + 0.2 * centred.var()
        # The regression on recent variance, weighted against it.
        predictor = 1 - (1 / variance) / np.mean(1 / variance)
        error = float(np.linalg.norm(predictor * centred))
        drag = float(ratio(predictor @ centred**2 / 2, error))
        clusters = np.corrcoef(variance, np.abs(centred))[0, 1] > 3 / np.sqrt(len(values))
        if clusters and drag > expected:
            expected, found = drag, -float(ratio(predictor @ centred, error))
    # Both are in standard errors: the fall must be there, and of about the size that logs would give it.
    if expected > 0.75 and found > max(1.7, expected / 2) and abs(found - expected) < 3:
        yield Cause(
            "taking logs of very volatile prices",
            "If these are log returns, their mean may just follow their variance: a log return falls short "
            "of the simple return by half the variance, and here the mean drops by about that much after "
            "volatile spells. Test simple returns instead.",
            brief="the drag of volatility on log returns (test simple returns)",
        )
