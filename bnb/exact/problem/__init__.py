"""The problem in arrays: its grid of times, its plans, and a first schedule and bound."""
