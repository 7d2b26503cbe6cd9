"""The one list of tests that feeds the pages, the command line and the manual.

A test joins it by way of `catalogued`, with an `Entry` that stands in the test's own file.
"""

from mdh_core.errors import InputError
from mdh_core.inference.catalogue import nulls, phrases
from mdh_core.inference.catalogue.entry import Cost, Difference, Entry
from mdh_core.inference.catalogue.nulls import Null
from mdh_core.inference.catalogue.options import SHARED_OPTIONS, Option
from mdh_core.inference.catalogue.references import REFERENCES, Reference, cite
from mdh_core.inference.catalogue.scope import Request, Scope

__all__ = [
    "REFERENCES",
    "SHARED_OPTIONS",
    "TESTS",
    "Cost",
    "Difference",
    "Entry",
    "Null",
    "Option",
    "Reference",
    "Request",
    "Scope",
    "cite",
    "find_test",
    "nulls",
    "phrases",
    "register",
]

# As menus and the manual list them. Any other test follows those of its own kind, classical or not.
_ORDER = [
    "check",
    "verdict",
    "mddm",
    "mdd",
    "spectral",
    "hong_lee",
    "adcv",
    "mem",
    "portmanteau",
    "auto_portmanteau",
    "variance_ratio",
    "auto_variance_ratio",
    "chen_deo",
    "wright",
    "runs",
    "bartels",
    "bds",
    "dominguez_lobato",
    "tsay",
    "white",
    "hamilton",
]

TESTS: dict[str, Entry] = {}


def register(entry: Entry) -> None:
    def place(one: Entry) -> tuple[bool, int]:
        stem = one.name.removesuffix("_test")
        return one.classical, _ORDER.index(stem) if stem in _ORDER else len(_ORDER)

    entries = sorted([*TESTS.values(), entry], key=place)
    TESTS.clear()
    TESTS.update({one.name: one for one in entries})


def find_test(name: str) -> Entry:
    """The entry called `name`; the ending `_test` may be left off."""
    spelling = str(name).strip().lower().replace("-", "_")
    entry = TESTS.get(spelling) or TESTS.get(f"{spelling}_test")
    if entry is None:
        raise InputError(f"There is no test called {name!r}. Choose from: {', '.join(TESTS)}.")
    return entry
