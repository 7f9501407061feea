"""Triangles and arrays: T(n, k) as a function of the listed terms, and the lines about it."""

from dataclasses import dataclass, replace
from math import isqrt

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.evaluation.scope import Scope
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
from walkcheck.conjectures.oeis.parts import Parts, Statement
from walkcheck.conjectures.oeis.reading import Judge, Reading, remarking


@dataclass(frozen=True)
class Table:
    """One way to lay the listed terms out."""

    order: str
    """rows, or upward or downward along antidiagonals."""
    row: int
    column: int
    """The first of each."""

    def __str__(self) -> str:
        order = "rows" if self.order == "rows" else f"{self.order} antidiagonals"
        return f"the terms are read by {order} from T({self.row}, {self.column})"

    @property
    def inside(self) -> str:
        diagonal = f" and k <= n + {self.column - self.row}" * (self.order == "rows")
        return f"n >= {self.row} and k >= {self.column}{diagonal}"

    def defined(self, scope: Scope, function: str = "T", terms: str = "a") -> Scope:
        i, j = f"(n - {self.row})", f"(k - {self.column})"
        line = i if self.order == "rows" else f"({i} + {j})"
        place = (
            f"{scope.listed[terms].offset} + {line}*({line} + 1)/2 + {i if self.order == 'downward' else j}"
        )
        return scope.defining({f"{function}(n, k)": f"if({self.inside}, {terms}({place}), 0)"})


def layouts(claim: Claim) -> list[Table]:
    """Those that the offset allows. It gives the first row, and is silent on the first column."""
    row = claim.scope.offset
    if claim.conjecture.table == "triangle":
        return [Table("rows", row, column) for column in sorted({0, min(row, 1), row})]
    corners = sorted({(row, row), (row, 0), (0, row)})
    return [Table(order, *corner) for order in ("upward", "downward") for corner in corners]


def about_cells(line: Parts, table: Table) -> Reading:
    if line.truncated or line.implicit or line.initial or line.aliases:
        raise FormulaError("it mixes a table with other things", line.whole)
    scope, inside = line.scope, line.scope.read(table.inside, "oeis", ["n", "k"])
    statements = [
        Statement(line.expanded(s.node), [line.expanded(g) for g in s.guards])
        for s in line.statements
        if not _is_convention(s, table, scope)
    ]
    cells = [cell for s in statements for cell in s.node.walk() if cell.is_call("T")]
    free = {word for s in statements for word in s.node.free_names()} - CONSTANTS.keys()
    variables = sorted(free & {word for cell in cells for word in cell.free_names()})
    if not variables or any(len(cell.args) != 2 for cell in cells):
        raise FormulaError("it states nothing about T(n, k)", line.whole)
    parts = []
    for s in statements:
        if s.node.op is not Op.RELATION or "T" not in s.node.calls() or "a" in s.node.calls():
            raise FormulaError("this is not a formula for T(n, k)", s.node)
        for part in (s.node, *s.guards):
            scope.check(part, variables, condition=True)
        # Entries differ on what lies outside the table, so only cells within it are compared.
        guards = [
            inside.substitute(dict(zip("nk", cell.args, strict=True))) for cell in _outside_sums(s.node)
        ]
        if not s.guards:
            guards += _exceptions(s, statements)
            summed = any("T" in side.calls() and not _outside_sums(side) for side in s.node.args)
            if summed and s.node.args[0] == call("T", name("n"), name("k")):
                # A cell that is a sum of others may start in the second row and column.
                guards.append(scope.read(f"n > {table.row} and k > {table.column}", "oeis", ["n", "k"]))
        parts.append(Node(Op.IMPLIES, (all_of(s.guards + guards), s.node)) if s.guards + guards else s.node)
    lowest = [f"{v} >= {table.row if v == 'n' else min(table.row, table.column)}" for v in variables]
    where = scope.read(" and ".join(lowest), "oeis", variables)
    statement = all_of(parts)
    if statement.op is Op.IMPLIES:
        where, statement = all_of([where, *statement.args[0].conjuncts()]), statement.args[1]
    conjecture = line.claim.conjecture.placed(line.claim.conjecture.origin, up_to=_rows(scope) + table.row)
    claim = replace(line.claim, conjecture=conjecture, scope=scope, variables=tuple(variables))
    return "identity", remarking(replace(claim, statement=statement, where=where), str(table))


def by_either_convention(reading: Reading, judge: Judge) -> Reading:
    """Systems differ on binomial(-1, -1), and a table's first column often rests on it."""
    kind, claim = reading

    def rule(node: Node) -> Node:
        if not node.is_call("binomial") or len(node.args) != 2:
            return node
        return call("if", relation(node.args[0], "=", node.args[1]), number(1), node)

    other = replace(claim, statement=claim.formula.rewrite(rule))
    if other.formula != claim.formula and judge(*reading) == "refuted" and judge(kind, other) == "holds":
        return kind, remarking(other, "binomial(m, m) is taken as 1 for negative m too")
    return reading


def _rows(scope: Scope) -> int:
    """The number of complete rows."""
    return (isqrt(8 * len(scope.listed["a"].terms) + 1) - 1) // 2


def _is_convention(statement: Statement, table: Table, scope: Scope) -> bool:
    """As in "T(n, k) = 0 for k > n", which speaks of no listed term."""
    outside = ["k > n", "n < k", "k < 0", "k < 0 or k > n", "k > n or k < 0", "k < 0 or n < k"]
    outside += ["k >= n"] * (table.column < table.row)
    return (
        table.order == "rows"
        and statement.node == scope.read("T(n, k) = 0", "oeis", "nk")
        and any(statement.guards == [scope.read(text, "oeis", "nk")] for text in outside)
    )


def _exceptions(general: Statement, statements: list[Statement]) -> list[Node]:
    """A formula for T(n, k) with no range leaves out the cells that have a formula of their own."""
    head, cases = general.node.args[0], []
    for other in statements if head.is_call("T") else ():
        for cell in other.node.args[:-1]:
            if cell.is_call("T") and cell != head and len(cell.free_names()) < len(head.free_names()):
                pairs = [relation(a, "=", b) for a, b in zip(head.args, cell.args, strict=True) if a != b]
                cases.append(Node(Op.NOT, (all_of(pairs),)))
            elif cell == head and other.guards:
                cases.append(Node(Op.NOT, (all_of(other.guards),)))
    return cases


def _outside_sums(node: Node) -> list[Node]:
    if node.is_iterated:
        return []
    return [node] * node.is_call("T") + [cell for arg in node.args for cell in _outside_sums(arg)]


def about_double_series(line: Parts, table: Table) -> list[Reading]:
    """One reading for each choice of the letter that marks rows."""
    if len(line.statements) != 1 or line.statements[0].guards or line.implicit or line.truncated:
        raise FormulaError("one formula for the table's generating function is needed", line.whole)
    node, names = line.expanded(line.statements[0].node), set(line.aliases)
    if not names and node.op is Op.RELATION and len(node.args) == 2 and len(node.args[0].text) == 1:
        node = (
            node.args[1]
            if node.args[0].text not in node.args[1].calls() | node.args[1].free_names()
            else node
        )
    inner = {word for f in line.functions.values() for word in f.body.free_names() - {*f.parameters}}
    letters = sorted((node.free_names() | inner) - names - CONSTANTS.keys())
    if len(letters) != 2 or {*letters} & {"n", "k"} or names & node.calls():
        raise FormulaError("a table's generating function needs two variables, and no others", node)
    if (node.op is Op.RELATION) != bool(names):
        raise FormulaError("it is not clear which series is the table's", node)
    rows, readings = _rows(line.scope), []
    for x, y in (letters, letters[::-1]):
        last = f"n + {table.column - table.row}" if table.order == "rows" else f"{rows + table.column}"
        weight = "/n!" * (line.layout.generating == "EGF")
        if table.order != "rows":
            raise FormulaError("the generating function of an array is not read", node)
        end = table.row + rows
        text = (
            f"(Sum_{{n={table.row}..{end - 1}}} Sum_{{k={table.column}..{last}}} T(n, k)*{x}^n*{y}^k{weight})"
        )
        series = line.scope.read(f"{text} + O({x}^{end})", "oeis", letters)
        statement = node.substitute(dict.fromkeys(names, series)) if names else relation(series, "=", node)
        # Below this total degree no coefficient belongs to a row that is not listed.
        conjecture = line.claim.conjecture.placed(line.claim.conjecture.origin, up_to=end - 1)
        run = replace(line.claim.run, up_to=None)
        claim = replace(line.claim, conjecture=conjecture, run=run, scope=line.scope, statement=statement)
        readings.append(("series", remarking(claim, f"{table}, and {x} marks the rows")))
        if names and table.row == 1:
            # An equation is commonly for the series with the empty object, which has no row.
            whole = node.substitute(dict.fromkeys(names, Node(Op.ADD, (number(1), series))))
            remark = f"{table}, {x} marks the rows, and the series has the constant term 1"
            readings.append(("series", remarking(replace(claim, statement=whole), remark)))
    return readings
