"""Special points of a smooth problem: on boundaries, at corners, and stationary along them."""

from itertools import combinations

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate, rounded
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.model.program import Program

_MOST_STEPS = 100


def is_small_and_smooth(problem: Problem) -> bool:
    if not isinstance(problem, Program) or problem.integers or not problem.constraints:
        return False
    return len(problem.variables) <= 20 and len(problem.constraints) <= 100 and problem.is_smooth


def onto_face(point: Iterate, held: list[int], units: Array) -> Iterate | None:
    """A point nearby where the held conditions are 0. A variable whose unit is 0 stays put."""
    for _ in range(_MOST_STEPS):
        if not point.is_usable or not np.isfinite(point.normals * units).all():
            return None
        normals, values = point.normals[held] * units, point.values[held]
        sizes = np.maximum(np.abs(normals).max(axis=1), 1e-300)
        step = np.linalg.lstsq(normals / sizes[:, None], -values / sizes, rcond=1e-15)[0]
        point = point.at(point.x + step * units)
        if np.abs(step).max() <= 1e-11:
            break
    is_on = np.abs(point.values[held]) <= 1e-9 * np.abs(point.normals[held]) @ point.scale
    return point if is_on.all() else None


def stationary_on_face(point: Iterate, held: list[int], free: Array) -> Iterate | None:
    """Newton's method on ∇L = 0 and g = 0 for the held conditions, in the free variables."""
    multipliers, width = np.zeros(len(point.values)), np.count_nonzero(free)
    matrix = np.zeros((width + len(held),) * 2)
    for count in range(_MOST_STEPS // 2):
        if not point.is_usable or point.has_diverged:
            return None
        normals, gradient = point.normals[held][:, free], point.gradient[free]
        if not count:
            multipliers[held] = np.linalg.lstsq(normals.T, -gradient)[0]
        matrix[:width, :width] = point.hessian(multipliers)[free][:, free]
        matrix[width:, :width], matrix[:width, width:] = normals, normals.T
        wanted = -np.concatenate([gradient + multipliers[held] @ normals, point.values[held]])
        if not (np.isfinite(matrix).all() and np.isfinite(wanted).all()):
            return None
        solution = np.linalg.lstsq(matrix, wanted, rcond=1e-15)[0]
        x = point.x.copy()
        x[free] += solution[:width]
        multipliers[held] += solution[width:]
        is_still = (np.abs(x - point.x) <= 1e-11 * point.scale).all()
        point = point.at(x)
        if is_still:
            left = np.abs(wanted - matrix @ solution).max()
            return point if left <= 1e-9 * np.abs(gradient).max() + 1e-14 else None
    return point


def snap(program: Program, x: Array, near: Array) -> Array:
    """To a corner, else to a boundary; and along that to a stationary point, if one is as near."""
    with np.errstate(all="ignore"):
        start = Iterate(program, Oracle(program), x)
        if not start.is_usable:
            return x
        free, equations = near > 0, start.conditions.is_equation
        speeds = np.linalg.norm(start.normals * near, axis=1)
        # Nothing beside an equation is feasible, so it pulls from further away.
        reach = np.where(equations, 3.0, 1.0)
        distances = np.abs(start.values) / speeds / reach
        close = [i for i in np.argsort(distances)[:4].tolist() if distances[i] <= 1.5]
        faces = [list(held) for size in (2, 1) for held in combinations(close, size)]

        def within(point: Iterate | None, origin: Array, limit: float) -> Iterate | None:
            if point is None or np.linalg.norm((point.x - origin)[free] / near[free]) > limit:
                return None
            return point

        for held in faces:
            limit = reach[held].max() * (1.5 if len(held) > 1 else 1.0)
            if len(held) <= free.sum() and (on := within(onto_face(start, held, near), x, limit)):
                is_corner = len(held) == free.sum()
                best = None if is_corner else within(stationary_on_face(on, held, free), on.x, 1.0)
                return rounded(best or on)
        inner = within(stationary_on_face(start, [], free), x, 1.0)
        return x if inner is None else rounded(inner)
