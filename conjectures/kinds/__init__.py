"""One module for each kind of conjecture. A module joins in by defining `KINDS`."""

import pkgutil
from difflib import get_close_matches
from functools import cache
from importlib import import_module

from walkcheck.conjectures.claims.claim import Kind, Wording
from walkcheck.conjectures.registry.conjecture import Conjecture, EntryError


@cache
def all_kinds() -> dict[str, Kind]:
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    return {name: kind for module in modules for name, kind in module.KINDS.items()}


def kind_named(name: str) -> Kind:
    if name not in all_kinds():
        close = get_close_matches(name, all_kinds(), n=1)
        hint = f"Did you mean '{close[0]}'?" if close else f"The kinds are {', '.join(all_kinds())}."
        raise EntryError("kind", f"unknown kind '{name}'. {hint}")
    return all_kinds()[name]


def inferred_kind(conjecture: Conjecture) -> str:
    """The kind to which an entry points most strongly."""
    return max(all_kinds(), key=lambda name: all_kinds()[name].sign(conjecture))


def wording_of(name: str | None) -> Wording:
    """Plain for a kind that is not known, as an error or a saved report may name."""
    return all_kinds()[name].wording if name in all_kinds() else Wording()
