"""Pure noise, tested a year at a time: how often some year rejects, and the line that allows for them all."""

from dataclasses import dataclass

import numpy as np

from mdh_core.inference.classical.normal import two_sided_pvalue
from mdh_core.studies.lessons.tally import ALPHA, Tally

DAYS = 250  # in a window
MOST_WINDOWS = 40
SERIES = 500


@dataclass(frozen=True)
class Scans:
    pvalues: np.ndarray  # series by windows

    def alarms(self, windows: int, line: float = ALPHA) -> Tally:
        """The series in which one of the first `windows` has a p-value at or below `line`."""
        return Tally.of(self.pvalues[:, :windows].min(axis=1) <= line)


def joint_line(windows: int) -> float:
    """Šidák's level, which is exact here because the windows share no rows."""
    return 1 - (1 - ALPHA) ** (1 / windows)


def many_windows() -> Scans:
    """Each window gets a robust test of its first autocorrelation."""
    random = np.random.default_rng(0)
    z = np.empty((SERIES, MOST_WINDOWS))
    for own in z:
        days = random.standard_normal((MOST_WINDOWS, DAYS))
        products = days[:, 1:] * days[:, :-1]
        own[:] = products.sum(axis=1) / np.linalg.norm(products, axis=1)
    return Scans(two_sided_pvalue(z))
