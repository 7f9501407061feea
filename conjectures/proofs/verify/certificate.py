"""A certificate: a statement in the keys of a conjecture, and the lemmas that its proof takes, in order."""

import json
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, StrictInt, StrictStr, ValidationError

from walkcheck.conjectures.proofs.verify.lemmas import Data, Lemma
from walkcheck.oracle.errors import InputError

FORMAT = 1
MAX_CHARACTERS = 30_000_000
MAX_LEMMAS = 5_000


class InvalidCertificate(InputError):
    """It is malformed, or proves nothing."""


class Certificate(Data):
    format: Annotated[StrictInt, Field(ge=FORMAT, le=FORMAT)]
    verdict: Literal["holds", "refuted"]
    statement: Mapping[StrictStr, Any]
    lemmas: Annotated[list[Annotated[Lemma, Field(discriminator="lemma")]], Field(max_length=MAX_LEMMAS)]

    def to_json(self) -> str:
        """One line for each lemma."""
        data = self.model_dump()
        lemmas = ",\n".join(f"    {json.dumps(lemma, separators=(',', ':'))}" for lemma in data.pop("lemmas"))
        head = "".join(
            f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)},\n" for key, value in data.items()
        )
        return (
            f'{{\n{head}  "lemmas": [\n{lemmas}\n  ]\n}}\n' if lemmas else f'{{\n{head}  "lemmas": []\n}}\n'
        )

    @staticmethod
    def from_json(text: str) -> "Certificate":
        if len(text) > MAX_CHARACTERS:
            raise InvalidCertificate(
                f"is larger than the limit of {MAX_CHARACTERS // 10**6} MB for a certificate"
            )
        try:
            data = json.loads(text, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise InvalidCertificate(f"is not valid JSON: {str(error)[:200]}") from None
        if not isinstance(data, dict) or "format" not in data or "lemmas" not in data:
            raise InvalidCertificate("is not a certificate: it needs the keys 'format' and 'lemmas'")
        if data["format"] != FORMAT:
            raise InvalidCertificate(
                f"has format {str(data['format'])[:20]}, and this walkcheck reads format {FORMAT}"
            )
        try:
            return Certificate.model_validate(data)
        except ValidationError as error:
            first = error.errors(include_input=False)[0]
            place = ".".join(str(part)[:40] for part in first["loc"])
            raise InvalidCertificate(f"is malformed at {place}: {first['msg'][:200]}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reader would see the first of two claims, and the verifier the last."""
    if len(table := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return table
