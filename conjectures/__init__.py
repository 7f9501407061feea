"""What is claimed: the formula language, the registry, one checker per kind, and guessing."""
