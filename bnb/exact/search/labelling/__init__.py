"""Passes over layers of labels, each within a beam."""
