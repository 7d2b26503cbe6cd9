"""Judging a reading by the series that it gives."""
