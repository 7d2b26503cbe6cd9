"""Moved."""

from mdh_ui.analysis.answer import Tab

__all__ = ["Tab"]
