"""The dual function q(λ) = inf over X of f + λ·g, where X is the box of the variables' bounds.

A problem with nothing but bounds has those priced instead, and X is then everything.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from optstudio.algorithms.nonsmooth.bundle import bundle
from optstudio.algorithms.quadratic.solver import solve_qp
from optstudio.algorithms.unconstrained.descent import minimise
from optstudio.algorithms.unconstrained.objective import Iterate, Objective
from optstudio.algorithms.unconstrained.step_rules import Armijo, Line
from optstudio.frozen import frozen
from optstudio.model.build import combine
from optstudio.model.curvature import has_convex_minimand, is_convex, natural_box
from optstudio.model.derivatives import Oracle
from optstudio.model.evaluate import Tape
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import dense_data
from optstudio.model.numbers import ONE, Array, Number
from optstudio.model.program import Constraint, Program
from optstudio.model.start import start_point

_FAR = 1e9
_EXTRA_STARTS = 3
_MOST_STEPS = 600
_Ending: TypeAlias = Literal["settled", "escaped", "unfinished"]


class Priced(NamedTuple):
    """g = sign·(body − level), which must be ≤ 0, or = 0 for an equation."""

    constraint: Constraint
    sign: int
    level: Number


def priced(program: Program) -> list[Priced]:
    found = []
    for c in program.rows or [c for c in program.constraints if not c.implicit]:
        ends = [(1, c.upper), (-1, c.lower)][: 1 if c.is_equation else 2]
        found += [Priced(c, sign, end) for sign, end in ends if abs(end) != math.inf]
    return found


@frozen(slots=True, eq=False)
class DualPoint:
    """Where q is −∞, x is a point far out on the way down."""

    multipliers: Array
    q: float
    x: Array
    f: float
    g: Array  # a subgradient of the concave q
    is_global: bool  # otherwise x is only the best local minimum found, and q may be lower


class Lagrangian:
    def __init__(self, program: Program) -> None:
        self.program, self.priced = program, priced(program)
        self.floor = np.array([-np.inf if p.constraint.is_equation else 0.0 for p in self.priced])
        taken = {p.constraint for p in self.priced}
        self._kept = tuple(c for c in program.constraints if c.is_bound and c not in taken)
        self._excesses = [
            combine([(p.sign * ONE, p.constraint.body)], -p.sign * p.level) for p in self.priced
        ]
        rows = [Constraint(f"g{i}", excess) for i, excess in enumerate(self._excesses)]
        self._relaxed = replace(program, constraints=(*rows, *self._kept))
        self._tape = Tape([program.minimand, *self._excesses], program.variables)
        self.lower, self.upper = np.array(list(natural_box(self._relaxed).values()), dtype=float).T
        self._is_convex = bool(program.rows) and is_convex(program)
        self._oracle = (
            Oracle(self._relaxed) if program.is_smooth and not program.is_linear else None
        )
        self._start = np.clip(start_point(program), self.lower, self.upper)
        self._latest = self._start

    def as_program(self, multipliers: Array) -> Program:
        """min over X of the Lagrangian."""
        terms = [
            (ONE, self.program.minimand),
            *zip(multipliers.tolist(), self._excesses, strict=True),
        ]
        start = dict(zip(self.program.variables, self._latest.tolist(), strict=True))
        return Program(
            variables=self.program.variables,
            objective=combine(terms),
            constraints=self._kept,
            start=start,
        )

    def values(self, x: Array) -> tuple[float, Array]:
        f, *g = self._tape(x)
        return float(f), np.array(g, dtype=float)

    def __call__(self, multipliers: Array) -> DualPoint | None:
        """None if the Lagrangian is undefined at every start."""
        checkpoint()
        is_global = self._is_convex or has_convex_minimand(self.as_program(multipliers))
        best = None
        for start in self._starts(is_global):
            x, ending = self._descend(multipliers, start)
            has_escaped = ending == "escaped"
            f, g = self.values(x)
            q = -math.inf if has_escaped else f + float(multipliers @ g)
            if math.isfinite(f + g.sum()) and (best is None or q < best.q - 1e-13 * abs(best.q)):
                best = DualPoint(
                    multipliers, q, x, f, g, has_escaped or (is_global and ending == "settled")
                )
            if best is not None and (is_global or best.is_global):
                break
        if best is not None and best.q > -math.inf and np.abs(best.x).max() < 1e6:
            self._latest = best.x
        return best

    def _starts(self, is_global: bool) -> Iterator[Array]:
        # A little way back, since the last minimiser may lie on the edge of the domain.
        yield self._latest + 1e-3 * (self._start - self._latest)
        random, size = np.random.default_rng(0), 1 + np.abs(self._start)
        low = np.where(
            np.isfinite(self.lower), self.lower, np.minimum(self._start, self.upper) - 3 * size
        )
        high = np.where(
            np.isfinite(self.upper), self.upper, np.maximum(self._start, low) + 3 * size
        )
        for _ in range(1 if is_global else _EXTRA_STARTS):
            share = random.uniform(0.02, 0.98, len(size))
            yield low + share * (high - low)
            yield high - share * (high - low)

    def _descend(self, multipliers: Array, x: Array) -> tuple[Array, _Ending]:
        if self.program.is_linear:
            return self._corner(multipliers, x)
        if self._oracle is None:
            path = self._kinked_path(multipliers, x)
        else:
            path = self._smooth_path(self._oracle, multipliers, x)
        far, before = _FAR * (1 + np.abs(self._start).max()), math.inf
        for count, (y, value) in enumerate(path):
            checkpoint()
            if np.abs(y).max() > far or value < -1e100:
                return y, "escaped" if before - value > 1e-6 * (1 + abs(value)) else "unfinished"
            if count == _MOST_STEPS:
                return y, "unfinished"
            x, before = y, value
        return x, "settled"

    def _corner(self, multipliers: Array, x: Array) -> tuple[Array, _Ending]:
        data, whole = dense_data(self._relaxed), self.program.integer_mask
        cost = data.cost + multipliers @ data.matrix
        cost[
            np.abs(cost) <= 1e-12 * (np.abs(data.cost) + np.abs(multipliers) @ np.abs(data.matrix))
        ] = 0
        lower = np.where(whole, np.ceil(self.lower), self.lower)
        upper = np.where(whole, np.floor(self.upper), self.upper)
        idle = np.clip(np.round(x), lower, upper)
        corner = np.where(cost > 0, lower, np.where(cost < 0, upper, idle))
        x = np.nan_to_num(corner, posinf=_FAR, neginf=-_FAR)
        return x, "escaped" if np.isinf(corner).any() else "settled"

    def _kinked_path(self, multipliers: Array, x: Array) -> Iterator[tuple[Array, float]]:
        inner = self.as_program(multipliers)
        inner = replace(inner, start=dict(zip(inner.variables, x.tolist(), strict=True)))
        for step in bundle(inner, sigma=0.1, proximity="adaptive", memory=20):
            if step is not None and step.x is not None and step.objective is not None:
                yield step.x, float(step.objective)

    def _smooth_path(
        self, oracle: Oracle, multipliers: Array, x: Array
    ) -> Iterator[tuple[Array, float]]:
        def hessian(y: Array) -> Array:
            return oracle.lagrangian_hessian(y, -multipliers)

        f = Objective(
            lambda y: oracle.value(y) + float(multipliers @ oracle.rows(y)),
            lambda y: oracle.gradient(y) + multipliers @ oracle.jacobian(y),
            hessian,
        )
        points: Iterator[Iterate]
        if np.isinf(self.lower).all() and np.isinf(self.upper).all():
            points = (move.end for move in minimise(f, x, 1e-14))
        else:
            points = _newton_in_box(f, hessian, x, self.lower, self.upper)
        return ((point.x, point.value) for point in points)


def _newton_in_box(
    f: Objective, hessian: Callable[[Array], Array], x: Array, lower: Array, upper: Array
) -> Iterator[Iterate]:
    """Each direction minimises the quadratic model over the box and within a growing reach."""

    def inside(y: Array) -> Array:
        return np.clip(y, lower, upper)

    def value(y: Array) -> float:
        has_slope = np.isfinite(f.gradient(inside(y))).all()
        return f.value(inside(y)) if has_slope else math.nan

    guarded = Objective(value, lambda y: f.gradient(inside(y)))
    at = guarded.at(x)
    if not at.is_defined:
        margin = 1e-3 * np.minimum(upper - lower, 1.0)
        at = guarded.at(np.clip(x, lower + margin, upper - margin))
    while at.is_defined:
        size = 1 + np.abs(at.x)
        ends = np.maximum(lower - at.x, -10 * size), np.minimum(upper - at.x, 10 * size)
        bend = np.nan_to_num(hessian(at.x), posinf=0.0, neginf=0.0)
        d = solve_qp(bend, at.gradient, lower=ends[0], upper=ends[1]).x
        if not at.gradient @ d < 0:
            d = np.clip(-at.gradient, *ends)
        line = Line(guarded, at, d)
        if (
            (np.abs(d) <= 1e-14 * size).all()
            or not line.slope < 0
            or not Armijo().search(line, 1.0)
        ):
            return
        reached = line.reached()
        yield (at := reached._replace(x=inside(reached.x)))
