"""Finitely many members of a family of polynomials. Each is given as a lemma, and is then an identity."""

from dataclasses import replace

from flint import fmpq, fmpq_poly, fmpz

from walkcheck.conjectures.algebra.combinations import univariate
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.evaluation.scope import External
from walkcheck.conjectures.formula.syntax.parser import parse
from walkcheck.conjectures.formula.syntax.polynomials import factored
from walkcheck.conjectures.formula.syntax.tree import BINDERS, Node, Op, relation
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import (
    Counterexample,
    MemberFails,
    Obstacle,
    UndefinedStatement,
    require,
)
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.properties import with_numbers
from walkcheck.conjectures.proofs.verify.sequences.identities import lines_of, prove_identity
from walkcheck.conjectures.proofs.verify.series.functions import Functions
from walkcheck.conjectures.registry.conjecture import Unknown


def _heads(claim: Claim) -> list[Node]:
    unknowns = claim.conjecture.unknowns or ()
    return [parse(head, key="unknowns", functions=[head.partition("(")[0].strip()]) for head in unknowns]


def read_family(claim: Claim) -> Claim:
    heads, claim = _heads(claim), claim.over(claim.required("where"))
    require(
        heads and len({head.text for head in heads}) == len(heads), "it needs unknowns with distinct names"
    )
    for head in heads:
        names = sorted(arg.text for arg in head.args if arg.op is Op.NAME)
        plain = head.op is Op.CALL and head.args == heads[0].args and len(names) == len(head.args)
        require(
            plain and names and names == sorted(claim.variables),
            "each unknown must have the variables of `where`",
        )
        require(head.text not in {*claim.scope.definitions, *BINDERS}, "an unknown is also defined")
    externals = {head.text: External(len(head.args), _unreachable) for head in heads}
    return replace(claim, scope=replace(claim.scope, externals=externals)).stating()


def _unreachable(*_arguments: object) -> fmpq:
    raise Obstacle("an unknown stands with other arguments than its own")


def prove_family(proof: Proof, claim: Claim) -> None:
    heads, unknowns = _heads(claim), list((claim.conjecture.unknowns or {}).values())
    *parameters, variable = (arg.text for arg in heads[0].args)
    lines = lines_of(proof, claim.where, claim.variables)
    if not lines or any(line[word][0] for line in lines for word in parameters):
        raise Obstacle("only finitely many members of a family can be proved")
    for part in claim.formula.walk():
        require(part.bound_variable() not in claim.variables, "an index in it hides a variable")
    for values in sorted({tuple(line[word][1] for word in parameters) for line in lines}):
        member = dict(zip(parameters, values, strict=True))
        lemma = proof.take(lemmas.Member, member)
        require(
            len(lemma.numerators) == len(lemma.denominators) == len(heads), "a member needs each polynomial"
        )
        formulas = {}
        for head, unknown, top, bottom in zip(
            heads, unknowns, lemma.numerators, lemma.denominators, strict=True
        ):
            require(fmpz(bottom) > 0, "a denominator is not positive")
            polynomial = lemmas.dense(top) / fmpz(bottom)
            require(polynomial.denom() == fmpz(bottom), "a polynomial is not in lowest terms")
            _require_shape(proof, unknown, polynomial, member, variable)
            formulas[head] = factored(polynomial, variable)
            proof.say(
                "A member",
                "Take {}, which has the stated form.",
                relation(with_numbers(head, member), "=", formulas[head]),
            )
        statement = claim.formula.rewrite(lambda part: formulas.get(part, part))  # noqa: B023
        where = claim.where and with_numbers(claim.where, member)
        try:
            prove_identity(proof, with_numbers(statement, member), where, [variable])
        except Counterexample as found:
            raise MemberFails(member | found.point) from None
        except UndefinedStatement as error:
            raise UndefinedStatement(error.cause, member | error.point) from None


def _require_shape(
    proof: Proof, unknown: Unknown, polynomial: fmpq_poly, member: dict[str, int], variable: str
) -> None:
    def value(text: str, key: str) -> fmpq:
        return proof.value(proof.scope.parse(text, key, member), at(member))

    degree = value(unknown.degree, "degree")
    require(degree.q == 1 and polynomial.degree() == max(degree, -1), "a polynomial has another degree")
    if unknown.leading is not None:
        require(
            polynomial.leading_coefficient() == value(unknown.leading, "leading"),
            "a polynomial has another leading coefficient",
        )
    if unknown.factor is not None:
        functions = Functions(proof, "x", nonlinear=False)
        env = {word: functions.ring.of(x) for word, x in member.items()} | {variable: functions.ring.x}
        factor = functions.value(proof.scope.parse(unknown.factor, "factor", env), env).polynomial()
        require(factor and not polynomial % univariate(factor), "a polynomial lacks the stated factor")
