"""Expressions: immutable nodes that may be shared, so an expression is a graph, not a tree.

Make them through `model.build`, which folds constants and keeps sums flat.
"""

from collections.abc import Iterable

from optstudio.frozen import frozen
from optstudio.model.numbers import Number

UNARY_FUNCTIONS = (
    *("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "erf", "abs"),
)
VARIADIC_FUNCTIONS = ("min", "max", "norm")
NONSMOOTH_FUNCTIONS = frozenset({"abs", *VARIADIC_FUNCTIONS})


class Expr:
    __slots__ = ()

    @property
    def children(self) -> tuple["Expr", ...]:
        return ()


@frozen(slots=True, eq=False)
class Constant(Expr):
    value: Number


@frozen(slots=True, eq=False)
class Variable(Expr):
    name: str


@frozen(slots=True, eq=False)
class Sum(Expr):
    """offset + Σ weight·term. No term is a Constant or a Sum, and no weight is 0."""

    weights: tuple[Number, ...]
    terms: tuple[Expr, ...]
    offset: Number

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.terms


@frozen(slots=True, eq=False)
class Product(Expr):
    """Two or more factors, none of them constant."""

    factors: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.factors


@frozen(slots=True, eq=False)
class Quotient(Expr):
    top: Expr
    bottom: Expr

    @property
    def children(self) -> tuple[Expr, ...]:
        return (self.top, self.bottom)


@frozen(slots=True, eq=False)
class Power(Expr):
    base: Expr
    exponent: Expr

    @property
    def children(self) -> tuple[Expr, ...]:
        return (self.base, self.exponent)


@frozen(slots=True, eq=False)
class Call(Expr):
    function: str
    arguments: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.arguments


def walk(roots: Iterable[Expr]) -> list[Expr]:
    """Every node once, children first. No recursion: a chain of `let`s can be very deep."""
    order: list[Expr] = []
    seen: set[Expr] = set()
    path: list[Expr] = []
    waiting = [iter(roots)]
    while waiting:
        for node in waiting[-1]:
            if node in seen:
                continue
            seen.add(node)
            if children := node.children:
                path.append(node)
                waiting.append(iter(children))
                break
            order.append(node)
        else:
            waiting.pop()
            if path:
                order.append(path.pop())
    return order


def variable_names(roots: Iterable[Expr]) -> set[str]:
    return {node.name for node in walk(roots) if isinstance(node, Variable)}


def is_smooth(roots: Iterable[Expr]) -> bool:
    return not any(isinstance(n, Call) and n.function in NONSMOOTH_FUNCTIONS for n in walk(roots))
