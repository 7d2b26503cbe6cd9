"""The kinds of analysis, by their names in saved files. Each is found in its study's `analysis.py`."""

from importlib import import_module
from pathlib import Path
from typing import Any

from mdh_core import studies
from mdh_core.studies.analysis import Analysis


def discover() -> dict[str, type[Analysis[Any]]]:
    folders = sorted(
        file.parent.name for root in studies.__path__ for file in Path(root).glob("*/analysis.py")
    )
    modules = (import_module(f"{studies.__name__}.{folder}.analysis") for folder in folders)
    return {
        found.kind: found
        for module in modules
        for found in vars(module).values()
        if isinstance(found, type) and issubclass(found, Analysis) and "kind" in vars(found)
    }


KINDS = discover()
