"""Could the dependence have been used? Forecasts from the past alone, against the running mean."""
