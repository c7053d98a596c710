"""Recognise linear and quadratic expressions, and sums of squares."""

from typing import TypeAlias

from optstudio.model.build import summands
from optstudio.model.expressions import Constant, Expr, Power, Product, Sum, Variable, walk
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, Number

# A sorted tuple of at most two variable names, to its coefficient. () is the constant.
Polynomial: TypeAlias = dict[tuple[str, ...], Number]

# Past this many products an expression counts as a general smooth one.
_MOST_PRODUCTS = 1_000_000


def polynomial(expression: Expr) -> Polynomial | None:
    """The expression multiplied out, or None if that takes a degree above two."""
    terms, offset = summands(expression)
    flat: Polynomial = {(t.name,): w for w, t in terms if isinstance(t, Variable)}
    if len(flat) == len(terms):
        return {**flat, (): offset} if offset else flat
    nodes = walk([expression])
    if not _is_cheap_quadratic(nodes):
        return None
    known: dict[Expr, Polynomial] = {}
    for node in nodes:
        known[node] = _expand(node, known)
    return known[expression]


def _is_cheap_quadratic(nodes: list[Expr]) -> bool:
    degrees: dict[Expr, int] = {}
    products = 0
    for node in nodes:
        match node:
            case Constant() | Variable():
                degrees[node] = int(isinstance(node, Variable))
            case Sum():
                degrees[node] = max(degrees[term] for term in node.terms)
            case Product((left, right)):
                degrees[node] = degrees[left] + degrees[right]
                products += len(left.children) * len(right.children)
            case Power(base, Constant(2)):
                degrees[node] = 2 * degrees[base]
                products += len(base.children) ** 2
            case _:
                return False
        if degrees[node] > 2 or products > _MOST_PRODUCTS:
            return False
    return True


def _expand(node: Expr, known: dict[Expr, Polynomial]) -> Polynomial:
    result: Polynomial = {}
    if isinstance(node, Variable):
        return {(node.name,): ONE}
    if isinstance(node, Constant | Sum):
        terms, result[()] = summands(node)
        pairs = [({(): weight}, known[term]) for weight, term in terms]
    else:
        first, second = node.children
        pairs = [(known[first], known[first if isinstance(node, Power) else second])]  # type: ignore[list-item]
    for left, right in pairs:
        for left_names, a in left.items():
            checkpoint()
            for right_names, b in right.items():
                key = tuple(sorted(left_names + right_names))
                result[key] = result[key] + a * b if key in result else a * b
    return {key: value for key, value in result.items() if value}


def degree(terms: Polynomial) -> int:
    return max(map(len, terms), default=0)


def squares(expression: Expr) -> tuple[list[tuple[Number, Expr]], Number] | None:
    """Weights, residuals and an offset, if the expression is a positive sum of squares."""
    terms, offset = summands(expression)
    found = []
    for weight, term in terms:
        match term:
            case Power(base, Constant(2)) if weight > 0:
                found.append((weight, base))
            case Power(base, Constant(exponent)) if weight > 0 < exponent and exponent % 2 == 0:
                found.append((weight, Power(base, Constant(exponent / 2))))
            case _:
                return None
    return (found, offset) if found else None
