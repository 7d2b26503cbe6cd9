"""One test of one series."""
