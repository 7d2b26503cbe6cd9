"""Whether a linear pattern lies only in calm spells, or only in stormy ones."""

import math
from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.inference.verdicts.weighting import Weighting

_STORMY_SHARE = 0.25
_LAGS = 3
_FEWEST_ROWS = 100
# In standard errors: the slope where it is, the slope where it is not, and the gap between them.
_PRESENT, _ABSENT, _APART = 3.0, 1.65, 2.6


@dataclass(frozen=True)
class _Slope:
    estimate: float
    std_error: float

    @classmethod
    def of(cls, present: Floats, past: Floats, weights: Floats) -> "_Slope":
        present, past = (values - np.average(values, weights=weights) for values in (present, past))
        spread = weights @ past**2
        if not spread:
            return cls(0.0, math.inf)
        estimate = weights * past @ present / spread
        # Both the null's residuals and the fitted ones understate the error at times, so take the larger.
        error = max(np.linalg.norm(weights * past * (present - slope * past)) for slope in (0, estimate))
        return cls(float(estimate), float(error / spread) or math.inf)

    @property
    def z(self) -> float:
        return abs(self.estimate) / self.std_error


def confined_pattern(weighting: Weighting, horizon: int) -> tuple[str, ...]:
    """A sentence, if the slope on a near lag is clear in one kind of spell and absent in the other."""
    if not weighting.varies or horizon > 1 or weighting.marks.shape[1] > 1:
        return ()
    marks, scale = weighting.marks[:, 0], weighting.scale[:, 0]
    if len(marks) < _FEWEST_ROWS:
        return ()
    stormy = scale > np.quantile(scale, 1 - _STORMY_SHARE)
    # Each part leans on its own extreme, so that the rows near the border blur it least.
    weights = {"stormy": np.where(stormy, 1.0, 0.0), "calm": np.where(stormy, 0.0, scale**-2)}
    slopes = {
        (lag, spell): _Slope.of(marks[lag:], marks[:-lag], own[lag:])
        for lag in range(1, _LAGS + 1)
        for spell, own in weights.items()
        if own[lag:].any()
    }
    (lag, spell), found = max(slopes.items(), key=lambda item: item[1].z)
    others = [slope for (_, other), slope in slopes.items() if other != spell]
    if not others or found.z < _PRESENT:
        return ()
    rest = others[lag - 1]
    gap = abs(found.estimate - rest.estimate) / math.hypot(found.std_error, rest.std_error)
    if gap < _APART or rest.z > _ABSENT or max(slope.z for slope in others) > _PRESENT:
        return ()
    share = f"{_STORMY_SHARE if spell == 'stormy' else 1 - _STORMY_SHARE:.0%}"
    return (
        f"The pattern shows only in {spell} spells: the slope on lag {lag} is {found.estimate:.2f} in the "
        f"{share} of rows that follow the {'largest' if spell == 'stormy' else 'smallest'} moves, and "
        f"{rest.estimate:.2f} in the rest.",
    )
