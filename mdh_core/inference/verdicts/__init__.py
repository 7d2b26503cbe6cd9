"""The parts that `check` and `verdict` are built from."""
