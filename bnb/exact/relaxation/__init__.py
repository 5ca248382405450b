"""The Lagrangian relaxation, solved by dynamic programming for one family at a time."""
