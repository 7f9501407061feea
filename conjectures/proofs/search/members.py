"""The polynomials of a family's member, as its kind has fitted them."""

from walkcheck.conjectures.claims.claim import Claim, Kind
from walkcheck.conjectures.proofs.search.prover import Finder
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.proof import Proof


def member_finder(kind: Kind, claim: Claim) -> dict[type[lemmas.Data], Finder]:
    def member(_proof: Proof, parameters: dict[str, int]) -> lemmas.Member:
        polynomials = kind.fitted(claim, parameters)
        require(polynomials, "a member of the family has no confirmed fit")
        return lemmas.Member(
            lemma="member",
            numerators=[lemmas.as_dense(p * p.denom()) for p in polynomials],
            denominators=[str(p.denom()) for p in polynomials],
        )

    return {lemmas.Member: member}
