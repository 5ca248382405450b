"""A labelling search with Lagrangian bounds. It knows a problem only through `interface`."""
