"""Charts in one style. These modules load matplotlib, but never pyplot."""
