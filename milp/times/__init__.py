"""The times at which a batch may start, and what must have run by then."""
