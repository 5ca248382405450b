"""Making and verifying certificates in worker processes."""
