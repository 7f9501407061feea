"""Checking a statement point by point, searching beyond that range, and repairing it."""
