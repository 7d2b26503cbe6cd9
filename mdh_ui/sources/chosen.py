"""Moved."""

from mdh_ui.sources.recipe import Chosen

__all__ = ["Chosen"]
