"""Which kind of draws a bootstrap makes, and why.

Sign flips keep the size of each residual. When large values are rare and all on one side, usually none
follows another, so the flips understate the variance just after them and the tests reject too often.
"""

from dataclasses import dataclass

import numpy as np

from mdh_core.arrays import Floats
from mdh_core.errors import InputError
from mdh_core.hypothesis import Hypothesis
from mdh_core.models.shuffling import is_two_valued

AUTO, SIGNS, SHUFFLE, DEPENDENT = "auto", "rademacher", "shuffle", "dependent"
BOTH, BOTH_DEPENDENT = f"{SIGNS}+{SHUFFLE}", f"{DEPENDENT}+{SHUFFLE}"
BLOCK_PER_ROW_AHEAD = 3
SKEWNESS_LIMIT = 2

_WORDS = {
    SIGNS: "multiplies the residuals by Rademacher variables",
    "mammen": "multiplies the residuals by Mammen variables",
    "normal": "multiplies the residuals by normal variables",
    DEPENDENT: "multiplies the residuals by dependent normal variables",
    SHUFFLE: "shuffles the residuals",
    BOTH: "multiplies the residuals by Rademacher variables, and of one that shuffles them; the larger "
    "p-value is reported",
    BOTH_DEPENDENT: "multiplies the residuals by dependent normal variables, and of one that shuffles them "
    "in blocks; the larger p-value is reported",
}
MULTIPLIERS = (AUTO, *_WORDS)


def in_words(multiplier: str) -> str:
    """Completes "draws of a scheme that ...", for what was asked or what `settings` says was used."""
    if multiplier == AUTO:
        return f"{_WORDS[SIGNS]}, and also shuffles them if they are skewed"
    return _WORDS[multiplier]


@dataclass(frozen=True)
class Resampling:
    """With two `kinds` a test runs on each, and keeps the larger p-value."""

    name: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def kinds(self) -> list[str]:
        return self.name.split("+")

    @classmethod
    def chosen(
        cls, asked: str, hypothesis: Hypothesis, marks: Floats | None, *, independence: bool = False
    ) -> "Resampling":
        """`marks` are None where multipliers are known to hold their level whatever the skewness."""
        skewed = marks is not None and is_skewed(marks)
        if hypothesis.horizon > 1:
            _require(asked, (DEPENDENT, BOTH_DEPENDENT), f"Rows overlap when looking{hypothesis.ahead}")
            both = skewed or hypothesis.target.permuted or asked == BOTH_DEPENDENT
            return cls(BOTH_DEPENDENT if both else DEPENDENT)
        if hypothesis.target.permuted and not independence:
            _require(asked, (SHUFFLE,), f"A test of the {hypothesis.target} shuffles the rows")
            return cls(SHUFFLE)
        if marks is None or not skewed:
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


def memory_for(horizon: int, rows: int) -> float:
    """Of dependent multipliers. It grows with the rows, as a bandwidth must, or the level stays near 7%."""
    return round(1.5 * horizon * max(1, rows / (40 * horizon)) ** (1 / 3), 1)


def _require(asked: str, valid: tuple[str, ...], because: str) -> None:
    if asked not in (AUTO, *valid):
        raise InputError(
            f"{because}, and {asked} draws would raise too many false alarms. Choose the automatic kind of "
            "draws."
        )


def asymptotic_warnings(marks: Floats, rate: str) -> tuple[str, ...]:
    """For a large-sample formula that raised `rate` false alarms on independent 0/1 data with 5% ones."""
    if not is_skewed(marks):
        return ()
    return (
        "The values are strongly skewed, and this test's large-sample formula fails on rare events: it "
        f"raised {rate} false alarms at the 5% level in simulation. Rely on the verdict instead.",
    )


def is_skewed(marks: Floats, limit: float = SKEWNESS_LIMIT) -> bool:
    """Whether some column is strongly skewed even without its most extreme value."""
    for column in marks.T:
        rest = np.delete(column, np.abs(column - column.mean()).argmax())
        rest = (rest - rest.mean()) / np.ptp(column)
        spread = rest.std()
        # No spread is left of a lone event.
        if spread < 1e-12 or abs(rest**2 @ rest) > limit * len(rest) * spread**3:
            return True
    return False
