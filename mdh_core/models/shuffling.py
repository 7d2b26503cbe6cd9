"""Shuffled draws: shocks change places, and the calm and stormy spells stay where they were."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mdh_core.arrays import Floats, Integers

_WINDOW = 21
_FLOOR = 0.2  # of the usual scale: a run of tiny shocks must not make its neighbours look huge


@dataclass(frozen=True, eq=False)
class Shuffler:
    """Shocks (rows, columns) as a local scale, which stays put, times a centred part, which moves."""

    scale: Floats
    movable: Floats

    @classmethod
    def of(cls, shocks: Floats) -> "Shuffler":
        scale = np.ones_like(shocks) if is_two_valued(shocks) else _local_scale(np.abs(shocks))
        movable = shocks / scale
        return cls(scale, movable - movable.mean(axis=0))

    def __call__(self, orders: Integers) -> Floats:
        """Permutations (rows, draws) in, shocks (rows, columns, draws) out."""
        return np.ascontiguousarray(self.movable[orders].transpose(0, 2, 1)) * self.scale[:, :, None]


def is_two_valued(shocks: Floats) -> bool:
    """Such shocks have no volatility of their own: their mean fixes their whole distribution."""
    low, high = shocks.min(axis=0), shocks.max(axis=0)
    return bool(np.all(np.minimum(shocks - low, high - shocks) <= 1e-6 * (high - low)))


def _local_scale(sizes: Floats) -> Floats:
    medians = pd.DataFrame(sizes).rolling(_WINDOW, center=True, min_periods=1).median().to_numpy()
    usual, mean = np.median(medians, axis=0), sizes.mean(axis=0)
    # When most shocks are exactly 0 so is their median, and their mean has to stand in.
    return np.maximum(medians, _FLOOR * np.where(usual > 1e-9 * mean, usual, mean))
