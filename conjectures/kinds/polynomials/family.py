"""Polynomial families: for each value of the parameters, solve for the unknown polynomials."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, starmap

from flint import fmpq_mat, fmpq_poly, nmod_poly

from walkcheck.conjectures.algebra.approximants import relation_basis
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.claims.meter import Meter, MeteredEvaluator
from walkcheck.conjectures.formula.evaluation.arithmetic import ONE, ZERO
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.needs import needs
from walkcheck.conjectures.formula.evaluation.points import at, at_point, point_text
from walkcheck.conjectures.formula.evaluation.scope import External
from walkcheck.conjectures.formula.evaluation.values import (
    Residue,
    Undefined,
    Value,
    integer,
    rational,
    residue_of,
)
from walkcheck.conjectures.formula.syntax.parser import parse
from walkcheck.conjectures.formula.syntax.shape import degree
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op
from walkcheck.conjectures.registry.conjecture import EntryError, Unknown
from walkcheck.oracle.counts import Moduli
from walkcheck.oracle.errors import LimitError
from walkcheck.oracle.model import Query

SPARE = 10
MAX_EXACT_UNKNOWNS = 400
MAX_MODULAR_UNKNOWNS = 20_000

Member = dict[str, int]
"""Values of the parameters."""


@dataclass(frozen=True)
class Polynomial:
    """An unknown polynomial, as in s(k, n): the parameters, then its variable."""

    head: Node
    degree: Node
    leading: Node | None
    factor: Node | None


@dataclass(frozen=True)
class Fit:
    """Either `polynomials`, or the first point that rules them all out, or neither if many would do."""

    points: list[int]
    polynomials: dict[str, fmpq_poly] | None = None
    spare: int = 0
    conflict: int | None = None
    sides: tuple[Value, Value] | None = None

    @property
    def confirmed(self) -> dict[str, fmpq_poly]:
        """The polynomials if enough spare points bear them out, and otherwise none."""
        return self.polynomials if self.polynomials and self.spare >= SPARE else {}


def read_family(claim: Claim) -> Claim:
    claim.required("unknowns")
    heads = [
        parse(head, key="unknowns", functions=[head.partition("(")[0].strip()])
        for head in claim.conjecture.unknowns or ()
    ]
    if not heads:
        raise EntryError("unknowns", "a family needs at least one unknown polynomial")
    for head in heads:
        names = [arg.text for arg in head.args if arg.op is Op.NAME]
        if head.op is not Op.CALL or not 0 < len(set(names)) == len(head.args) or head.args != heads[0].args:
            raise FormulaError("write each unknown as s(k, n): the same parameters, then the variable", head)
    claim = claim.over(claim.conjecture.where or ", ".join(f"{arg.text} >= 0" for arg in heads[0].args))
    if set(claim.variables) != {arg.text for arg in heads[0].args}:
        raise EntryError("where", "`where` must name exactly the variables of the unknown polynomials")
    externals = {head.text: External(len(head.args), lambda *_: ZERO) for head in heads}
    claim = replace(
        claim, scope=replace(claim.scope, externals={**claim.scope.externals, **externals})
    ).stating()
    statement = claim.formula
    if statement.op is not Op.RELATION or statement.text != "=":
        raise FormulaError("a family's claim is one equation", statement)
    for node in statement.walk():
        if node.op is Op.CALL and node.text.rstrip("'") in externals and node not in heads:
            raise FormulaError(
                "an unknown must appear with just the arguments that `unknowns` gives it", node
            )
    hidden = [
        name
        for name in claim.scope.reached(statement)
        for c in claim.scope.definitions.get(name, ())
        if c.body.calls() & externals.keys()
    ]
    if hidden or any(degree(side, lambda node: node in heads) > 1 for side in statement.args):
        raise FormulaError("the unknown polynomials must appear linearly, and in the claim itself", statement)
    if unused := [head for head in heads if head.text not in statement.calls()]:
        raise FormulaError("this unknown does not appear in the claim", unused[0])
    return claim


class Family:
    def __init__(self, claim: Claim, meter: Meter | None = None) -> None:
        """`claim` comes from `read_family`. A `meter` is charged for evaluating it."""
        self._meter = meter
        self._values: dict[str, Value] = {}
        unknowns = [self._read(claim, *item) for item in (claim.conjecture.unknowns or {}).items()]
        self.unknowns = {unknown.head.text: unknown for unknown in unknowns}
        *self.parameters, self.variable = (arg.text for arg in unknowns[0].head.args)
        trial = {
            name: External(len(self.parameters) + 1, partial(self._trial_value, name))
            for name in self.unknowns
        }
        self.claim = replace(claim, scope=replace(claim.scope, externals={**claim.scope.externals, **trial}))
        self.domain = Domain(self.claim)
        self._evaluators: dict[Moduli, Evaluator] = {}
        self._fitted: dict[tuple[Moduli, tuple[int, ...]], Mapping[str, fmpq_poly | nmod_poly]] = {}

    @staticmethod
    def _read(claim: Claim, text: str, unknown: Unknown) -> Polynomial:
        head = claim.scope.read(text, "unknowns", claim.variables)
        *parameters, variable = (arg.text for arg in head.args)
        return Polynomial(
            head,
            claim.scope.parse(unknown.degree, "degree", parameters),
            claim.scope.parse(unknown.leading, "leading", parameters)
            if unknown.leading is not None
            else None,
            claim.scope.parse(unknown.factor, "factor", [*parameters, variable])
            if unknown.factor is not None
            else None,
        )

    def _trial_value(self, name: str, *_arguments: object) -> Value:
        return self._values.get(name, ZERO)

    def evaluator(self, moduli: Moduli = ()) -> Evaluator:
        if moduli not in self._evaluators:
            scope, oracle = self.claim.scope, self.claim.run.oracle
            self._evaluators[moduli] = MeteredEvaluator(scope, oracle, moduli, self._meter)
        return self._evaluators[moduli]

    def degrees(self, member: Member) -> dict[str, int]:
        evaluator = self.evaluator()
        return {
            name: max(-1, evaluator.integer(p.degree, at(member), "a degree"))
            for name, p in self.unknowns.items()
        }

    def size(self, member: Member, limit: int) -> int:
        if (size := sum(self.degrees(member).values()) + len(self.unknowns)) > limit:
            raise LimitError(f"at {point_text(member)} there are more than {limit} unknown coefficients")
        return size

    def points(self, member: Member) -> Iterator[int]:
        """The values of the variable for this member, from the smallest, within 50,000 of it."""
        fixed = {self.claim.variables.index(name): (value, value) for name, value in member.items()}
        axis = self.claim.variables.index(self.variable)
        if box := self.domain.box(within=fixed):
            bound = int(max(box[axis][0], -box[axis][1], 0)) + 50_000
            yield from (point[axis] for point in self.domain.points(bound, within=fixed))

    def has(self, point: Member) -> bool:
        return tuple(point[name] for name in self.claim.variables) in self.domain

    def needs(self, member: Member, points: list[int]) -> set[Query]:
        return needs(self.evaluator(), self.claim.formula, (at(member | {self.variable: n}) for n in points))

    def fetch(self, wanted: Iterable[tuple[Member, list[int]]], moduli: Moduli = ()) -> None:
        """The counts for these members' points, in one pass."""
        queries = set().union(*starmap(self.needs, wanted))
        self.claim.run.oracle.fetch(self.claim.scope.model, queries, moduli)

    def sides(self, member: Member, n: int, values: dict[str, Value], moduli: Moduli = ()) -> list[Value]:
        self._values, point = values, member | {self.variable: n}
        try:
            return [self.evaluator(moduli).value(side, at(point)) for side in self.claim.formula.args]
        except FormulaError as error:
            raise at_point(error, point) from None

    def _equation(self, member: Member, n: int, moduli: Moduli = ()) -> list[Value]:
        """The multiplier of each unknown's value, then the rest, in left - right = 0."""
        left, right = self.sides(member, n, {}, moduli)
        rest = left + -right
        units = (self.sides(member, n, {name: ONE}, moduli) for name in self.unknowns)
        return [*(left + -right + -rest for left, right in units), rest]

    def fit(self, member: Member, points: list[int]) -> Fit:
        """Solve exactly on the fewest leading points that determine the answer, and confirm on the others."""
        degrees, size = self.degrees(member), self.size(member, MAX_EXACT_UNKNOWNS)
        self.fetch([(member, points)])
        rows = []
        for n in points:
            *multipliers, rest = (
                rational(x, "a term of a family's equation") for x in self._equation(member, n)
            )
            rows.append(
                [m * n**j for m, d in zip(multipliers, degrees.values(), strict=True) for j in range(d + 1)]
                + [-rest]
            )

        def reduced(count: int) -> tuple[fmpq_mat, int, bool]:
            matrix, rank = fmpq_mat(count, size + 1, [x for row in rows[:count] for x in row]).rref()
            return matrix, rank, rank > 0 and not any(matrix[rank - 1, j] for j in range(size))

        used = min(size, len(rows))
        matrix, rank, inconsistent = reduced(used)
        if rank < size and not inconsistent:
            used = min(
                bisect_left(range(len(rows) + 1), size, lo=used, key=lambda count: reduced(count)[1]),
                len(rows),
            )
            matrix, rank, inconsistent = reduced(used)
        if inconsistent:
            return Fit(
                points,
                conflict=points[bisect_left(range(len(rows) + 1), True, key=lambda k: reduced(k)[2]) - 1],
            )
        if rank < size:
            return Fit(points)
        solution = iter([matrix[j, size] for j in range(size)])
        polynomials = {name: fmpq_poly(list(islice(solution, d + 1))) for name, d in degrees.items()}
        if miss := self.first_miss(member, polynomials, points[used:]):
            return replace(miss, points=points)
        # A point at which every unknown is multiplied by zero confirms nothing about them.
        return Fit(points, polynomials, sum(any(row[:size]) or not size for row in rows[used:]))

    def first_miss(
        self, member: Member, polynomials: Mapping[str, fmpq_poly], points: list[int]
    ) -> Fit | None:
        for n in points:
            left, right = self.sides(member, n, {name: p(n) for name, p in polynomials.items()})
            if left != right:
                return Fit(points, conflict=n, sides=(left, right))
        return None

    def _fit_modulo(self, member: Member, prime: int) -> dict[str, nmod_poly] | None:
        """In quadratic time, as families are followed to degrees in the thousands."""
        points, degrees = self._enough_points(member, MAX_MODULAR_UNKNOWNS), self.degrees(member)
        self.fetch([(member, points)], (prime,))
        columns = zip(
            *([residue_of(x, prime) for x in self._equation(member, n, (prime,))] for n in points),
            strict=True,
        )
        basis = relation_basis(list(columns), points, prime, [*degrees.values(), 0], with_coefficients=True)
        if len(basis) != 1 or basis[0].slack or basis[0].quiet < SPARE or not basis[0].coefficients[-1]:
            return None
        *polynomials, scale = basis[0].coefficients
        return {name: p // scale for name, p in zip(self.unknowns, polynomials, strict=True)}

    def _enough_points(self, member: Member, limit: int) -> list[int]:
        return list(islice(self.points(member), self.size(member, limit) + SPARE + 4))

    def externals(self) -> dict[str, External]:
        """The fitted polynomials, as functions for other claims."""
        arity = len(self.parameters) + 1
        return {
            name: External(arity, partial(self._value, name), self._needs_of_value) for name in self.unknowns
        }

    def _member(self, values: tuple[Value, ...]) -> Member:
        return {
            name: integer(value, f"the parameter {name}")
            for name, value in zip(self.parameters, values, strict=False)
        }

    def _needs_of_value(self, _caller: Evaluator, *values: Value) -> set[Query]:
        member = self._member(values)
        return self.needs(member, self._enough_points(member, MAX_MODULAR_UNKNOWNS))

    def _value(self, name: str, caller: Evaluator, *values: Value) -> Value:
        member, x = self._member(values), values[-1]
        moduli = caller.moduli if isinstance(x, Residue) and caller.modulus < 2**28 else ()
        if (key := (moduli, tuple(member.values()))) not in self._fitted:
            with caller.off_the_clock():
                if moduli:
                    fitted = self._fit_modulo(member, moduli[0])
                else:
                    fitted = self.fit(member, self._enough_points(member, MAX_EXACT_UNKNOWNS)).confirmed
            if not fitted:
                raise Undefined(
                    f"the family '{self.claim.conjecture.id}' has no confirmed fit at {point_text(member)}"
                )
            self._fitted[key] = fitted
        polynomial, total = self._fitted[key][name], ZERO
        if moduli and isinstance(x, Residue):
            return Residue(int(polynomial(x.value)), x.modulus)
        for coefficient in reversed(polynomial.coeffs()):
            total = total * x + coefficient
        return total
