"""What the models that need a numerical optimiser share."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mdh_core.arrays import Floats

_warning_filters = threading.Lock()


@contextmanager
def quietly() -> Iterator[None]:
    """Silence a library's optimiser: the fit reports trouble in its own words."""
    # The filters belong to the whole process, so two threads must not save and restore them at once.
    with _warning_filters, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def unit_free(values: Floats, *, centre: bool) -> tuple[Floats, float, float]:
    """The series in units of its own spread, with the level and the scale that were taken out."""
    level = float(values.mean()) if centre else 0.0
    scale = float(np.sqrt(np.mean((values - level) ** 2)))
    return (values - level) / scale, level, scale


def for_optimiser(values: Floats) -> Floats:
    """Drops the last digits, so that decimals and percent reach an optimiser as the very same numbers."""
    return np.round(values, 7)


def sandwich(information: Floats, scores: Floats, jacobian: Floats) -> Floats:
    """Robust standard errors of `jacobian @ parameters`."""
    influence = jacobian @ np.linalg.pinv(information, hermitian=True) @ scores.T
    return np.linalg.norm(influence, axis=1)
