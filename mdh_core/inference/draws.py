"""Which kind of draws a bootstrap makes, and why.

Sign flips keep the size of each residual. When large values are rare and all on one side, usually none
follows another, so the flips understate the variance just after them and the tests reject too often.
"""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.models.shuffling import is_two_valued

AUTO, SIGNS, SHUFFLE = "auto", "rademacher", "shuffle"
BOTH = f"{SIGNS}+{SHUFFLE}"
SKEWNESS_LIMIT = 2

_WORDS = {
    SIGNS: "multiplies the residuals by Rademacher variables",
    "mammen": "multiplies the residuals by Mammen variables",
    "normal": "multiplies the residuals by normal variables",
    "dependent": "multiplies the residuals by dependent normal variables",
    SHUFFLE: "shuffles the residuals",
    BOTH: "multiplies the residuals by Rademacher variables, and of one that shuffles them; the larger "
    "p-value is reported",
}
MULTIPLIERS = (AUTO, *_WORDS)


def in_words(multiplier: str) -> str:
    """Completes "draws of a scheme that ...", for what was asked or what `settings` says was used."""
    if multiplier == AUTO:
        return f"{_WORDS[SIGNS]}, and also shuffles them if their skewness exceeds {SKEWNESS_LIMIT}"
    return _WORDS[multiplier]


@dataclass(frozen=True)
class Draws:
    """With two `kinds` a test runs on each, and keeps the larger p-value."""

    name: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def kinds(self) -> list[str]:
        return self.name.split("+")

    @classmethod
    def chosen(cls, asked: str, marks: Floats | None, *, independence: bool = False) -> "Draws":
        """`marks` are None where sign flips are known to hold their level whatever the skewness."""
        if marks is None or not is_skewed(marks):
            return cls(SIGNS if asked == AUTO else asked)
        rare = is_two_valued(marks)
        cause = "The series takes two values, one of them rare" if rare else "The values are strongly skewed"
        if asked != AUTO:
            warning = (
                f"{cause}. On such data multipliers raised up to 30% false alarms at the 5% level in "
                'simulation. Choose the automatic draws (multiplier="auto").'
            )
            return cls(asked, warnings=() if SHUFFLE in asked else (warning,))
        why = f"{cause}, and flipping signs alone would raise too many false alarms."
        if rare or independence:
            return cls(SHUFFLE, (f"{why} So each draw shuffles the values instead.",))
        return cls(BOTH, (f"{why} So shuffled draws were made too, and the more cautious answer is shown.",))


def asymptotic_warnings(marks: Floats, rate: str) -> tuple[str, ...]:
    """For a large-sample formula that raised `rate` false alarms on independent 0/1 data with 5% ones."""
    if not is_skewed(marks):
        return ()
    return (
        "The values are strongly skewed, and this test's large-sample formula fails on rare events: it "
        f"raised {rate} false alarms at the 5% level in simulation. Rely on the verdict instead.",
    )


def is_skewed(marks: Floats) -> bool:
    """Whether some column is strongly skewed even without its most extreme value."""
    for column in marks.T:
        rest = np.delete(column, np.abs(column - column.mean()).argmax())
        rest = (rest - rest.mean()) / np.ptp(column)
        spread = rest.std()
        # No spread is left of a lone event.
        if spread < 1e-12 or abs(rest**2 @ rest) > SKEWNESS_LIMIT * len(rest) * spread**3:
            return True
    return False


def is_mostly_still(values: Floats) -> bool:
    """Whether some column holds one value in more than half of its rows."""
    return bool(np.any(np.mean(values == np.median(values, axis=0), axis=0) > 0.5))
