"""Proofs that the objective falls without end along a ray."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from optstudio.model import build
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
from optstudio.model.numbers import ZERO, Array, Number
from optstudio.model.polynomial import polynomial
from optstudio.model.program import Program
from optstudio.model.shapes.inference import Shapes
from optstudio.model.shapes.shape import EVERYTHING, Interval, size_range
from optstudio.model.substitution import with_children

_T = Variable("t")


def tidy_rays(ray: Array) -> Iterator[list[Fraction]]:
    """The direction in fractions, the simplest first: rates along it must cancel exactly."""
    unit = ray / np.abs(ray).max()
    for denominator in (1, 10, 100, 10**4, 10**6, 10**9):
        yield [Fraction(step).limit_denominator(denominator) for step in unit]


def has_asymptote(expression: Expr) -> bool:
    """Whether it may approach the end of its range without reaching it."""
    for node in walk([expression]):
        match node:
            case Power(_, Constant(exponent)) if exponent > 0:
                pass
            case Quotient() | Power() | Call("exp" | "atan" | "tanh" | "erf"):
                return True
    return False


class AlongRay:
    """A program's functions at x + t·ray, for t ≥ 0."""

    def __init__(self, program: Program, x: Array, ray: list[Fraction]) -> None:
        self._program = program
        self._shapes = Shapes(lambda name: (ZERO, math.inf))
        self._lines = {
            name: build.combine([(step, _T)], Fraction(value))
            for name, value, step in zip(program.variables, x, ray, strict=True)
        }
        self._ray = ray

    def proves_unbounded(self) -> bool:
        """Given that x itself is feasible."""
        program = self._program
        for step, low, high in zip(self._ray, *program.box, strict=True):
            if (step < 0 and low > -math.inf) or (step > 0 and high < math.inf):
                return False
        try:
            objective = self._restricted(program.minimand)
            rows = [(row, self._restricted(row.body)) for row in program.rows]
        except ValueError:
            return False
        for row, body in rows:
            shape, (least, most) = self._shapes[body], self._rates(body)
            # A convex function that does not rise in the long run never rises.
            stays_below = shape.high <= row.upper or (shape.convex and most <= 0)
            stays_above = shape.low >= row.lower or (shape.concave and least >= 0)
            if not (stays_below and stays_above and self._is_defined(body)):
                return False
        return self._is_defined(objective) and (
            self._rates(objective)[1] < 0 or self._sinks_slowly(objective)
        )

    def _restricted(self, expression: Expr) -> Expr:
        found: dict[Expr, Expr] = {}
        for node in walk([expression]):
            if isinstance(node, Variable):
                found[node] = self._lines[node.name]
            else:
                found[node] = with_children(node, [found[child] for child in node.children])
        return found[expression]

    def _is_defined(self, expression: Expr) -> bool:
        for node in walk([expression]):
            low, high = self._shapes[node.children[0]].range if node.children else EVERYTHING
            match node:
                case Quotient(_, bottom):
                    defined = size_range(*self._shapes[bottom].range)[0] > 0
                case Power(_, Constant(p)) if p > 0:
                    defined = low >= 0 or float(p).is_integer()
                case Power() | Call("log" | "log10"):
                    defined = low > 0
                case Call("sqrt"):
                    defined = low >= 0
                case Call("asin" | "acos" | "tan"):
                    defined = low >= -1 and high <= 1
                case _:
                    defined = True
            if not defined:
                return False
        return True

    def _sinks_slowly(self, expression: Expr) -> bool:
        """Whether no term is unbounded above, and one is a negative log or root that grows."""
        sinks = False
        for weight, term in build.summands(expression)[0]:
            shape = self._shapes[term]
            if (shape.high if weight > 0 else -shape.low) == math.inf:
                return False
            match term:
                case Call("log" | "log10" | "sqrt" | "exp", (inner,)):
                    sinks |= weight < 0 < self._rates(inner)[0]
                case Power(inner, Constant(p)) if p > 0:
                    sinks |= weight < 0 < self._rates(inner)[0]
        return sinks

    def _rates(self, expression: Expr) -> Interval:
        """Bounds on the value divided by t, as t grows without end."""
        rates: dict[Expr, Interval] = {}
        for node in walk([expression]):
            shape = self._shapes[node]
            low, high = self._own_rates(node, [rates[child] for child in node.children])
            rates[node] = (
                max(low, ZERO) if shape.low > -math.inf else low,
                min(high, ZERO) if shape.high < math.inf else high,
            )
        return rates[expression]

    def _own_rates(self, node: Expr, parts: list[Interval]) -> Interval:
        if self._shapes[node].degree <= 2 and (terms := polynomial(node)) is not None:
            bend = terms.get(("t", "t"))
            rate: Number = math.copysign(math.inf, bend) if bend else terms.get(("t",), ZERO)
            return rate, rate
        lows, highs = [low for low, _ in parts], [high for _, high in parts]
        match node:
            case Sum(weights):
                ends = [sorted((w * a, w * b)) for w, (a, b) in zip(weights, parts, strict=True)]
                low, high = (sum((end[k] for end in ends), ZERO) for k in (0, 1))
                return (low if low == low else -math.inf), (high if high == high else math.inf)
            case Call("max"):
                return max(lows), max(highs)
            case Call("min"):
                return min(lows), min(highs)
            case Call("abs" | "norm"):
                sizes = zip(*(size_range(*part) for part in parts), strict=True)
                low, high = (_length(ends) for ends in sizes)
                return low, high
            case Call("log" | "log10" | "sqrt") if lows[0] > 0 and highs[0] < math.inf:
                return ZERO, ZERO
            case Call("exp" | "sinh" | "cosh") if lows[0] > 0:
                return math.inf, math.inf
            case Power(_, Constant(p)) if p > 1 and (lows[0] > 0 or (highs[0] < 0 and p % 1 == 0)):
                end = math.inf if lows[0] > 0 or p % 2 == 0 else -math.inf
                return end, end
            case Product() if all(low > 0 or high < 0 for low, high in parts):
                end = math.inf * (-1) ** sum(high < 0 for high in highs)
                return end, end
        return EVERYTHING


def _length(entries: tuple[Number, ...]) -> Number:
    nonzero = [entry for entry in entries if entry]
    return math.hypot(*nonzero) if len(nonzero) > 1 else sum(nonzero, ZERO)
