"""Moved to plots.py."""

from mdh_ui.analysis.plots import show_table

__all__ = ["show_table"]
