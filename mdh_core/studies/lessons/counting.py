"""Lessons that repeat a test on many unpredictable series, and count its false alarms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core import check, mddm_test, portmanteau_test
from mdh_core.inference.asymptotics import two_sided_pvalue
from mdh_core.studies.lessons.samples import middle
from mdh_core.studies.parallel import job_seeds
from mdh_core.studies.power.rates import wilson_interval
from mdh_core.studies.processes import simulate

ALPHA = 0.05


@dataclass(frozen=True)
class Tally:
    count: int
    total: int

    @classmethod
    def of(cls, happened: np.ndarray) -> "Tally":
        return cls(int(happened.sum()), len(happened))

    @classmethod
    def rejections(cls, pvalues: np.ndarray) -> "Tally":
        return cls.of(pvalues <= ALPHA)

    @property
    def rate(self) -> float:
        return self.count / self.total

    @property
    def interval(self) -> tuple[float, float]:
        low, high = wilson_interval(self.count, self.total)
        return float(low), float(high)

    @property
    def too_many(self) -> bool:
        """Whether the rate exceeds the tests' level by more than its own margin of error."""
        return self.interval[0] > ALPHA


def samples(seed: int, count: int, progress: Callable[[float], None] | None) -> Iterator[int]:
    """A seed for each sample. A lesson is too short to be worth sending to other processes."""
    for done, own_seed in enumerate(job_seeds(seed, count)):
        if progress:
            progress(done / count)
        yield own_seed


# Ljung-Box against a robust test, under clustered volatility

ARCH_ROWS = 300
ARCH_LAGS = 3
ARCH_DRAWS = 99
ARCH_SERIES = 300
TEXTBOOK_BAND = 1.96 / ARCH_ROWS**0.5  # holds 95% of autocorrelations if the variance is constant


@dataclass(frozen=True)
class Alarms:
    example: np.ndarray  # the middle one, by its largest move
    correlations: np.ndarray  # of each series with its last value
    ljung_box: np.ndarray  # p-values
    mddm: np.ndarray

    @property
    def outside_band(self) -> Tally:
        return Tally.of(np.abs(self.correlations) > TEXTBOOK_BAND)

    @property
    def tallies(self) -> tuple[Tally, Tally]:
        return Tally.rejections(self.ljung_box), Tally.rejections(self.mddm)


def false_alarms(*, clustering: float, seed: int, progress: Callable[[float], None] | None = None) -> Alarms:
    """`clustering` is the coefficient of an ARCH(1). Every value of it reuses the seed's shocks."""
    rows, series = [], []
    for own_seed in samples(seed, ARCH_SERIES, progress):
        y = simulate("arch", n=ARCH_ROWS, seed=own_seed, alpha=clustering)
        series.append(y)
        c = y - y.mean()
        robust = mddm_test(y, lags=ARCH_LAGS, draws=ARCH_DRAWS, seed=own_seed)
        rows.append((c[1:] @ c[:-1] / (c @ c), portmanteau_test(y, lags=ARCH_LAGS).pvalue, robust.pvalue))
    return Alarms(series[middle([np.abs(y).max() for y in series])], *np.transpose(rows))


# Many tests of pure noise: the best-looking p-value, and the check's

NOISE_ROWS, NOISE_DRAWS, BATCH = 60, 199, 150


@dataclass(frozen=True)
class Search:
    pvalues: pd.DataFrame  # samples by tests, under their titles
    joined: np.ndarray  # the check's

    @classmethod
    def of_all(cls, batches: Sequence["Search"]) -> "Search":
        pvalues = pd.concat([batch.pvalues for batch in batches], join="inner", ignore_index=True)
        return cls(pvalues, np.concatenate([batch.joined for batch in batches]))

    def smallest(self, tried: int) -> np.ndarray:
        """What somebody reports who tries the first `tried` tests and keeps the best-looking p-value."""
        return self.pvalues.iloc[:, :tried].min(axis=1).to_numpy()

    def alarms(self, tried: int) -> Tally:
        return Tally.rejections(self.smallest(tried))


def many_tests(*, seed: int, progress: Callable[[float], None] | None = None) -> Search:
    """It keeps the tests that the check ran on every sample."""
    checks = [
        check(simulate("iid_normal", n=NOISE_ROWS, seed=own_seed), draws=NOISE_DRAWS, seed=own_seed)
        for own_seed in samples(seed, BATCH, progress)
    ]
    pvalues = pd.DataFrame([{test.title: test.pvalue for test in each.results} for each in checks])
    return Search(pvalues.dropna(axis=1), np.array([each.pvalue for each in checks]))


# Pure noise, tested a year at a time

DAYS = 250  # in a window
MOST_WINDOWS = 40
SERIES = 500


@dataclass(frozen=True)
class Scans:
    pvalues: np.ndarray  # series by windows

    def typical(self, windows: int) -> int:
        """The middle series, by its smallest p-value."""
        return middle(self.pvalues[:, :windows].min(axis=1))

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
