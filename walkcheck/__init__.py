"""Check and prove conjectures about lattice walks against exact counts.

>>> import walkcheck
>>> claim = walkcheck.Conjecture(id="catalan", claim="F(2n; 0, n) = Catalan(n)")
>>> walkcheck.check(claim, up_to=20)["catalan"].verdict
'holds'
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from walkcheck.api import (
        Conjecture,
        Guess,
        Report,
        Result,
        Solutions,
        WalkcheckError,
        check,
        guess,
        hyper,
        load,
        prove,
        terms,
        verify,
        walks,
    )

__all__ = [
    "Conjecture",
    "Guess",
    "Report",
    "Result",
    "Solutions",
    "WalkcheckError",
    "check",
    "guess",
    "hyper",
    "load",
    "prove",
    "terms",
    "verify",
    "walks",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Lazy, because the pytest plugin imports this package in every pytest run.
        if name == "__version__":
            return import_module("importlib.metadata").version("walkcheck")
        if name not in __all__:
            raise AttributeError(f"module 'walkcheck' has no attribute {name!r}")
        return getattr(import_module("walkcheck.api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
