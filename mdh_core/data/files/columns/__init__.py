"""From the rows of a table to dated columns of numbers."""
