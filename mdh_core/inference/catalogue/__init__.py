"""The one list of tests that feeds the pages, the command line and the manual.

A new test is a module in `mdh_core.inference` and an `Entry` listed below.
"""

from mdh_core.errors import InputError
from mdh_core.inference.catalogue.classical import CLASSICAL
from mdh_core.inference.catalogue.distance import ADCV, MDD, MDDM, VERDICT
from mdh_core.inference.catalogue.entry import Difference, Entry
from mdh_core.inference.catalogue.nulls import Null
from mdh_core.inference.catalogue.options import SHARED_OPTIONS, Option
from mdh_core.inference.catalogue.references import REFERENCES, Reference
from mdh_core.inference.catalogue.spectral import HONG_LEE, MEM, SPECTRAL

__all__ = [
    "REFERENCES",
    "SHARED_OPTIONS",
    "TESTS",
    "Difference",
    "Entry",
    "Null",
    "Option",
    "Reference",
    "find_test",
]

TESTS: dict[str, Entry] = {
    entry.name: entry for entry in (VERDICT, MDDM, MDD, SPECTRAL, HONG_LEE, ADCV, MEM, *CLASSICAL)
}


def find_test(name: str) -> Entry:
    """The entry called `name`; the ending `_test` may be left off."""
    spelling = str(name).strip().lower().replace("-", "_")
    entry = TESTS.get(spelling) or TESTS.get(f"{spelling}_test")
    if entry is None:
        raise InputError(f"There is no test called {name!r}. Choose from: {', '.join(TESTS)}.")
    return entry
