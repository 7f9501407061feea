"""The exact growth of walks to a fixed point, for the results of asymptotic claims."""

from contextlib import suppress

from walkcheck.conjectures.algebra.precision import working_precision
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.syntax.polynomials import factored
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.proofs.verify.derivation import Derivation
from walkcheck.conjectures.proofs.verify.models.restating import restated
from walkcheck.conjectures.proofs.verify.walks.growth import growth_of
from walkcheck.oracle.errors import WalkcheckError


def exact_growth(claim: Claim) -> str:
    """In words; empty if no side of the claim is such a count."""
    try:
        claim, _ = restated(claim)
    except WalkcheckError:
        return ""
    proof = Derivation(claim.scope, claim.run.oracle, None, claim.run.max_cost)
    for side in claim.formula.args:
        with suppress(WalkcheckError), working_precision(128):
            found, slope = growth_of(proof, side, claim.variables[0])
            rate = f"{float(found.rate**slope):.10g}"
            if found.rate_polynomial.degree() > 1:
                power = f"the power {slope} of " * (slope > 1)
                rate += f" ({power}a root of {show(factored(found.rate_polynomial, 'x'))})"
            nature = "rational" if found.has_rational_exponent else "irrational"
            exponent = f"the {nature} exponent {float(found.exponent):.10g}"
            return f"the walks' exact growth rate is {rate}, with {exponent}"
    return ""
