"""left ~ right: the ratio tends to 1."""

from walkcheck.conjectures.kinds.asymptotic.check import KINDS

__all__ = ["KINDS"]
