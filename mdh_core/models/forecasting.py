"""Recursive forecasts: each row is forecast from the rows before it, and from nothing else."""

from mdh_core.models.walking import Walk as RecursiveForecasts
from mdh_core.models.walking import refit_rows, running_mean

__all__ = ["RecursiveForecasts", "refit_rows", "running_mean"]
