"""A result says which convention was taken, where systems differ."""

from dataclasses import replace

from walkcheck.conjectures.claims.claim import Claim


def with_conventions(claim: Claim) -> Claim:
    remarks = [claim.remark, *claim.scope.conventions(claim.formula)]
    return replace(claim, remark="; ".join(filter(None, remarks)))
