"""A table ready to hand in: numbered, named, rounded, and with all that must be read beside it."""

from dataclasses import dataclass, replace

from mdh_core.report.readable import Readable
from mdh_core.studies.findings import CaptionedTable
from mdh_core.studies.subject import Subject, one_line

MOST_ROWS = 2_000  # about fifty printed pages


@dataclass(frozen=True)
class Exhibit:
    """Each piece of text is plain and one line long. The writer escapes it."""

    number: int
    title: str
    subject: str
    grid: Readable
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, number: int, table: CaptionedTable, subject: Subject, most_rows: int | None) -> "Exhibit":
        shown = table.frame.iloc[:most_rows]
        grid = Readable.of(replace(table, frame=shown))
        notes = [*grid.footnotes, *table.notes]
        if len(shown) < len(table.frame):
            notes.append(
                f"These are the first {len(shown):,} of {len(table.frame):,} rows. Excel has them all."
            )
        if table.test is not None:
            subject = replace(subject, test=table.test)
        title = one_line(table.caption).removesuffix(".")
        return cls(number, title, str(subject), grid, _lines(table.warnings), _lines(tuple(notes)))

    @property
    def heading(self) -> str:
        return f"Table {self.number}. {self.title}."

    @property
    def remarks(self) -> list[str]:
        """The lines at its foot."""
        return [*(f"Warning: {text}" for text in self.warnings), *self.notes]


def _lines(texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(one_line, texts))))
