"""What the PuLP models are built on, whether they are ours or a user's."""
