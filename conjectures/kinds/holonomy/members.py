"""The sequences that a claim is about: one, or as many members of a family as are affordable."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.evaluation.values import OutOfData, TooLarge
from walkcheck.conjectures.guessing.equation import Equation, Shape
from walkcheck.conjectures.guessing.guess import DEFAULT_MAX_ORDER, MAX_GUESSED
from walkcheck.conjectures.guessing.terms import (
    DEFAULT_LISTED,
    FormulaTerms,
    ListedTerms,
    Terms,
    TermsAtRandomPoint,
    default_count,
)
from walkcheck.conjectures.guessing.trial import tried_guess
from walkcheck.oracle.errors import LimitError

_ALWAYS = 3
"""This many members are tried whatever they cost, and so is a whole family of up to `_SMALL`."""
_SMALL = 100
_LARGEST_BOX = 10**5
_SECONDS_IF_INFINITE = 2.0
_SHARE_IF_FINITE = 0.1
"""Of --max-cost."""
_LATER_EFFORT = 0.2
"""After the first members, a guess that refutes nothing is tried on fewer later terms."""


def index_of(claim: Claim) -> str:
    return claim.conjecture.index or "n"


def symbols_of(claim: Claim) -> list[str]:
    """The variables of a sequence of polynomials."""
    known = {index_of(claim), *claim.variables, *CONSTANTS, *claim.scope.definitions}
    letters = claim.scope.free_letters(claim.formula) - {index_of(claim), *claim.variables}
    return sorted(letters | (claim.formula.free_names() - known))


@dataclass(frozen=True)
class Member:
    parameters: dict[str, int]
    terms: Terms
    equation: Equation

    @property
    def has_equation(self) -> bool:
        return self.equation.outcome == "found"

    @property
    def used(self) -> int:
        """How many terms did not serve to confirm its equation."""
        return self.equation.terms - self.equation.confirmed


class Family:
    """Without parameters it has one member. `claimed` says whether each is claimed to have an equation."""

    def __init__(self, claim: Claim, shape: Shape, max_order: int | None, claimed: bool) -> None:
        self.claim, self.shape, self.max_order, self.claimed = claim, shape, max_order, claimed
        self.domain = Domain(claim)
        self.is_finite = self.domain.size(inf) <= _LARGEST_BOX
        self.tried: list[Member] = []
        self.exhausted = False

    def try_members(self) -> None:
        """In order, up to the first that goes against the claim."""
        spent = 0.0
        for parameters in map(self.domain.named, self._points()):
            optional = len(self.tried) >= _ALWAYS and self.domain.size(inf) > _SMALL
            if optional and (spent > self._seconds_allowed() or self._outgrows_its_terms()):
                return
            try:
                terms = self._terms(parameters)
                spent += self._counting_seconds(terms)
                if optional and spent > self._seconds_allowed():
                    return
                member = self._member(parameters, terms)
            except (LimitError, TooLarge, OutOfData):
                if optional:
                    return
                raise
            self.tried.append(member)
            if member.has_equation != self.claimed:
                return
            spent += self._seconds(member)
        self.exhausted = self.is_finite

    def _points(self) -> Iterator[tuple[int, ...]]:
        if self.is_finite:
            return self.domain.points(10**18)
        near = self.domain.nearest()
        span = depth.affordable(2_000, 2, lambda span: self.domain.size(near + span) < _LARGEST_BOX)
        return self.domain.points(near + span)

    def _seconds_allowed(self) -> float:
        return self.claim.run.max_cost * _SHARE_IF_FINITE if self.is_finite else _SECONDS_IF_INFINITE

    def _counting_seconds(self, terms: Terms) -> float:
        return (
            terms.cost(terms.count) if isinstance(terms, FormulaTerms) and not symbols_of(self.claim) else 0
        )

    def _seconds(self, member: Member) -> float:
        """An estimate of its evaluation and search, and no clock, so that verdicts repeat."""
        equation, nesting = member.equation, depth.nesting(self.claim.scope, self.claim.formula)
        count = equation.terms + equation.further
        evaluation = 1e-5 * count * (count / 4) ** min(nesting, 2)
        # A search is a pass over the terms for each order; lifting takes more as the degree grows.
        failed = min(self.max_order or DEFAULT_MAX_ORDER, 25)
        passes = 3 * equation.order + equation.degree / 3 if member.has_equation else 2 * failed
        return evaluation + 2e-5 * passes * equation.terms * (1 + equation.terms / 500)

    def _next_used(self) -> int:
        """How many terms the next member's equation will take to fit, if they go on growing as they have."""
        *earlier, last = (member.used for member in self.tried)
        before = max(earlier, default=last)
        return max(before, last * last // max(1, before))

    def _outgrows_its_terms(self) -> bool:
        """n^j has no recurrence that 200 terms show once j is 95, and that says nothing against it."""
        return self.claimed and not self.is_finite and 3 * self._next_used() > self.tried[-1].terms.count

    def _terms(self, parameters: dict[str, int]) -> Terms:
        claim, first = self.claim, self.claim.scope.offset
        asked = [
            bound - first + 1 for bound in (claim.conjecture.up_to, claim.run.up_to) if bound is not None
        ]
        # --up-to only adds terms here: fewer would turn settled claims back to undecided.
        has_own_bound = claim.conjecture.up_to is not None
        if (listed := claim.scope.listed.get("a")) and "a" not in claim.scope.definitions:
            return ListedTerms(listed.terms, first, max([0 if has_own_bound else DEFAULT_LISTED, *asked]))
        effort = _LATER_EFFORT if self.claimed and len(self.tried) >= _ALWAYS else 1.0
        no_indices = range(first, first)
        terms = FormulaTerms(
            claim.scope, claim.run.oracle, claim.formula, index_of(claim), no_indices, at(parameters), effort
        )
        own = 0 if has_own_bound else default_count(terms)
        if own and self.claimed and self.is_finite and self.tried:
            # Keep ahead of equations that grow from member to member.
            wanted = min(3 * self._next_used() // 2, DEFAULT_LISTED)
            own = default_count(terms, wanted) if wanted > own else own
        terms.count = max([own, *asked])
        return terms

    def _guess(self, terms: Terms) -> Equation:
        return tried_guess(
            terms, self.shape, max_order=self.max_order, max_degree=self.claim.conjecture.max_degree
        )

    def _member(self, parameters: dict[str, int], terms: Terms) -> Member:
        if isinstance(terms, FormulaTerms) and (symbols := symbols_of(self.claim)):
            return Member(parameters, terms, self._at_two_points(terms, symbols))
        equation = self._guess(terms)
        if isinstance(terms, ListedTerms) and self.claim.conjecture.up_to is None:
            in_vain = equation.outcome != "found" and not equation.breach
            if in_vain and terms.count < len(terms.supplied) <= MAX_GUESSED:
                terms = ListedTerms(terms.supplied, terms.first)
                equation = self._guess(terms)
        return Member(parameters, terms, equation)

    def _at_two_points(self, terms: FormulaTerms, symbols: list[str]) -> Equation:
        """An equation for polynomials counts if both points give the same order and degree."""
        here, there = (TermsAtRandomPoint(terms, symbols, f"{self.claim.run.seed} {draw}") for draw in (0, 1))
        equation = self._guess(here)
        if equation.outcome != "found":
            return equation
        again = self._guess(there)
        if again.outcome == "found" and (again.order, again.degree) == (equation.order, equation.degree):
            return equation
        return Equation(self.shape, "too-few-terms", terms.first, terms.count, [], equation.prime)
