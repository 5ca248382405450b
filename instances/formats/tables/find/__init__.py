"""Step 1: find the table in the sheet."""
