"""Rebuild expressions from new parts. As in `build`, an undefined constant raises ValueError."""

from collections.abc import Sequence

from optstudio.model import build
from optstudio.model.expressions import Call, Expr, Power, Product, Quotient, Sum


def with_children(node: Expr, children: Sequence[Expr]) -> Expr:
    """The same operation on other children."""
    if all(new is old for new, old in zip(children, node.children, strict=True)):
        return node
    match node:
        case Sum(weights, _, offset):
            return build.combine(zip(weights, children, strict=True), offset)
        case Product():
            return build.multiply(*children)
        case Quotient():
            return build.divide(*children)
        case Power():
            return build.power(*children)
        case Call(function):
            return build.call(function, children)
    raise TypeError(node)
