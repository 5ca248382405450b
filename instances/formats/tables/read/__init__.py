"""Step 3: read the cells of the records, and the settings around them."""
