"""Schedules and bounds for an instance that is too large to search whole."""
