"""Opening what holds a table: archives, workbooks and files with typed columns."""
