"""Syntax tree to value: exact, a ball, a residue or a series."""
