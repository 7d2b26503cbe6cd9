"""Moved to counting.py."""

from mdh_core.studies.lessons.counting import joint_line, many_windows

__all__ = ["joint_line", "many_windows"]
