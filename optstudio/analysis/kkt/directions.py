"""Directions from a feasible point: into the region, and towards better points."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Aimless, Iterate
from optstudio.algorithms.constrained.sqp_loop import run_sqp
from optstudio.algorithms.quadratic.solver import solve_qp
from optstudio.checks.kkt.cones import unit_rows
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array
from optstudio.model.problem import per_problem
from optstudio.model.program import Program
from optstudio.model.start import start_point


def _nearest(near: Neighbourhood, active: Array, target: Array, margins: Array) -> Array | None:
    """The unit direction nearest to the target with ∇g·d ≤ −margin and ∇h·d = 0."""
    normals = unit_rows(near.normals[active])[0]
    lower = np.where(near.conditions.is_equation, 0.0, -np.inf)[active]
    found = solve_qp(np.eye(len(target)), -target, normals, lower, -margins[active])
    length = float(np.linalg.norm(found.x))
    return found.x / length if found.status == "optimal" and length > 1e-12 else None


def inward(near: Neighbourhood, active: Array) -> Array | None:
    """The direction that MFCQ asks for."""
    return _nearest(near, active, np.zeros(len(near.x)), 1.0 * ~near.conditions.is_equation)


def curved(near: Neighbourhood) -> Array:
    rows = [terms is None for terms in near.program.row_terms]
    return np.array(rows + [False] * len(near.x))[near.conditions.source]


def improving(near: Neighbourhood, active: Array) -> Array | None:
    """The steepest way down that the linearised constraints allow, turned off curved boundaries."""
    if not near.gradient.any():
        return None
    down = -near.gradient / np.linalg.norm(near.gradient)
    steepest = _nearest(near, active, down, np.zeros(len(active)))
    bends = active & curved(near) & ~near.conditions.is_equation
    if steepest is None or not bends.any():
        return steepest
    for share in (0.2, 0.02):
        turned = _nearest(near, active, steepest, share * (down @ steepest) * bends)
        if turned is not None and down @ turned > 0.3 * (down @ steepest):
            return turned
    return steepest


def better_point(near: Neighbourhood, direction: Array) -> Array | None:
    """Follow the direction a little and return to the region: is anything gained?"""
    direction = direction / np.abs(direction / near.scale).max()
    for t in (0.1, 0.01):
        target = np.clip(near.x + t * direction, near.program.lower, near.program.upper)
        stop = run_sqp(Iterate(near.program, Aimless(near.oracle, target), target))
        if stop is not None and stop.here.is_feasible:
            gain = near.value - near.oracle.value(stop.here.x)
            if gain > -0.2 * t * (near.gradient @ direction):
                return stop.here.x
    return None


class _Tightened(Aimless):
    def __init__(self, f: Oracle, shifts: Array) -> None:
        super().__init__(f)
        self._shifts = shifts

    def rows(self, x: Array) -> Array:
        return super().rows(x) + self._shifts


@per_problem
def slater_point(program: Program) -> Array | None:
    """A feasible point at which the curved rows, which must be convex, hold strictly."""
    f = Oracle(program)
    x = np.clip(start_point(program), program.lower, program.upper)
    is_curved = np.array([terms is None for terms in program.row_terms], dtype=bool)
    signs = np.where(np.isfinite(program.row_upper), 1.0, -1.0) * is_curved
    levels = np.where(signs > 0, program.row_upper, np.where(signs < 0, program.row_lower, 0.0))
    for share in (1e-1, 1e-3, 1e-6):
        shifts = share * signs * np.where(levels != 0, np.abs(levels), 1.0)
        stop = run_sqp(Iterate(program, _Tightened(f, shifts), x), most=30)
        if stop is None or not stop.here.is_feasible:
            continue
        if (signs * (f.rows(stop.here.x) - levels) < 0)[is_curved].all():
            return stop.here.x
    return None
