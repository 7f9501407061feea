"""An OEIS line about the terms a(n): an identity, a recurrence or an asymptotic formula."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from walkcheck.conjectures.claims.a_numbers import A_NUMBERS
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation import sums
from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.evaluation.values import OutOfData
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, all_of, name, number, relation
from walkcheck.conjectures.oeis.parts import Parts, Statement


def about_terms(line: Parts) -> tuple[str, Claim]:
    if line.truncated or line.implicit or line.constant_terms or line.aliases:
        raise FormulaError("it mixes terms and series", line.whole)
    statements = [
        Statement(line.expanded(s.node), [line.expanded(g) for g in s.guards]) for s in line.statements
    ]
    indices = {
        word for s in statements for term in _terms(s.node, {"a"}) for word in term.args[0].free_names()
    }
    if endless := [
        s.node
        for s in statements
        if not s.node.free_names() - CONSTANTS.keys()
        and any(part.op is Op.INFINITY for part in s.node.walk())
    ]:
        raise FormulaError("the value of an infinite numerical series is not checked", endless[0])
    n = indices.pop() if len(indices) == 1 else "n"
    if n == "p":
        raise FormulaError("p is likely to mean a prime, and primes are not a range here", line.whole)
    claim = replace(line.claim, scope=line.scope, variables=(n,))
    given = claim.over(claim.conjecture.where)
    if len(given.variables) != 1:
        raise FormulaError("`where` must give the range of one index", given.where)
    stated = [given.where.substitute({given.variables[0]: name(n)})] if given.where else []
    asymptotic, starts = any(s.node.text == "~" for s in statements), []
    if asymptotic and (len(statements) > 1 or line.initial):
        raise FormulaError("an asymptotic formula must stand alone", line.whole)
    for s in statements:
        for side in s.node.args if asymptotic else [s.node]:
            line.scope.check(side, [n], condition=not asymptotic)
        for guard in s.guards:
            line.scope.check(guard, [n], condition=True)
        s.guards += stated
        if s.node.op is Op.OR:
            raise FormulaError("'or' may mean that both formulas hold, or that one does", s.node)
        if not s.node.calls():
            raise FormulaError("this says nothing about a(n)", s.node)
        if not any(_bounds_below(part) for guard in s.guards for part in guard.conjuncts()):
            starts.append(start := _first_index(line, claim, s.node, n))
            s.guards.insert(0, relation(name(n), ">=", number(start)))
    for index, value in line.initial.items():
        line.scope.check(value, [], condition=True)
        with suppress(OutOfData):
            if index < line.scope.offset and not claim.evaluator().truth(value, {}).holds:
                raise FormulaError(
                    "this extends the sequence before its first term, so it is no claim", value
                )
    remark = (
        f"no range is stated, so it is checked from {n} = {', '.join(map(str, starts))}"
        if any(s != line.scope.offset for s in starts)
        else ""
    )
    lowest = relation(name(n), ">=", number(min([line.scope.offset, *line.initial])))
    if len(statements) == 1 and not line.initial:
        where = all_of(statements[0].guards if starts or stated else [lowest, *statements[0].guards])
        return "asymptotic" if asymptotic else "identity", replace(
            claim, statement=statements[0].node, where=where, remark=remark
        )
    parts = [
        Node(Op.IMPLIES, (relation(name(n), "=", number(index)), value))
        for index, value in line.initial.items()
    ]
    parts += [Node(Op.IMPLIES, (all_of(s.guards), s.node)) for s in statements]
    return "identity", replace(claim, statement=all_of(parts), where=lowest, remark=remark)


def _bounds_below(guard: Node) -> bool:
    """`n > 1` and `1 < n < 9` say where a formula starts; `n < 9` and `n odd` do not."""
    return any(
        side.free_names() and not side.calls()
        for left, sign, right in (guard.links() if guard.op is Op.RELATION else ())
        for side in ([left] if ">" in sign else [right] if "<" in sign else [left, right] * (sign == "="))
    )


def _first_index(line: Parts, claim: Claim, node: Node, n: str) -> int:
    """The first n at which all its terms exist, and the highest is not an initial value.

    A recurrence whose earlier terms all stand in sums starts where one of those is not empty.
    """
    offsets = (
        dict.fromkeys([*A_NUMBERS, "Catalan"], 0)
        | {key: listed.offset for key, listed in line.scope.listed.items()}
        | {"a": line.scope.offset}
    )
    evaluator, terms = (
        claim.evaluator(),
        [term for term in _terms(node, {*offsets}) if term.args[0].free_names() == {n}],
    )
    convolutions = [part for part in _outermost_sums(node) if "a" in part.calls()]
    only_in_sums = convolutions and len({term for term in terms if term.text == "a"}) == 1
    for start in range(line.scope.offset, line.scope.offset + 1000):
        if only_in_sums and all(_is_empty(evaluator, part, {n: fmpq(start)}) for part in convolutions):
            continue
        values = [
            (term.text, evaluator.value(term.args[0], {n: fmpq(start)}))
            for term in terms
            if "a" not in term.args[0].calls()
        ]
        indices: list[tuple[str, fmpq]] = [(f, index) for f, index in values if isinstance(index, fmpq)]
        highest = max((index for function, index in indices if function == "a"), default=None)
        if all(index >= offsets[function] for function, index in indices) and not any(
            highest == k for k in line.initial
        ):
            return start
    raise FormulaError("there is no index at which all its terms exist", node)


def _outermost_sums(node: Node) -> list[Node]:
    if node.op in (Op.SUM, Op.PRODUCT):
        return [node]
    return [] if node.bound_variable() else [part for arg in node.args for part in _outermost_sums(arg)]


def _is_empty(evaluator: Evaluator, node: Node, env: Env) -> bool:
    try:
        steps = evaluator.judge.refined(lambda: sums.indices(evaluator, node, env))
    except FormulaError:
        return False  # the check proper reports it
    return steps is not None and not steps


def _terms(node: Node, sequences: set[str]) -> list[Node]:
    """The calls of these sequences that stand outside every sum."""
    if node.op in (Op.SUM, Op.PRODUCT):
        return []
    here = [node] if node.op is Op.CALL and node.text in sequences and len(node.args) == 1 else []
    return here + [term for arg in node.args for term in _terms(arg, sequences)]
