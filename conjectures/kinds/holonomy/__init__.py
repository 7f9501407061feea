"""A sequence is, or is not, holonomic, hypergeometric or algebraic."""

from walkcheck.conjectures.kinds.holonomy.check import KINDS

__all__ = ["KINDS"]
