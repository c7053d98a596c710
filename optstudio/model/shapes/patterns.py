"""Convex and concave functions that the rule of composition alone does not recognise."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from optstudio.model.build import summands
from optstudio.model.expressions import (
    Call,
    Constant,
    Expr,
    Power,
    Product,
    Quotient,
    Sum,
    Variable,
    walk,
)
from optstudio.model.numbers import ONE, ZERO, Number, magnitude
from optstudio.model.polynomial import polynomial
from optstudio.model.shapes.definiteness import is_nonnegative, is_semidefinite
from optstudio.model.shapes.shape import Shape

Known: TypeAlias = Mapping[Expr, Shape]
# Convex, concave, and the rule.
Finding: TypeAlias = tuple[bool, bool, str] | None

ENTROPY, NEGATIVE_ENTROPY = "u log u", "−u log u"
QUARTIC = "polynomial whose second derivative keeps its sign"


def recognise(node: Expr, known: Known) -> Finding:
    for pattern in (_root_of_squares, _log_sum_exp, _entropy, _over_linear, _monomial, _quartic):
        if finding := pattern(node, known):
            return finding
    return None


def _as_power(node: Expr) -> tuple[Expr, Number]:
    match node:
        case Call("sqrt", (base,)):
            return base, Fraction(1, 2)
        case Power(base, Constant(exponent)):
            return base, exponent
    return node, ONE


def _is_sum_of_squares(node: Expr, known: Known) -> bool:
    terms = polynomial(node) if known[node].degree == 2 else None
    return terms is not None and is_nonnegative(terms)


def _root_of_squares(node: Expr, known: Known) -> Finding:
    base, exponent = _as_power(node)
    if base is node or exponent <= 0:
        return None
    if exponent >= 0.5 and _is_sum_of_squares(base, known):
        return True, False, "a Euclidean norm of affine functions, or a power of one"
    terms, offset = summands(base)
    powers = [_as_power(term) for _, term in terms]
    if offset < 0 or not powers or any(weight < 0 for weight, _ in terms):
        return None
    p = powers[0][1]
    for inner, q in powers:
        size_is_convex = known[inner].convex and known[inner].low >= 0
        if q != p or not (size_is_convex or (known[inner].affine and p % 2 == 0)):
            return None
    is_norm = p > 1 and p * exponent >= 1
    return (True, False, "a p-norm of convex functions, or a power of one") if is_norm else None


def _log_sum_exp(node: Expr, known: Known) -> Finding:
    if not (isinstance(node, Call) and node.function in ("log", "log10")):
        return None
    terms, offset = summands(node.arguments[0])
    for weight, term in terms:
        match term:
            case Call("exp", (inner,)) if weight > 0 and known[inner].convex:
                pass
            case Call("cosh", (inner,)) if weight > 0 and known[inner].affine:
                pass
            case _:
                return None
    return (True, False, "logarithm of a sum of exponentials") if offset >= 0 else None


def _entropy(node: Expr, known: Known) -> Finding:
    """u log(c u) and u log(u/v), for affine u and v."""
    if not (isinstance(node, Product) and len(node.factors) == 2):
        return None
    for factor, other in (node.factors, node.factors[::-1]):
        if not (isinstance(other, Call) and other.function in ("log", "log10")):
            continue
        inner = other.arguments[0]
        if isinstance(inner, Quotient) and known[inner.bottom].affine:
            inner = inner.top if known[inner.bottom].low >= 0 else inner
        if known[factor].degree == known[inner].degree == 1:
            u, v = polynomial(factor) or {}, polynomial(inner) or {}
            ratios = {u[key] / v[key] for key in u} if u.keys() == v.keys() else set()
            if len(ratios) == 1:
                positive = ratios.pop() > 0
                return positive, not positive, ENTROPY if positive else NEGATIVE_ENTROPY
    return None


def _over_linear(node: Expr, known: Known) -> Finding:
    if not isinstance(node, Quotient):
        return None
    top, bottom = known[node.top], known[node.bottom]
    if bottom.concave and bottom.low >= 0 and _is_sum_of_squares(node.top, known):
        return True, False, "sum of squares over a positive concave function"
    if top.degree == bottom.degree == 1 and (bottom.low >= 0 or bottom.high <= 0):
        u, v = polynomial(node.top) or {}, polynomial(node.bottom) or {}
        names = [key for key in u if key]
        if len(names) == 1 and names == [key for key in v if key]:
            rest = u.get((), 0) - u[names[0]] / v[names[0]] * v.get((), 0)
            bend = rest if bottom.low >= 0 else -rest
            return (bend > 0, bend < 0, "one branch of a hyperbola") if bend else None
    return None


def _monomial(node: Expr, known: Known) -> Finding:
    """A product of powers of nonnegative functions."""
    factors: list[tuple[Shape, Number]] = []
    pending: list[tuple[Expr, Number]] = [(node, ONE)]
    while pending and len(factors) + len(pending) < 1000:
        part, exponent = pending.pop()
        base, p = _as_power(part)
        match part:
            case Product():
                pending += [(factor, exponent) for factor in part.factors]
            case Quotient(top, bottom):
                pending += [(top, exponent), (bottom, -exponent)]
            case Sum((weight,), (term,), 0) if weight > 0:
                pending.append((term, exponent))
            case _ if base is not part:
                pending.append((base, exponent * p))
            case _ if part is node or known[part].low < 0 or not known[part].concave:
                return None
            case _ if not isinstance(part, Constant):
                factors.append((known[part], exponent))
    if pending or not factors:
        return None
    rising = [shape for shape, exponent in factors if exponent > 0]
    total = sum(exponent for _, exponent in factors)
    if len(rising) == len(factors) and total <= 1:
        return False, True, "weighted geometric mean: positive powers that add up to at most 1"
    if not rising:
        return True, False, "product of negative powers of positive concave functions"
    if len(rising) == 1 and rising[0].affine and total >= 1:
        return True, False, "product of powers, one of them positive, that add up to at least 1"
    return None


def _quartic(node: Expr, known: Known) -> Finding:
    """A polynomial in one variable whose second derivative is at most quadratic."""
    if not isinstance(node, Sum | Product | Power) or len(node.children) > 12:
        return None
    if any(known[child].degree > 2 and isinstance(child, Call) for child in node.children):
        return None
    nodes = walk([node])
    variables = {part.name: part for part in nodes if isinstance(part, Variable)}
    if len(variables) != 1 or (coefficients := _coefficients(nodes)) is None:
        return None
    padded = [*coefficients, ZERO, ZERO, ZERO]
    c, b, a = 2 * padded[2], 6 * padded[3], 12 * padded[4]
    low, high = known[next(iter(variables.values()))].range
    places = [low, high, *([-b / (2 * a)] if a and low < -b / (2 * a) < high else [])]
    values = [
        c + u * (b + a * u) if magnitude(u) < 1e100 else a or (b if u > 0 else -b) or c
        for u in places
    ]
    far = [u for u in (low, high) if 1e100 <= magnitude(u) < np.inf]
    convex, concave = min(values) >= 0, max(values) <= 0
    if far or convex == concave:
        return None
    return convex, concave, QUARTIC


def _coefficients(nodes: list[Expr]) -> list[Fraction] | None:
    found: dict[Expr, list[Fraction]] = {}
    for node in nodes:
        match node:
            case Variable():
                result = [ZERO, ONE]
            case Constant() | Sum():
                terms, offset = summands(node)
                result = [Fraction(offset), *[ZERO] * 4]
                for weight, term in terms:
                    for k, value in enumerate(found[term]):
                        result[k] += Fraction(weight) * value
            case Product(factors):
                result = _product([found[factor] for factor in factors])
            case Power(base, Constant(exponent)) if exponent in (2, 3, 4):
                result = _product([found[base]] * int(exponent))
            case _:
                return None
        if any(result[5:]):
            return None
        found[node] = result[:5]
    return found[nodes[-1]]


def _product(factors: list[list[Fraction]]) -> list[Fraction]:
    result = np.array([ONE], dtype=object)
    for factor in factors:
        result = np.convolve(result, np.array(factor, dtype=object))
    return list(result)


def quadratic_form(node: Expr) -> Finding:
    terms = polynomial(node)
    if terms is None:
        return None
    convex, concave = is_semidefinite(terms), is_semidefinite(terms, -1)
    side = "positive" if convex else "negative"
    rule = "its squares cancel" if convex and concave else f"{side} semidefinite Hessian"
    return (convex, concave, rule) if convex or concave else None
