"""A run, and what the runs on one instance prove together. Nothing here starts a solver."""
