"""Domains that may hold a given one, and suit an induction better. None is trusted to hold it."""

from collections.abc import Sequence
from itertools import product

from walkcheck.conjectures.formula.syntax.tree import Node, Op, all_of, name, number, relation

_MOST_DOMAINS = 12
_WEAKER = {"<": "<=", ">": ">="}


def wider_domains(where: Node, names: Sequence[str]) -> list[Node]:
    """Orthants, alone or with what ties one variable to another."""
    conditions = [
        condition
        for part in where.conjuncts()
        for condition in ([relation(*link) for link in part.links()] if part.op is Op.RELATION else [part])
    ]
    ties = [condition for condition in conditions if len(condition.free_names() & {*names}) > 1]
    weakened = [Node(tie.op, tie.args, _WEAKER.get(tie.text, tie.text)) for tie in ties]
    choices = [[], weakened, ties, *([tie] for tie in weakened)]
    # A closed form with a factor 1/m starts at 1.
    corners = sorted(product((0, 1), repeat=len(names)), key=sum) if len(names) <= 4 else [(0,) * len(names)]
    domains = (
        all_of([*(relation(name(x), ">=", number(low)) for x, low in zip(names, corner, strict=True)), *kept])
        for corner in corners
        for kept in choices
    )
    return [domain for domain in dict.fromkeys(domains) if domain != where][:_MOST_DOMAINS]
