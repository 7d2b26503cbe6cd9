"""One p-value for many windows that share their draws.

Each draw is a whole unpredictable series, scanned just as the data are. So the smallest p-value that the data
give in any window can be ranked among the smallest that each draw gives. A *column* is the data or one draw.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.formatting import format_pvalue, stated_pvalue
from mdh_core.inference.catalogue import Entry
from mdh_core.inference.limits import MAX_DRAWS
from mdh_core.inference.multiple_testing import draws_needed
from mdh_core.inference.options import Options
from mdh_core.inference.result import is_borderline
from mdh_core.studies.trial import Method

_ROOM = 2  # enough draws let the joint p-value fall to alpha over this
_RENEWAL = 14  # z^2 at the p-values that matter: an extreme fades once a window moves 1/z^2 of its length


def why_no_joint_pvalue(entry: Entry | None, options: Mapping[str, Any]) -> str | None:
    """`entry` is None for a user's own function."""
    if entry is None:
        cause = "a function from outside the library cannot share its draws between windows"
    elif not entry.uses_draws or options.get("draws") == 0:
        cause = "its p-values come from a formula, so it has no draws for the windows to share"
    elif options.get("predictors") is not None:
        cause = "a predictor's p-value rests partly on a formula, which has no draws for the windows to share"
    elif not entry.draws_by_row:
        cause = "its draws rebuild each window afresh, so the windows cannot share them"
    else:
        return None
    return (
        f"This test has no joint p-value: {cause}. Some windows may reject by chance alone. "
        "The check and the other wild-bootstrap tests have one."
    )


def enough_draws(entry: Entry, windows: int, shift: float, alpha: float) -> int:
    """For `windows` that each move on by `shift` times their length.

    Every nearly independent window has its own most extreme draw, and the data can at best tie with them all.
    """
    independent = 1 + (windows - 1) * _RENEWAL * shift / (1 + _RENEWAL * shift)
    ties = independent * (entry.usual_ties or entry.ties)
    return min(MAX_DRAWS, max(Options.draws, draws_needed(alpha / _ROOM, ties, step=100)))


class Scan:
    """Takes the windows one at a time, and keeps two numbers for each column."""

    def __init__(self, draws: int, alpha: float) -> None:
        self.draws, self.alpha = draws, alpha
        self._smallest = np.ones(draws + 1)
        self._rejections = np.zeros(draws + 1, int)
        self._floors: list[float] = []  # the smallest p-value in each window
        self._best_at_floor = 1.0  # the data's smallest p-value in a window where they beat every draw

    def add(self, pvalues: Floats, at_floor: bool) -> None:
        """One window's p-value for each column, and whether the data beat every draw in one of its tests."""
        np.minimum(self._smallest, pvalues, out=self._smallest)
        self._rejections += pvalues <= self.alpha
        self._floors.append(pvalues.min())
        if at_floor:
            self._best_at_floor = min(self._best_at_floor, pvalues[0])

    def adjusted(self, pvalues: Floats) -> Floats:
        """The share of columns whose smallest p-value is at most each of these. NaN stays NaN."""
        at_most = np.searchsorted(np.sort(self._smallest), pvalues + 1e-12, side="right")
        return np.where(np.isnan(pvalues), np.nan, at_most / (self.draws + 1))

    @property
    def pvalue(self) -> float:
        return float(np.mean(self._smallest <= self._smallest[0]))

    @property
    def line(self) -> float:
        """The largest p-value with which a window rejects once all are allowed for; 0 if none can."""
        possible = np.arange(self.draws + 1) / (self.draws + 1)
        return float(possible[self.adjusted(possible) <= self.alpha][-1])

    @property
    def chance_shares(self) -> tuple[float, float]:
        """The range in which the share of windows rejected lies, in all but alpha of the draws."""
        shares = self._rejections[1:] / len(self._floors)
        low, high = np.quantile(shares, [self.alpha / 2, 1 - self.alpha / 2], method="inverted_cdf")
        return float(low), float(high)

    @property
    def draws_needed(self) -> int:
        """If too few draws may be all that stands in the way of a rejection, how many would do; else 0."""
        best = max(np.median(self._floors), self._best_at_floor if self._best_at_floor <= self.alpha else 0)
        tied = int(np.sum(self._smallest <= best))
        if min(self.pvalue, tied / (self.draws + 1)) <= self.alpha:
            return 0
        # When nearly every column is tied, their number says little of how many more would be.
        hidden = -(self.draws + 1) * math.log1p(-tied / (self.draws + 2))
        return draws_needed(self.alpha / _ROOM, hidden, step=100)

    def headline(self, method: Method, period: str = "period") -> str:
        """`period` names what was searched, where that is less than the whole series."""
        finding = method.finding
        stated = stated_pvalue(self.pvalue, self.draws)
        if self.draws_needed and self._best_at_floor < 1:
            return f"There are too few draws for the series to show whether, in any {period}, {finding}."
        if self.pvalue <= self.alpha:
            return f"The series gives evidence that, in some period, {finding} ({stated})."
        return f"The series gives no evidence that, in any {period}, {finding} ({stated})."

    @property
    def against_chance(self) -> str:
        low, high = (f"{round(100 * share, 1):g}%" for share in self.chance_shares)
        return f"Chance alone gives {low} to {high}, in {100 * (1 - self.alpha):g}% of series."

    @property
    def notes(self) -> tuple[str, ...]:
        note = f"The joint p-value, from {self.draws:,} draws, allows for having looked at every window."
        if self.draws_needed:
            return (note,)
        note += f" To count, a window's own p-value must be {self.line:.2g} or less."
        if is_borderline(self.pvalue, self.alpha, self.draws):
            note += f" This is borderline: more draws could put it on either side of {self.alpha:g}."
        if self._smallest[0] == self._best_at_floor < 1:
            note += " No draw beats the best window, so more draws could make the joint p-value smaller."
        return (note,)

    @property
    def warnings(self) -> tuple[str, ...]:
        if not (needed := self.draws_needed):
            return ()
        advice = f"Use about {needed:,}, or a larger step."
        return (
            f"{self.draws:,} draws are too few for so many windows: however strong a pattern, ties can keep "
            f"the joint p-value (here {format_pvalue(self.pvalue, self.draws)}) above {self.alpha:g}. "
            + (advice if needed <= MAX_DRAWS else "Use fewer windows, or a higher significance level."),
        )
