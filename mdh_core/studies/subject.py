"""What a table or a figure is about, in words for its caption and for its file's name."""

import unicodedata
from dataclasses import dataclass

from mdh_core.formatting import one_line


@dataclass(frozen=True, kw_only=True)
class Subject:
    """A part that does not apply is empty."""

    series: str
    transform: str = ""
    period: str = ""
    test: str = ""
    model: str = ""
    source: str = ""  # a column called Close says little without it
    question: str = ""  # if not the usual one

    def __str__(self) -> str:
        series = f"{self.series} ({self.source})" if self.source else self.series
        if self.transform:
            series = f"{self.transform[0].upper()}{self.transform[1:]} of {series}"
        parts = [f"{series}, {self.period}" if self.period else series]
        parts += [f"{label}: {text}" for label, text in (("Test", self.test), ("Model", self.model)) if text]
        return one_line(f"{'. '.join(parts)}. {self.question}")

    def file_stem(self, kind: str) -> str:
        """A name that every system accepts, under 180 bytes. With a hyphen, no script hides a module."""
        parts = [
            slug(f"mdh {kind}", 15),
            slug(self.source, 20),
            slug(self.series, 30),
            slug(self.transform, 28),
            slug(self.test, 24),
            slug(self.model, 30),
            slug(self.period, 24),
        ]
        return "_".join(filter(None, parts))


def slug(text: str, most_bytes: int) -> str:
    """The letters and digits of any script, with hyphens between the words."""
    letters = unicodedata.normalize("NFC", text.lower())
    kept = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in letters)
    return "-".join(kept.split()).encode()[:most_bytes].decode(errors="ignore").rstrip("-")
