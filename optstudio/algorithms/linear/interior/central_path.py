"""The central path and its neighbourhood, for the picture."""

from functools import partial

import numpy as np

from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.newton import Newton, longest_step
from optstudio.algorithms.linear.interior.strict_start import NoInterior, strictly_feasible
from optstudio.display.marks import Curve, Mark, Shade
from optstudio.model.matrices import dense_data, sparse_data
from optstudio.model.numbers import Array
from optstudio.model.problem import per_problem
from optstudio.model.program import Program

_MOST_VARIABLES = 3
_DECADES_UP, _DECADES_DOWN, _POINTS_A_DECADE = 2, 5, 7


def centring_step(newton: Newton, point: Iterate, mu: float) -> tuple[Iterate, float]:
    """A damped Newton step towards the path's point for μ, and its length."""
    newton.linearise(point)
    way = newton.direction(mu)
    length = min(1.0, 0.9 * longest_step(point.s, way.s), 0.9 * longest_step(point.z, way.z))
    return point.moved(way, length, length), length


def centred(newton: Newton, point: Iterate, mu: float, tolerance: float = 0.05) -> Iterate:
    for _ in range(60):
        point, _ = centring_step(newton, point, mu)
        if np.abs(point.s * point.z / mu - 1).max(initial=0.0) < tolerance:
            break
    return point


@per_problem
def central_path(program: Program) -> Array | None:
    """Points of the path for falling μ; None if there is no path."""
    data = sparse_data(program)
    if (data.lower > data.upper).any():
        return None
    newton, points = Newton(InteriorForm(data)), []
    try:
        with np.errstate(all="ignore"):
            point = strictly_feasible(newton.form)
            count = (_DECADES_UP + _DECADES_DOWN) * _POINTS_A_DECADE
            for mu in point.mu * np.logspace(_DECADES_UP, -_DECADES_DOWN, count):
                point = centred(newton, point, mu)
                points.append(newton.form.point(point.x))
    except (NoInterior, np.linalg.LinAlgError):
        return None
    return np.array(points)


def path_marks(program: Program) -> list[Mark]:
    path = central_path(program) if 1 < len(program.variables) <= _MOST_VARIABLES else None
    return [] if path is None else [Curve(path, role="model", label="central path")]


def neighbourhood_marks(program: Program, gamma: float) -> list[Mark]:
    """The points of the plane that have prices with every s·z ≥ γμ."""
    data = dense_data(program)
    lower, upper = np.append(data.row_lower, data.lower), np.append(data.row_upper, data.upper)
    if len(data.cost) != 2 or (lower == upper).any() or not data.cost.any():
        return []
    normals = np.vstack([data.matrix, np.eye(2)])
    normals, sides = np.vstack([normals, -normals]), np.append(lower, -upper)
    finite = np.isfinite(sides)
    field = partial(_opening, normals[finite], sides[finite], data.cost, gamma)
    return [Shade(field, role="model", cost=20 * finite.sum(), identity=(program, gamma))]


def _opening(
    normals: Array, sides: Array, cost: Array, gamma: float, xs: Array, ys: Array
) -> Array:
    """At most 0 in the neighbourhood.

    Dual feasibility reads c = Σ (sᵢzᵢ) gᵢ/sᵢ for the inward normals gᵢ. The products that are
    allowed are mixtures of n extreme ones, in which all but one are γμ. So c must lie in the cone
    of the n sums that these give: the nearest to its left and right span less than a half turn.
    """
    slacks = [a * xs + b * ys - side for (a, b), side in zip(normals, sides, strict=True)]
    along, across = normals @ cost, normals @ np.array([-cost[1], cost[0]])
    with np.errstate(all="ignore"):
        pulls = [(u / s, v / s) for u, v, s in zip(along, across, slacks, strict=True)]
        shared_u, shared_v = (gamma * sum(parts) for parts in zip(*pulls, strict=True))
        rest = (1 - gamma) * len(sides)
        turns = np.array([np.arctan2(shared_v + rest * v, shared_u + rest * u) for u, v in pulls])
        span = np.min(turns % (2 * np.pi), axis=0) + np.min(-turns % (2 * np.pi), axis=0)
    return np.where(np.min(slacks, axis=0) > 0, span - np.pi, 1.0)
