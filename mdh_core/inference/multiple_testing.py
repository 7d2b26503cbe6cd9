"""Allowing for many tests, and how many draws it takes before any of them can reject."""

import math
from collections.abc import Sequence

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.data.phrases import quoted
from mdh_core.errors import InputError

ADJUSTMENTS = {"bh": "Benjamini-Hochberg", "holm": "Holm"}
_ROUNDING = 1 + 1e-12  # 50 x 0.001 must pass at 0.05


def check_adjustment(adjust: str) -> None:
    if adjust not in tuple(ADJUSTMENTS):
        raise InputError(f"Unknown adjustment {quoted(adjust)}. Choose 'bh' (Benjamini-Hochberg) or 'holm'.")


def adjusted(pvalues: Floats, adjust: str) -> Floats:
    """Adjusted p-values, in the order given. NaN stays NaN and does not count as a test."""
    total = int(np.isfinite(pvalues).sum())
    order, rank = np.argsort(pvalues)[:total], np.arange(1, total + 1)
    if adjust == "holm":
        ordered = np.maximum.accumulate(pvalues[order] * (total + 1 - rank))
    else:
        ordered = np.minimum.accumulate((pvalues[order] * total / rank)[::-1])[::-1]
    result = np.full(len(pvalues), np.nan)
    result[order] = np.minimum(ordered, 1)
    return result


def passes(pvalues: Floats, alpha: float) -> np.ndarray:
    return pvalues <= alpha * _ROUNDING


def most_ties(penalties: Sequence[int], penalty: int | None = None) -> int:
    """How many draws, the data among them, can tie with a member that beats every draw of a joined test.

    Each member's rank is multiplied by its penalty. By default the member is the one penalised most.
    """
    return sum((penalty or max(penalties)) // other for other in penalties)


def draws_needed(alpha: float, tests: float = 1, ties: float = 1, *, step: int = 1) -> int:
    """The fewest draws with which one of several adjusted `tests` rejects when it beats them all.

    `ties` is the test's `Entry.ties`. With the data the draws make a multiple of `step`, as 999 do of 1,000.
    """
    return step * math.ceil(tests * ties / (alpha * _ROUNDING) / step) - 1


def too_few_draws(draws: int, alpha: float, tests: float = 1, ties: float = 1) -> tuple[str, ...]:
    """A warning, if these draws cannot be sure to reject however strong the pattern."""
    if not 0 < draws < (needed := draws_needed(alpha, tests, ties)):
        return ()
    return (
        f"{draws:,} draws are too few for a rejection at the {100 * alpha:g}% level. Use at least "
        f"{needed:,}.",
    )
