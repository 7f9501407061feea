"""What stands below a sum or a product sign."""

from dataclasses import replace

from walkcheck.conjectures.formula.tree import FormulaError, Node, number

Range = tuple[Node, Node]
_RISING = {"<", "<="}


def read_ranges(conditions: list[Node]) -> tuple[dict[str, Range], list[Node]]:
    """The ends of each index, outermost first, and the conditions that only select among the terms."""
    ranges: dict[str, Range] = {}
    filters: list[Node] = []
    used: set[str] = set()
    for condition in _single_ranges([part for whole in conditions for part in whole.conjuncts()]):
        index, ends = _range(condition) or (None, None)
        if index and ends and index not in used:
            ranges[index] = ends
        elif index and index not in ranges and len(condition.args) == 3:
            raise FormulaError(f"'{index}' is used before this range; put its range first", condition)
        elif not _close(ranges, condition):
            filters.append(condition)
        used |= condition.free_names()
    return ranges, filters


def _single_ranges(conditions: list[Node]) -> list[Node]:
    """`1 <= i <= j <= n`, `n >= j >= i >= 1` and `1 <= i, j <= n`, as one range for each index."""
    if len(conditions) == 2 and all(part.text in _RISING for part in conditions):
        (first, i), (j, last) = (part.args for part in conditions)
        if i.op == j.op == "name":
            both = f"{conditions[0].text} {conditions[1].text}"
            return [replace(conditions[0], args=(first, k, last), text=both) for k in dict.fromkeys((i, j))]
    ranges = []
    for part in conditions:
        args, signs = part.args, part.text.split()
        if len(signs) > 1 and {*signs} <= {">", ">="}:
            args, signs = args[::-1], [sign.replace(">", "<") for sign in reversed(signs)]
        if len(signs) > 1 and {*signs} <= _RISING and all(arg.op == "name" for arg in args[1:-1]):
            ranges += [
                replace(part, args=(*args[k : k + 2], args[-1]), text=f"{signs[k]} {signs[-1]}")
                for k in range(len(signs) - 1)
            ]
        else:
            ranges.append(part)
    return ranges


def _end(bound: Node, sign: str) -> Node:
    return bound if "=" in sign or bound.op == "infinity" else Node("strict", (bound,), span=bound.span)


def _range(condition: Node) -> tuple[str, Range] | None:
    signs, args = condition.text.split() if condition.op == "relation" else [], condition.args
    if signs in ([">="], [">"]) and args[0].op == "name":
        return args[0].text, (_end(args[1], signs[0]), Node("infinity"))
    if signs == ["|"] and args[0].op == "name":
        return args[0].text, (number(1), Node("multiple", args[1:], span=args[1].span))
    if len(signs) == 2 and {*signs} <= _RISING and args[1].op == "name":
        return args[1].text, (_end(args[0], signs[0]), _end(args[2], signs[1]))
    return None


def _close(ranges: dict[str, Range], condition: Node) -> bool:
    """In `k >= 0, k <= n` the second condition ends the range. Says whether this one did."""
    if condition.op != "relation" or condition.text not in _RISING:
        return False
    index, bound = condition.args
    if index.op != "name" or index.text not in ranges or ranges[index.text][1].op != "infinity":
        return False
    if bound.free_names() & {*list(ranges)[list(ranges).index(index.text) :]}:
        return False
    ranges[index.text] = ranges[index.text][0], _end(bound, condition.text)
    return True


def range_condition(node: Node) -> Node | None:
    """What to print below the sign, where `k = first..last` would not say the same."""
    index, (first, last, _) = Node("name", text=node.text), node.args
    if last.op == "multiple":
        return Node("relation", (index, *last.args), "|")
    if "strict" not in (first.op, last.op):
        return None
    low, high = (end.args[0] if end.op == "strict" else end for end in (first, last))
    if last.op == "infinity":
        return Node("relation", (index, low), ">")
    signs = " ".join("<" if end.op == "strict" else "<=" for end in (first, last))
    return Node("relation", (low, index, high), signs)
