"""The exact search, `bnb`. docs/exact-search.md explains it, and docs/proofs.md proves it."""
