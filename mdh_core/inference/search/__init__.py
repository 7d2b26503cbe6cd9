"""Finds the simplest model that leaves nothing for the past to predict."""

from mdh_core.inference.search.result import ModelSearch
from mdh_core.inference.search.walk import find_model, search

__all__ = ["ModelSearch", "find_model", "search"]
