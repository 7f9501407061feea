"""The growth of walks, for the readable proof. Nothing here bears on its truth."""

from flint import arb, fmpq, fmpz_poly

from walkcheck.conjectures.formula.syntax.polynomials import expanded
from walkcheck.conjectures.formula.syntax.tree import Node, Op, name, number, relation
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.theorems import Theorem


def _decimal(value: arb) -> Node:
    digits = Node(Op.NUMBER, text=f"{abs(float(value)):.10f}".rstrip("0").rstrip("."))
    return Node(Op.NEG, (digits,)) if value < 0 else digits


def _root(symbol: str, polynomial: fmpz_poly, value: arb) -> wording.Phrase:
    if polynomial.degree() == 1:
        return "{}", (relation(name(symbol), "=", number(fmpq(-polynomial[0], polynomial[1]))),)
    equation = relation(expanded([number(c) for c in polynomial.coeffs()], symbol), "=", number(0))
    return f"${symbol}$ is the root of {{}} near {{}}", (equation, _decimal(value))


def say_growth(proof: Proof, rate: arb, exponent: arb, of_rate: fmpz_poly, of_square: fmpz_poly) -> None:
    """With the minimal polynomials of ρ and of c²."""
    correlation = -(arb.pi() / (-1 - exponent)).cos()
    of_correlation = of_square(fmpz_poly([0, 0, 1])) if of_square[0] else of_square
    (rho, first), (c, second) = _root("rho", of_rate, rate), _root("c", of_correlation, correlation)
    proof.say(
        "The growth",
        "The step polynomial {} has one critical point with $x > 0$ and $y > 0$. There let $rho$ be its"
        " value, let $S1_1$, $S1_2$ and $S2_2$ be the entries of its Hessian, and let"
        f" $c = S1_2 / sqrt(S1_1 * S2_2)$. Then {rho}, and {c}. Along their period, the numbers of walks of"
        " length $m$ to the end point grow as a positive multiple of $rho^m m^alpha$, where"
        " $alpha = -1 - Pi / arccos(-c)$ is about {}.",
        *(wording.step_polynomial(proof.scope.model, "xy"), *first, *second, _decimal(exponent)),
        quoting=[Theorem.CONES],
    )
