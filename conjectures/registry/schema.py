"""The JSON Schema of a conjecture file, made from the classes that the loader validates with."""

from collections.abc import Iterable
from typing import Any

from pydantic import Field

from walkcheck.conjectures.registry.conjecture import Conjecture, Shared


class File(Shared):
    """A walkcheck conjecture file, *.conj.toml."""

    conjecture: list[Conjecture] = Field(min_length=1)


def json_schema(kinds: Iterable[str]) -> dict[str, Any]:
    schema = File.model_json_schema()
    entry = schema["$defs"]["Conjecture"]
    entry["description"] = "One claim about walks"
    entry["properties"]["kind"] = {
        "enum": list(kinds),
        "description": Conjecture.model_fields["kind"].description,
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
