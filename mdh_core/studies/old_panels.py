"""The pictures of results that do not yet define `panel`."""

from contextlib import suppress
from importlib import import_module

import_module("mdh_core.figures.diagnosis")
for _study in ("forecasts", "power"):
    with suppress(ModuleNotFoundError):
        import_module(f"mdh_core.studies.{_study}.figures")
