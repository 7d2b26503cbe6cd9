"""The guesses about a file that the user can override, and the record of those that were made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mdh_core.data.clocks import Clock
from mdh_core.data.phrases import listing, quoted
from mdh_core.errors import InputError

ALL = "all"  # as a `sheet` or a `member`: every one that holds data, joined
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    " ": "spaces",
    "none": "one column",
}
CHOICES = {
    "decimal": {".": "point, as in 1,234.5", ",": "comma, as in 1.234,5"},
    "layout": {
        "down": "dates run down a column",
        "across": "dates run along a row",
        "columns": "dates run down, and every column is a series of its own",
    },
    "date_order": {"dmy": "day first", "mdy": "month first", "ymd": "year first"},
    "duplicates": {"first": "keep the first row", "last": "keep the last row", "keep": "keep every row"},
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read_table`. None leaves the choice to the reader."""

    member: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    skip_rows: int | None = None
    header_rows: int | None = None
    layout: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    series_column: str | None = None
    duplicates: str | None = None
    missing: str | None = None

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            if (value := getattr(self, option)) not in (None, *choices):
                raise InputError(f"Unknown {option} {quoted(value)}. Choose from {listing(choices)}.")
        for option in ("skip_rows", "header_rows"):
            value = getattr(self, option)
            if value is not None and not (isinstance(value, int) and value >= 0):
                raise InputError(f"{option} must be a whole number, zero or more.")
        for option in ("member", "encoding", "separator", "date_column", "series_column", "missing"):
            if not isinstance(getattr(self, option), str | None):
                raise InputError(f"{option} must be text.")
        if self.separator not in (None, "none") and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError("The separator must be one character, or 'none' for a single column.")


class AmbiguousInput(InputError):
    """A file with several readings. `choices` maps each value of the keyword `option` to its meaning."""

    def __init__(self, cause: str, option: str, choices: Mapping[str, str]) -> None:
        ways = " or ".join(f"{option}={value!r} ({meaning})" for value, meaning in list(choices.items())[:6])
        super().__init__(f"{cause} Choose {ways}.")
        self.cause, self.option, self.choices = cause, option, dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.cause, self.option, self.choices)


@dataclass
class ReadContext:
    """What the user asked for, and what has been assumed so far."""

    asked: ReadOptions
    used: ReadOptions = field(default_factory=ReadOptions)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    can_join_sheets: bool = False
    members: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()
    has_fiscal_years: bool = False  # such as 2014-15
    clock: Clock | None = None  # if the times have a zone

    def assume(self, note: str | None = None, **options: Any) -> None:
        """Record a guess in words, and as the keywords that would make it."""
        self.used = replace(self.used, **options)
        if note and note not in self.notes:
            self.notes.append(note)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def copy(self, **asked: Any) -> "ReadContext":
        """A context of its own for a trial reading, perhaps with other keywords."""
        notes, warnings = list(self.notes), list(self.warnings)
        return replace(self, asked=replace(self.asked, **asked), notes=notes, warnings=warnings)

    def adopt(self, trial: "ReadContext") -> None:
        """Take over what a trial reading assumed."""
        self.used, self.notes, self.warnings = trial.used, trial.notes, trial.warnings
        self.clock = trial.clock
