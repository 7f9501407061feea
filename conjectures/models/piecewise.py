"""Finding the hyperplanes between which a region and its weights are constant, and their table.

The formulas are evaluated with the coordinates left as they are. A comparison of two affine forms is
answered by the cell in hand, or else it names a new hyperplane and all begins again. Some cells may be
empty, which does no harm. Enumeration does not use the table, so the cross-check tests it in each run.
"""

from dataclasses import dataclass, field, replace
from math import gcd, lcm

from flint import fmpq

from walkcheck.conjectures.algebra.series.limits import SeriesError
from walkcheck.conjectures.formula.evaluation.indeterminates import Symbolic
from walkcheck.conjectures.formula.evaluation.values import Value
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, name
from walkcheck.conjectures.models.formulas import Formulas, as_weight
from walkcheck.oracle.polyhedra import Form, Point, negated
from walkcheck.oracle.rules import cells_of

MAX_ENTRIES = 30_000
"""Cells times steps."""
_MOST_VISITS = 150_000
"""To nodes of the formulas, which takes about two seconds."""
_MOST_COEFFICIENT = 10**6
_MOST_OFFSET = 10**12

Table = dict[int, list[fmpq | Symbolic]]


class _NotPiecewise(Exception):
    pass


class _NewForm(Exception):
    def __init__(self, form: Form) -> None:
        self.form = form


@dataclass(frozen=True)
class _Affine:
    """slopes · point + constant, where some slope is not 0."""

    slopes: tuple[fmpq, ...]
    constant: fmpq


_Piece = _Affine | Value


def _scaled(piece: _Piece, factor: _Piece) -> _Piece:
    if isinstance(factor, _Affine):
        piece, factor = factor, piece
    if isinstance(factor, _Affine) or (isinstance(piece, _Affine) and not isinstance(factor, fmpq)):
        raise _NotPiecewise
    if not isinstance(piece, _Affine):
        return piece * factor
    return _Affine(tuple(a * factor for a in piece.slopes), piece.constant * factor) if factor else factor


def _added(left: _Piece, right: _Piece) -> _Piece:
    if isinstance(right, _Affine):
        left, right = right, left
    if not isinstance(left, _Affine):
        return left + right
    if isinstance(right, fmpq):
        return replace(left, constant=left.constant + right)
    if not isinstance(right, _Affine):
        raise _NotPiecewise
    slopes = tuple(a + b for a, b in zip(left.slopes, right.slopes, strict=True))
    return _Affine(slopes, left.constant + right.constant) if any(slopes) else left.constant + right.constant


def _half_space(piece: _Affine) -> Form:
    """The integer points at which it is >= 0."""
    denominator = lcm(*(int(a.q) for a in piece.slopes))
    scale = fmpq(denominator, gcd(*(int((a * denominator).p) for a in piece.slopes)))
    direction, offset = tuple(int((a * scale).p) for a in piece.slopes), int((piece.constant * scale).floor())
    if max(map(abs, direction)) > _MOST_COEFFICIENT or abs(offset) > _MOST_OFFSET:
        raise _NotPiecewise  # the engine works in machine words
    return direction, offset


@dataclass
class _Memory:
    """What all cells share, by the identity of a node."""

    constant: dict[int, bool] = field(default_factory=dict)
    operations: dict[int, Node] = field(default_factory=dict)
    visits: int = 0


class _Cell:
    """Evaluation for one step, at all the points of one cell."""

    def __init__(self, formulas: Formulas, sides: dict[Form, bool], step: Point, memory: _Memory) -> None:
        self.formulas, self.sides, self.memory = formulas, sides, memory
        self.evaluator, self.env = formulas.evaluator, formulas.step_env(step)

    def is_nonnegative(self, piece: _Piece) -> bool:
        if isinstance(piece, fmpq):
            return piece >= 0
        if not isinstance(piece, _Affine):
            raise _NotPiecewise
        form = _half_space(piece)
        is_flipped = next(a for a in form[0] if a) < 0
        if (form := negated(form) if is_flipped else form) not in self.sides:
            raise _NewForm(form)
        return self.sides[form] != is_flipped

    def at_least(self, left: _Piece, right: _Piece) -> bool:
        return self.is_nonnegative(_added(left, _scaled(right, fmpq(-1))))

    def compares(self, left: _Piece, sign: str, right: _Piece) -> bool:
        match sign:
            case ">=" | "<":
                return self.at_least(left, right) == (sign == ">=")
            case "<=" | ">":
                return self.at_least(right, left) == (sign == "<=")
            case "=" | "!=":
                return (self.at_least(left, right) and self.at_least(right, left)) == (sign == "=")
        raise _NotPiecewise

    def is_constant(self, node: Node) -> bool:
        memory = self.memory
        memory.visits += 1
        if memory.visits > _MOST_VISITS:
            raise _NotPiecewise
        if id(node) not in memory.constant:
            memory.constant[id(node)] = not node.free_names() & self.formulas.axes.keys()
        return memory.constant[id(node)]

    def holds(self, node: Node) -> bool:
        if self.is_constant(node):
            return self.evaluator.truth(node, self.env).holds
        match node.op:
            case Op.NOT:
                return not self.holds(node.args[0])
            case Op.AND:
                return all(map(self.holds, node.args))
            case Op.OR:
                return any(map(self.holds, node.args))
            case Op.IMPLIES:
                return not self.holds(node.args[0]) or self.holds(node.args[1])
            case Op.IFF:
                return self.holds(node.args[0]) == self.holds(node.args[1])
            case Op.RELATION:
                values = list(map(self.value, node.args))
                return all(map(self.compares, values, node.text.split(), values[1:]))
        raise _NotPiecewise

    def value(self, node: Node) -> _Piece:
        if self.is_constant(node):
            return self.evaluator.value(node, self.env)
        function = self.formulas.scope.called(node)
        if node.op is Op.NAME:
            axis = self.formulas.axes[node.text]
            return _Affine(tuple(fmpq(int(k == axis)) for k in range(self.formulas.dimension)), fmpq(0))
        if node.op is Op.LIST:
            return fmpq(int(self.holds(node.args[0])))
        if function == "if":
            return self.value(node.args[1 if self.holds(node.args[0]) else 2])
        if node.bound_variable() or function in ("hypergeom", "diff", "Int"):
            raise _NotPiecewise
        first, *others = values = list(map(self.value, node.args))
        if not any(isinstance(value, _Affine) for value in values):
            return self._applied(node, values)
        if node.op is Op.NEG or (function == "abs" and not self.is_nonnegative(first)):
            return _scaled(first, fmpq(-1))
        for other in others:
            if node.op is Op.ADD:
                first = _added(first, other)
            elif node.op is Op.MUL:
                first = _scaled(first, other)
            elif node.op is Op.DIV and isinstance(other, fmpq) and other:
                first = _scaled(first, 1 / other)
            elif function in ("min", "max"):
                first = first if self.at_least(first, other) == (function == "max") else other
            else:
                raise _NotPiecewise
        if not others and function != "abs":
            raise _NotPiecewise
        return first

    def _applied(self, node: Node, values: list[_Piece]) -> Value:
        """The node's own operation, on arguments that are constant in this cell."""
        env = {f"#{k}": value for k, value in enumerate(values) if not isinstance(value, _Affine)}
        operation = self.memory.operations.setdefault(id(node), replace(node, args=tuple(map(name, env))))
        return self.evaluator.value(operation, env)

    def weight(self, step: Point, is_inside: bool | None) -> fmpq | Symbolic:
        formulas = self.formulas
        is_inside = self.holds(formulas.region) if is_inside is None else is_inside
        if (value := formulas.of_step(step)) == 0 or not is_inside:
            return fmpq(0)
        if isinstance(factor := self.value(formulas.weight) if formulas.weight else fmpq(1), _Affine):
            raise _NotPiecewise
        return value * as_weight(factor)


def tabulated(formulas: Formulas, steps: list[Point]) -> tuple[list[Form], Table] | None:
    """The forms, and for each cell the weight of each step into it. None if there is no small table."""
    if formulas.is_timed:
        return None
    forms: list[Form] = []
    memory = _Memory()
    looks_at_steps = any(x.startswith("d") for x in formulas.region.free_names())
    while len(cells := list(cells_of(forms))) * len(steps) <= MAX_ENTRIES and len(forms) < 60:
        table: Table = {}
        try:
            for cell in cells:
                sides = {form: bool(cell >> k & 1) for k, form in enumerate(forms)}
                views = [_Cell(formulas, sides, step, memory) for step in steps]
                is_inside = None if looks_at_steps else views[0].holds(formulas.region)
                table[cell] = [view.weight(step, is_inside) for view, step in zip(views, steps, strict=True)]
        except _NewForm as new:
            forms.append(new.form)
            continue
        except (_NotPiecewise, FormulaError, SeriesError):  # it is an error only where a walk gets to
            return None
        return forms, table
    return None
