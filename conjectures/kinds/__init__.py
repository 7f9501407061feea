"""One module for each kind of conjecture. A module joins in by defining `KINDS`."""

import pkgutil
from functools import cache
from importlib import import_module

from walkcheck.conjectures.claims.claim import Kind


@cache
def all_kinds() -> dict[str, Kind]:
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    return {name: kind for module in modules for name, kind in module.KINDS.items()}
