"""Lessons in which a pattern is hidden: at one distant lag, or perhaps not there at all."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mdh_core import check, mdd_test, pvalues_by_lag
from mdh_core.dependence.lag_kernels import KERNELS
from mdh_core.inference.result import Verdict
from mdh_core.studies.lessons.samples import seed_or_typical
from mdh_core.studies.parallel import job_seeds
from mdh_core.studies.processes import PROCESSES, simulate

HIDDEN_LAG = 4
ROWS = 2000
DRAWS = 499
LAGS = tuple(range(1, 13))
BANDWIDTHS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 24)


@dataclass(frozen=True)
class Reach:
    """One test at each value of its setting."""

    settings: tuple[int, ...]
    pvalues: np.ndarray
    weights: np.ndarray  # settings by lags 1, 2, ...: each lag's share of the test's attention

    def pvalue(self, setting: int) -> float:
        return float(self.pvalues[self.settings.index(setting)])

    def shares(self, setting: int) -> np.ndarray:
        return self.weights[self.settings.index(setting)]


def by_lag(*, seed: int | None) -> Reach:
    """The pairwise MDDM test for each M."""
    seed = seed_or_typical(seed, _series, _strength)
    pvalues = pvalues_by_lag(_series(seed), lags=LAGS[-1], draws=DRAWS, seed=seed).to_numpy()
    lags = np.array(LAGS)
    return _reach(LAGS, pvalues, (lags <= lags[:, None]) * (ROWS - lags) / lags**2)


def by_bandwidth(*, kernel: str, seed: int | None) -> Reach:
    """The MDD kernel test for each bandwidth."""
    seed = seed_or_typical(seed, _series, _strength)
    y, lags = _series(seed), np.arange(1, ROWS)
    pvalues = np.array(
        [mdd_test(y, kernel=kernel, bandwidth=p, draws=DRAWS, seed=seed).pvalue for p in BANDWIDTHS]
    )
    windows = [KERNELS[kernel].weights(p, len(lags)) for p in BANDWIDTHS]
    weights = np.array([(ROWS - lags) * np.pad(k, (0, len(lags) - len(k))) ** 2 for k in windows])
    return _reach(BANDWIDTHS, pvalues, weights)


def _series(seed: int) -> np.ndarray:
    """Independent strands with a pattern at lag 1, dealt out in turn: every other lag is then independent."""
    strands = [
        simulate("nonlinear_ma", n=ROWS // HIDDEN_LAG, seed=own) for own in job_seeds(seed, HIDDEN_LAG)
    ]
    return np.column_stack(strands).ravel()


def _strength(y: np.ndarray) -> float:
    return float(np.corrcoef(np.abs(y[:-HIDDEN_LAG]), y[HIDDEN_LAG:])[0, 1])


def _reach(settings: tuple[int, ...], pvalues: np.ndarray, weights: np.ndarray) -> Reach:
    return Reach(settings, pvalues, weights / weights.sum(axis=1, keepdims=True))


# A mystery series for a guessing game, and the evidence that settles it

MYSTERY_ROWS = 300
GROUPS = 6

# Half are martingale differences. In each of the others the last value carries the pattern.
DECK: tuple[tuple[str, dict[str, Any]], ...] = (
    ("iid_normal", {}),
    ("iid_student", {"nu": 3.0}),
    ("arch", {}),
    ("garch", {"alpha": 0.2, "beta": 0.78}),
    ("stochastic_volatility", {"gamma": 0.2}),
    ("ar1", {"phi": 0.3}),
    ("ar1", {"phi": -0.3}),
    ("threshold_ar", {}),
    ("nonlinear_ma", {}),
    ("logistic_map", {}),
)


@dataclass(frozen=True)
class Mystery:
    process: str
    parameters: dict[str, float]
    y: np.ndarray
    result: Verdict

    @property
    def predictable(self) -> bool:
        return not PROCESSES[self.process].is_martingale_difference(**self.parameters)

    @property
    def averages(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For equal groups of yesterday's values: their median, today's mean, and two standard errors."""
        past, present = self.y[:-1], self.y[1:]
        groups = np.array_split(np.argsort(past), GROUPS)
        return (
            np.array([np.median(past[rows]) for rows in groups]),
            np.array([present[rows].mean() for rows in groups]),
            np.array([2 * present[rows].std(ddof=1) / np.sqrt(len(rows)) for rows in groups]),
        )


def mystery(*, seed: int) -> Mystery:
    """The first is a typical sample of its process, by the p-value that it gets."""
    process, parameters = DECK[np.random.default_rng([seed, len(DECK)]).integers(len(DECK))]
    make = partial(simulate, process, n=MYSTERY_ROWS, **parameters)
    y = make(seed=seed_or_typical(seed or None, make, lambda y: check(y, draws=99).pvalue))
    return Mystery(process, PROCESSES[process].settings(**parameters), y, check(y, seed=seed))
