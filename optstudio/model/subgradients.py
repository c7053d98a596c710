"""The value of an expression and one subgradient, by the chain rule with a choice at each kink.

At a kink, max and min follow the first argument that attains them, and abs and norm take the
slope 0. Where `model.curvature` proves convexity, that is a true subgradient. Elsewhere it is
the gradient wherever there is one.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from optstudio.model.curvature import curvature
from optstudio.model.expressions import (
    NONSMOOTH_FUNCTIONS,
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
from optstudio.model.numbers import Array
from optstudio.model.program import Program

# From the arguments' values to the value and its partial derivatives.
_Rule: TypeAlias = Callable[[list[float]], tuple[float, Sequence[float]]]


def _inverse(value: float) -> float:
    return 1 / value if value else math.inf


_SLOPES: dict[str, Callable[[float], float]] = {
    "exp": math.exp,
    "log": _inverse,
    "log10": lambda u: _inverse(u) / math.log(10),
    "sin": math.cos,
    "cos": lambda u: -math.sin(u),
    "tan": lambda u: 1 + math.tan(u) ** 2,
    "asin": lambda u: _inverse(math.sqrt(1 - u * u)),
    "acos": lambda u: -_inverse(math.sqrt(1 - u * u)),
    "atan": lambda u: 1 / (1 + u * u),
    "sinh": math.cosh,
    "cosh": math.sinh,
    "tanh": lambda u: (2 * math.exp(-abs(u)) / (1 + math.exp(-2 * abs(u)))) ** 2,
    "erf": lambda u: 2 / math.sqrt(math.pi) * math.exp(-u * u),
}


class Subgradients:
    """Outside the domain the value is NaN; on its edge a slope may be infinite.

    `columns` are the positions of the variables that occur. Safe to share between threads.
    """

    def __init__(self, program: Program, expression: Expr) -> None:
        nodes = walk([expression])
        names = sorted({n.name for n in nodes if isinstance(n, Variable)}, key=program.index.get)  # type: ignore[arg-type]
        self.columns = np.array([program.index[name] for name in names], dtype=int)
        position = {name: j for j, name in enumerate(names)}
        inner = [node for node in nodes if not isinstance(node, Variable)]
        slot = {node: len(names) + k for k, node in enumerate(inner)}
        slot |= {node: position[node.name] for node in nodes if isinstance(node, Variable)}
        self._root = slot[expression]
        # Long linear parts are taken from one matrix product, which is where the time would go.
        long = [node for node in inner if isinstance(node, Sum) and len(node.terms) > 8]
        self._long = [slot[node] for node in long]
        self._matrix = np.zeros((len(long), len(names)))
        rows = dict(zip(long, self._matrix, strict=True))
        self._size = len(names) + len(inner)
        self._steps: list[tuple[int, _Rule, list[int], bool]] = []
        for node in inner:
            children = node.children
            if isinstance(node, Sum) and node in rows:
                rest = []
                for weight, term in zip(node.weights, node.terms, strict=True):
                    if isinstance(term, Variable):
                        rows[node][position[term.name]] += float(weight)
                    else:
                        rest.append((float(weight), term))
                children = tuple(term for _, term in rest)
                rule = _sum([weight for weight, _ in rest], float(node.offset))
            else:
                rule = _rule(program, node)
            kinked = isinstance(node, Call) and node.function in NONSMOOTH_FUNCTIONS
            self._steps.append((slot[node], rule, [slot[child] for child in children], kinked))

    def local(self, x: Array) -> tuple[float, Array]:
        """The value at a point of the program, and the slopes along `columns`."""
        own = x[self.columns]
        count = len(own)
        values: list[float] = own.tolist() + [0.0] * (self._size - count)
        if self._long:
            for target, value in zip(self._long, (self._matrix @ own).tolist(), strict=True):
                values[target] = value
        partials = []
        try:
            for target, rule, sources, _ in self._steps:
                value, slopes = rule([values[source] for source in sources])
                values[target] += value
                partials.append(slopes)
        except (ValueError, ArithmeticError):
            return math.nan, np.full(count, math.nan)
        weights = [0.0] * self._size
        weights[self._root] = 1.0
        for target, _, sources, kinked in reversed(self._steps):
            slopes = partials.pop()
            if weight := weights[target]:
                for source, slope in zip(sources, slopes, strict=True):
                    if slope or not kinked:
                        weights[source] += weight * slope
        gradient = np.array(weights[:count])
        if self._long:
            gradient += np.array([weights[target] for target in self._long]) @ self._matrix
        return values[self._root], gradient

    def __call__(self, x: Array) -> tuple[float, Array]:
        """The value, and a subgradient with one entry for each variable of the program."""
        value, slopes = self.local(x)
        if len(slopes) == len(x):
            return value, slopes
        gradient = np.zeros(len(x))
        gradient[self.columns] = slopes
        return value, gradient


def _rule(program: Program, node: Expr) -> _Rule:
    match node:
        case Constant(value):
            return _sum([], float(value))
        case Sum(weights, _, offset):
            return _sum([float(weight) for weight in weights], float(offset))
        case Product():
            return _product
        case Quotient():
            return lambda v: (v[0] / v[1], (1 / v[1], -v[0] / v[1] / v[1]))
        case Power(_, Constant(exponent)):
            is_cone = 0 < exponent < 1 and curvature(program, node).convex
            return _power(float(exponent), is_cone, 2)
        case Call("sqrt"):
            return _power(0.5, curvature(program, node).convex, 1)
        case Power():
            return _general_power
        case Call("max"):
            return lambda v: _attained(v, max(v))
        case Call("min"):
            return lambda v: _attained(v, min(v))
        case Call("abs" | "norm"):
            return _norm
        case Call(function):
            value_of, slope_of = getattr(math, function), _SLOPES[function]
            return lambda v: (value_of(v[0]), (slope_of(v[0]),))
    raise TypeError(node)


def _sum(weights: list[float], offset: float) -> _Rule:
    return lambda v: (sum(map(float.__mul__, weights, v), offset), weights)


def _product(v: list[float]) -> tuple[float, Sequence[float]]:
    if len(v) == 2:
        return v[0] * v[1], (v[1], v[0])
    return math.prod(v), [math.prod(v[:k]) * math.prod(v[k + 1 :]) for k in range(len(v))]


def _power(p: float, is_cone: bool, arity: int) -> _Rule:
    """A root that is convex is a norm in disguise, and 0 is a subgradient at its tip."""
    at_zero = 0.0 if is_cone or p > 1 else math.inf

    def rule(v: list[float]) -> tuple[float, Sequence[float]]:
        value = math.pow(v[0], p)
        return value, (p * value / v[0] if v[0] else at_zero, 0.0)[:arity]

    return rule


def _general_power(v: list[float]) -> tuple[float, Sequence[float]]:
    value = math.pow(v[0], v[1])
    if v[0] <= 0:
        return value, (math.nan, math.nan)
    return value, (v[1] * value / v[0], value * math.log(v[0]))


def _attained(v: list[float], value: float) -> tuple[float, Sequence[float]]:
    if any(map(math.isnan, v)):
        raise ValueError
    slopes = [0.0] * len(v)
    slopes[v.index(value)] = 1.0
    return value, slopes


def _norm(v: list[float]) -> tuple[float, Sequence[float]]:
    value = math.hypot(*v)
    return value, [u / value for u in v] if value else v
