"""Step 2: tell the records of a table from its other rows."""
