"""A conjecture made ready: its domain, its depth, the run's options, and what a check finds."""
