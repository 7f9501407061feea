"""The clauses of an OEIS line, sorted into statements, ranges, initial values and definitions."""

import re
from dataclasses import dataclass, field, replace

from walkcheck.conjectures.claims.a_numbers import NAMED
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.scope import Clause
from walkcheck.conjectures.formula.syntax.parser import MAX_LENGTH, parse
from walkcheck.conjectures.formula.syntax.tree import (
    CONDITIONS,
    FormulaError,
    Node,
    Op,
    Span,
    all_of,
    call,
    name,
    number,
    relation,
)
from walkcheck.conjectures.oeis import clauses, prose
from walkcheck.conjectures.oeis.notation import translated

_GLUED = {"na", "xA", "zA"}
"""As in na(n-1) and xA(x)^2."""


@dataclass
class Statement:
    node: Node
    guards: list[Node] = field(default_factory=list)


class Parts:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.scope, self.text = claim, claim.scope, claim.required("oeis")
        self.whole = Span("oeis", self.text, 0, len(self.text))
        if len(self.text) > MAX_LENGTH:
            raise FormulaError(f"it is longer than {MAX_LENGTH} characters", self.whole)
        if "a" not in self.scope.own_functions:
            raise FormulaError("the entry needs `sequence`, or `terms`, to say what a(n) is", self.whole)
        if fraction := re.search("continued fraction", self.text, re.I):
            raise FormulaError(
                "continued fractions are not checked", Span("oeis", self.text, *fraction.span())
            )
        self.layout = clauses.lay_out(self.text)
        self.statements: list[Statement] = []
        self.initial: dict[int, Node] = {}
        self.macros: dict[str, Node] = {}
        self.functions: dict[str, Clause] = {}
        self.implicit: tuple[str, Node] | None = None
        """A series that is given by an equation."""
        self.constant_terms: dict[str, Node] = {}
        self.aliases: set[str] = set()
        """Other names of the generating function."""
        self.truncated = self.approximate = False
        self.called = {match["name"] for match in prose.DEFINED_FUNCTION.finditer(self.text)}
        self._sort_clauses()
        if not self.statements and not self.initial:
            raise FormulaError("it states nothing", self.whole)
        self.scope = replace(
            self.scope, definitions={**self.scope.definitions, **{k: (c,) for k, c in self.functions.items()}}
        )

    @property
    def explained(self) -> set[str]:
        """The names that the line's own `where` clauses give a meaning."""
        return {*self.macros, *self.functions, *(self.implicit[:1] if self.implicit else ())}

    def _parse(self, start: int, end: int) -> Node:
        # Dots that end a decimal are blanked, so that every place stays where it is.
        text, decimals = prose.ROUNDED_DECIMAL.subn(lambda m: m["decimals"] + " " * len(m["dots"]), self.text)
        self.approximate |= bool(decimals)
        if dots := prose.FURTHER_TERMS.search(text[start:end]):
            self.truncated, end = True, start + dots.start()
        if dots := prose.ELLIPSIS.search(text[start:end]):
            raise FormulaError(
                "an ellipsis leaves its pattern to be guessed",
                Span("oeis", self.text, start + dots.start(), start + dots.end()),
            )
        text = prose.PARITY_FIRST.sub(r"\g<variable> \g<parity>", text)
        functions = self.scope.own_functions | self.called
        node = parse(
            text.replace(":=", " =").replace("is asymptotic to", "~".ljust(16)),
            key="oeis",
            variables={"n"} - functions,
            functions=functions,
            start=start,
            end=end,
            glued=_GLUED - functions,
        )
        return translated(node, functions)

    def _sort_clauses(self) -> None:
        explaining, parts = False, self.layout.clauses
        ahead: list[Node] = []  # a range that came before its formulas
        for clause, following in zip(parts, [*(part.joint for part in parts[1:]), None], strict=False):
            text = self.text[clause.start : clause.end]
            explaining = clause.joint in ("where", "with") or (
                explaining and clause.joint in (",", "and", ";")
            )
            if clause.joint in ("otherwise", "else"):
                self._otherwise(clause)
            elif explaining and (prose.RISING.fullmatch(text) or self._described(clause)):
                continue
            elif following and following.startswith("satisf"):
                self._name_series(clause, is_own=clause is parts[0])
            elif clause.joint.startswith("satisf") and self.implicit:
                self.implicit = self.implicit[0], self._parse(clause.start, clause.end)
            elif self._initial_value(node := self._parse(clause.start, clause.end)) or (
                explaining and self._definition(node)
            ):
                continue
            elif self._is_range(node, clause):
                if self.statements and not (clause.opens and clause.joint in clauses.CASES and following):
                    self._guard(node)
                elif following is None:
                    raise FormulaError("no formula goes with this range", node)
                else:
                    ahead = [node] if clause.joint in clauses.CASES else [*ahead, node]
            elif explaining:
                raise FormulaError("this is neither a definition, a range nor an initial value", node)
            elif (
                node.op not in CONDITIONS
                and self.statements
                and following not in (*clauses.CASES, "otherwise")
            ):
                raise FormulaError("it is not clear when this value applies", node)
            else:
                self.statements.append(Statement(self._completed(node), list(ahead)))

    def _is_range(self, node: Node, clause: clauses.Phrase) -> bool:
        if clause.joint in clauses.CASES:
            if node.op not in CONDITIONS or ("=" in node.text.split() and len(node.args) > 2):
                raise FormulaError("a range or a case is needed here", node)
            return True
        indices = (1, 2) if self.claim.conjecture.table else (1,)
        about_index = len(node.free_names()) in indices and not node.calls() & self.scope.own_functions
        return node.op in CONDITIONS and about_index and node.text != "=" and not self.truncated

    def _guard(self, condition: Node) -> None:
        """A case applies to the statement before it, and a range to all that have none yet."""
        is_range = condition.op is Op.RELATION and {*condition.text.split()} <= {">", ">="}
        is_range &= len(condition.free_names()) == 1
        unguarded = [statement for statement in self.statements[:-1] if is_range and not statement.guards]
        for statement in [*unguarded, self.statements[-1]]:
            statement.guards.append(condition)

    def _completed(self, node: Node) -> Node:
        """In "a(n) = 1 if n is odd, 0 if n is even" the second case repeats the first one's left side."""
        if node.op in CONDITIONS or not self.statements or not self.statements[-1].guards:
            return node
        if (earlier := self.statements[-1].node).text != "=":
            raise FormulaError("a further case can follow only an equation", node)
        return relation(earlier.args[0], "=", node)

    def _otherwise(self, clause: clauses.Phrase) -> None:
        if clause.start < clause.end:
            self.statements.append(Statement(self._completed(self._parse(clause.start, clause.end))))
        cases = [all_of(statement.guards) for statement in self.statements[:-1] if statement.guards]
        if not cases or self.statements[-1].guards:
            raise FormulaError("'otherwise' follows no case", self.whole)
        self.statements[-1].guards += [Node(Op.NOT, (case,)) for case in cases]

    def _described(self, clause: clauses.Phrase) -> bool:
        """As in "c(x) is the g.f. of A000108"."""
        match = prose.DESCRIBED.fullmatch(self.text, clause.start, clause.end)
        if match and match["formula"]:
            return self._definition(self._parse(clause.start, match.end("formula")))
        if not match or not (a_number := match["number"] or NAMED.get(match["named"])):
            return False
        head = self._parse(clause.start, match.end("head"))
        return self._definition(
            relation(head, "=", replace(head, text=a_number, span=Span("oeis", self.text, *match.span())))
        )

    def _name_series(self, clause: clauses.Phrase, *, is_own: bool) -> None:
        node = self._parse(clause.start, clause.end)
        names = node.args if node.op is Op.RELATION and node.text == "=" else [node]
        if any(
            part.op not in (Op.NAME, Op.CALL) or any(arg.op is not Op.NAME for arg in part.args)
            for part in names
        ):
            raise FormulaError("the name of a series is needed before 'satisfies'", node)
        if is_own and (self.layout.generating or "A" in node.calls() | node.free_names()):
            self.aliases |= {part.text for part in names}
        elif not is_own and len(names) == 1 and not self.implicit:
            self.implicit = node.text, node
        elif node.text != "a":
            raise FormulaError("the line does not say what this is", node)

    def _initial_value(self, node: Node) -> bool:
        if node.op is not Op.RELATION or {*node.text.split()} != {"="} or node.free_names():
            return False
        *heads, value = node.args
        if all(head.op is Op.CALL and len(head.args) == 1 and not head.args[0].calls() for head in heads):
            if {head.text for head in heads} == {"a"}:
                evaluator = self.claim.evaluator()
                for head in heads:
                    if (index := evaluator.integer(head.args[0], {}, "an index")) in self.initial:
                        raise FormulaError("this initial value is given twice", head)
                    self.initial[index] = replace(relation(head, "=", value), span=node.span)
                return True
            if (
                len(heads) == 1
                and heads[0].args[0] == number(0)
                and (self.implicit or heads[0].text in {"A", *self.aliases})
            ):
                self.constant_terms[heads[0].text] = value
                return True
        return False

    def _definition(self, node: Node) -> bool:
        if node.op is not Op.RELATION or {*node.text.split()} != {"="} or node.args[0].text in ("a", "n"):
            return False
        head, body, *glosses = node.args
        if head.op not in (Op.NAME, Op.CALL) or any(arg.op is not Op.NAME for arg in head.args):
            return False
        for gloss in glosses:
            if gloss.op is not Op.NUMBER and not prose.A_NUMBER.fullmatch(gloss.text):
                raise FormulaError("a definition has one right side", gloss)
        shifted = [call(head.text, Node(Op.ADD, (arg, number(1)))) for arg in head.args]
        if any(part in shifted for part in body.walk()):  # a continued fraction
            self.functions[head.text] = Clause(tuple(arg.text for arg in head.args), body)
        elif head.text in body.calls() | body.free_names() and self.layout.generating and not self.implicit:
            self.implicit = head.text, relation(head, "=", body)
        elif head.op is Op.NAME:
            self.macros[head.text] = body
        else:
            self.functions[head.text] = Clause(tuple(arg.text for arg in head.args), body)
        return True

    def expanded(self, node: Node, x: str = "x") -> Node:
        """Write out the names that `where` clauses define. A prime on one is a derivative."""
        for _ in self.macros:
            primed = {word: word.rstrip("'") for word in node.free_names() if word.rstrip("'") in self.macros}
            node = node.substitute(
                {
                    word: call("diff", self.macros[bare], name(x), number(len(word) - len(bare)))
                    if word != bare
                    else self.macros[bare]
                    for word, bare in primed.items()
                }
            )
            if sum(1 for _ in node.walk()) > MAX_LENGTH:
                raise FormulaError("its definitions expand too far", self.whole)
        return node
