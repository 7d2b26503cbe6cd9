"""Rough processor seconds for each test, so that a page knows when to wait for a click.

The constants are fitted to one core's time on 200 to 20,000 rows and 199 to 999 draws.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import log2
from typing import Any

import numpy as np

from mdh_core.inference.catalogue.scope import has_exog
from mdh_core.inference.limits import VERDICT_JOINT_ROWS

NANO = 1e-9
OVERHEAD = 0.001


@dataclass(frozen=True)
class Work:
    rows: int
    columns: int
    draws: int
    options: Mapping[str, Any]

    @property
    def cells(self) -> float:
        """The size of the matrix of marks."""
        return float(self.rows) * self.columns * (self.draws + 1)

    @property
    def pairs(self) -> float:
        return float(self.rows) ** 2

    @property
    def lag_count(self) -> int:
        lags = self.options["lags"]
        return min(self.rows, len(lags) if np.ndim(lags) else lags)

    def kernel_lags(self, automatic: float) -> float:
        bandwidth = self.options.get("bandwidth") or automatic
        last = self.options.get("max_lag")
        if self.options["kernel"] in ("daniell", "quadratic_spectral"):
            return min(self.rows, last or 10 * bandwidth)
        return min(self.rows, bandwidth, last or bandwidth)

    def having(self, **options: Any) -> "Work":
        return replace(self, options={**self.options, **options})


Cost = Callable[[Work], float]


def _marks(work: Work) -> float:
    signs_only = work.options.get("multiplier", "rademacher") == "rademacher"
    return OVERHEAD + (5 if signs_only else 35) * NANO * work.cells


def _dense(work: Work) -> float:
    """One matrix of distances between rows, times the marks."""
    return NANO * work.pairs * (4 + 0.03 * work.columns * work.draws)


def instant(work: Work) -> float:
    return OVERHEAD + 10 * NANO * work.rows * work.columns**2 * work.lag_count


def one_pass(work: Work) -> float:
    """A statistic that reads each mark a few times."""
    return _marks(work) + 5 * NANO * work.cells


def mddm(work: Work) -> float:
    if work.options["form"] == "joint":
        return _marks(work) + _dense(work)
    if work.columns > 1 or has_exog(work.options):
        return _marks(work) + work.lag_count * _dense(work)
    return _marks(work) + 0.35 * NANO * work.cells * work.lag_count


def mdd(work: Work) -> float:
    return _marks(work) + 0.35 * NANO * work.cells * work.kernel_lags(work.rows**0.4)


def adcv(work: Work) -> float:
    each_lag = 2.2 * NANO * work.cells * work.columns * log2(work.rows + 2)
    return _marks(work) + each_lag * work.kernel_lags(work.rows**0.4)


def spectral(work: Work) -> float:
    lags = min(work.rows, work.options.get("max_lag") or 128)
    return _marks(work) + NANO * work.cells * lags * (2 if has_exog(work.options) else 0.4)


def hong_lee(work: Work) -> float:
    lags = work.kernel_lags(2.5 * work.rows**0.25)
    features = 100 if has_exog(work.options) else 14
    each_row = 0.06 * features * lags * (work.draws + features * lags)
    preparation = 0.003 + 5_000 * NANO * work.rows  # the features and the plug-in bandwidth
    return _marks(work) + preparation + NANO * work.rows * each_row


def verdict(work: Work) -> float:
    parts = [mddm(work.having(form="pairwise"))]
    if work.rows <= VERDICT_JOINT_ROWS:
        parts.append(mddm(work.having(form="joint")))
    if work.columns == 1:
        parts += [mdd(work), spectral(work), hong_lee(work)]
    return sum(parts) - (len(parts) - 1) * _marks(work)


def mem(work: Work) -> float:
    return OVERHEAD + 170 * NANO * work.cells


def variance_ratio(work: Work) -> float:
    horizons = np.atleast_1d(work.options["horizons"])
    return _marks(work) + NANO * work.cells * (6 * len(horizons) + 0.15 * np.max(horizons))


def auto_variance_ratio(work: Work) -> float:
    return _marks(work) + 20 * NANO * work.cells


def dominguez_lobato(work: Work) -> float:
    return _marks(work) + (2 * _dense(work) if work.lag_count > 1 else 8 * NANO * work.cells)


def hamilton(work: Work) -> float:
    return OVERHEAD + 8 * NANO * work.pairs


def portmanteau(work: Work) -> float:
    return instant(work) + 0.2 * NANO * work.rows * work.lag_count**2


def sorting(work: Work) -> float:
    return OVERHEAD + 200 * NANO * work.rows


def wright(work: Work) -> float:
    return OVERHEAD + NANO * work.cells * (20 + 3 * np.size(work.options["horizons"]))


def bds(work: Work) -> float:
    return OVERHEAD + NANO * work.pairs
