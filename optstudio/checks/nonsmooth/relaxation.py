"""A linear model of a problem around a point, which the check builds for itself.

Each max and abs gets a variable with a row for each of its pieces. What is curved becomes a leaf:
a variable held up by tangent planes. For a convex problem the model lies below the problem
everywhere. All variables measure the change from the point, so the right-hand sides are slacks.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from optstudio.model.build import combine, scale, summands
from optstudio.model.curvature import curvature, natural_box
from optstudio.model.expressions import Call, Constant, Expr, Sum, Variable, is_smooth, walk
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, Array, Number
from optstudio.model.program import Program
from optstudio.model.subgradients import Subgradients

_DEEPEST = 60


class Form(NamedTuple):
    """value + Σ slopes[j]·(the change of variable j)."""

    value: float
    slopes: dict[int, float]


class Side(NamedTuple):
    """One side of a program's row, as sign·body ≤ limit."""

    row: int
    sign: int
    body: Expr
    limit: Number


@dataclass
class Leaf:
    column: int
    expression: Expr
    oracle: Subgradients
    value: float
    is_smooth: bool
    in_objective: bool
    cuts: list[int] = field(default_factory=list)  # its rows


def sides_of(program: Program) -> list[Side]:
    return [
        Side(i, sign, row.body, sign * end)
        for i, row in enumerate(program.rows)
        for sign, end in ((1, row.upper), (-1, row.lower))
        if abs(end) != math.inf
    ]


class Relaxation:
    """min cost·z with rows·z ≤ slacks. Without `convex`, it is only a first-order model."""

    def __init__(
        self, program: Program, x: Array, objective: Expr, sides: Iterable[Side], convex: bool
    ) -> None:
        self.program, self.convex = program, convex
        box = np.array(list(natural_box(program).values()), dtype=float)
        self.lower, self.upper = box.T
        self.x = np.clip(x, self.lower, self.upper)
        self.width = len(x)
        self.rows: list[tuple[Array, Array]] = []  # columns and entries
        self.slacks: list[float] = []
        self.leaves: list[Leaf] = []
        self._forms: dict[tuple[Expr, int], Form] = {}
        self._in_objective = False
        self.sides = {self._add_side(side): side for side in sides}
        self._in_objective = True
        self.objective = self._lift(objective, 1, 0)

    def _add_side(self, side: Side) -> int:
        form = self._lift(side.body, side.sign, 0)
        return self._add_row(form.slopes, float(side.limit) - form.value)

    def _add_row(self, slopes: dict[int, float], slack: float) -> int:
        self.rows.append((np.fromiter(slopes, int), np.fromiter(slopes.values(), float)))
        self.slacks.append(slack)
        return len(self.rows) - 1

    def _is_usable(self, node: Expr, sign: int) -> bool:
        shape = curvature(self.program, node)
        return not self.convex or (shape.convex if sign > 0 else shape.concave)

    def _lift(self, node: Expr, sign: int, depth: int) -> Form:
        """The model of sign·node."""
        if isinstance(node, Variable):
            j = self.program.index[node.name]
            return Form(sign * float(self.x[j]), {j: sign})
        if (node, sign) not in self._forms:
            checkpoint()
            self._forms[node, sign] = self._build(node, sign, depth + 1)
        return self._forms[node, sign]

    def _build(self, node: Expr, sign: int, depth: int) -> Form:
        match node:
            case _ if depth > _DEEPEST:
                pass
            case Sum() | Constant():
                return self._sum(node, sign, depth)
            case Call(function, arguments) if function == ("max" if sign > 0 else "min"):
                return self._maximum([(argument, sign) for argument in arguments], depth)
            case Call("abs", (inner,)) if sign > 0:
                ways = [way for way in (1, -1) if self._is_usable(inner, way)]
                if len(ways) == 1:  # the argument keeps its sign
                    return self._lift(inner, ways[0], depth)
                return self._maximum([(inner, way) for way in ways], depth)
        return self._leaf(node, sign)

    def _maximum(self, pieces: list[tuple[Expr, int]], depth: int) -> Form:
        forms = [self._lift(piece, sign, depth) for piece, sign in pieces]
        value, column = max(form.value for form in forms), self._new_column()
        for form in forms:
            self._add_row({**form.slopes, column: -1.0}, value - form.value)
        return Form(value, {column: 1.0})

    def _sum(self, node: Expr, sign: int, depth: int) -> Form:
        terms, offset = summands(node)
        apart: list[tuple[Number, Expr]] = []
        curved: list[tuple[Number, Expr]] = []
        for weight, term in terms:
            is_plain = isinstance(term, Variable) or not is_smooth([term])
            (apart if is_plain else curved).append((weight, term))
        groups = [combine(group) for group in _sharing_variables(curved)]
        signed = [*((g, sign) for g in groups), *((t, sign if w > 0 else -sign) for w, t in apart)]
        if not all(isinstance(t, Variable) or self._is_usable(t, way) for t, way in signed):
            return self._leaf(node, sign)
        parts = [(1.0, self._leaf(group, sign)) for group in groups]
        for weight, term in apart:
            factor = sign * float(weight)
            parts.append((abs(factor), self._lift(term, 1 if factor > 0 else -1, depth)))
        slopes: dict[int, float] = {}
        for factor, form in parts:
            for j, slope in form.slopes.items():
                slopes[j] = slopes.get(j, 0.0) + factor * slope
        return Form(sign * float(offset) + sum(w * form.value for w, form in parts), slopes)

    def _new_column(self) -> int:
        self.width += 1
        return self.width - 1

    def _leaf(self, node: Expr, sign: int) -> Form:
        oracle = Subgradients(self.program, node if sign > 0 else scale(-ONE, node))
        value, slopes = oracle.local(self.x)
        leaf = Leaf(self._new_column(), node, oracle, value, is_smooth([node]), self._in_objective)
        self.leaves.append(leaf)
        self.add_cut(leaf, slopes, 0.0)
        return Form(value, {leaf.column: 1.0})

    def add_cut(self, leaf: Leaf, slopes: Array, error: float) -> bool:
        """The plane with these slopes that passes `error` below the leaf at the point."""
        if not (math.isfinite(error) and np.isfinite(slopes).all()):
            return False
        leaf.cuts.append(len(self.rows))
        self.rows.append((np.append(leaf.oracle.columns, leaf.column), np.append(slopes, -1.0)))
        self.slacks.append(max(error, 0.0))
        return True

    def add_tangent(self, leaf: Leaf, y: Array) -> bool:
        """The tangent plane at y, if the leaf has one there."""
        value, slopes = leaf.oracle.local(y)
        columns = leaf.oracle.columns
        return self.add_cut(leaf, slopes, leaf.value - value + slopes @ (y - self.x)[columns])

    def neighbours(self, leaf: Leaf, radius: float) -> Iterable[Array]:
        """The point, moved both ways along each of the leaf's variables, within the box."""
        for j in leaf.oracle.columns:
            checkpoint()
            for step in (radius, -radius):
                y = self.x.copy()
                y[j] = min(max(y[j] + step * (1 + abs(y[j])), self.lower[j]), self.upper[j])
                if y[j] != self.x[j]:
                    yield y


def _sharing_variables(terms: list[tuple[Number, Expr]]) -> list[list[tuple[Number, Expr]]]:
    """The terms, in groups that have no variable in common."""
    groups: dict[int, tuple[set[str], list[tuple[Number, Expr]]]] = {}
    owner: dict[str, int] = {}
    for number, term in enumerate(terms):
        names = {node.name for node in walk([term[1]]) if isinstance(node, Variable)}
        groups[number] = (names, [term])
        met = {number, *(owner[name] for name in names if name in owner)}
        largest = max(met, key=lambda key: len(groups[key][1]))
        owner |= dict.fromkeys(names, largest)
        for key in met - {largest}:
            joining, members = groups.pop(key)
            groups[largest][0].update(joining)
            groups[largest][1].extend(members)
            owner |= dict.fromkeys(joining, largest)
    return [members for _, members in groups.values()]
