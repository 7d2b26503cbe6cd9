"""The record that the steps of one reading share."""

from dataclasses import dataclass, field, replace
from typing import Any

from mdh_core.data.options import ReadOptions


@dataclass
class Account:
    """What the user asked for, and what has been assumed so far."""

    asked: ReadOptions
    used: ReadOptions = field(default_factory=ReadOptions)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    can_join_sheets: bool = False
    members: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()

    def assume(self, note: str | None = None, **options: Any) -> None:
        """Record a guess in words, and as the keywords that would make it."""
        self.used = replace(self.used, **options)
        if note and note not in self.notes:
            self.notes.append(note)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def copy(self, **asked: Any) -> "Account":
        """An account of its own for a trial reading, perhaps with other keywords."""
        notes, warnings = list(self.notes), list(self.warnings)
        return replace(self, asked=replace(self.asked, **asked), notes=notes, warnings=warnings)

    def adopt(self, trial: "Account") -> None:
        """Take over what a trial reading assumed."""
        self.used, self.notes, self.warnings = trial.used, trial.notes, trial.warnings
