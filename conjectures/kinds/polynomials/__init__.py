"""Families of polynomials that are fitted to counts."""

from walkcheck.conjectures.kinds.polynomials.check import KINDS

__all__ = ["KINDS"]
