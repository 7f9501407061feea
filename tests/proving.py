"""What the tests of proofs share: proving a statement, and damaging its certificate."""

import copy
import json

from walkcheck.conjectures.proofs.search.prover import search
from walkcheck.conjectures.proofs.verify.certificate import Certificate, InvalidCertificate
from walkcheck.conjectures.proofs.verify.verifier import verify
from walkcheck.oracle.errors import WalkcheckError

SECONDS = 20


def statement_of(claim=None, **keys):
    return {"kind": "identity", **({"claim": claim} if claim else {}), **keys}


def prove(claim=None, *, verdict="holds", finders=None, seconds=SECONDS, **keys):
    """The certificate, once the verifier has accepted its JSON."""
    certificate = search(statement_of(claim, **keys), verdict, seconds, finders=finders)
    verify(Certificate.from_json(certificate.to_json()), seconds)
    return certificate


def obstacle(claim=None, *, verdict="holds", finders=None, seconds=SECONDS, **keys):
    """The error that ends the search, or None. The search runs the verifier's own derivation."""
    try:
        search(statement_of(claim, **keys), verdict, seconds, finders=finders)
    except WalkcheckError as error:
        return error
    return None


def as_data(certificate):
    return json.loads(certificate.to_json())


def refusal(data, seconds=SECONDS):
    """Why the verifier refuses a certificate's data, or None if it accepts them."""
    try:
        verify(Certificate.from_json(json.dumps(data)), seconds)
    except InvalidCertificate as error:
        return str(error)
    return None


def numbers_in(value, path=()):
    """The path to each number in a lemma's data: coefficients are strings, and exponents are integers."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(item, (*path, key))
    elif value is not None and path[-1] != "lemma":
        yield path


def damaged(data, lemma):
    """(path, data) for each way to add 1 to one number in a lemma of this kind."""
    for position, found in enumerate(data["lemmas"]):
        for path in numbers_in(found, ("lemmas", position)) if found["lemma"] == lemma else ():
            holder = changed = copy.deepcopy(data)
            for key in path[:-1]:
                holder = holder[key]
            old = holder[path[-1]]
            holder[path[-1]] = type(old)(int(old) + 1)
            yield path, changed
