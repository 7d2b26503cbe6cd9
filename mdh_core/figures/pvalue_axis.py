"""Moved to pvalues.py."""

from mdh_core.figures.pvalues import pvalue_axis

__all__ = ["pvalue_axis"]
