"""Repeating an experiment, and counting what happened."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mdh_core.studies.parallel import job_seeds
from mdh_core.studies.power.rates import wilson_interval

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
