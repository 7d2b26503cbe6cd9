"""One test on many series."""
