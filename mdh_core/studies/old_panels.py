"""The pictures of results that do not yet define `panel`."""

from importlib import import_module

import_module("mdh_core.figures.diagnosis")
