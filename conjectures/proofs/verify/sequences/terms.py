"""From a formula to a combination of atoms. Whatever is not listed here is an obstacle."""

from collections.abc import Callable, Mapping
from functools import partial, reduce
from math import gcd

from flint import fmpq, fmpq_mpoly

from walkcheck.conjectures.algebra.combinations import Combination, constant_term
from walkcheck.conjectures.algebra.operators import ShiftOperator
from walkcheck.conjectures.formula.evaluation.values import NotAnInteger
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name, number
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.proof import Holonomic, Piece, Proof
from walkcheck.conjectures.proofs.verify.sequences import elementary
from walkcheck.conjectures.proofs.verify.sequences.elementary import Fractional, floor, index, polynomial
from walkcheck.conjectures.proofs.verify.sequences.ring import ShiftRing, integer_slopes
from walkcheck.conjectures.proofs.verify.sequences.sums import Env, Translator, ends, explicit, product

_FIBONACCI = Holonomic((Piece(ShiftOperator([-1, -1, 1]), 0),))
_MOST_NESTED_CALLS = 30
_FUNCTIONS: dict[str, Callable[..., Combination]] = {
    "binomial": elementary.binomial,
    "Catalan": elementary.catalan,
    "factorial": elementary.factorial,
    "factorial2": elementary.double_factorial,
    "Gamma": lambda ring, x: elementary.factorial(ring, x - 1),
    "Pochhammer": lambda ring, a, n: elementary.rising(ring, a, index(ring, n)),
    "Fibonacci": lambda ring, n: ring.term(_FIBONACCI, index(ring, n)),
    "floor": lambda ring, x: ring.of(floor(polynomial(ring, x))),
    "ceiling": lambda ring, x: ring.of(-floor(-polynomial(ring, x))),
    "round": lambda ring, x: ring.of(floor(polynomial(ring, x) + fmpq(1, 2))),
    "mod": lambda ring, x, m: ring.of(elementary.remainder(polynomial(ring, x), polynomial(ring, m))),
    "abs": lambda ring, x: elementary.larger(ring, x, -x),
    "max": lambda ring, *xs: reduce(partial(elementary.larger, ring), xs),
    "min": lambda ring, *xs: -reduce(partial(elementary.larger, ring), (-x for x in xs)),
}


class Undecided(Obstacle):
    """Both sides of a comparison are defined, but its truth is not known."""


def constants(node: Node, env: Env) -> tuple[dict[str, fmpq], list[str]]:
    """The values of a formula's constant variables, and the names of its others."""
    values = {word: env[word].constant() for word in sorted(node.free_names() & env.keys())}
    fixed = {word: value for word, value in values.items() if value is not None}
    return fixed, [word for word in values if word not in fixed]


def along_one_line(forms: list[fmpq_mpoly]) -> tuple[fmpq_mpoly, list[int]]:
    """A form ℓ with no constant, and how many times ℓ each of these is, up to its constant."""
    rows = [integer_slopes(form) for form in forms]
    first = next(k for k, row in enumerate(rows) if any(row))
    line = (forms[first] - constant_term(forms[first])) / gcd(*rows[first])
    multiples = [divmod(form - constant_term(form), line) for form in forms]
    require(not any(rest for _, rest in multiples), "a sum or a count in it depends on two indices at once")
    return line, [int(constant_term(multiple).p) for multiple, _ in multiples]


def _factored_out(node: Node) -> Node | None:
    """With the factors that lack the index before the sum, which may leave it one variable only."""
    outside: list[tuple[Op, Node]] = []

    def kept(part: Node, op: Op) -> Node:
        if node.text not in part.free_names() and part.free_names():
            outside.append((op, part))
            return number(1)
        if part.op is Op.MUL or (part.op is Op.DIV and op is Op.MUL):
            return Node(
                part.op, (kept(part.args[0], op), kept(part.args[1], op if part.op is Op.MUL else Op.DIV))
            )
        return part

    result = Node(Op.SUM, (*node.args[:2], kept(node.args[2], Op.MUL)), node.text)
    for op, factor in outside:
        result = Node(op, (result, factor))
    return result if outside and node.args[1].op is not Op.INFINITY else None


class Terms(Translator):
    def __init__(self, proof: Proof, ring: ShiftRing) -> None:
        super().__init__(proof, ring)
        self._depth = 0

    def on(self, ring: ShiftRing) -> "Terms":
        return Terms(self.proof, ring)

    def value(self, node: Node, env: Env) -> Combination:
        self.proof.tick()
        fixed, moving = constants(node, env)
        if not moving:
            try:
                return self.ring.of(self.proof.value(node, fixed))
            except NotAnInteger as error:
                raise Fractional(str(error)) from None
        match node.op:
            case Op.NAME:
                return env[node.text]
            case Op.MUL:
                return self._multiplied(node, env)
            case Op.LIST:
                return self.ring.of(int(self.truth(node.args[0], env)))
            case Op.SUM:
                return self.summed(node, env)
            case Op.PRODUCT:
                return product(self, node, env)
            case Op.CALL:
                return self._called(node, env)
        return self._operation(node.op, [self.value(arg, env) for arg in node.args])

    def _operation(self, op: Op, values: list[Combination]) -> Combination:
        ring = self.ring
        match op:
            case Op.ADD:
                return ring.sum(values)
            case Op.NEG:
                return -values[0]
            case Op.DIV:
                return values[0] * ring.inverse(values[1])
            case Op.POW:
                return elementary.power(ring, *values)
            case Op.FACTORIAL:
                return elementary.factorial(ring, *values)
            case Op.RISING:
                return _FUNCTIONS["Pochhammer"](ring, *values)
        raise Obstacle(f"no method covers the operation '{op}'")

    def _multiplied(self, node: Node, env: Env) -> Combination:
        left, right = node.args
        try:
            first = self.value(left, env)
        except Fractional:
            if self.value(right, env):
                raise
            return self.ring.of(0)
        try:
            return first * self.value(right, env)
        except Fractional:
            if first:
                raise
            return first

    def summed(self, node: Node, env: Env) -> Combination:
        low, high = ends(self, node, env)
        if (short := explicit(self, node, env, low, high)) is not None:
            return self.ring.sum(short)
        fixed, moving = constants(node, env)
        if len(moving) > 1 and (outside := _factored_out(node)):
            return self.value(outside, env)
        forms = [polynomial(self.ring, env[word]) for word in moving]
        if len(moving) == 1 and elementary.is_integer(forms[0]) and self.ring.is_nonnegative(forms[0]):
            # By the variable itself, so that a(n) and a(n + 1) are terms of one sequence.
            return self.ring.term(self.proof.sequence(node, moving[0], fixed), forms[0])
        line, multiples = along_one_line(forms)
        if not self.ring.is_nonnegative(line):
            line, multiples = -line, [-multiple for multiple in multiples]
        taken = {part.text for part in node.walk()}
        fresh = next(word for k in range(len(taken) + 1) if (word := f"n{k}") not in taken)
        values = {
            word: Node(Op.ADD, (wording.linear(multiple, 0, fresh), number(constant_term(form))))
            for word, multiple, form in zip(moving, multiples, forms, strict=True)
        }
        return self.ring.term(self.proof.sequence(node.substitute(values), fresh, fixed), line)

    def _called(self, node: Node, env: Env) -> Combination:
        scope, args = self.proof.scope, node.args
        builtin = scope.builtin(node.text)
        if node.text in scope.definitions:
            return self.defined(node.text, [self.value(arg, env) for arg in args])
        if builtin in _FUNCTIONS:
            return _FUNCTIONS[builtin](self.ring, *(self.value(arg, env) for arg in args))
        if builtin == "if":
            return self.value(args[1] if self.truth(args[0], env) else args[2], env)
        if builtin == "F":
            length, *end = (None if a.op is Op.STAR else index(self.ring, self.value(a, env)) for a in args)
            assert length is not None
            return self.counted(length, end)
        if builtin == "hypergeom":
            return self._terminating(node, env)
        if builtin == "coefficient":
            return self.extracted(node, env)
        raise Obstacle(f"no method covers the function {node.text}")

    def extracted(self, node: Node, env: Env) -> Combination:
        series, variable, exponent = node.args
        fixed, moving = constants(
            series, {word: value for word, value in env.items() if word != variable.text}
        )
        require(not moving, "the series of a coefficient in it depends on the index")
        form = index(self.ring, self.value(exponent, env))
        return self.ring.term(self.proof.coefficients(series, variable.text, fixed), form)

    def _terminating(self, node: Node, env: Env) -> Combination:
        """pFq as a sum, up to the first upper parameter that ends it."""
        upper, lower, z = node.args
        last: tuple[Node, fmpq_mpoly] | None = None
        for parameter in upper.args:
            form = polynomial(self.ring, self.value(parameter, env))
            ends_it = elementary.is_integer(form) and self.ring.is_nonnegative(-form)
            if ends_it and (last is None or self.ring.is_nonnegative(form - last[1])):
                last = parameter, form
        if last is None:
            raise Obstacle("a hypergeometric series in it does not terminate")
        taken = {part.text for part in node.walk()}
        k = name(next(word for j in range(len(taken) + 1) if (word := f"k{j}") not in taken))
        body = Node(Op.POW, (z, k))
        for op, parameters in ((Op.MUL, upper.args), (Op.DIV, (*lower.args, number(1)))):
            for parameter in parameters:
                body = Node(op, (body, Node(Op.RISING, (parameter, k))))
        return self.summed(Node(Op.SUM, (number(0), Node(Op.NEG, last[:1]), body), k.text), env)

    def defined(self, function: str, values: list[Combination]) -> Combination:
        scope, fixed = self.proof.scope, tuple(value.constant() for value in values)
        if None not in fixed:
            return self.ring.of(self.proof.value(call(function, *map(number, fixed)), {}))
        if any(function in scope.reached(clause.body) for clause in scope.definitions[function]):
            return self.recursive(function, values)
        return self.unfolded(function, values)

    def recursive(self, function: str, values: list[Combination]) -> Combination:
        fixed = tuple(value.constant() for value in values)
        require(fixed.count(None) == 1, f"the recursion of {function} is in more than one index")
        form = index(self.ring, values[fixed.index(None)])
        return self.ring.term(self.proof.recursion(function, fixed), form)

    def unfolded(self, function: str, values: list[Combination]) -> Combination:
        """The body of the first clause that matches."""
        for clause in self.proof.scope.definitions[function]:
            pairs = list(zip(clause.patterns, values, strict=True))
            if all(self.ring.is_zero(polynomial(self.ring, v - p)) for p, v in pairs if isinstance(p, int)):
                self._depth += 1
                try:
                    require(self._depth <= _MOST_NESTED_CALLS, "its definitions are nested too deeply")
                    return self.value(clause.body, {p: v for p, v in pairs if isinstance(p, str)})
                finally:
                    self._depth -= 1
        raise Obstacle(f"no definition of {function} covers large indices")

    def counted(self, length: fmpq_mpoly, end: list[fmpq_mpoly | None]) -> Combination:
        ring, given = self.ring, [form for form in (length, *end) if form is not None]
        if not all(map(ring.is_nonnegative, given)):
            return ring.of(0)
        offsets = tuple(None if form is None else int(constant_term(form).p) for form in end)
        if all(form.is_constant() for form in given[1:]) and not length.is_constant():
            return ring.term(self.proof.walks(offsets), length)
        require(not length.is_constant(), "the end of a count in it moves while its length stays")
        line, multiples = along_one_line([ring.unit * 0 if form is None else form for form in (length, *end)])
        return ring.term(self.proof.ray(tuple(multiples), int(constant_term(length).p), offsets), line)

    def truth(self, node: Node, env: Env) -> bool:
        """The one truth value that a condition has at all points."""
        fixed, moving = constants(node, env)
        if not moving:
            return self.proof.is_true(node, fixed)
        truths = (self.truth(arg, env) for arg in node.args)
        match node.op:
            case Op.AND:
                return all(truths)
            case Op.OR:
                return any(truths)
            case Op.NOT:
                return not next(truths)
            case Op.IMPLIES:
                return not next(truths) or next(truths)
            case Op.IFF:
                return next(truths) == next(truths)
            case Op.RELATION:
                values = [self.value(arg, env) for arg in node.args]
                return all(map(self._compared, values, node.text.split(), values[1:]))
            case Op.CONGRUENCE if len(node.args) == 3:
                left, right, modulus = (self.value(arg, env) for arg in node.args)
                return self._divides(modulus, left, right)
        raise Obstacle(f"no method covers the condition '{node.op}'")

    def _divides(self, modulus: Combination, left: Combination, right: Combination) -> bool:
        forms = [polynomial(self.ring, value) for value in (modulus, left, right)]
        require(all(floor(form) == form for form in forms), "a congruence in it has fractions")
        return not elementary.remainder(forms[1] - forms[2], forms[0])

    def _compared(self, left: Combination, sign: str, right: Combination) -> bool:
        if sign == "|":
            return self._divides(left, right, self.ring.of(0))
        self.ring.require_no_sign(difference := left - right)
        form = difference.polynomial()
        if form is None or form.total_degree() > 1:
            raise Undecided("only equations, and comparisons of linear forms, can be proved")
        if sign in ("=", "!="):
            return self.ring.is_zero(form) == (sign == "=")
        answers: Mapping[str, tuple[int, bool]] = {
            ">=": (1, True),
            "<": (1, False),
            "<=": (-1, True),
            ">": (-1, False),
        }
        require(sign in answers, f"no method covers the relation {sign}")
        side, wanted = answers[sign]
        return self.ring.is_nonnegative(side * form) == wanted
