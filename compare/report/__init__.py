"""`reactorbench report`: a stored campaign as a page, tables and figures."""
