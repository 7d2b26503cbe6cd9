"""Where a table came from, in a form that can be saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from mdh_core.data.options import ALL
from mdh_core.data.phrases import listing, quoted, readable
from mdh_core.data.table import Table
from mdh_core.errors import InputError

KINDS = ("example", "file", "paste", "yahoo", "simulated", "saved")
SAVED_ANALYSIS = "mdh-lab-analysis"  # the `format` of a saved analysis


@dataclass(frozen=True)
class Source:
    """A call that gives the table again. `options` holds JSON values only.

    ==========  ===========================================================
    example     load_example(name)
    file        read_table(files or name, **options)
    paste       read_table(the pasted text, **options)
    yahoo       download_prices(name, **options); name lists the tickers
    simulated   simulate(name, **options); options has n, seed, parameters
    saved       none: the data came inside a saved analysis
    ==========  ===========================================================
    """

    kind: str
    name: str
    options: dict[str, Any] = field(default_factory=dict, hash=False)
    files: tuple[str, ...] = ()  # if several were joined

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"Unknown kind of source {quoted(self.kind)}. Choose from {listing(KINDS, 6)}.")

    @classmethod
    def of_files(cls, paths: Sequence[str], options: dict[str, Any], table: Table) -> "Source":
        """The source of `table`, with the sheets or members that were joined unasked now asked for."""
        names = tuple(readable(PurePath(path).name) for path in paths)
        name = ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3:,} more"
        return cls("file", name, options | joining(vars(table.options)), names if len(names) > 1 else ())


def joining(options: dict[str, Any]) -> dict[str, Any]:
    """Those keywords of `read_table` that ask for every sheet, or every file of an archive."""
    return {part: ALL for part in ("sheet", "member") if options.get(part) == ALL}
