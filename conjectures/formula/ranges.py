"""What stands below a sum or a product sign."""

from walkcheck.conjectures.formula.tree import Node, number


def read_ranges(conditions: list[Node]) -> tuple[dict[str, tuple[Node, Node]], list[Node]]:
    """The first and last value of each variable, and the conditions that are left over."""
    ranges: dict[str, tuple[Node, Node]] = {}
    filters = []
    for condition in _single_ranges([part for whole in conditions for part in whole.conjuncts()]):
        found = _range(condition)
        if found and found[0] not in ranges:
            ranges[found[0]] = found[1:]
        if not found or condition.text == "|" or ranges[found[0]] != found[1:]:
            filters.append(condition)
    return ranges, filters


def _single_ranges(conditions: list[Node]) -> list[Node]:
    """`1 <= i <= j <= n`, and `1 <= i, j <= n`, as one range for each variable."""
    if len(conditions) == 2 and all(part.text in ("<", "<=") for part in conditions):
        (first, i), (j, last) = (part.args for part in conditions)
        if i.op == j.op == "name" and i != j:
            both = f"{conditions[0].text} {conditions[1].text}"
            return [Node("relation", (first, variable, last), both) for variable in (i, j)]
    ranges = []
    for part in conditions:
        args, signs = part.args, part.text.split()
        if len(signs) > 2 and {*signs} <= {"<", "<="} and all(arg.op == "name" for arg in args[1:-1]):
            ranges += [
                Node("relation", (*args[k : k + 2], args[-1]), f"{signs[k]} {signs[-1]}")
                for k in range(len(signs) - 1)
            ]
        else:
            ranges.append(part)
    return ranges


def _range(condition: Node) -> tuple[str, Node, Node] | None:
    def past(bound: Node, sign: str, offset: int) -> Node:
        return bound if "=" in sign else Node("add", (bound, number(offset)))

    signs, args = condition.text.split() if condition.op == "relation" else [], condition.args
    if signs in ([">="], [">"]) and args[0].op == "name":
        return args[0].text, past(args[1], signs[0], 1), Node("infinity")
    if signs == ["|"] and args[0].op == "name":
        return args[0].text, number(1), args[1]
    if len(signs) == 2 and set(signs) <= {"<", "<="} and args[1].op == "name":
        return args[1].text, past(args[0], signs[0], 1), past(args[2], signs[1], -1)
    return None
