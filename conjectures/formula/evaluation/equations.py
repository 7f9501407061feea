"""The definitions behind a statement, as equations that can be shown beside it."""

from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.syntax.tree import Node, call, name, number, relation


def definitions_of(scope: Scope, *formulas: Node | None) -> list[Node]:
    equations = []
    for used in sorted(set().union(*map(scope.reached, filter(None, formulas)))):
        for clause in scope.definitions.get(used, ()):
            arguments = [name(p) if isinstance(p, str) else number(p) for p in clause.patterns]
            equations.append(relation(call(used, *arguments) if arguments else name(used), "=", clause.body))
    return equations
