"""A problem with kinks as one or more smooth problems.

A max or abs that the problem wants small becomes a variable that lies above its pieces, and
likewise a min that it wants large. Any other kink is a branch: the problem falls into parts, in
each of which one piece holds. A norm that the problem wants small has its tip rounded off, and
any other has two parts, its tip and the rest.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from optstudio.frozen import frozen
from optstudio.model import build
from optstudio.model.curvature import curvature
from optstudio.model.evaluate import Tape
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
from optstudio.model.numbers import ONE, ZERO, Array, Number
from optstudio.model.program import Constraint, Program
from optstudio.model.shapes.functions import named, power
from optstudio.model.shapes.shape import Interval
from optstudio.model.substitution import with_children

Part: TypeAlias = tuple[int, ...]  # the piece that holds, for each branch
_TIP = 1


@frozen(eq=False)
class Smoothed:
    """The original variables come first, so the way back is to drop the others."""

    program: Program
    count: int

    def back(self, z: Array | None) -> Array | None:
        return None if z is None else np.array(z[: self.count], dtype=float)


class Reformulation:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._nodes = walk([program.minimand, *(row.body for row in program.rows)])
        self._wishes = self._find_wishes()
        kinks = [
            n for n in self._nodes if isinstance(n, Call) and n.function in NONSMOOTH_FUNCTIONS
        ]
        self.lifted = [kink for kink in kinks if self._can_lift(kink)]
        self.rounded = {k for k in kinks if k.function == "norm" and self._wishes[k] <= {1}}
        self.branches = [k for k in kinks if not (self._can_lift(k) or k in self.rounded)]
        self._tape = Tape([a for kink in self.branches for a in kink.arguments], program.variables)
        self.sizes = [
            len(k.arguments) if k.function in ("max", "min") else 2 for k in self.branches
        ]

    def _can_lift(self, kink: Call) -> bool:
        wish = -1 if kink.function == "min" else 1
        return kink.function != "norm" and self._wishes[kink] <= {wish}

    def _find_wishes(self) -> dict[Expr, set[int]]:
        """For each node: 1 if a smaller value helps somewhere, and -1 if a larger one does."""
        wishes: dict[Expr, set[int]] = defaultdict(set, {self._program.minimand: {1}})
        for row in self._program.rows:
            ends = ((1, row.upper), (-1, row.lower))
            wishes[row.body] |= {wish for wish, end in ends if abs(end) != math.inf}
        for node in reversed(self._nodes):
            for child, slope in zip(node.children, self._slopes(node), strict=True):
                wishes[child] |= {slope * wish for wish in wishes[node]} if slope else {1, -1}
        return wishes

    def _slopes(self, node: Expr) -> list[int]:
        """Whether the node rises (1) or falls (-1) with each child; 0 if that is not known."""
        if isinstance(node, Sum):
            return [1 if weight > 0 else -1 for weight in node.weights]
        ranges = [curvature(self._program, child).range for child in node.children]
        signs = [named("abs", *ends).slope for ends in ranges]
        match node:
            case Call("max" | "min"):
                return [1] * len(ranges)
            case Call("norm"):
                return signs
            case Call(function):
                return [named(function, *ranges[0]).slope]
            case Power(_, Constant(exponent)):
                return [power(exponent, *ranges[0]).slope, 1]
            case Product():
                return [math.prod(signs[:k] + signs[k + 1 :]) for k in range(len(signs))]
            case Quotient():
                return [signs[1], -signs[0] * abs(signs[1])]
        return [0] * len(ranges)

    def _shortfalls(self, x: Array) -> Iterator[Array]:
        """For each branch, how far each piece is from holding at x."""
        values = iter(self._tape(x))
        for kink in self.branches:
            own = np.array([next(values) for _ in kink.arguments], dtype=float)
            if kink.function == "norm":
                yield np.array([0.0, np.linalg.norm(own)])
            else:
                own = np.append(own, -own) if kink.function == "abs" else own
                yield own - own.min() if kink.function == "min" else own.max() - own

    def part_at(self, x: Array) -> Part:
        return tuple(int(np.argmin(shortfall)) for shortfall in self._shortfalls(x))

    def neighbours(self, part: Part, x: Array) -> list[Part]:
        """The parts that differ in one branch, and on whose border x lies."""
        close = 1e-4 * (1 + np.abs(x).max())
        return [
            (*part[:k], int(piece), *part[k + 1 :])
            for k, shortfall in enumerate(self._shortfalls(x))
            for piece in np.flatnonzero(shortfall <= close)
            if piece != part[k]
        ]

    def _off_tips(self, part: Part, x: Array) -> Array:
        """At a norm's tip the smooth problem has no useful slope, so it starts a little way off."""
        size = 1 + np.abs(x)
        for kink, piece, shortfall in zip(self.branches, part, self._shortfalls(x), strict=True):
            if kink.function == "norm" and piece != _TIP and shortfall[_TIP] < 1e-6 * size.max():
                return x + size * np.random.default_rng(0).uniform(0.02, 0.1, len(x))
        return x

    def smoothed(self, part: Part, x: Array, rounding: float = 1e-6) -> Smoothed:
        """Raises ValueError where a piece is undefined throughout."""
        program, chosen = self._program, dict(zip(self.branches, part, strict=True))
        stem, x = "t", self._off_tips(part, x)
        while any(name.startswith(stem) for name in program.variables):
            stem += "t"
        names = {kink: f"{stem}{k}" for k, kink in enumerate(self.lifted, 1)}
        found: dict[Expr, Expr] = {}
        added: list[tuple[Expr, Number, Number]] = []
        for node in self._nodes:
            children = [found[child] for child in node.children]
            if not (isinstance(node, Call) and node.function in NONSMOOTH_FUNCTIONS):
                found[node] = with_children(node, children)
            elif node in self.rounded:
                found[node] = _rounded_norm(children, rounding)
            elif node.function == "norm" and chosen[node] == _TIP:
                added += [(entry, ZERO, ZERO) for entry in children]
                found[node] = Constant(ZERO)
            elif node.function == "norm":
                found[node] = _rounded_norm(children, 1e-14)
            else:
                if node.function == "abs":
                    children.append(build.scale(-ONE, children[0]))
                top = Variable(names[node]) if node in names else children.pop(chosen[node])
                sides: Interval = (ZERO, math.inf) if node.function == "min" else (-math.inf, ZERO)
                added += [(build.subtract(piece, top), *sides) for piece in children]
                found[node] = top
        rows = [_row(r.name, found[r.body], r.lower, r.upper) for r in program.rows]
        rows += [_row(f"{stem}_{k}", *row) for k, row in enumerate(added, 1)]
        bounds = [c for c in program.constraints if c.is_bound]
        for kink, name in names.items():
            # The functions around a kink are monotone only within its range.
            low, high = curvature(program, kink).range
            if low > -math.inf or high < math.inf:
                bounds.append(Constraint(f"{name}_range", Variable(name), low, high, True))
        variables = (*program.variables, *names.values())
        values = np.nan_to_num([*x, *Tape(self.lifted, program.variables)(x)]).tolist()
        smooth = Program(
            variables=variables,
            objective=build.scale(Fraction(program.sign), found[program.minimand]),
            maximize=program.maximize,
            constraints=(*rows, *bounds),
            start=dict(zip(variables, values, strict=True)),
        )
        return Smoothed(smooth, len(x))


def _rounded_norm(entries: list[Expr], rounding: float) -> Expr:
    """√(‖a‖² + μ²) − μ, which is smooth and at most μ below the norm."""
    squares = [build.power(entry, Constant(Fraction(2))) for entry in entries]
    root = build.call("sqrt", [build.add(*squares, Constant(rounding**2))])
    return build.subtract(root, Constant(rounding))


def _row(name: str, body: Expr, lower: Number, upper: Number) -> Constraint:
    terms, offset = build.summands(body)
    return Constraint(name, build.combine(terms), lower - offset, upper - offset)
