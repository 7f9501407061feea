"""Conjectures back to the text of a conjecture file."""

from collections.abc import Iterable

import tomli_w

from walkcheck.conjectures.registry.conjecture import Conjecture

_FIRST = ("id", "title", "kind", "source", "steps", "start", "region", "weight", "avoid", "sequence")


def to_toml(conjectures: Iterable[Conjecture]) -> str:
    """
    >>> print(to_toml([Conjecture(id="one", claim="F(n; n, 0) = 1", steps=[[1, 0]])]), end="")
    [[conjecture]]
    id = "one"
    steps = [[1, 0]]
    claim = "F(n; n, 0) = 1"
    """
    return "\n".join(map(_entry, conjectures))


def _entry(conjecture: Conjecture) -> str:
    keys = conjecture.model_dump(exclude_unset=True, exclude_none=True, exclude={"family"})
    if family := conjecture.family:
        keys["family"] = family if isinstance(family, str) else family.id
    ordered = [*(key for key in _FIRST if key in keys), *(key for key in keys if key not in _FIRST)]
    return "[[conjecture]]\n" + "".join(f"{key} = {_inline(keys[key])}\n" for key in ordered)


def _inline(value: object) -> str:
    """On one line, where the library would give each item of a list a line of its own."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_inline(key)} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip("\n")
