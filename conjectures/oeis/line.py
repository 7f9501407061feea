"""One OEIS formula line, as a claim of the kind that it turns out to be."""

import re
from dataclasses import dataclass, field, replace

from flint import fmpq

from walkcheck.conjectures.claim import Claim
from walkcheck.conjectures.formula.functions import CONSTANTS
from walkcheck.conjectures.formula.linear import degree
from walkcheck.conjectures.formula.parser import MAX_LENGTH, parse
from walkcheck.conjectures.formula.polynomials import raised
from walkcheck.conjectures.formula.scope import GENERATING, Clause
from walkcheck.conjectures.formula.tree import CONDITIONS, FormulaError, Node, Span, all_of, call, name, number, relation
from walkcheck.conjectures.oeis import clauses
from walkcheck.conjectures.oeis.library import A_NUMBERS, NAMED
from walkcheck.conjectures.oeis.notation import translated

_SEQUENCE = r"(?:the )?(?:(?P<named>Catalan|Motzkin) numbers,? ?)?\(?(?P<number>A\d{6})?\)?(?: \((?:the )?\w+(?: numbers)?\))?"
_DESCRIBED = re.compile(
    rf"(?P<head>[A-Za-z]\w*\([a-z]\))(?:\s*=\s*(?P<formula>.+?))?(?:\s+is|\s*=)?\s+(?:the )?(?:o\.)?g\.f\.? (?:of|for) {_SEQUENCE}"
)
_RISING = re.compile(r"\((\w)\)_(\w)\s*(?::?=\s*\1\s*\*?\s*\(\1\s*\+\s*1\)[\s*]*\.\.\.[\s*]*\(\1\s*\+\s*\2\s*-\s*1\)|(?:is|denotes) the (?:Pochhammer symbol|rising factorial))")


@dataclass
class _Statement:
    node: Node
    guards: list[Node] = field(default_factory=list)


def read_line(claim: Claim) -> tuple[str, Claim]:
    """The kind and the claim. Whatever is not understood is an error with its place."""
    try:
        return _Line(claim).read()
    except FormulaError as error:
        raise FormulaError(f"cannot read this line: {error}", error.span) from None


class _Line:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.scope, self.text = claim, claim.scope, claim.required("oeis")
        self.whole = Span("oeis", self.text, 0, len(self.text))
        if len(self.text) > MAX_LENGTH:
            raise FormulaError(f"it is longer than {MAX_LENGTH} characters", self.whole)
        if "a" not in self.scope.own_functions:
            raise FormulaError("the entry needs `sequence`, or `terms`, to say what a(n) is", self.whole)
        self.layout = clauses.lay_out(self.text)
        self.statements: list[_Statement] = []
        self.initial: dict[int, Node] = {}
        self.macros: dict[str, Node] = {}
        self.functions: dict[str, Clause] = {}
        self.implicit: tuple[str, Node] | None = None
        """A series that is given by an equation."""
        self.constant_terms: dict[str, Node] = {}
        self.aliases: set[str] = set()
        """Other names of the generating function."""
        self.truncated = self.approximate = False
        self.called = {*re.findall(r"\b([A-Za-z]\w*)\([a-z](?:, ?[a-z])*\)\s*(?::?=|is\b|the\b|satisf)", self.text)}

    def _parse(self, start: int, end: int) -> Node:
        # Dots that end a decimal are blanked, so that every place stays where it is.
        text, decimals = re.subn(r"(?<=\d)(\.\d+)(\.\.\.+|…)", lambda m: m[1] + " " * len(m[2]), self.text)
        self.approximate |= bool(decimals)
        if dots := re.search(r"\s[+-]\s*(\.\.\.+|…)$", text[start:end]):
            self.truncated, end = True, start + dots.start()
        if dots := re.search(r"\.\.\.|…", text[start:end]):
            raise FormulaError("an ellipsis leaves its pattern to be guessed", Span("oeis", self.text, start + dots.start(), start + dots.end()))
        functions = self.scope.own_functions | self.called
        node = parse(text.replace(":=", " ="), key="oeis", variables={"n"} - functions, functions=functions, start=start, end=end)
        return translated(node, functions)

    def read(self) -> tuple[str, Claim]:
        self._sort_clauses()
        if not self.statements and not self.initial:
            raise FormulaError("it states nothing", self.whole)
        self.scope = replace(self.scope, definitions={**self.scope.definitions, **{k: (c,) for k, c in self.functions.items()}})
        nodes = [self._expanded(statement.node) for statement in self.statements]
        about_terms = any(node.op in CONDITIONS and "a" in node.calls() and not any(part.op == "infinity" for part in node.walk()) for node in nodes)
        series = self.layout.generating or any(node.calls() & {*GENERATING} or "A" in node.free_names() for node in nodes)
        kind, claim = self._series() if series and not about_terms else self._about_terms()
        if self.approximate and kind != "asymptotic":
            raise FormulaError("a rounded decimal cannot be checked exactly", self.whole)
        if "a" not in claim.scope.reached(claim.formula):
            raise FormulaError("it does not mention a(n) or its generating function", self.whole)
        return kind, claim

    def _sort_clauses(self) -> None:
        explaining, leading, parts = False, [], self.layout.clauses
        for position, clause in enumerate(parts):
            text, following = self.text[clause.start : clause.end], parts[position + 1].joint if parts[position + 1 :] else ""
            explaining = clause.joint in ("where", "with") or (explaining and clause.joint in (",", "and", ";"))
            if clause.joint in ("otherwise", "else"):
                self._otherwise(clause)
            elif explaining and (_RISING.fullmatch(text) or self._described(clause)):
                continue
            elif following.startswith("satisf"):
                self._name_series(clause, is_own=position == 0)
            elif clause.joint.startswith("satisf") and self.implicit:
                self.implicit = self.implicit[0], self._parse(clause.start, clause.end)
            else:
                node = self._parse(clause.start, clause.end)
                if self._initial_value(node) or (explaining and self._definition(node)):
                    continue
                if node.op in CONDITIONS and not node.calls() & self.scope.own_functions and self._is_range(node, clause):
                    self._guard(node) if self.statements else leading.append(node)
                elif explaining:
                    raise FormulaError("this is neither a definition, a range nor an initial value", node)
                else:
                    self.statements.append(_Statement(self._completed(node), list(leading)))

    def _is_range(self, node: Node, clause: clauses.Clause) -> bool:
        return clause.joint in ("for", "if", "when") or (len(node.free_names()) == 1 and node.text != "=" and not self.truncated)

    def _guard(self, condition: Node) -> None:
        """A case applies to the statement before it, and a range to all that have none yet."""
        is_range = condition.op == "relation" and {*condition.text.split()} <= {">", ">="}
        unguarded = [statement for statement in self.statements[:-1] if is_range and not statement.guards]
        for statement in [*unguarded, self.statements[-1]]:
            statement.guards.append(condition)

    def _completed(self, node: Node) -> Node:
        """In "a(n) = 1 if n is odd, 0 if n is even" the second case repeats the first one's left side."""
        if node.op in CONDITIONS or not self.statements or not self.statements[-1].guards:
            return node
        return relation(self.statements[-1].node.args[0], "=", node)

    def _otherwise(self, clause: clauses.Clause) -> None:
        if clause.start < clause.end:
            self.statements.append(_Statement(self._completed(self._parse(clause.start, clause.end))))
        cases = [all_of(statement.guards) for statement in self.statements[:-1] if statement.guards]
        if not cases or self.statements[-1].guards:
            raise FormulaError("'otherwise' follows no case", self.whole)
        self.statements[-1].guards += [Node("not", (case,)) for case in cases]

    def _described(self, clause: clauses.Clause) -> bool:
        """As in "c(x) is the g.f. of A000108"."""
        match = _DESCRIBED.fullmatch(self.text, clause.start, clause.end)
        if match and match["formula"]:
            return self._definition(self._parse(clause.start, match.end("formula")))
        if not match or not (a_number := match["number"] or NAMED.get(match["named"])):
            return False
        head = self._parse(clause.start, match.end("head"))
        return self._definition(relation(head, "=", replace(head, text=a_number, span=Span("oeis", self.text, *match.span()))))

    def _name_series(self, clause: clauses.Clause, *, is_own: bool) -> None:
        node = self._parse(clause.start, clause.end)
        names = node.args if node.op == "relation" and node.text == "=" else [node]
        if any(part.op not in ("name", "call") or any(arg.op != "name" for arg in part.args) for part in names):
            raise FormulaError("the name of a series is needed before 'satisfies'", node)
        if is_own and (self.layout.generating or "A" in node.calls() | node.free_names()):
            self.aliases |= {part.text for part in names}
        elif not is_own and len(names) == 1 and not self.implicit:
            self.implicit = node.text, node
        elif node.text != "a":
            raise FormulaError("the line does not say what this is", node)

    def _initial_value(self, node: Node) -> bool:
        if node.op != "relation" or {*node.text.split()} != {"="} or node.free_names():
            return False
        *heads, value = node.args
        if all(head.op == "call" and len(head.args) == 1 and not head.args[0].calls() for head in heads):
            if {head.text for head in heads} == {"a"}:
                evaluator = self.claim.evaluator()
                for head in heads:
                    if (index := evaluator.integer(head.args[0], {}, "an index")) in self.initial:
                        raise FormulaError("this initial value is given twice", head)
                    self.initial[index] = replace(relation(head, "=", value), span=node.span)
                return True
            if len(heads) == 1 and heads[0].args[0] == number(0) and (self.implicit or heads[0].text in {"A", *self.aliases}):
                self.constant_terms[heads[0].text] = value
                return True
        return False

    def _definition(self, node: Node) -> bool:
        if node.op != "relation" or {*node.text.split()} != {"="} or node.args[0].text in ("a", "n"):
            return False
        head, body, *glosses = node.args
        if head.op not in ("name", "call") or any(arg.op != "name" for arg in head.args):
            return False
        for gloss in glosses:
            if gloss.op != "number" and not re.fullmatch(r"A\d{6}", gloss.text):
                raise FormulaError("a definition has one right side", gloss)
        if head.text in body.calls() | body.free_names() and self.layout.generating and not self.implicit:
            self.implicit = head.text, relation(head, "=", body)
        elif head.op == "name":
            self.macros[head.text] = body
        else:
            self.functions[head.text] = Clause(tuple(arg.text for arg in head.args), body)
        return True

    def _expanded(self, node: Node, x: str = "x") -> Node:
        """Write out the names that `where` clauses define. A prime on one is a derivative."""
        for _ in self.macros:
            primed = {word: word.rstrip("'") for word in node.free_names() if word.rstrip("'") in self.macros}
            node = node.substitute(
                {word: call("diff", self.macros[bare], name(x), number(len(word) - len(bare))) if word != bare else self.macros[bare] for word, bare in primed.items()}
            )
            if sum(1 for _ in node.walk()) > MAX_LENGTH:
                raise FormulaError("its definitions expand too far", self.whole)
        return node

    def _about_terms(self) -> tuple[str, Claim]:
        if self.truncated or self.implicit or self.constant_terms or self.aliases:
            raise FormulaError("it mixes terms and series", self.whole)
        statements = [_Statement(self._expanded(s.node), [self._expanded(g) for g in s.guards]) for s in self.statements]
        indices = {word for s in statements for term in _terms(s.node, {"a"}) for word in term.args[0].free_names()}
        n = indices.pop() if len(indices) == 1 else "n"
        claim = replace(self.claim, scope=self.scope, variables=(n,))
        given = claim.over(claim.conjecture.where)
        if len(given.variables) != 1:
            raise FormulaError("`where` must give the range of one index", given.where)
        stated = [given.where.substitute({given.variables[0]: name(n)})] if given.where else []
        asymptotic, starts = any(s.node.text == "~" for s in statements), []
        if asymptotic and (len(statements) > 1 or self.initial):
            raise FormulaError("an asymptotic formula must stand alone", self.whole)
        for s in statements:
            for side in s.node.args if asymptotic else [s.node]:
                self.scope.check(side, [n], condition=not asymptotic)
            for guard in s.guards:
                self.scope.check(guard, [n], condition=True)
            s.guards += stated
            if not any(guard.op == "relation" and {*guard.text.split()} - {"!=", "|"} and guard.args[0].op != "call" for g in s.guards for guard in g.conjuncts()):
                starts.append(start := self._first_index(claim, s.node, n))
                s.guards.insert(0, relation(name(n), ">=", number(start)))
        for value in self.initial.values():
            self.scope.check(value, [], condition=True)
        remark = f"no range is stated, so it is checked from {n} = {', '.join(map(str, starts))}" if any(s != self.scope.offset for s in starts) else ""
        lowest = relation(name(n), ">=", number(min([self.scope.offset, *self.initial])))
        if len(statements) == 1 and not self.initial:
            where = all_of(statements[0].guards if starts or stated else [lowest, *statements[0].guards])
            return "asymptotic" if asymptotic else "identity", replace(claim, statement=statements[0].node, where=where, remark=remark)
        parts = [Node("implies", (relation(name(n), "=", number(index)), value)) for index, value in self.initial.items()]
        parts += [Node("implies", (all_of(s.guards), s.node)) for s in statements]
        return "identity", replace(claim, statement=all_of(parts), where=lowest, remark=remark)

    def _first_index(self, claim: Claim, node: Node, n: str) -> int:
        """The first n at which all its terms exist, and the highest is not an initial value."""
        offsets = dict.fromkeys([*A_NUMBERS, "Catalan"], 0) | {key: listed.offset for key, listed in self.scope.listed.items()} | {"a": self.scope.offset}
        evaluator, terms = claim.evaluator(), [term for term in _terms(node, {*offsets}) if term.args[0].free_names() == {n}]
        for start in range(self.scope.offset, self.scope.offset + 1000):
            indices = [(term.text, evaluator.value(term.args[0], {n: fmpq(start)})) for term in terms if "a" not in term.args[0].calls()]
            indices = [(function, index) for function, index in indices if type(index) is fmpq]
            highest = max((index for function, index in indices if function == "a"), default=None)
            if all(index >= offsets[function] for function, index in indices) and not any(highest == k for k in self.initial):
                return start
        raise FormulaError("there is no index at which all its terms exist", node)

    def _series(self) -> tuple[str, Claim]:
        own = self.layout.generating or "A"
        if self.initial or any(statement.guards for statement in self.statements):
            raise FormulaError("a generating function takes no range or initial terms", self.whole)
        nodes = [statement.node for statement in self.statements]
        first = nodes[0].args[0] if nodes[0].op == "relation" else None
        known = {*self.macros, *self.functions, self.implicit[0] if self.implicit else ""}
        if self.layout.generating and first and first.text not in known and (first.op == "name" or (first.op == "call" and first.args[:1] and first.args[0].op == "name")):
            if not self.scope.arity(first.text) or first.text in ("F", "G", "f", "C"):
                self.aliases.add(first.text)  # G.f.: B(x) = ...
        satisfies = any(clause.joint.startswith("satisf") for clause in self.layout.clauses[:1])
        self.aliases |= ({"A", "y"} if satisfies else {"A"}) - known
        pieces = [*nodes, *self.macros.values(), *(self.implicit[1:] if self.implicit else ())]
        free = {word.rstrip("'") for piece in pieces for word in piece.free_names()} - {*self.aliases, *known, *CONSTANTS, *self.scope.definitions}
        if len(free) > 1 or "n" in free or any(len(word) > 1 for word in free):
            x = "x" if "x" in free or "n" in free else min(free, key=len)
        else:
            x = free.pop() if free else "x"

        def named(node: Node, names: set[str], function: str) -> Node:
            def rule(part: Node) -> Node:
                bare = part.text.rstrip("'")
                if part.op not in ("name", "call") or bare not in names:
                    return part
                return replace(part, op="call", text=function + part.text[len(bare) :], args=part.args or (name(x),))

            return node.rewrite(rule)

        def prepared(node: Node) -> Node:
            return named(self._expanded(node, x), self.aliases, own)

        nodes = [prepared(node) for node in nodes]
        if self.layout.generating and not nodes[0].calls() & {own}:  # G.f.: one formula = another
            sides = nodes[0].args if nodes[0].op == "relation" else (nodes[0],)
            signs = f"= {nodes[0].text}" if nodes[0].op == "relation" else "="
            nodes[0] = Node("relation", (call(own, name(x)), *sides), signs, nodes[0].span)
        if self.truncated:
            nodes[-1] = _with_remainder(nodes[-1], x)
        definitions = {**self.scope.definitions, **{k: (replace(c, body=named(c.body, self.aliases, own)),) for k, c in self.functions.items()}}
        if self.implicit:
            unknown = self.implicit[0]
            nodes = [named(node, {unknown}, unknown) for node in nodes]
            body, nodes = self._resolved(nodes, named(prepared(self.implicit[1]), {unknown}, unknown), call(unknown, name(x)), call(own, name(x)))
            definitions[unknown] = (Clause((x,), body),)
        for function, value in self.constant_terms.items():
            series = call(own if function in self.aliases else function, name(x))
            nodes.append(relation(call("coefficient", series, name(x), number(0)), "=", value))
        scope, statement = replace(self.scope, definitions=definitions), all_of(nodes)
        scope.check(statement, [x], condition=True)
        return "series", replace(self.claim, scope=scope, statement=statement)

    def _resolved(self, nodes: list[Node], equation: Node, unknown: Node, own: Node) -> tuple[Node, list[Node]]:
        """For "A = f(T) where T satisfies ...": a formula for T, and what is left to check."""

        def at(node: Node, value: Node) -> Node:
            return node.rewrite(lambda part: value if part == unknown else part)

        def minus(left: Node, right: Node) -> Node:
            return Node("add", (left, Node("neg", (right,))))

        main = nodes[0]
        if main.text == "=" and main.args[0] == own and degree(main.args[1], lambda part: part == unknown) == 1:
            # Solving for T needs no choice of a branch.
            zero, one = at(main.args[1], number(0)), at(main.args[1], number(1))
            return Node("div", (minus(own, zero), minus(one, zero))), [equation, *nodes[1:]]
        constant = self.constant_terms.get(unknown.text)
        if constant is None and equation.text == "=" and equation.args[0] == unknown:
            constant = call("coefficient", at(equation.args[1], number(0)), unknown.args[0], number(0))
        if constant is None:
            raise FormulaError(f"it does not say which solution {unknown.text} is; add {unknown.text}(0)", equation)
        return call("solve", at(equation, name(f"{unknown.text}0")), name(f"{unknown.text}0"), constant), nodes


def _terms(node: Node, sequences: set[str]) -> list[Node]:
    """The calls of these sequences that stand outside every sum."""
    if node.op in ("sum", "product"):
        return []
    here = [node] if node.op == "call" and node.text in sequences and len(node.args) == 1 else []
    return here + [term for arg in node.args for term in _terms(arg, sequences)]


def _with_remainder(node: Node, x: str) -> Node:
    """A list of terms that ends in dots claims nothing past its highest power."""
    terms = node.args[-1] if node.op == "relation" else node
    highest = degree(terms, lambda part: part == name(x))
    if terms.op != "add" or highest > 10**5 or terms.calls():
        raise FormulaError("dots can follow only a list of powers", terms)
    return replace(node, args=(*node.args[:-1], Node("add", (*terms.args, call("O", raised(name(x), int(highest) + 1))))))
