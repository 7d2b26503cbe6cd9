"""The entries of `check` and `verdict` stand in their own files."""
