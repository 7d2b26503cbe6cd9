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
class Load:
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

    def having(self, **options: Any) -> "Load":
        return replace(self, options={**self.options, **options})


Cost = Callable[[Load], float]


def _marks(load: Load) -> float:
    signs_only = load.options.get("multiplier", "rademacher") == "rademacher"
    return OVERHEAD + (5 if signs_only else 35) * NANO * load.cells


def _dense(load: Load) -> float:
    """One matrix of distances between rows, times the marks."""
    return NANO * load.pairs * (4 + 0.03 * load.columns * load.draws)


def instant(load: Load) -> float:
    return OVERHEAD + 10 * NANO * load.rows * load.columns**2 * load.lag_count


def one_pass(load: Load) -> float:
    """A statistic that reads each mark a few times."""
    return _marks(load) + 5 * NANO * load.cells


def mddm(load: Load) -> float:
    if load.options["form"] == "joint":
        return _marks(load) + _dense(load)
    if load.columns > 1 or has_exog(load.options):
        return _marks(load) + load.lag_count * _dense(load)
    return _marks(load) + 0.35 * NANO * load.cells * load.lag_count


def mdd(load: Load) -> float:
    return _marks(load) + 0.35 * NANO * load.cells * load.kernel_lags(load.rows**0.4)


def adcv(load: Load) -> float:
    each_lag = 2.2 * NANO * load.cells * load.columns * log2(load.rows + 2)
    return _marks(load) + each_lag * load.kernel_lags(load.rows**0.4)


def spectral(load: Load) -> float:
    lags = min(load.rows, load.options.get("max_lag") or 128)
    return _marks(load) + NANO * load.cells * lags * (2 if has_exog(load.options) else 0.4)


def hong_lee(load: Load) -> float:
    lags = load.kernel_lags(2.5 * load.rows**0.25)
    features = 100 if has_exog(load.options) else 14
    each_row = 0.06 * features * lags * (load.draws + features * lags)
    preparation = 0.003 + 5_000 * NANO * load.rows  # the features and the plug-in bandwidth
    return _marks(load) + preparation + NANO * load.rows * each_row


def verdict(load: Load) -> float:
    parts = [mddm(load.having(form="pairwise"))]
    if load.rows <= VERDICT_JOINT_ROWS:
        parts.append(mddm(load.having(form="joint")))
    if load.columns == 1:
        parts += [mdd(load), spectral(load), hong_lee(load)]
    return sum(parts) - (len(parts) - 1) * _marks(load)


def mem(load: Load) -> float:
    return OVERHEAD + 170 * NANO * load.cells


def variance_ratio(load: Load) -> float:
    horizons = np.atleast_1d(load.options["horizons"])
    return _marks(load) + NANO * load.cells * (6 * len(horizons) + 0.15 * np.max(horizons))


def auto_variance_ratio(load: Load) -> float:
    return _marks(load) + 2 * NANO * load.cells


def dominguez_lobato(load: Load) -> float:
    return _marks(load) + (2 * _dense(load) if load.lag_count > 1 else 8 * NANO * load.cells)


def hamilton(load: Load) -> float:
    return OVERHEAD + 8 * NANO * load.pairs


def portmanteau(load: Load) -> float:
    return instant(load) + 0.2 * NANO * load.rows * load.lag_count**2


def sorting(load: Load) -> float:
    return OVERHEAD + 200 * NANO * load.rows


def wright(load: Load) -> float:
    return OVERHEAD + NANO * load.cells * (20 + 3 * np.size(load.options["horizons"]))


def bds(load: Load) -> float:
    return OVERHEAD + NANO * load.pairs
