"""An OEIS line about a generating function."""

from dataclasses import replace

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.evaluation.scope import Clause
from walkcheck.conjectures.formula.syntax.polynomials import raised
from walkcheck.conjectures.formula.syntax.shape import degree
from walkcheck.conjectures.formula.syntax.tree import (
    FormulaError,
    Node,
    Op,
    all_of,
    call,
    name,
    number,
    relation,
)
from walkcheck.conjectures.oeis.parts import Parts


def about_series(line: Parts, *, checked: bool = True) -> tuple[str, Claim]:
    if line.initial or any(statement.guards for statement in line.statements):
        raise FormulaError("a generating function takes no range or initial terms", line.whole)
    own, aliases = line.layout.generating or "A", _aliases(line)
    x = _variable(line, aliases)

    def prepared(node: Node) -> Node:
        node = _called(line.expanded(node, x), aliases, own, x)
        return _called(node, {line.implicit[0]}, line.implicit[0], x) if line.implicit else node

    first, *others = (prepared(statement.node) for statement in line.statements)
    # The label is a left side, unless the line spells out a series of its own from a(n).
    if line.layout.generating and not first.calls() & {own, "a"}:
        sides, signs = (first.args, f"= {first.text}") if first.op is Op.RELATION else ((first,), "=")
        first = Node(Op.RELATION, (call(own, name(x)), *sides), signs, first.span)
    nodes = [first, *others]
    if line.truncated:
        nodes[-1] = _with_remainder(nodes[-1], x)
    definitions = dict(line.scope.definitions)
    for function, clause in line.functions.items():
        definitions[function] = (replace(clause, body=_called(clause.body, aliases, own, x)),)
    if line.implicit:
        unknown, equation = line.implicit
        constant = line.constant_terms.get(unknown)
        body, nodes = _resolved(
            nodes, prepared(equation), call(unknown, name(x)), call(own, name(x)), constant
        )
        definitions[unknown] = (Clause((x,), body),)
    for function, value in line.constant_terms.items():
        series = call(own if function in aliases else function, name(x))
        nodes.append(relation(call("coefficient", series, name(x), number(0)), "=", value))
    scope, statement = replace(line.scope, definitions=definitions), all_of(nodes)
    if checked:
        scope.check(statement, [x], condition=True)
    return "series", replace(line.claim, scope=scope, statement=statement)


def _aliases(line: Parts) -> set[str]:
    """The names by which the line calls the sequence's generating function."""
    names = {"A", *line.aliases}
    if line.layout.clauses[0].joint.startswith("satisf"):
        names.add("y")
    first = line.statements[0].node
    if line.layout.generating and first.op is Op.RELATION:  # G.f.: B(x) = ...
        head = first.args[0]
        is_call = head.op is Op.CALL and [arg.op for arg in head.args] == [Op.NAME]
        if (is_call and len(head.text) == 1) or (
            head.op is Op.NAME and head.text in ("y", "Y", "B", "F", "G")
        ):
            names.add(head.text)
    return names - line.explained


def _variable(line: Parts, aliases: set[str]) -> str:
    """The one free letter. If there are more, the check of names will point at the others."""
    pieces = [*(statement.node for statement in line.statements), *line.macros.values()]
    pieces += line.implicit[1:] if line.implicit else ()
    free = {word.rstrip("'") for piece in pieces for word in piece.free_names()}
    letters = {word for word in free if len(word) == 1} - {"n", *aliases, *line.explained, *CONSTANTS}
    return "x" if "x" in letters or not letters else min(letters - line.scope.definitions.keys(), default="x")


def _called(node: Node, names: set[str], function: str, x: str) -> Node:
    """Write y, y' and y(t) as A(x), A'(x) and A(t)."""

    def rule(part: Node) -> Node:
        bare = part.text.rstrip("'")
        if part.op not in (Op.NAME, Op.CALL) or bare not in names:
            return part
        return replace(part, op=Op.CALL, text=function + part.text[len(bare) :], args=part.args or (name(x),))

    return node.rewrite(rule)


def _resolved(
    nodes: list[Node], equation: Node, unknown: Node, own: Node, constant: Node | None
) -> tuple[Node, list[Node]]:
    """For "A = f(T) where T satisfies ...": a formula for T, and what is left to check."""

    def at(node: Node, value: Node) -> Node:
        return node.rewrite(lambda part: value if part == unknown else part)

    def minus(left: Node, right: Node) -> Node:
        return Node(Op.ADD, (left, Node(Op.NEG, (right,))))

    main = nodes[0]
    if main.text == "=" and main.args[0] == own and degree(main.args[1], lambda part: part == unknown) == 1:
        # Solving for T needs no choice of a branch.
        zero, one = at(main.args[1], number(0)), at(main.args[1], number(1))
        return Node(Op.DIV, (minus(own, zero), minus(one, zero))), [equation, *nodes[1:]]
    if constant is None and equation.text == "=" and equation.args[0] == unknown:
        constant = call("coefficient", at(equation.args[1], number(0)), unknown.args[0], number(0))
    if constant is None:
        raise FormulaError(
            f"it does not say which solution {unknown.text} is; add {unknown.text}(0)", equation
        )
    return call("solve", at(equation, name(f"{unknown.text}0")), name(f"{unknown.text}0"), constant), nodes


def _with_remainder(node: Node, x: str) -> Node:
    """A list of terms that ends in dots claims nothing past its highest power."""
    terms = node.args[-1] if node.op is Op.RELATION else node
    highest = degree(terms, lambda part: part == name(x))
    if terms.op is not Op.ADD or highest > 10**5 or terms.calls():
        raise FormulaError("dots can follow only a list of powers", terms)
    return replace(
        node,
        args=(*node.args[:-1], Node(Op.ADD, (*terms.args, call("O", raised(name(x), int(highest) + 1))))),
    )
