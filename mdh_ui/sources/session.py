"""Moved to `mdh_ui.state`."""

from mdh_ui.state import latest

__all__ = ["latest"]
