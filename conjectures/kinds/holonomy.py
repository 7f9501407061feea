"""A sequence is, or is not, holonomic, hypergeometric or algebraic.

Guessing can show that an equation very likely exists, but never that none does. So finding none
leaves both the claim and its negation undecided.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from math import inf
from random import Random

from flint import fmpq

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim, Kind
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.claims.results import Coverage, Finding, Formula
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.evaluation.points import at, point_text
from walkcheck.conjectures.formula.evaluation.values import NeedsExact, Residue
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, call, name, number, relation
from walkcheck.conjectures.guessing.forms import closed_form, equation_node
from walkcheck.conjectures.guessing.guess import Equation, Shape, guess_equation
from walkcheck.conjectures.guessing.terms import FormulaTerms, ListedTerms, Terms, default_count
from walkcheck.conjectures.registry.conjecture import EntryError

_MEMBERS = 3
"""How many members of an infinite family are tried."""


def _index(claim: Claim) -> str:
    return claim.conjecture.index or "n"


def _symbols(claim: Claim) -> list[str]:
    """The variables of a sequence of polynomials."""
    return sorted(
        claim.formula.free_names() - {_index(claim), *claim.variables, *CONSTANTS, *claim.scope.definitions}
    )


def read(claim: Claim) -> Claim:
    claim, index = claim.over(claim.conjecture.where), _index(claim)
    if index in claim.variables:
        raise EntryError("where", f"`where` names a family's parameters; give the first {index} as `offset`")
    if claim.conjecture.sequence is None and "a" in claim.scope.own_functions:
        text = f"a({index})"
    else:
        text = claim.required("sequence")
    claim = replace(claim, statement=claim.scope.read(text, "sequence", [index, *claim.variables]))
    # Only `index` opens the door to further variables; otherwise they are more likely slips.
    symbols = [symbol for symbol in _symbols(claim) if len(symbol) == 1 and claim.conjecture.index]
    claim.scope.check(claim.formula, [index, *claim.variables, *symbols])
    if index not in claim.formula.free_names():
        raise FormulaError(f"this does not depend on the index {index}; `index` names another", claim.formula)
    return claim


class _AtRandomPoint(FormulaTerms):
    """A sequence of polynomials, at values of their variables that are drawn modulo the prime."""

    symbols: Sequence[str] = ()
    seed = ""

    def residues(self, prime: int) -> list[int]:
        random = Random(self.seed)
        self.env = {
            **self.env,
            **{symbol: Residue(random.randrange(prime), prime) for symbol in self.symbols},
        }
        try:
            return self.values(self.count, (prime,))
        except NeedsExact:
            raise FormulaError(
                f"the terms must be rational functions of {', '.join(self.symbols)}", self.node
            ) from None

    def exact(self, needed: int) -> Sequence[fmpq]:
        return []


def _terms(claim: Claim, member: dict[str, int], draw: int) -> Terms:
    first, bounds = (
        claim.scope.offset,
        [b for b in (claim.conjecture.up_to, claim.run.up_to) if b is not None],
    )
    if (listed := claim.scope.listed.get("a")) and "a" not in claim.scope.definitions:
        return ListedTerms(listed.terms[: max(bounds) - first + 1 if bounds else None], first)
    make = _AtRandomPoint if _symbols(claim) else FormulaTerms
    terms = make(claim.scope, claim.run.oracle, claim.formula, _index(claim), range(first, first), at(member))
    if isinstance(terms, _AtRandomPoint):
        terms.symbols, terms.seed = _symbols(claim), f"{claim.run.seed} {draw}"
    # --up-to only adds terms here: fewer would turn settled claims back to undecided.
    own = default_count(terms) if claim.conjecture.up_to is None else 0
    terms.count = max([own, *(bound - first + 1 for bound in bounds)])
    return terms


def check(shape: Shape, most_order: int | None, claimed: bool, claim: Claim) -> Finding:
    domain = Domain(claim)
    near, whole = domain.nearest(), domain.size(inf) <= 100
    points = list(
        domain.points(10**18)
        if whole
        else islice(
            domain.points(near + depth.affordable(20, 2, lambda b: domain.size(near + b) < 10**5)), _MEMBERS
        )
    )
    if not points:
        raise EntryError("where", "the domain is empty, so there is nothing to check")
    search = partial(
        guess_equation,
        shape=shape,
        max_order=most_order or claim.conjecture.max_order,
        max_degree=claim.conjecture.max_degree,
    )
    symbols, equations = _symbols(claim), []
    results: list[tuple[dict[str, int], Equation]] = []
    for member in map(domain.named, points):
        equation = search(terms := _terms(claim, member, 0))
        if equation.outcome == "found" and symbols:
            again = search(_terms(claim, member, 1))
            if again.outcome != "found" or (again.order, again.degree) != (equation.order, equation.degree):
                equation = replace(equation, outcome="too-few-terms", excluded=[])
        elif equation.outcome == "found":
            equations.append(_shown(claim, member, equation, terms))
        results.append((member, equation))
        if equation.outcome == "found" and not claimed:
            break

    found = [(member, equation) for member, equation in results if equation.outcome == "found"]
    settled = len(found) == len(results) if claimed else bool(found)
    member, equation = found[-1] if settled else next(result for result in results if result not in found)
    message = f"for {point_text(member)}: " * bool(member) + equation.describe()
    if symbols:
        message = (
            message.partition(" (past")[0]
            + f"; in {_index(claim)}, modulo a prime, at random values of {', '.join(symbols)}"
        )
    ranges = {
        variable: (min(m[variable] for m, _ in results), max(m[variable] for m, _ in results))
        for variable in member
    }
    ranges[_index(claim)] = (equation.first, equation.first + equation.terms - 1)
    summary = ", ".join(f"{variable} = {low}..{high}" for variable, (low, high) in ranges.items())
    refuted = settled and not claimed
    return Finding(
        verdict="refuted" if refuted else "holds" if settled else "undecided",
        evidence="guessed",
        witness=member | {"order": equation.order, "degree": equation.degree} if refuted else None,
        message=message,
        equations=equations,
        excluded=equation.excluded,
        found=(equation.order, equation.degree) if settled else None,
        coverage=Coverage(
            summary=summary,
            ranges=ranges,
            points=sum(e.terms for _, e in results),
            largest_index=ranges[_index(claim)][1],
        ),
    )


def _shown(claim: Claim, member: dict[str, int], equation: Equation, terms: Terms) -> Formula:
    index = _index(claim)
    closed = closed_form(equation, terms.exact(1), index)
    if not closed:
        return Formula.of(equation_node(equation, index))
    left = (
        claim.formula.substitute({key: number(value) for key, value in member.items()})
        if member
        else call("a", name(index))
    )
    form = relation(left, "=", closed[0])
    later = relation(name(index), ">=", number(closed[1]))
    return Formula.of(form if closed[1] == equation.first else Node(Op.IMPLIES, (later, form)))


_KEYS = ("where", "terms", "file", "offset", "family", "index", "max_degree")
_PROPERTIES: dict[str, tuple[Shape, int | None]] = {
    "holonomic": ("recurrence", None),
    "hypergeometric": ("recurrence", 1),
    "algebraic": ("algebraic", None),
}
KINDS = {
    prefix + adjective: Kind(
        read, partial(check, shape, order, not prefix), _KEYS if order else (*_KEYS, "max_order")
    )
    for adjective, (shape, order) in _PROPERTIES.items()
    for prefix in ("", "not-")
}
