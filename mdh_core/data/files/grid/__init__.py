"""Cells, and the shapes by which each is known for a number, a date or words."""
