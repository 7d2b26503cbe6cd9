"""Finding the table among the cells, and naming its columns."""
