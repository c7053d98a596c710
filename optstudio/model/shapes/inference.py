"""The shape of every node of an expression, from the leaves up."""

import math
from collections.abc import Callable, Iterable
from functools import reduce

from optstudio.model.build import combine, summands
from optstudio.model.expressions import (
    VARIADIC_FUNCTIONS,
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
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ZERO
from optstudio.model.polynomial import polynomial
from optstudio.model.shapes.definiteness import is_nonnegative
from optstudio.model.shapes.functions import Outer, compose, exponential, named, power, variadic
from optstudio.model.shapes.patterns import quadratic_form, recognise
from optstudio.model.shapes.shape import (
    BEYOND_QUADRATIC,
    EVERYTHING,
    Interval,
    Shape,
    product_range,
    weighted_range,
)


class Shapes:
    """Shapes over one box, kept as they are found. `bounds` gives a variable's interval."""

    def __init__(self, bounds: Callable[[str], Interval]) -> None:
        self._bounds = bounds
        self._known: dict[Expr, Shape] = {}

    def __getitem__(self, expression: Expr) -> Shape:
        if expression not in self._known:
            for count, node in enumerate(walk([expression])):
                if node not in self._known:
                    self._known[node] = self._infer(node)
                if count & 255 == 255:
                    checkpoint()
        return self._known[expression]

    def _infer(self, node: Expr) -> Shape:
        shape = self._composed(node)
        if shape.known:
            return shape
        finding = quadratic_form(node) if shape.degree == 2 else recognise(node, self._known)
        if finding is None:
            return shape
        return Shape(finding[0], finding[1], *shape.range, finding[2], shape.degree)

    def _composed(self, node: Expr) -> Shape:
        known = self._known
        match node:
            case Variable(name):
                return Shape(True, True, *self._bounds(name), "a variable", 1)
            case Constant(value):
                return Shape(True, True, value, value, "a constant", 0)
            case Sum():
                return self._sum(node)
            case Product(factors):
                ends = reduce(product_range, [known[factor].range for factor in factors])
                degree = min(sum(known[factor].degree for factor in factors), BEYOND_QUADRATIC)
                return Shape(False, False, *ends, degree=degree)
            case Quotient(top, bottom):
                return self._quotient(top, bottom)
            case Power(base, Constant(exponent)):
                inner = self._signed(base)
                degree = 2 if exponent == 2 and inner.degree == 1 else BEYOND_QUADRATIC
                return compose(power(exponent, *inner.range), inner)._replace(degree=degree)
            case Power(Constant(base), exponent) if base > 0:
                return compose(exponential(base, *known[exponent].range), known[exponent])
            case Power(base, _) if known[base].low >= 0:
                return Shape(False, False, ZERO, math.inf)
            case Call(function, arguments) if function in VARIADIC_FUNCTIONS:
                look = self._signed if function == "norm" else known.__getitem__
                return variadic(function, [look(argument) for argument in arguments])
            case Call(function, (argument,)):
                inner = self._signed(argument)
                return compose(named(function, *inner.range), inner)
        return Shape(False, False, *EVERYTHING)

    def _signed(self, node: Expr) -> Shape:
        """The shape, with the sign of a quadratic such as x² − 2x + 2, which its terms hide."""
        shape = self._known[node]
        if shape.degree == 2 and shape.convex and shape.low < 0:
            terms = polynomial(node)
            if terms is not None and is_nonnegative(terms):
                return shape._replace(low=ZERO)
        return shape

    def _quotient(self, top: Expr, bottom: Expr) -> Shape:
        inner = self._signed(bottom)
        outer = power(-1, *inner.range)
        ends = product_range(self._known[top].range, outer.range)
        if not isinstance(top, Constant):
            return Shape(False, False, *ends)
        sign = 1 if top.value > 0 else -1
        return compose(Outer(sign * outer.bend, sign * outer.slope, ends), inner)

    def _sum(self, node: Sum) -> Shape:
        parts = [(w, self._known[term]) for w, term in zip(node.weights, node.terms, strict=True)]
        ends = weighted_range(parts, node.offset)
        degree = max(shape.degree for _, shape in parts)
        if degree == 1:
            return Shape(True, True, *ends, "a linear expression", 1)
        convex, concave = _termwise((w > 0, shape) for w, shape in parts)
        bend = "convex" if convex else "concave"
        rule = f"sum of {bend} terms" if len(parts) > 1 else f"multiple of a {parts[0][1].name} one"
        if not (convex or concave) and degree > 2:
            quadratic = quadratic_part(node, self._known.__getitem__)
            if quadratic is not None and (finding := quadratic_form(quadratic)):
                convex, concave = _termwise((w > 0, s) for w, s in parts if s.degree > 2)
                convex, concave = convex and finding[0], concave and finding[1]
                bend = "convex" if convex else "concave"
                rule = f"a quadratic with a semidefinite Hessian, plus {bend} terms"
        return Shape(convex, concave, *ends, rule if convex or concave else "", degree)


def quadratic_part(node: Expr, shape_of: Callable[[Expr], Shape]) -> Expr | None:
    """The sum of the terms of degree two."""
    terms = [(weight, term) for weight, term in summands(node)[0] if shape_of(term).degree == 2]
    return combine(terms) if terms else None


def _termwise(parts: Iterable[tuple[bool, Shape]]) -> tuple[bool, bool]:
    convex = concave = True
    for positive, shape in parts:
        convex &= shape.convex if positive else shape.concave
        concave &= shape.concave if positive else shape.convex
    return convex, concave
