"""Evidence for a problem without an optimum, each piece the solution of an auxiliary LP."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from optstudio.algorithms.linear.floating.accuracy import Accuracy
from optstudio.algorithms.linear.floating.scaling import scale
from optstudio.model.claim import Claim
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array

# Takes an LP that has an optimum. Its claim has no x if it finds none.
Solver: TypeAlias = Callable[[LinearData], Claim]

_SUSPICIOUS = 1e-12  # a relative violation that rounding hardly explains
_FAR = 1e7  # under the magnifying glass, a side this far away is left out


def crossed_bounds(data: LinearData) -> Claim | None:
    if (data.lower > data.upper).any():
        return Claim("infeasible", duals=np.zeros(len(data.row_lower)))
    return None


def without_optimum(data: LinearData, solve: Solver, quadratic: Any = None) -> Claim | None:
    """A Farkas vector, or a feasible point with an improving ray; None if neither is found."""
    if crossed := crossed_bounds(data):
        return crossed
    nearest = solve(_elastic_problem(data))
    if nearest.x is None or nearest.duals is None:
        return None
    if (farkas := Accuracy(data).farkas(nearest.duals)) is not None:
        return Claim("infeasible", duals=farkas)
    x = nearest.x[: len(data.cost)]
    if hidden := hidden_contradiction(data, x, solve):
        return hidden
    ray = _improving_ray(data, solve, quadratic)
    return None if ray is None else Claim("unbounded", x, ray=ray)


def hidden_contradiction(data: LinearData, x: Array, solve: Solver) -> Claim | None:
    """A proof of infeasibility, where x is feasible only thanks to a solver's tolerance.

    The problem is moved to x and magnified until the violation is 1, far above any tolerance.
    That changes only the sides, so a Farkas vector of the magnified problem serves for both.
    """
    accuracy = Accuracy(data)
    if accuracy.infeasibility(x, rounding=0.1) <= _SUSPICIOUS:
        return None
    values, count = accuracy.values(x), len(data.row_lower)
    lower, upper = accuracy.lower - values, accuracy.upper - values
    norms = np.where(accuracy.norms > 0, accuracy.norms, 1.0)
    violation = np.max(np.maximum(lower, -upper) / norms)
    lower = np.where(lower > -_FAR * violation * norms, lower / violation, -np.inf)
    upper = np.where(upper < _FAR * violation * norms, upper / violation, np.inf)
    sides = (lower[:count], upper[:count], lower[count:], upper[count:])
    duals = solve(_elastic_problem(LinearData(data.cost, 0.0, data.matrix, *sides))).duals
    farkas = None if duals is None else accuracy.farkas(duals)
    return None if farkas is None else Claim("infeasible", duals=farkas)


def _elastic_problem(data: LinearData) -> LinearData:
    """Minimise the total violation of the rows. Its duals are a Farkas vector."""
    from scipy.sparse import csr_array, hstack

    short, over = (np.flatnonzero(np.isfinite(side)) for side in (data.row_lower, data.row_upper))
    rows, signs = np.concatenate([short, over]), np.repeat([1.0, -1.0], [len(short), len(over)])
    extra, matrix = len(rows), csr_array(data.matrix)
    # A violation counts in the row's own unit, so that rescaling the row changes nothing.
    units = abs(matrix).sum(axis=1) / np.maximum(np.diff(matrix.indptr), 1)
    entries = signs * np.where(units > 0, units, 1.0)[rows]
    stretch = csr_array((entries, (rows, np.arange(extra))), shape=(matrix.shape[0], extra))
    return replace(
        data,
        cost=np.concatenate([np.zeros_like(data.cost), np.ones(extra)]),
        offset=0.0,
        matrix=hstack([matrix, stretch], format="csr"),
        lower=np.concatenate([data.lower, np.zeros(extra)]),
        upper=np.concatenate([data.upper, np.full(extra, np.inf)]),
    )


def _improving_ray(data: LinearData, solve: Solver, quadratic: Any) -> Array | None:
    """The steepest direction in a box that no constraint and no curvature ever stops."""
    from scipy.sparse import vstack

    def cone(sides: Array, flat: int = 0) -> Array:
        return np.append(np.where(np.isfinite(sides), 0.0, sides), np.zeros(flat))

    lower, upper, flat = (
        cone(data.lower),
        cone(data.upper),
        0 if quadratic is None else len(data.cost),
    )
    cost = np.where(lower < upper, data.cost, 0.0)
    matrix = data.matrix if quadratic is None else vstack([data.matrix, quadratic], format="csr")
    rows = cone(data.row_lower, flat), cone(data.row_upper, flat)
    scaling = scale(LinearData(cost, 0.0, matrix, *rows, lower, upper))
    ray = solve(replace(scaling.data, lower=np.maximum(lower, -1), upper=np.minimum(upper, 1))).x
    if ray is None or np.abs(ray).max() < 0.5:
        return None
    ray = scaling.point(np.where(np.abs(ray) > 1e-14, ray, 0.0))
    return ray / np.abs(ray).max() if cost @ ray < -1e-12 * (np.abs(cost) @ np.abs(ray)) else None
