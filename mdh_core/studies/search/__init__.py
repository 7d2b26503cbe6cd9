"""A search for a model, as an analysis."""
