"""For each k there are polynomials of this degree, leading coefficient and factor, such that ..."""

from itertools import islice

from flint import fmpq_poly
from walkcheck.conjectures.claim import Claim, Kind
from walkcheck.conjectures.conjecture import EntryError, Verdict
from walkcheck.conjectures.domain import Domain
from walkcheck.conjectures.families import MAX_EXACT_UNKNOWNS, SPARE, Family, Member, read_family
from walkcheck.conjectures.formula.points import at, point_text
from walkcheck.conjectures.formula.polynomials import factored
from walkcheck.conjectures.formula.printer import show
from walkcheck.conjectures.formula.rational_functions import as_polynomial
from walkcheck.conjectures.formula.tree import number, relation
from walkcheck.conjectures.formula.values import rational
from walkcheck.conjectures.results import Coverage, Finding, Formula

_DEFAULT_BOUND = 10
_FEWEST_POINTS = 61


def check(claim: Claim) -> Finding:
    family = Family(claim)
    members = _members(family)
    # Twice the number of unknowns, as some points may say nothing about them.
    counts = [
        max(2 * family.size(member, MAX_EXACT_UNKNOWNS) + SPARE, _FEWEST_POINTS, (claim.up_to or 0) + 1)
        for member in members
    ]
    points = [
        list(islice(family.points(member), count)) for member, count in zip(members, counts, strict=True)
    ]
    claim.run.oracle.fetch(claim.scope.model, set().union(*map(family.needs, members, points)))

    equations: list[Formula] = []
    seen: list[Member] = []
    spare, unsettled = [], []

    def finding(verdict: Verdict, message: str, **details: object) -> Finding:
        ranges = {name: (min(p[name] for p in seen), max(p[name] for p in seen)) for name in claim.variables}
        summary = ", ".join(f"{name} = {low}..{high}" for name, (low, high) in ranges.items())
        largest = max(high for _, high in ranges.values())
        coverage = Coverage(summary=summary, ranges=ranges, points=len(seen), largest_index=largest)
        found = Finding(
            verdict=verdict,
            evidence="exact",
            message=message.replace("{}", summary),
            coverage=coverage,
            equations=equations,
        )
        return found.but(**details)

    for member, values in zip(members, points, strict=True):
        fit, place = family.fit(member, values), f" for {point_text(member)}" * bool(member)
        seen += [member | {family.variable: n} for n in values]
        if fit.conflict is not None:
            left, right = map(str, fit.sides) if fit.sides else (None, None)
            witness = dict(sorted((member | {family.variable: fit.conflict}).items()))
            message = f"no polynomials of those degrees fit{place} up to {family.variable} = {fit.conflict}"
            return finding(
                "refuted", message, witness=witness, least=len(members) == 1, left=left, right=right
            )
        if fit.polynomials is None or fit.spare < SPARE:
            reason = (
                "is not unique"
                if fit.polynomials is None
                else f"has {fit.spare} spare points, and needs {SPARE}"
            )
            unsettled.append(f"the fit{place} {reason}")
            continue
        spare.append(fit.spare)
        for name, polynomial in fit.polynomials.items():
            head = family.unknowns[name].head.substitute({k: number(value) for k, value in member.items()})
            equations.append(Formula.of(relation(head, "=", factored(polynomial, family.variable))))
            if fault := _fault(family, member, name, polynomial):
                message, left, right = fault
                return finding(
                    "refuted",
                    f"{show(head)} {message}",
                    witness=member,
                    least=not unsettled,
                    left=left,
                    right=right,
                )
    if unsettled:
        return finding("undecided", unsettled[0])
    return finding(
        "holds", f"unique polynomials fit for {{}}, each confirmed on {min(spare)} or more unused points"
    )


def _members(family: Family) -> list[Member]:
    """The parameters' values up to the bound, for which the variable has any value at all."""
    claim, box = family.claim, family.domain.box()
    axes = [axis for axis, name in enumerate(claim.variables) if name != family.variable]
    members: list[Member] = []
    if box:
        near = int(max((max(box[axis][0], -box[axis][1], 0) for axis in axes), default=0))
        bound = near + _DEFAULT_BOUND // max(1, len(axes)) if claim.up_to is None else claim.up_to
        limits = ", ".join(
            f"{max(box[a][0], -bound)} <= {claim.variables[a]} <= {min(box[a][1], bound)}" for a in axes
        )
        domain = Domain(claim.over(limits)) if axes else None
        members = [domain.named(point) for point in domain.points(bound)] if domain else [{}]
    if not (members := [member for member in members if next(family.points(member), None) is not None]):
        raise EntryError("where", "the domain has no point in the range, so there is nothing to check")
    return members


def _fault(family: Family, member: Member, name: str, polynomial: fmpq_poly) -> tuple[str, str, str] | None:
    """How a fitted polynomial differs from the claim: a message, the fact, and what was claimed."""
    unknown, evaluator, degree = family.unknowns[name], family.evaluator(), family.degrees(member)[name]
    if polynomial.degree() != degree:
        actual = f"has degree {polynomial.degree()}" if polynomial else "is zero"
        return f"{actual}, but degree {degree} is claimed", str(polynomial.degree()), str(degree)
    if unknown.leading:
        leading = rational(evaluator.value(unknown.leading, at(member)), "a leading coefficient")
        if (actual_leading := polynomial[max(degree, 0)]) != leading:
            return "has another leading coefficient", str(actual_leading), str(leading)
    if unknown.factor:
        factor = as_polynomial(evaluator, unknown.factor, family.variable, at(member))
        if remainder := polynomial % factor if factor else polynomial:
            return (
                f"leaves a remainder on division by {show(factored(factor, family.variable))}",
                show(factored(remainder, family.variable)),
                "0",
            )
    return None


KINDS = {"polynomials": Kind(read_family, check, ("claim", "where", "unknowns", "family"))}
