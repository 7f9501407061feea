"""Readers for OEIS formula lines and entries, on top of the formula language."""
