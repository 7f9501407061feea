"""Any relation between values: closed forms, recurrences, inequalities, congruences, implications."""

from walkcheck.conjectures.claim import Claim, Kind
from walkcheck.conjectures.illustrate import illustrated
from walkcheck.conjectures.repairs import repairs
from walkcheck.conjectures.results import Finding
from walkcheck.conjectures.scan import scan


def read(claim: Claim) -> Claim:
    return claim.over_own_domain().stating()


def check(claim: Claim) -> Finding:
    finding = illustrated(claim, scan(claim, claim.up_to))
    return finding.but(repairs=repairs(claim, finding)) if finding.verdict == "refuted" else finding


KINDS = {"identity": Kind(read, check, ("claim", "where", "terms", "file", "offset", "family"))}
