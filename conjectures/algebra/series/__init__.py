"""Exact power series over the rationals, in one variable or several, which know their own precision."""
