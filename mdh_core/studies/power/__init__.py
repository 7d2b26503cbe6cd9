"""Size and power, by simulation."""
