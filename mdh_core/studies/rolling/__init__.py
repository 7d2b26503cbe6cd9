"""One test over moving windows."""
