"""Finding and reading the dates of a table."""
